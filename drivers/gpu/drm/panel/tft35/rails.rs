// SPDX-License-Identifier: GPL-2.0

//! A panel's rails.
//!
//! This file has what a datasheet says of them. [`wiring`] fits that to the board, [`sources`] are
//! the switches, and the [sequencer](crate::sequencer) decides when each one moves.

pub(crate) mod feed;
pub(crate) mod sources;
pub(crate) mod unknown;
pub(crate) mod votes;
pub(crate) mod wiring;

pub(crate) use crate::sequencer::Waits;

use kernel::prelude::*;

// Neither 320x240 datasheet gives a time between rails, and no datasheet gives a minimum time off.
// But a real rail takes milliseconds to rise and to discharge. Source: assumed.
pub(crate) const RISE_US: u32 = 5_000;
pub(crate) const FALL_US: u32 = 10_000;
pub(crate) const OFF_US: u32 = 100_000;

/// One of a panel's supply pins, or a switch for the whole module.
pub(crate) struct Rail {
    pub(crate) property: &'static CStr,
    /// Rails rise by stage and fall in reverse. Within a stage, any order is safe.
    pub(crate) stage: i8,
    /// The operating range.
    pub(crate) microvolts: (i32, i32),
    /// How long whatever comes next waits for this rail to rise.
    pub(crate) rise_us: u32,
}

impl Rail {
    /// The stage of the rail that feeds the panel's logic.
    pub(crate) const LOGIC: i8 = 0;

    /// A supply of the whole module, whose voltage depends on that module.
    pub(crate) const POWER: Self = Self::of_module(c"power-supply", -2);
    /// A line that turns the whole module on.
    pub(crate) const ENABLE: Self = Self::of_module(c"enable-gpios", -1);

    pub(crate) const fn new(property: &'static CStr, stage: i8, min_mv: i32, max_mv: i32) -> Self {
        Self {
            property,
            stage,
            microvolts: (min_mv * 1000, max_mv * 1000),
            rise_us: RISE_US,
        }
    }

    const fn of_module(property: &'static CStr, stage: i8) -> Self {
        Self {
            microvolts: (i32::MIN, i32::MAX),
            ..Self::new(property, stage, 0, 0)
        }
    }

    pub(crate) const fn rising_in(mut self, us: u32) -> Self {
        self.rise_us = us;
        self
    }

    /// Its name on the datasheet, in lower case.
    pub(crate) fn name(&self) -> &'static str {
        self.property
            .to_str()
            .ok()
            .and_then(|name| name.split('-').next())
            .unwrap_or("")
    }

    /// Whether a regulator that reports `uv` may feed this rail.
    ///
    /// Most regulator drivers cannot report a negative voltage, and give its magnitude.
    pub(crate) fn accepts(&self, uv: i32) -> bool {
        let (min, max) = self.microvolts;

        (min..=max).contains(&if max < 0 && uv > 0 { -uv } else { uv })
    }
}

impl Waits {
    /// For a datasheet that is silent.
    pub(crate) const DEFAULT: Self = Self {
        reset_hold: 0,
        reset_recovery: 0,
        backlight: 0,
        reset_to_fall: 0,
        fall: FALL_US,
        off: OFF_US,
    };
}
