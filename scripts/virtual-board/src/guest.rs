// SPDX-License-Identifier: GPL-2.0

//! The kernel and the initramfs of one boot.

use crate::options::Options;
use anyhow::{bail, Context, Result};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use tree_judge::text::{read_text, warn_of_pasting};
use tree_judge::tool::{execute, provide};
use virtual_chips::verdict::Verdict;

pub struct Guest {
    pub arch: String,
    pub image: PathBuf,
    pub initramfs: PathBuf,
}

/// Puts the script and the user's files where [`build`] takes them from.
pub fn stage(options: &Options, work: &Path, verdict: &mut Verdict) -> Result<()> {
    let files = work.join("root/files");
    let script = match (&options.script, &options.board.dtb) {
        (Some(path), _) => read_text(path).inspect(|text| warn_of_pasting(path, text, verdict))?,
        (None, Some(_)) => "show && try-touch\n".into(),
        (None, None) => "show\n".into(),
    };

    fs::create_dir_all(&files)?;
    fs::write(work.join("root/script"), script)?;
    for file in &options.file {
        fs::copy(file, files.join(file.file_name().unwrap_or_default()))
            .with_context(|| format!("cannot read {}", file.display()))?;
    }
    Ok(())
}

/// Builds what is stale.
pub fn build(options: &Options, work: &Path) -> Result<Guest> {
    let built = provide(&[
        "guest",
        &options.kernel,
        if options.kunit { "kunit" } else { "" },
    ])?;
    let [arch, image, parts @ ..] = &built[..] else {
        bail!("the set-up has printed too little");
    };
    let initramfs = work.join("initramfs");
    let mut file = File::create(&initramfs)?;

    for part in parts {
        io::copy(&mut File::open(part)?, &mut file)?;
    }
    let mut pack = Command::new("sh");
    file.write_all(&execute(
        pack.args(["-c", "find . | cpio -o -H newc -R 0:0"])
            .current_dir(work.join("root")),
    )?)?;

    Ok(Guest {
        arch: arch.clone(),
        image: image.into(),
        initramfs,
    })
}
