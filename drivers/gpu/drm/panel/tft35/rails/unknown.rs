// SPDX-License-Identifier: GPL-2.0

//! Refuses a node in which an unknown property may be the switch of a rail that nothing names.
//!
//! If probe went on, the driver would raise the gate voltages while that rail is dead.

use super::{
    feed::Feed,
    wiring::NamedRail,
    Rail, //
};
use crate::{
    model::Model,
    properties::{
        spelling::distance,
        Reader, //
    }, //
};
use kernel::prelude::*;

/// A name within this many letters of a correct one is taken for a misspelling of it.
const SLIP: usize = 3;

/// Fails if there is such a property. Call it when every other one has been read.
pub(crate) fn refuse_unknown_switches(
    reader: &Reader<'_>,
    model: &Model,
    rails: &[NamedRail],
) -> Result {
    let is_named = |rail: &Rail| {
        rails
            .iter()
            .any(|named| named.rail.property == rail.property)
    };
    let has_module_switch = is_named(&Rail::POWER) || is_named(&Rail::ENABLE);
    let unnamed = || model.rails.iter().filter(|rail| !is_named(rail));
    let logic_is_unnamed = !has_module_switch && unnamed().any(|rail| rail.stage == Rail::LOGIC);
    let switches_something = rails.iter().any(NamedRail::is_switched);
    let mut result = Ok(());

    reader.for_each_unread(|properties, name| {
        let word = name.to_bytes();
        let from = |rail: &&Rail| distance(word, rail.property.to_bytes());
        let Some(meant) = unnamed().min_by_key(from) else {
            return;
        };

        let is_near = from(&meant).min(from(&&Rail::POWER)) <= SLIP;
        let is_enable = from(&&Rail::ENABLE) <= SLIP || word.starts_with(b"power-gpio");
        let meant = if word.ends_with(b"-supply") || is_near {
            let feed = Feed::of(properties.node(), name);
            let is_ours = rails.iter().any(|named| named.feed.raises(&feed));
            let is_anothers = || feed.consumers().any(|node| node != *properties.node());

            // Ignoring a supply is safe if it is always on, if one of our rails raises it too, or
            // if another driver switches it and we switch nothing.
            if feed.switch().is_none() || is_ours || (!switches_something && is_anothers()) {
                return;
            }
            meant
        } else if logic_is_unnamed && switches_something && is_enable {
            &Rail::ENABLE
        } else {
            return;
        };

        result = Err(EINVAL);
        properties.refuse(
            name,
            fmt!(
                "is not read here, and may switch a rail that nothing names; write {} in \
                 the panel's node, or remove it",
                meant.property
            ),
        );
    });
    result
}
