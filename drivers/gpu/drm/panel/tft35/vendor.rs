// SPDX-License-Identifier: GPL-2.0

//! The names of the properties that every model has, under its vendor's prefix.

use kernel::prelude::*;

pub(crate) struct Vendor {
    pub(crate) sync_mode: &'static CStr,
    pub(crate) padded_bus: &'static CStr,
    pub(crate) bgr_bus: &'static CStr,
    pub(crate) refresh_period: &'static CStr,
    pub(crate) rail_rise: &'static CStr,
    pub(crate) rail_fall: &'static CStr,
    pub(crate) off_time: &'static CStr,
    pub(crate) boot_on: &'static CStr,
}

impl Vendor {
    pub(crate) const AUO: Self = Self {
        sync_mode: c"auo,sync-mode",
        padded_bus: c"auo,padded-bus",
        bgr_bus: c"auo,bgr-bus",
        refresh_period: c"auo,refresh-period-ms",
        rail_rise: c"auo,rail-rise-us",
        rail_fall: c"auo,rail-fall-us",
        off_time: c"auo,min-off-time-ms",
        boot_on: c"auo,boot-on",
    };

    pub(crate) const INNOLUX: Self = Self {
        sync_mode: c"innolux,sync-mode",
        padded_bus: c"innolux,padded-bus",
        bgr_bus: c"innolux,bgr-bus",
        refresh_period: c"innolux,refresh-period-ms",
        rail_rise: c"innolux,rail-rise-us",
        rail_fall: c"innolux,rail-fall-us",
        off_time: c"innolux,min-off-time-ms",
        boot_on: c"innolux,boot-on",
    };
}
