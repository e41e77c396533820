// SPDX-License-Identifier: GPL-2.0

//! Finds the light behind the glass, whether or not the panel's node names it.

use crate::tree::Node;
use virtual_chips::verdict::Verdict;

/// The enabled backlights that no node names, if `panel` names none.
fn unnamed(panel: Node) -> impl Iterator<Item = Node> {
    let tree = panel.tree;

    tree.enabled().filter(move |&light| {
        let kinds = light.strings("compatible");

        !panel.has("backlight")
            && kinds.iter().any(|kind| kind.ends_with("-backlight"))
            && !tree
                .enabled()
                .any(|node| node.follow("backlight") == Some(light))
    })
}

pub fn find(panel: Node) -> Option<Node> {
    panel.follow("backlight").or_else(|| unnamed(panel).next())
}

pub fn warn_of_unnamed(panel: Node, verdict: &mut Verdict) {
    verdict.warnings.extend(unnamed(panel).map(|light| {
        format!(
            "no panel names the backlight {}, so nothing switches it; name it in the backlight \
             property of the panel",
            light.path
        )
    }));
}
