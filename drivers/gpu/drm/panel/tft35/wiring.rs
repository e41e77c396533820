// SPDX-License-Identifier: GPL-2.0

//! Which of a panel's rails and lines the board controls, and in what order the rails can rise.

mod order;
mod strays;

pub(crate) use order::warn_if_stuck;
pub(crate) use strays::refuse_strays;

use crate::{
    abstractions::{
        of::Node,
        properties::Properties,
        regulator::Feed, //
    },
    model::Model,
    power::{
        Rail,
        Waits, //
    },
    sequencer::Place, //
};
use kernel::prelude::*;

pub(crate) const RESET: &CStr = c"reset-gpios";

/// A rail that the device tree names.
pub(crate) struct Named {
    pub(crate) rail: &'static Rail,
    /// The node that has the property, or `None` for the enable line.
    pub(crate) holder: Option<Node>,
    pub(crate) place: Place,
    feed: Feed,
}

impl Named {
    fn is_switched(&self) -> bool {
        self.holder.is_none() || self.feed.switch().is_some()
    }
}

pub(crate) struct Wiring {
    /// In the order of rising.
    pub(crate) rails: KVec<Named>,
    pub(crate) waits: Waits,
    pub(crate) has_sleep_pins: bool,
    /// Whether a rail of the panel is switched by something that `rails` lacks.
    pub(crate) is_incomplete: bool,
}

impl Wiring {
    pub(crate) fn read(properties: &Properties<'_>, model: &Model) -> Result<Self> {
        const SECOND_US: i32 = 1_000_000;

        let vendor = model.vendor;
        let time = |name, least: u32, most| {
            properties
                .int(name, least as i32, most)
                .map(|time| time as u32)
        };
        let rise_us = time(vendor.rail_rise, 0, SECOND_US);
        let waits = Waits {
            // The A035VL01's datasheet has one least time from reset to a fall and between falls.
            fall: time(vendor.rail_fall, model.waits.reset_to_fall, SECOND_US)
                .unwrap_or(model.waits.fall),
            off: time(vendor.off_time, 0, 10_000).map_or(model.waits.off, |ms| ms * 1000),
            ..model.waits
        };
        let mut rails = KVec::new();
        let mut add = |rail: &'static Rail, holder: Option<Node>| {
            let feed = holder
                .as_ref()
                .map(|node| Feed::of(node, rail.property))
                .unwrap_or_default();
            let place = Place {
                stage: rail.stage,
                anchor: None,
                rise_us: rise_us.unwrap_or(rail.rise_us),
                startup_us: feed.startup_us(),
            };

            rails.push(
                Named {
                    rail,
                    holder,
                    place,
                    feed,
                },
                GFP_KERNEL,
            )
        };

        for rail in Iterator::chain([&Rail::POWER].into_iter(), model.rails) {
            if let Some(holder) = properties.supply(rail.property) {
                add(rail, Some(holder))?;
            }
        }
        if properties.has(Rail::ENABLE.property) {
            add(&Rail::ENABLE, None)?;
        }
        order::arrange(&mut rails);
        order::warn_of_faults(properties, &rails);

        if rails.is_empty() {
            for name in [vendor.rail_rise, vendor.rail_fall, vendor.off_time] {
                if properties.has(name) {
                    properties.warn(name, fmt!("has no effect, since the node names no supply"));
                }
            }
        }
        if properties.is_active_low(RESET) == Some(false) {
            properties.warn(
                RESET,
                fmt!(
                    "is marked active high, but the pin is active low; write GPIO_ACTIVE_LOW, \
                     unless the board inverts it"
                ),
            );
        }
        properties.has(c"backlight");

        Ok(Self {
            rails,
            waits,
            has_sleep_pins: has_sleep_pins(properties),
            is_incomplete: false,
        })
    }
}

fn has_sleep_pins(properties: &Properties<'_>) -> bool {
    const NAMES: &CStr = c"pinctrl-names";

    let has = |state| properties.node().lists(NAMES, state);

    if has(b"sleep") && !has(b"default") {
        properties.warn(
            NAMES,
            fmt!("\"sleep\" is ignored, since there is no \"default\" to return to"),
        );
    }
    has(b"sleep") && has(b"default")
}
