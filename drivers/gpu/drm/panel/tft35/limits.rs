// SPDX-License-Identifier: GPL-2.0

//! A datasheet's limits on the video timing.

use crate::abstractions::display::{
    Axis,
    Timing, //
};
use kernel::{
    fmt,
    prelude::*, //
};

/// The least and the most that a figure may be.
pub(crate) type Range = (u32, u32);

/// For a length on which a datasheet is silent. It keeps totals within the 16 bits of a mode.
pub(crate) const ANY_LENGTH: Range = (0, 4095);
/// For a rate on which a datasheet is silent.
pub(crate) const ANY_RATE: Range = (1, u32::MAX);

/// The limits of one [`Axis`].
#[derive(Clone, Copy)]
pub(crate) struct AxisLimits {
    pub(crate) active: u32,
    pub(crate) front: Range,
    pub(crate) sync: Range,
    pub(crate) back: Range,
    /// Sync and back porch together.
    pub(crate) start: Range,
    pub(crate) total: Range,
    /// Lines or frames per second.
    pub(crate) rate_hz: Range,
}

impl AxisLimits {
    /// No limit but the resolution.
    pub(crate) const fn any(active: u32) -> Self {
        Self {
            active,
            front: ANY_LENGTH,
            sync: (1, ANY_LENGTH.1),
            back: ANY_LENGTH,
            start: ANY_LENGTH,
            total: (active, ANY_LENGTH.1),
            rate_hz: ANY_RATE,
        }
    }

    const fn check_lengths(&self, axis: &Axis, names: &[&'static str; 6]) -> Option<Breach> {
        first_breach(&[
            (names[0], axis.active, 1, (self.active, self.active)),
            (names[1], axis.front, 1, self.front),
            (names[2], axis.sync, 1, self.sync),
            (names[3], axis.back, 1, self.back),
            (names[4], axis.start(), 1, self.start),
            (names[5], axis.total(), 1, self.total),
        ])
    }
}

/// The limits of a [`Timing`].
pub(crate) struct Limits {
    pub(crate) clock_hz: Range,
    pub(crate) h: AxisLimits,
    pub(crate) v: AxisLimits,
}

impl Limits {
    /// Returns the first figure of `timing` that is out of range.
    pub(crate) const fn check(&self, timing: &Timing) -> Option<Breach> {
        const H: [&str; 6] = [
            "hactive",
            "hfront-porch",
            "hsync-len",
            "hback-porch",
            "hsync-len + hback-porch",
            "line total",
        ];
        const V: [&str; 6] = [
            "vactive",
            "vfront-porch",
            "vsync-len",
            "vback-porch",
            "vsync-len + vback-porch",
            "frame total",
        ];

        if let Some(breach) = self.h.check_lengths(&timing.h, &H) {
            return Some(breach);
        }
        if let Some(breach) = self.v.check_lengths(&timing.v, &V) {
            return Some(breach);
        }

        // A mode holds whole kilohertz, so that is what the host will be asked for.
        let clock = timing.clock_hz / 1000 * 1000;
        let line = timing.h.total();
        first_breach(&[
            ("clock-frequency", timing.clock_hz, 1, self.clock_hz),
            ("clock-frequency in whole kHz", clock, 1, self.clock_hz),
            ("line rate in Hz", clock, line, self.h.rate_hz),
            (
                "frame rate in Hz",
                clock,
                line.saturating_mul(timing.v.total()),
                self.v.rate_hz,
            ),
        ])
    }
}

/// A figure that is out of range.
#[derive(Clone, Copy)]
pub(crate) struct Breach {
    pub(crate) name: &'static str,
    pub(crate) value: u32,
    pub(crate) range: Range,
}

impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_fmt(fmt!(
            "{} {} is outside {}..{}",
            self.name,
            self.value,
            self.range.0,
            self.range.1
        ))
    }
}

/// Each figure is a name, a numerator, a denominator and a range.
const fn first_breach(mut figures: &[(&'static str, u32, u32, Range)]) -> Option<Breach> {
    while let [(name, number, per, range), rest @ ..] = figures {
        // Round away from the range, so that 65.1 Hz is not taken for 65.
        let (down, up) = match number.checked_div(*per) {
            Some(down) => (down, down + (down * *per != *number) as u32),
            None => (0, u32::MAX),
        };

        if down < range.0 || up > range.1 {
            let value = if down < range.0 { down } else { up };
            return Some(Breach {
                name,
                value,
                range: *range,
            });
        }
        figures = rest;
    }
    None
}
