// SPDX-License-Identifier: GPL-2.0

//! Writes what has been found as the source of an overlay.

use crate::node::Node;
use anyhow::{Context, Result};
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// The name and the value of a setting. A flag that stands alone is on.
pub fn split(setting: &str) -> (&str, &str) {
    setting.split_once('=').unwrap_or((setting, "on"))
}

#[derive(Default)]
pub struct Overlay {
    /// The lines for each node, by its path. A path names the node even in a tree with no symbols.
    nodes: BTreeMap<String, Vec<String>>,
    /// The properties that must go, which no overlay can see to.
    removals: Vec<String>,
}

/// A setting that is not off, in the syntax of a device tree.
pub fn property(setting: &str) -> String {
    match split(setting) {
        (name, "on") => format!("{name};"),
        (name, value) if value.starts_with('[') => format!("{name} = {value};"),
        (name, value) if value.starts_with('-') => format!("{name} = <({value})>;"),
        (name, value) if value.starts_with(|first: char| first.is_ascii_digit()) => {
            format!("{name} = <{value}>;")
        }
        (name, value) => format!("{name} = \"{value}\";"),
    }
}

impl Overlay {
    pub fn add_line(&mut self, node: &Node, line: String) {
        self.nodes.entry(node.path()).or_default().push(line);
    }

    pub fn add(&mut self, node: &Node, setting: &str) {
        match split(setting) {
            (name, "off") if node.has(name) => {
                self.removals.push(format!("{name} from {}", node.path()))
            }
            (_, "off") => (),
            _ => self.add_line(node, property(setting)),
        }
    }

    /// Writes the file, and says how to use it.
    pub fn save(&self, path: &Path) -> Result<()> {
        let mut text = String::from("// Written by tft35ctl\n/dts-v1/;\n/plugin/;\n");

        for removal in &self.removals {
            println!(
                "An overlay cannot take a property away, so remove {removal} in your own tree."
            );
            text += &format!("\n// Also remove {removal}.\n");
        }
        for (node, lines) in &self.nodes {
            text += &format!("\n&{{{node}}} {{\n\t{}\n}};\n", lines.join("\n\t"));
        }
        if self.nodes.is_empty() {
            // dtc refuses an overlay that has no node.
            text += "\n&{/} {\n};\n";
        }
        fs::write(path, text).with_context(|| format!("cannot write {}", path.display()))?;
        println!(
            "Wrote {0}. Compile it, and have the boot loader apply it after the panel's overlay:\n  dtc -o {1} {0}",
            path.display(),
            path.with_extension("dtbo").display()
        );
        Ok(())
    }
}
