// SPDX-License-Identifier: GPL-2.0

//! Finds rails that are out of order before any driver has run.
//!
//! The virtual chip judges a rail when it moves, so it never sees one that is always up.

use super::net::Net;
use crate::supplies::{can_be_off, chain, has_switch};
use crate::tree::Node;
use virtual_chips::panel::datasheet::{Datasheet, Rail};
use virtual_chips::verdict::Verdict;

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

/// Names the first boot-on rail that does not wait for a rail that must come before it.
///
/// If the boot loader has left such a rail off, its regulator turns it on as soon as it probes.
pub fn check_cold_start(panel: Node, sheet: &Datasheet, is_cold: bool, verdict: &mut Verdict) {
    let supply = |rail: &Rail| panel.follow(&format!("{}-supply", rail.name));
    let is_boot_on = |rail: &&Rail| {
        chain(supply(rail))
            .find(|&regulator| has_switch(regulator))
            .is_some_and(|regulator| regulator.has("regulator-boot-on"))
    };
    let waits_for = |upper: &Rail, lower: &Rail| {
        let feed = Net::of_supply(supply(upper));

        Net::of_supply(supply(lower))
            .0
            .iter()
            .all(|wire| feed.0.contains(wire))
    };
    let early = sheet.rails.iter().filter(is_boot_on).find_map(|upper| {
        let mut below = sheet.rails.iter().filter(|lower| lower.stage < upper.stage);

        Some((
            upper.name,
            below.find(|lower| !waits_for(upper, lower))?.name,
        ))
    });

    if let Some((upper, lower)) = early {
        let list = if is_cold {
            &mut verdict.problems
        } else {
            &mut verdict.warnings
        };

        list.push(format!(
            "{upper} is regulator-boot-on, so it can rise before {lower} whenever Linux starts with \
             the panel off, as after a kexec; chain the rails' regulators in order by vin-supply"
        ));
    }
}
