// SPDX-License-Identifier: GPL-2.0

//! A panel's backlight, which other panels may share.

use crate::abstractions::{
    backlight::Backlight,
    of::Node,
    panel, //
};
use kernel::{
    device::{
        Bound,
        Device, //
    },
    prelude::*, //
};

pub(crate) const PROPERTY: &CStr = c"backlight";

/// The enabled nodes that name `light` as their backlight.
pub(crate) fn users(light: &Node) -> impl Iterator<Item = Node> + '_ {
    Node::all().filter(|node| node.follow(PROPERTY).as_ref() == Some(light) && node.is_enabled())
}

pub(crate) struct Light {
    pub(crate) device: Backlight,
    /// Whether another panel may be showing a picture that needs this backlight.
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
        // Two panels can probe in any order. So a panel that is to keep the boot loader's picture
        // counts as showing one, even if it has not been bound yet.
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

    /// Turns the backlight on or off. One that another panel shares is never turned off before this
    /// panel has turned it on.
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
