// SPDX-License-Identifier: GPL-2.0

//! Which of a panel's rails and lines the board controls, and in what order the rails can rise.

use super::{
    feed::{
        Feed,
        ALWAYS_ON,
        BOOT_ON, //
    },
    Rail,
    Waits, //
};
use crate::{
    abstractions::of::Node,
    model::Model,
    properties::Properties,
    sequencer::Place, //
};
use kernel::prelude::*;

pub(crate) const RESET: &CStr = c"reset-gpios";

/// A rail that the device tree names.
pub(crate) struct NamedRail {
    pub(crate) rail: &'static Rail,
    /// The node that has the property, or `None` for the enable line.
    pub(crate) holder: Option<Node>,
    pub(crate) place: Place,
    pub(crate) feed: Feed,
    /// The sort key: the lowest and the highest stage of the rails on its switch, then its position
    /// in the model's list.
    rank: (i8, i8, usize),
}

impl NamedRail {
    pub(crate) fn is_switched(&self) -> bool {
        self.holder.is_none() || self.feed.switch().is_some()
    }

    /// The switched rails that must be live before this one.
    pub(crate) fn below<'a>(&self, rails: &'a [Self]) -> impl Iterator<Item = &'a Self> + Clone {
        let stage = self.rail.stage;

        rails
            .iter()
            .filter(move |lower| lower.rail.stage < stage && lower.is_switched())
    }

    /// The regulators that share this rail's switch, and are not those of `rails`.
    pub(crate) fn other_regulators<'a>(
        &self,
        rails: &'a [Self],
    ) -> impl Iterator<Item = Node> + 'a {
        self.feed.regulators_on_switch().filter(|node| {
            rails
                .iter()
                .all(|ours| ours.feed.switched().as_ref() != Some(node))
        })
    }

    fn shares_switch(&self, other: &Self) -> bool {
        self.feed.switch().is_some() && self.feed.switch() == other.feed.switch()
    }
}

/// Whether the core turns this regulator on with no consumer asking.
pub(crate) fn starts_on(regulator: &Node) -> bool {
    regulator.has(BOOT_ON) || regulator.has(ALWAYS_ON)
}

/// Puts the rails in the best order of rising, and completes their places.
fn arrange(rails: &mut KVec<NamedRail>) -> Option<()> {
    // A module's supply that is also one of the panel's rails takes that rail's place in the order.
    let (first, others) = rails.split_first()?;
    if first.rail.stage == Rail::POWER.stage && others.iter().any(|o| o.shares_switch(first)) {
        rails.remove(0).ok()?;
    }

    // Rails on one switch move as one, so they sort by the range of stages that it serves.
    for index in 0..rails.len() {
        let this = rails.get(index)?;
        let twins = rails.iter().filter(|other| other.shares_switch(this));
        let (stages, own) = (twins.map(|twin| twin.rail.stage), this.rail.stage);

        rails.get_mut(index)?.rank = (
            stages.clone().fold(own, i8::min),
            stages.fold(own, i8::max),
            index,
        );
    }
    rails.sort_unstable_by_key(|named| named.rank);

    for index in 0..rails.len() {
        let this = rails.get(index)?;
        let mut earlier = rails.iter().take(index);
        let first = earlier.position(|earlier| earlier.feed.raises(&this.feed));
        let has_unseen_holder = this.other_regulators(rails).any(|other| starts_on(&other));

        rails.get_mut(index)?.place = Place {
            switch_owner: this.is_switched().then_some(first.unwrap_or(index) as u8),
            has_unseen_holder,
            ..this.place
        };
    }
    Some(())
}

pub(crate) struct Wiring {
    /// In the order of rising.
    pub(crate) rails: KVec<NamedRail>,
    pub(crate) waits: Waits,
    pub(crate) has_sleep_pins: bool,
    /// Whether `enable-gpios` is known to be another driver's, although a request would succeed.
    pub(crate) enable_is_taken: bool,
}

impl Wiring {
    pub(crate) fn read(properties: &Properties<'_>, model: &Model) -> Result<Self> {
        const SECOND_US: i32 = 1_000_000;

        let vendor = model.vendor;
        let has_pin_state = |state| properties.node().lists(c"pinctrl-names", state);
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
            let startup_us = feed.startup_us();
            let place = Place {
                stage: rail.stage,
                switch_owner: None,
                has_unseen_holder: false,
                rise_us: rise_us
                    .unwrap_or(rail.rise_us)
                    .max(startup_us.saturating_add(feed.switchless_rise_us())),
                startup_us,
            };

            rails.push(
                NamedRail {
                    rail,
                    holder,
                    place,
                    feed,
                    rank: Default::default(),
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
        arrange(&mut rails);
        // gpiolib reads it.
        properties.allow(RESET);

        Ok(Self {
            rails,
            waits,
            has_sleep_pins: has_pin_state(b"sleep") && has_pin_state(b"default"),
            enable_is_taken: false,
        })
    }

    /// Whether the panel's logic has power whatever the driver does.
    pub(crate) fn is_always_powered(&self) -> bool {
        !self
            .rails
            .iter()
            .any(|named| named.rail.stage <= Rail::LOGIC && named.is_switched())
    }
}
