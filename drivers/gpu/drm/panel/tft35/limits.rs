// SPDX-License-Identifier: GPL-2.0

//! A datasheet's limits on the video timing.

use crate::abstractions::display::Timing;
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

/// The limits of one direction of the scan.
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
}

/// The limits of a [`Timing`].
pub(crate) struct Limits {
    pub(crate) clock_hz: Range,
    pub(crate) h: AxisLimits,
    pub(crate) v: AxisLimits,
}

impl Limits {
    const fn figures(&self, timing: &Timing) -> [Figure; 15] {
        const fn length(name: &'static str, number: u32, range: Range) -> Figure {
            Figure {
                name,
                number,
                per: 1,
                range,
            }
        }

        let (h, v) = (&timing.h, &timing.v);
        // A DRM mode holds its clock in whole kilohertz, so the host is asked for the rounded
        // value.
        let clock = timing.clock_hz / 1000 * 1000;

        [
            length("hactive", h.active, (self.h.active, self.h.active)),
            length("hfront-porch", h.front, self.h.front),
            length("hsync-len", h.sync, self.h.sync),
            length("hback-porch", h.back, self.h.back),
            length("hsync-len + hback-porch", h.start(), self.h.start),
            length("line total", h.total(), self.h.total),
            length("vactive", v.active, (self.v.active, self.v.active)),
            length("vfront-porch", v.front, self.v.front),
            length("vsync-len", v.sync, self.v.sync),
            length("vback-porch", v.back, self.v.back),
            length("vsync-len + vback-porch", v.start(), self.v.start),
            length("frame total", v.total(), self.v.total),
            if timing.clock_hz >= self.clock_hz.0 && clock < self.clock_hz.0 {
                length("clock-frequency in whole kHz", clock, self.clock_hz)
            } else {
                length("clock-frequency", timing.clock_hz, self.clock_hz)
            },
            Figure {
                per: h.total(),
                ..length("line rate in Hz", clock, self.h.rate_hz)
            },
            Figure {
                per: h.total().saturating_mul(v.total()),
                ..length("frame rate in Hz", clock, self.v.rate_hz)
            },
        ]
    }

    /// Every figure of `timing` that is out of range.
    pub(crate) fn breaches(&self, timing: &Timing) -> impl Iterator<Item = Breach> {
        self.figures(timing)
            .into_iter()
            .filter_map(|figure| figure.breach())
    }

    /// Whether every figure is in range. Unlike [`Self::breaches`], it works in a constant.
    pub(crate) const fn allow(&self, timing: &Timing) -> bool {
        let figures = self.figures(timing);
        let mut unchecked = figures.as_slice();

        while let [figure, rest @ ..] = unchecked {
            if figure.breach().is_some() {
                return false;
            }
            unchecked = rest;
        }
        true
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
        let (name, value, (least, most)) = (self.name, self.value, self.range);

        if least == most {
            return f.write_fmt(fmt!("{name} {value} must be {least}"));
        }
        f.write_fmt(fmt!("{name} {value} is outside {least}..{most}"))
    }
}

/// A figure of a timing, which is `number / per`, and its limits.
struct Figure {
    name: &'static str,
    number: u32,
    per: u32,
    range: Range,
}

impl Figure {
    const fn breach(&self) -> Option<Breach> {
        let (name, number, per, range) = (self.name, self.number, self.per, self.range);
        // Round away from the range, so that 65.1 Hz is not taken for 65.
        let (down, up) = match number.checked_div(per) {
            Some(down) => (down, down + (down * per != number) as u32),
            None => (0, u32::MAX),
        };

        if down < range.0 || up > range.1 {
            let value = if down < range.0 { down } else { up };
            return Some(Breach { name, value, range });
        }
        None
    }
}
