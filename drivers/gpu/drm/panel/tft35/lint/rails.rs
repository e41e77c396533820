// SPDX-License-Identifier: GPL-2.0

//! Names the wiring that takes the power order out of the driver's hands.

use crate::{
    abstractions::of::Node,
    properties::Properties,
    rails::{
        feed::{
            Feed,
            BOOT_ON,
            PARENT, //
        },
        wiring::{
            starts_on,
            NamedRail, //
        },
        Rail, //
    }, //
};
use kernel::prelude::*;

const IMPOSSIBLE: &str = "the power order is impossible";
const NOT_OURS: &str = "the power order is not in the driver's hands";

/// The drivers that follow the panel which their node names, and enable their supply only while
/// that panel has power.
const FOLLOWERS: [&[u8]; 2] = [b"auo,a035vl01-touch", b"hid-over-i2c"];
/// This backlight driver enables its supply only while it is lit. Others, such as lp855x, enable it
/// at probe.
const BACKLIGHT: &[u8] = b"pwm-backlight";

pub(super) fn check(properties: &Properties<'_>, rails: &[NamedRail]) {
    for named in rails {
        warn_of_order(properties, named, rails);
        warn_of_regulators(properties, named, rails);
    }
}

/// Warns if `upper` can be live while a switched rail below it is dead.
fn warn_of_order(properties: &Properties<'_>, upper: &NamedRail, rails: &[NamedRail]) {
    let (property, name) = (upper.rail.property, upper.rail.name());
    // Enabling `upper` enables its parents first, so a lower rail that is its parent is always up
    // in time.
    let mut below = upper
        .below(rails)
        .filter(|lower| !upper.feed.raises(&lower.feed));

    let Some(switch_owner) = upper.place.switch_owner else {
        // power-supply and enable-gpios do not count: they may switch an always-on supply on its
        // way to the panel.
        let lower = below.find(|lower| lower.rail.stage >= Rail::LOGIC);

        if let Some(lower) = lower.filter(|_| upper.feed.0.is_some()) {
            let lower = lower.rail.name();
            properties.warn(
                property,
                fmt!("{IMPOSSIBLE}: {name} is always on, but {lower} is switched"),
            );
        }
        return;
    };
    let late = |lower: &&NamedRail| {
        lower
            .place
            .switch_owner
            .is_some_and(|own| own > switch_owner)
            || lower.feed.raises(&upper.feed)
    };

    if let Some(lower) = below.clone().find(late).map(|lower| lower.rail.name()) {
        properties.warn(
            property,
            fmt!("{IMPOSSIBLE}: the switch that raises {name} is needed before {lower} is up"),
        );
    } else if let Some(lower) = below.next().map(|lower| lower.rail.name()) {
        for other in upper.feed.consumers() {
            if let Some(advice) = advice_for(&other, properties.node()) {
                let other = other.name();
                properties.warn(
                    property,
                    fmt!("{NOT_OURS}: {other} can raise {name} while {lower} is off; {advice}"),
                );
            }
        }
    }
}

/// What to do about a consumer of one of the panel's rails, unless it is known to behave.
fn advice_for(consumer: &Node, panel: &Node) -> Option<&'static str> {
    let is = |compatible| consumer.lists(c"compatible", compatible);

    if consumer == panel || (is(BACKLIGHT) && panel.follow(c"backlight").as_ref() == Some(consumer))
    {
        None
    } else if FOLLOWERS.into_iter().any(is) {
        (consumer.follow(c"panel").as_ref() != Some(panel))
            .then_some("name this panel in its panel property, or give it a supply of its own")
    } else {
        Some("give it a supply of its own")
    }
}

/// Warns of each other regulator that can keep this rail live.
fn warn_of_regulators(properties: &Properties<'_>, named: &NamedRail, rails: &[NamedRail]) {
    let (property, name) = (named.rail.property, named.rail.name());

    for other in named.other_regulators(rails) {
        let effect = if starts_on(&other) {
            "so the rails below it stay up once they have risen"
        } else {
            "so the driver cannot see when that one raises it"
        };
        let other = other.name();

        properties.warn(
            property,
            fmt!("{NOT_OURS}: {other} shares the switch of {name}, {effect}"),
        );
    }

    let can_be_kept_on =
        |parent: &Node| !starts_on(parent) && Feed(Some(parent.clone())).switch().is_some();

    // If the parent of a boot-on regulator is off, the regulator core enables it and never disables
    // it again.
    for parent in named.feed.regulators().filter(can_be_kept_on) {
        let children = Node::all().filter(|child| {
            child.has(BOOT_ON)
                && child.follow(PARENT).as_ref() == Some(&parent)
                && child.is_enabled()
        });

        for child in children {
            let (child, parent) = (child.name(), parent.name());
            properties.warn(
                property,
                fmt!(
                    "{child} is {BOOT_ON} and its supply {parent} is not, which can keep \
                     {parent} on for good; mark both"
                ),
            );
        }
    }
}
