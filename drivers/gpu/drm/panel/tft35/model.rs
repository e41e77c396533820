// SPDX-License-Identifier: GPL-2.0

//! What the core needs to know about one kind of panel.

use crate::{
    node::PanelNode,
    program::{
        Program,
        Write, //
    },
    rails::{
        Rail,
        Waits, //
    },
    sequencer::MOST_RAILS,
    serial::{
        Frame,
        Protocol, //
    },
    vendor::Vendor,
    video::Video, //
};
use kernel::{
    fmt,
    prelude::*, //
};

/// One kind of panel.
#[derive(Clone, Copy)]
pub(crate) struct Model {
    pub(crate) compatible: &'static CStr,
    pub(crate) vendor: &'static Vendor,
    /// Width and height of the active area.
    pub(crate) size_mm: (u16, u16),
    /// In the order in which they come up. They go down in reverse.
    pub(crate) rails: &'static [Rail],
    pub(crate) waits: Waits,
    /// Whether its stop sequence leaves it safe to keep its power with no video.
    pub(crate) has_sleep_state: bool,
    pub(crate) protocol: Protocol,
    /// Turns the device tree into a video format and register writes.
    ///
    /// A fault in the tree is no error here: the node records it, and the result is not used.
    pub(crate) configure: fn(&mut PanelNode<'_>) -> Result<(Video, Program)>,
    /// Says in words what a write means.
    pub(crate) describe: fn(&Write, &mut fmt::Formatter<'_>) -> fmt::Result,
}

impl Model {
    /// Stops the build if the model asks for more than the core can do. For constants only.
    pub(crate) const fn checked(self) -> Self {
        // Any board may add `power-supply` and `enable-gpios` to the model's own rails.
        assert!(self.rails.len() + 2 <= MOST_RAILS, "too many rails");
        if let Frame::Register { bits, .. } = self.protocol.frame {
            assert!(bits as u32 <= u16::BITS, "a frame of more than 16 bits");
        }
        self
    }
}
