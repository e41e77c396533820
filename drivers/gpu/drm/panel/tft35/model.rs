// SPDX-License-Identifier: GPL-2.0

//! What the core needs to know about one kind of panel.

use crate::{
    board::Board,
    port::Protocol,
    rails::Rail,
    sequence::{
        Program,
        Write, //
    },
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
    pub(crate) protocol: Protocol,
    /// Turns the device tree into a video format and register writes.
    pub(crate) configure: fn(&mut Board<'_>) -> Result<(Video, Program)>,
    /// Says in words what a write means.
    pub(crate) describe: fn(&Write, &mut fmt::Formatter<'_>) -> fmt::Result,
}

/// The least time between steps of the power sequence, in microseconds.
#[derive(Clone, Copy)]
pub(crate) struct Waits {
    /// From the last rail to the release of reset.
    pub(crate) reset_hold: u32,
    /// From the release of reset to the first command.
    pub(crate) reset_recovery: u32,
    /// From the last command of a start to the backlight.
    pub(crate) backlight: u32,
    /// Before each rail goes down.
    pub(crate) rail_down: u32,
}

/// The names of the properties that every model has, under its vendor's prefix.
pub(crate) struct Vendor {
    pub(crate) sync_mode: &'static CStr,
    pub(crate) padded_bus: &'static CStr,
    pub(crate) refresh_period: &'static CStr,
}

impl Vendor {
    pub(crate) const AUO: Self = Self {
        sync_mode: c"auo,sync-mode",
        padded_bus: c"auo,padded-bus",
        refresh_period: c"auo,refresh-period-ms",
    };

    pub(crate) const INNOLUX: Self = Self {
        sync_mode: c"innolux,sync-mode",
        padded_bus: c"innolux,padded-bus",
        refresh_period: c"innolux,refresh-period-ms",
    };
}
