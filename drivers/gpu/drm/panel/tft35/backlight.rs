// SPDX-License-Identifier: GPL-2.0

//! A panel's backlight, which another panel may share.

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
fn users(light: &Node) -> impl Iterator<Item = Node> + '_ {
    Node::all().filter(|node| node.follow(PROPERTY).as_ref() == Some(light) && node.is_enabled())
}

pub(crate) struct Light {
    device: Backlight,
    /// Whether a working panel has it too, and we have not lit it. Then it is not ours to darken.
    is_anothers: bool,
}

impl Light {
    /// Finds the backlight, if the node names one. Our own panel must not be published yet.
    pub(crate) fn get(dev: &Device<Bound>) -> Result<Option<Self>> {
        let node = Node::of(dev).and_then(|node| node.follow(PROPERTY));

        Ok(Backlight::get(dev)?.map(|device| Self {
            device,
            is_anothers: node
                .is_some_and(|node| users(&node).any(|user| panel::is_published(&user))),
        }))
    }

    pub(crate) fn set(&mut self, on: bool) -> Result {
        self.is_anothers &= !on;
        if self.is_anothers {
            return Ok(());
        }
        self.device.set(on)
    }
}
