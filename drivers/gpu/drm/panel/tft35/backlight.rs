// SPDX-License-Identifier: GPL-2.0

//! A panel's backlight, and the ways in which it can leave a working panel dark.

use crate::{
    abstractions::{
        backlight::Backlight,
        of::Node,
        panel, //
    },
    properties::Properties, //
};
use kernel::{
    device::{
        Bound,
        Device, //
    },
    prelude::*, //
};

const PROPERTY: &CStr = c"backlight";

/// The enabled nodes that name `light` as their backlight.
fn users(light: &Node) -> impl Iterator<Item = Node> + '_ {
    Node::all().filter(|node| node.follow(PROPERTY).as_ref() == Some(light) && node.is_enabled())
}

/// Warns if the panel names no backlight while the board has one that nothing names.
pub(crate) fn warn_if_unnamed(properties: &Properties<'_>) {
    const KINDS: [&[u8]; 3] = [b"gpio-backlight", b"led-backlight", b"pwm-backlight"];

    if properties.has(PROPERTY) {
        return;
    }
    for light in Node::all().filter(|node| KINDS.iter().any(|kind| node.lists(c"compatible", kind)))
    {
        if light.is_enabled() && users(&light).next().is_none() {
            properties.warn(
                PROPERTY,
                fmt!(
                    "is missing, so nothing switches the node {} with the panel",
                    light.name()
                ),
            );
        }
    }
}

pub(crate) struct Light {
    pub(crate) device: Backlight,
    /// Whether another panel may be showing a picture by it.
    shared: bool,
    ever_lit: bool,
}

/// Whether a panel's node asks to keep the boot loader's picture.
fn keeps_picture(panel: &Node) -> bool {
    panel
        .properties()
        .any(|(name, _)| name.to_bytes().ends_with(b",boot-on"))
}

impl Light {
    /// Finds the backlight, if the node names one. Our own panel must not be published yet.
    pub(crate) fn get(dev: &Device<Bound>) -> Result<Option<Self>> {
        let own = Node::of(dev).ok_or(ENODEV)?;
        // Two panels probe in any order, so a boot loader's picture counts before its panel has bound.
        let has_picture = |user: Node| {
            user != own
                && (keeps_picture(&user) || (panel::is_published(&user) && !keeps_picture(&own)))
        };

        Ok(Backlight::get(dev)?.map(|device| Self {
            device,
            shared: own
                .follow(PROPERTY)
                .is_some_and(|light| users(&light).any(has_picture)),
            ever_lit: false,
        }))
    }

    /// Takes the light over from a boot loader that has lit it for this panel.
    pub(crate) fn adopt(&mut self) {
        self.shared = false;
    }

    /// A shared light is not ours to darken until we have lit it.
    pub(crate) fn set(&mut self, dev: &Device, on: bool) -> Result {
        if on && !self.ever_lit && self.device.level().brightness == 0 {
            dev_warn!(
                dev,
                "backlight: the brightness of {} is 0, so the glass stays dark; raise it, or \
                 its default-brightness-level\n",
                self.device.name()
            );
        }
        self.ever_lit |= on;
        if self.shared && !self.ever_lit {
            return Ok(());
        }
        self.device.set(on)
    }
}
