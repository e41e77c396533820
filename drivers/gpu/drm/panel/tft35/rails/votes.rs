// SPDX-License-Identifier: GPL-2.0

//! Switches that other nodes name too, on a kernel where the users of a GPIO vote on its level.
//!
//! The first user to set such a line gives it its default level. From then on, one vote for the
//! other level wins. So a line that starts on is off as soon as any user turns it off, and the
//! regulator core still calls our regulator enabled.

use super::{
    feed::{
        switch,
        Switch,
        ALWAYS_ON,
        BOOT_ON, //
    },
    wiring::NamedRail,
    Rail, //
};
use crate::{
    abstractions::{
        gpio,
        of::Node, //
    },
    properties::{
        spelling::is_form_of,
        Properties, //
    }, //
};
use kernel::prelude::*;

/// Refuses each rail that another node can turn off while a rail above it is on.
///
/// Returns whether `enable-gpios` must be left to another user, as it is on other kernels.
pub(crate) fn check(properties: &Properties<'_>, rails: &[NamedRail]) -> bool {
    if !gpio::users_vote() {
        return false;
    }
    let panel = properties.node();
    let is_ours = |user: &Node| {
        rails
            .iter()
            .any(|named| named.feed.regulators().any(|own| own == *user))
    };
    let enable = (panel.properties())
        .find(|(name, _)| is_form_of(name, Rail::ENABLE.property))
        .map(|(name, _)| Switch::of_line(panel, name));
    let mut enable_is_taken = enable.into_iter().flat_map(Switch::users).any(|user| {
        is_ours(&user) || user.has(ALWAYS_ON) || panel.follow(c"backlight") == Some(user)
    });

    for named in rails {
        let stage = named.rail.stage;
        let own_line = enable.filter(|_| named.holder.is_none() && !enable_is_taken);
        let lines = named
            .feed
            .regulators()
            .filter_map(|regulator| switch(&regulator));

        if !rails
            .iter()
            .any(|upper| upper.rail.stage > stage && upper.is_switched())
        {
            continue;
        }
        for line in Iterator::chain(lines, own_line) {
            let others = || line.users().filter(|user| user != panel);
            let rival = others().find(|user| !is_ours(user) && !user.has(ALWAYS_ON));

            if let Some(rival) = rival.filter(|_| others().any(|user| may_start_on(&user))) {
                // A refused probe gives its vote up, and the line would then rise again at once.
                enable_is_taken |= own_line.is_some();
                properties.refuse(
                    named.rail.property,
                    fmt!(
                        "the power order cannot be kept: {} can turn {} off, since they share a \
                         GPIO on a kernel with CONFIG_GPIO_SHARED; give each its own GPIO",
                        rival.name(),
                        named.rail.name()
                    ),
                );
            }
        }
    }
    enable_is_taken
}

/// Whether this user may turn the line on when it requests the GPIO. Only a fixed or GPIO regulator
/// that is not marked as on at boot is known not to.
fn may_start_on(user: &Node) -> bool {
    user.has(BOOT_ON)
        || user.has(c"enable-at-boot")
        || !(user.lists(c"compatible", b"regulator-fixed")
            || user.lists(c"compatible", b"regulator-gpio"))
}
