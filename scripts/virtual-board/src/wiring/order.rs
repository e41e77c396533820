// SPDX-License-Identifier: GPL-2.0

//! Finds rails that are out of order before any driver has run.
//!
//! The virtual chip judges a rail when it moves, so it never sees one that is always up.

use super::net::can_be_off;
use crate::device_tree::tree::Node;
use crate::panel::datasheet::{Datasheet, Rail};
use crate::verdict::Verdict;

/// Fails each rail that is always up while one that must come before it can be off.
pub fn check(panel: Node, sheet: &Datasheet, verdict: &mut Verdict) {
    let supply = |rail: &Rail| panel.follow(&format!("{}-supply", rail.name));
    let has_module_switch = panel.gpio("enable-gpios").is_some()
        || panel.follow("power-supply").is_some_and(can_be_off);

    for upper in sheet.rails.iter().filter(|rail| rail.stage > 0) {
        if supply(upper).is_none_or(can_be_off) {
            continue;
        }
        let switched = sheet
            .rails
            .iter()
            .find(|lower| lower.stage < upper.stage && supply(lower).is_some_and(can_be_off));

        if let Some(lower) = switched {
            verdict.problems.push(format!(
                "the power order cannot be kept: {0}-supply is always on, so {0} is up while {1} \
                 is off; give {0} a switch, or keep {1} always on too",
                upper.name, lower.name
            ));
        } else if has_module_switch {
            verdict.unchecked.push(format!(
                "{}-supply is always on, so the power order holds only if power-supply or \
                 enable-gpios also cuts that rail, which the tree does not say",
                upper.name
            ));
        }
    }
}
