// SPDX-License-Identifier: GPL-2.0

//! Fits the datasheet's order to the board's switches, and names what cannot be fitted.

use super::Named;
use crate::{
    abstractions::properties::Properties,
    power::Rail, //
};
use kernel::prelude::*;

const VERDICT: &str = "the power order is impossible";

/// Puts the rails in the best order of rising, and gives each its anchor.
pub(super) fn arrange(rails: &mut KVec<Named>) {
    // A module's supply that is also one of the panel's rails takes that rail's place in the order.
    if let [first, others @ ..] = &rails[..] {
        let is_twin = |other: &Named| {
            first.feed.switch().is_some() && other.feed.switch() == first.feed.switch()
        };

        if first.rail.stage == Rail::POWER.stage && others.iter().any(is_twin) {
            let _ = rails.remove(0);
        }
    }

    // Rails on one switch move as one, so they sort by the range of stages that it serves.
    let mut keys = [(0, 0); 8];
    for (key, named) in keys.iter_mut().zip(&*rails) {
        let switch = named.feed.switch();
        let twins = rails
            .iter()
            .filter(|other| switch.is_some() && other.feed.switch() == switch);
        let own = named.rail.stage;

        *key = twins.fold((own, own), |(low, high), twin| {
            (low.min(twin.rail.stage), high.max(twin.rail.stage))
        });
    }
    for _ in 0..rails.len() {
        for index in 1..rails.len() {
            if let (Some([a, b]), Some([first, second])) = (
                keys.get_mut(index - 1..=index),
                rails.get_mut(index - 1..=index),
            ) {
                if a > b {
                    core::mem::swap(a, b);
                    core::mem::swap(first, second);
                }
            }
        }
    }

    for index in 0..rails.len() {
        let anchor = rails
            .get(index)
            .filter(|named| named.is_switched())
            .map(|named| {
                let first = rails
                    .iter()
                    .take(index)
                    .position(|earlier| earlier.feed.raises(&named.feed));

                first.unwrap_or(index) as u8
            });

        if let Some(named) = rails.get_mut(index) {
            named.place.anchor = anchor;
        }
    }
}

/// Warns once for each rail that can be live while a switched rail below it is dead.
pub(super) fn warn_of_faults(properties: &Properties<'_>, rails: &[Named]) {
    for upper in rails {
        let is_below = |lower: &&Named| lower.rail.stage < upper.rail.stage && lower.is_switched();
        let (property, name) = (upper.rail.property, upper.rail.name());
        // Asking for `upper` raises its parents first, so those cannot be late.
        let mut lower = rails
            .iter()
            .filter(is_below)
            .filter(|lower| !upper.feed.raises(&lower.feed));

        let Some(anchor) = upper.place.anchor else {
            // power-supply and enable-gpios do not count: they may switch an always-on supply on
            // its way to the panel.
            let mut lower = lower.filter(|lower| lower.rail.stage >= Rail::LOGIC);

            if let Some(lower) = lower.next().filter(|_| upper.feed.exists()) {
                properties.warn(
                    property,
                    fmt!(
                        "{VERDICT}: {name} is always on, but {} is switched",
                        lower.rail.name()
                    ),
                );
            }
            continue;
        };
        let late = |lower: &&Named| {
            lower.place.anchor.is_some_and(|own| own > anchor) || lower.feed.raises(&upper.feed)
        };

        if let Some(lower) = lower.clone().find(late) {
            properties.warn(
                property,
                fmt!(
                    "{VERDICT}: the switch that raises {name} is needed before {} is up",
                    lower.rail.name()
                ),
            );
        } else if let Some(lower) = lower.next() {
            // A follower only asks for its supply while the panel is up.
            let panel = Some(properties.node());
            let mut others = upper.feed.consumers().filter(|node| {
                Some(node) != panel
                    && node.follow(c"panel").as_ref() != panel
                    && Some(node) != properties.node().follow(c"backlight").as_ref()
            });

            if let Some(other) = others.next() {
                properties.warn(
                    property,
                    fmt!(
                        "the power order is not in the driver's hands: {} can raise {name} while \
                         {} is off; make it follow the panel, or give it a supply of its own",
                        other.name(),
                        lower.rail.name()
                    ),
                );
            }
        }
    }
}

/// Warns of a rail that has stayed live when probe released it, unless the tree shows why.
///
/// The core keeps a regulator on whose driver has no enable operation, and tells no consumer.
pub(crate) fn warn_if_stuck(properties: &Properties<'_>, rails: &[Named], index: usize) {
    let Some(upper) = rails.get(index) else {
        return;
    };
    let is_below = |lower: &Named| lower.rail.stage < upper.rail.stage && lower.is_switched();
    let is_ours = |node| Some(node) == upper.holder;

    if upper.place.anchor == Some(index as u8)
        && rails.iter().any(is_below)
        && upper.feed.consumers().all(is_ours)
    {
        properties.warn(
            upper.rail.property,
            fmt!(
                "{VERDICT}: {} cannot be turned off, so the rails below it stay up once they have \
                 risen",
                upper.rail.name()
            ),
        );
    }
}
