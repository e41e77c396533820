// SPDX-License-Identifier: GPL-2.0

//! What the pin states in a panel's node do to its video pins.

use super::tree::Node;
use super::{claims, hosts};

/// The pin groups that `node` selects in the state `name`, if it has that state.
pub fn groups<'a>(node: Node<'a>, name: &str) -> Option<Vec<Node<'a>>> {
    let states = node.strings("pinctrl-names");
    let index = states.iter().position(|&state| state == name)?;

    Some(claims::groups_of_state(node, index).collect())
}

/// Whether the video pins are in the panel's "default" state, and leave it in its "sleep" state.
///
/// No tree says which pins carry video. But only video has more pins than the bus has data lines.
pub fn releases_video(panel: Node) -> bool {
    let (Some(mut released), Some(kept)) = (groups(panel, "default"), groups(panel, "sleep"))
    else {
        return false;
    };
    let width = panel
        .endpoint()
        .and_then(|endpoint| endpoint.cell("bus-width"));

    released.retain(|group| !kept.contains(group));
    // The virtual board has one switch for all of its video pins.
    if released
        .iter()
        .any(|&group| Some(group) == panel.tree.labelled("video_driven"))
    {
        return true;
    }
    match released
        .into_iter()
        .map(claims::pin_count)
        .sum::<Option<usize>>()
    {
        Some(count) => count > width.unwrap_or(24) as usize,
        // Where pins cannot be counted, they must at least have been taken from the host.
        None => hosts::find(panel).is_some_and(|host| claims::groups(host).next().is_none()),
    }
}
