// SPDX-License-Identifier: GPL-2.0

//! Tells the Raspberry Pis apart.

use crate::tree::Tree;

/// The name that `overlay_map.dtb` has for the tree's SoC, if it is a Raspberry Pi's.
pub fn platform(tree: &Tree) -> Option<&'static str> {
    [
        ("bcm2712", "brcm,bcm2712"),
        ("bcm2711", "brcm,bcm2711"),
        ("bcm2835", "brcm,bcm2835 brcm,bcm2836 brcm,bcm2837"),
    ]
    .into_iter()
    .find_map(|(platform, socs)| tree.is_any(socs).then_some(platform))
}
