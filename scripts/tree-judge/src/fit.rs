// SPDX-License-Identifier: GPL-2.0

//! Whether an overlay is meant for a tree.

use crate::pi::platform::platform;
use crate::tree::{Node, Tree};
use anyhow::{ensure, Result};

/// Refuses an overlay whose root names only other boards and SoCs.
pub fn check_soc(base: &Tree, overlay: &Tree) -> Result<()> {
    let [own, wanted] = [base, overlay].map(|tree| {
        tree.node("")
            .map_or(Vec::new(), |root| root.strings("compatible"))
    });
    // By custom, overlays use these names for a whole family.
    let is_of_family = (overlay.is_any("brcm,bcm2835 brcm,bcm2708 brcm,bcm2709 brcm,bcm2710")
        && platform(base).is_some())
        || (overlay.is_any("ti,beaglebone ti,beaglebone-black") && base.is_any("ti,am33xx"));

    ensure!(
        wanted.is_empty()
            || own.is_empty()
            || base.is_any("linux,dummy-virt")
            || is_of_family
            || wanted.iter().any(|name| own.contains(name)),
        "it is for another SoC: its compatible is \"{}\", and the tree's is \"{}\"",
        wanted.join("\", \""),
        own.join("\", \"")
    );
    Ok(())
}

pub fn check_labels(base: &Tree, overlay: &Tree) -> Result<()> {
    let unknown: Vec<&str> = overlay
        .node("/__fixups__")
        .into_iter()
        .flat_map(Node::names)
        .filter(|label| base.labelled(label).is_none())
        .collect();

    ensure!(
        unknown.is_empty(),
        "it names labels that the tree does not have: {}; {}",
        unknown.join(", "),
        if base.node("/__symbols__").is_some() {
            "give the tree of the board that it is for with --dtb"
        } else {
            "it has none at all, so build it with DTC_FLAGS=-@"
        }
    );
    Ok(())
}
