// SPDX-License-Identifier: GPL-2.0

//! Has dt-validate look at the user's nodes.

use super::compose::Composed;
use crate::tool::provide;
use crate::verdict::Verdict;
use anyhow::{ensure, Context, Result};
use std::process::Command;

/// Warns of what the bindings of our devices, and of the usual parts around them, do not allow.
pub fn check(composed: &Composed, verdict: &mut Verdict) -> Result<()> {
    let (tree, own) = &composed.described;
    if own.is_empty() {
        return Ok(());
    }
    let (blob, schema) = (
        composed.blob.with_file_name("described.dtb"),
        provide(&["schema"])?.remove(0),
    );

    tree.write(&blob)?;
    let output = Command::new("dt-validate")
        .args(["-s", &schema])
        .arg(&blob)
        .output()
        .context("cannot run dt-validate")?;
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();

    ensure!(!text.contains("No such file"), "dt-validate: {text}");
    if !output.status.success() {
        verdict.warnings.push(format!(
            "dt-validate could not read the tree: {}",
            text.lines().last().unwrap_or_default()
        ));
    }

    // It names a node without its path.
    let names: Vec<&str> = own
        .iter()
        .filter_map(|path| tree.node(path))
        .map(|node| node.name())
        .filter(|name| !name.is_empty())
        .collect();
    for finding in text
        .lines()
        .filter_map(|line| line.strip_prefix(&format!("{}: ", blob.display())))
    {
        let warning = format!("dt-validate: {finding}");

        if names.contains(&finding.split([' ', ':']).next().unwrap_or_default())
            && !verdict.warnings.contains(&warning)
        {
            verdict.warnings.push(warning);
        }
    }
    Ok(())
}
