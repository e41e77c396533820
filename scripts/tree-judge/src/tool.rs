// SPDX-License-Identifier: GPL-2.0

//! Runs other programs.

use crate::TOP;
use anyhow::{ensure, Context, Result};
use std::process::{Command, Stdio};

/// Runs a tool, and makes its complaints the error.
pub fn execute(command: &mut Command) -> Result<Vec<u8>> {
    let program = command.get_program().to_string_lossy().into_owned();
    let output = command
        .output()
        .with_context(|| format!("cannot run {program}"))?;

    ensure!(
        output.status.success(),
        "{program}: {}",
        String::from_utf8_lossy(&output.stderr).trim_end()
    );
    Ok(output.stdout)
}

/// Has the set-up build something unless it is up to date, and returns the lines that it prints.
pub fn provide(words: &[&str]) -> Result<Vec<String>> {
    let mut script = Command::new(format!("{TOP}/scripts/setup/provide"));
    let output = execute(script.args(words).stderr(Stdio::inherit())).ok();
    let text =
        String::from_utf8(output.with_context(|| format!("the {} could not be built", words[0]))?)?;

    ensure!(
        !text.is_empty(),
        "the set-up did not say where the {} is",
        words[0]
    );
    Ok(text.lines().map(String::from).collect())
}
