// SPDX-License-Identifier: GPL-2.0

//! Finds a list of compatibles that keeps the panel from its driver.

use crate::tree::Node;
use virtual_chips::panel::{datasheet::Datasheet, PANELS};
use virtual_chips::verdict::Verdict;

/// The SPI core makes a device's alias of its first compatible, less the vendor.
fn alias(compatible: &str) -> &str {
    compatible
        .split_once(',')
        .map_or(compatible, |(_, name)| name)
}

/// Other buses put every compatible in the alias.
fn not_loaded(panel: Node, sheet: &Datasheet) -> Option<String> {
    let (first, ours) = (*panel.strings("compatible").first()?, sheet.compatible);
    let loads = PANELS
        .iter()
        .any(|sheet| alias(sheet.compatible) == alias(first));

    (panel.is(ours) && !loads).then(|| {
        format!(
            "SPI loads a module by the first compatible only, so \"{first}\" keeps panel-tft35 \
             from loading; put \"{ours}\" first, or load the module by name"
        )
    })
}

/// panel-simple has no SPI driver, and its probe fails without a timing.
fn contested(panel: Node) -> Option<String> {
    let has_timing = panel.children().any(|node| node.name() == "panel-timing");
    let outcome = if has_timing {
        "takes the panel if it loads first or if panel-tft35 waits or refuses, and knows nothing \
         of the rails' order or of reset"
    } else {
        "fails on it for want of a panel-timing, and with one could take it with no power order"
    };

    panel.is("panel-dpi").then(|| {
        format!("panel-simple matches \"panel-dpi\" too: it {outcome}; remove \"panel-dpi\"")
    })
}

pub fn warn_of_other_names(panel: Node, sheet: &Datasheet, verdict: &mut Verdict) {
    let warning = if panel.has("reg") {
        not_loaded(panel, sheet)
    } else {
        contested(panel)
    };

    verdict
        .warnings
        .extend(warning.map(|text| format!("{}: {text}", panel.path)));
}
