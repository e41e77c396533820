// SPDX-License-Identifier: GPL-2.0

//! Finds what really switches each of a panel's rails.

use super::net::{Net, Wire};
use crate::options::Ramp;
use crate::supplies::{chain, has_switch};
use crate::tree::Node;
use crate::unchecked::SAFETY;
use virtual_chips::panel::{datasheet::Datasheet, Pin, Supply};
use virtual_chips::rules::us;
use virtual_chips::verdict::Verdict;

pub struct WiredRail {
    pub net: Net,
    pub supply: Supply,
    /// Whether its times come from `--ramp`, and are not assumed.
    pub has_ramp: bool,
}

/// Whether any property of `node`, under whatever name, refers to `regulator`.
fn mentions(node: Node, regulator: Node) -> bool {
    let handle = regulator.get("phandle");

    // A small number may be anything, so only names that could be a slip for a supply count.
    node.properties()
        .any(|(name, value)| Some(value) == handle && name.to_lowercase().contains("sup"))
}

pub fn wire(panel: Node, sheet: &Datasheet, ramps: &[Ramp]) -> Vec<WiredRail> {
    let named = |rail: &str| panel.follow(&format!("{rail}-supply"));

    // The rails are as slow as the node says, so that a wait which is left out shows.
    let declared = ["auo", "innolux"]
        .iter()
        .find_map(|vendor| panel.cell(&format!("{vendor},rail-rise-us")));

    let rail = |rail: &virtual_chips::panel::datasheet::Rail| {
        let own = panel
            .tree
            .labelled(&format!("reg_{}", rail.name))
            .filter(|&regulator| {
                let is_anothers = sheet
                    .rails
                    .iter()
                    .any(|other| named(other.name) == Some(regulator));

                !is_anothers && panel.descendants().any(|node| mentions(node, regulator))
            });
        let regulator = named(rail.name).or(own);
        let mut net = Net::of_supply(regulator);

        // A switch for the whole module is taken to be that of its logic, unless that has its own.
        if rail.stage == 0 && regulator.is_none() {
            net = Net::of_module(panel);
        }

        let given = ramps.iter().rfind(|ramp| ramp.rail == rail.name);
        // A regulator with no switch only starts to rise once its parent has.
        let switchless = chain(regulator).take_while(|&own| !has_switch(own)).count();
        let startup = chain(regulator)
            .take(switchless + 1)
            .filter_map(|regulator| regulator.cell("startup-delay-us"))
            .map(|count| us(count.into()))
            .reduce(|sum, delay| sum + delay);
        let rise = us(declared.unwrap_or(0).into()).max(startup.unwrap_or(sheet.ramp.0));
        let supply = Supply {
            switch: net.0.first().map(|wire| wire.line),
            microvolts: regulator
                .and_then(|regulator| regulator.cell("regulator-min-microvolt"))
                .map(|uv| uv as i32),
            rise: given.map_or(rise, |ramp| ramp.rise),
            fall: given.map_or(sheet.ramp.1, |ramp| ramp.fall),
        };
        WiredRail {
            net,
            supply,
            has_ramp: given.is_some(),
        }
    };

    sheet.rails.iter().map(rail).collect()
}

/// Lists each regulator of the panel whose switch is on no line of the board, such as an expander's.
pub fn list_unseen(panel: Node, verdict: &mut Verdict) {
    for regulator in panel.supplies().flat_map(|(_, supply)| chain(Some(supply))) {
        if has_switch(regulator) && Wire::of_regulator(regulator).is_none() {
            verdict.unchecked.push(format!(
                "{SAFETY}{}: its switch is not seen, so it counts as always on",
                regulator.path
            ));
        }
    }
}

/// Warns of each switched regulator that no node names as a supply.
pub fn warn_of_unnamed(panel: Node, nets: &[(Pin, Net)], verdict: &mut Verdict) {
    let tree = panel.tree;

    for regulator in tree
        .nodes()
        .filter(|node| node.is("regulator-fixed") && node.is_enabled())
    {
        let Some(wire) = Wire::of_regulator(regulator) else {
            continue;
        };

        // Another regulator on the same line serves as well.
        let is_on_the_line = |(_, supply)| Wire::of_regulator(supply) == Some(wire);

        if !tree.nodes().any(|node| node.supplies().any(is_on_the_line)) {
            let outcome = if nets.iter().any(|(_, net)| net.has(wire.line)) {
                "so its rail never rises"
            } else {
                "so the emulator takes what it feeds to be always on"
            };

            verdict.warnings.push(format!(
                "{} is switched but nothing names it as a supply, {outcome}",
                regulator.path
            ));
        }
    }
}
