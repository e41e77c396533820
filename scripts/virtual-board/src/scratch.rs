// SPDX-License-Identifier: GPL-2.0

//! A temporary folder that is removed however this program ends.

use anyhow::{Context, Result};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use tempfile::TempDir;

pub struct Scratch {
    folder: TempDir,
    /// Removes the folder once its input closes. No destructor runs when a signal ends a program.
    remover: Child,
}

impl Scratch {
    pub fn new() -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let remover = Command::new("sh")
            .args(["-c", r#"read -r line; rm -rf -- "$0""#])
            .arg(folder.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            // Ctrl-C goes to the whole of our own group.
            .process_group(0)
            .spawn()
            .context("cannot run sh")?;

        Ok(Self { folder, remover })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        // Waiting closes its input first.
        _ = self.remover.wait();
    }
}
