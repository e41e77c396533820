// SPDX-License-Identifier: GPL-2.0

//! Finds rails that are out of order before any driver has run.
//!
//! The virtual chip judges a rail when it moves, so it never sees one that is always up. Nor can
//! it order two rails that move at the same moment.

use super::net::Net;
use super::rails::WiredRail;
use crate::supplies::{can_be_off, chain, has_switch};
use crate::tree::Node;
use crate::unchecked::SAFETY;
use virtual_chips::panel::datasheet::{Datasheet, Rail};
use virtual_chips::rules::RAIL_ORDER;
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
                "{SAFETY}{}-supply is always on, so the power order holds only if power-supply or \
                 enable-gpios also cuts that rail, which the tree does not say",
                upper.name
            ));
        }
    }
}

/// Judges each two rails whose order no driver can make, since one switch moves both or none does.
pub fn check_shared_switches(rails: &[WiredRail], sheet: &Datasheet, verdict: &mut Verdict) {
    let all = || sheet.rails.iter().zip(rails);
    let pairs = all()
        .flat_map(|lower| all().map(move |upper| (lower, upper)))
        .filter(|((lower, a), (upper, b))| {
            lower.stage < upper.stage && a.supply.switch == b.supply.switch
        });

    for ((Rail { name: lower, .. }, a), (Rail { name: upper, .. }, b)) in pairs {
        let gap = if a.supply.switch.is_none() {
            "no switch is seen, so only a capture can show their order"
        } else if !(a.has_ramp && b.has_ramp) {
            "on one switch, so their order is not judged unless --ramp gives the times of both"
        } else {
            let (a, b) = (a.supply, b.supply);
            let faults = [
                (b.rise < a.rise).then(|| format!("arrives {:?} before {lower}", a.rise - b.rise)),
                (b.fall > a.fall).then(|| format!("outlasts {lower} by {:?}", b.fall - a.fall)),
            ];

            verdict.problems.extend(faults.into_iter().flatten().map(|fault| {
                format!("violation of {RAIL_ORDER}: {lower} and {upper} are on one switch, and {upper} {fault}")
            }));
            "on one switch, so only the ends of their ramps are judged; a capture shows when each starts to move"
        };

        verdict
            .unchecked
            .push(format!("{SAFETY}{lower} and {upper}: {gap}"));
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
