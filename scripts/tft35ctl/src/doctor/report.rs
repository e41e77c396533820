// SPDX-License-Identifier: GPL-2.0

//! The file for a bug report.
//!
//! It takes only what is known to be ours, so it has no host name, serial number, network address or
//! command line.

use super::binding::release;
use super::findings::Findings;
use crate::node::Node;
use crate::panel::{self, Panel};
use crate::touch::{self, Touch};
use anyhow::{Context, Result};
use std::fmt::Write;
use std::path::Path;

/// A node with those below it, one property on each line.
fn dump(node: &Node, text: &mut String) -> Result<()> {
    for node in node.descendants() {
        writeln!(text, "\n== {}", node.path())?;
        for name in node.properties() {
            let (bytes, words) = (node.get(&name).unwrap_or_default(), node.strings(&name));
            let is_text = |word: &String| {
                !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_graphic())
            };

            if bytes.ends_with(&[0]) && words.iter().all(is_text) {
                writeln!(text, "{name} = {words:?}")?;
            } else {
                writeln!(text, "{name} = {bytes:02x?}")?;
            }
        }
    }
    Ok(())
}

pub fn write(path: &Path, findings: &Findings) -> Result<()> {
    let board = Node::root().strings("compatible").join(" ");
    let mut text = format!("Linux {} on {board}\n\n{findings}", release());

    for node in Node::compatible(&[&panel::COMPATIBLES[..], &touch::COMPATIBLES].concat()) {
        let device = node.device().unwrap_or_default();

        dump(&node, &mut text)?;
        if let Some(panel) = Panel::of(&device) {
            writeln!(
                text,
                "\n== state\n{}\n\n== tune\n{}",
                panel.file("state"),
                panel.settings().join("\n")
            )?;
        } else if let Ok(touch) = Touch::open(&device) {
            writeln!(text, "\n== raw\n{}", touch.raw())?;
        }
    }
    std::fs::write(path, text).with_context(|| format!("cannot write {}", path.display()))?;
    println!("Wrote {}. Attach it to your bug report.", path.display());
    Ok(())
}
