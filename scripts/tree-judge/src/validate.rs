// SPDX-License-Identifier: GPL-2.0

//! Has dt-validate look at the user's nodes.

use super::compose::Composed;
use super::tree::{Node, Tree};
use crate::tool::provide;
use anyhow::{ensure, Context, Result};
use std::process::Command;
use virtual_chips::verdict::Verdict;

/// Leaves of the other nodes only what the user's refer to.
///
/// dt-validate stops at the first thing that it cannot decode, such as the `phandle` and the `gpio`
/// in the `/aliases` of Raspberry Pi's trees, and the user cannot mend those.
fn pruned(tree: &Tree, own: &[String]) -> Tree {
    let mut pruned = tree.clone();
    let is_own = |node: Node| !node.path.is_empty() && own.iter().any(|path| path == node.path);

    for node in tree.nodes().filter(|node| !node.ancestors().any(is_own)) {
        pruned.nodes[node.path].retain(|name, _| {
            name.starts_with('#')
                || (["phandle", "interrupt-parent"].contains(&name.as_str())
                    && node.path != "/aliases")
        });
    }
    pruned
}

/// Each finding starts a line with `prefix`, and goes on in the indented lines below.
fn findings(text: &str, prefix: &str) -> Vec<String> {
    let mut findings: Vec<String> = Vec::new();

    for line in text
        .lines()
        .filter(|line| !line.contains("\tfrom schema $id: "))
    {
        if let Some(first) = line.strip_prefix(prefix) {
            findings.push(first.into());
        } else if let Some(last) = findings.last_mut().filter(|_| line.starts_with('\t')) {
            *last += &format!("\n{}", line.replace(prefix, "").replace('\t', "  "));
        }
    }
    findings
}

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

    pruned(tree, own).write(&blob)?;
    let output = Command::new("dt-validate")
        .args(["-s", &schema])
        .arg(&blob)
        .output()
        .context("cannot run dt-validate")?;
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();

    ensure!(!text.contains("No such file"), "dt-validate: {text}");
    if !output.status.success() {
        verdict.warnings.push(format!(
            "dt-validate has crashed on this tree, so no binding is checked: {}",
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
    for finding in findings(&text, &format!("{}: ", blob.display())) {
        let warning = format!("dt-validate: {finding}");

        if names.contains(&finding.split([' ', ':']).next().unwrap_or_default())
            && !verdict.warnings.contains(&warning)
        {
            verdict.warnings.push(warning);
        }
    }
    Ok(())
}
