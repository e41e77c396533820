// SPDX-License-Identifier: GPL-2.0

//! The video signal that a panel asks of its host.

use crate::{
    abstractions::display::{
        Axis,
        BusFormat,
        Signals,
        Timing,
        TimingRange, //
    },
    limits::{
        AxisLimits,
        Limits,
        Range, //
    }, //
};
use kernel::prelude::*;

/// What tells the panel where the picture starts.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum SyncMode {
    /// Data enable alone.
    De,
    /// The sync pulses, from which the panel counts.
    Hv,
    /// Both.
    HvDe,
}

impl SyncMode {
    /// Its name in a device tree.
    pub(crate) fn name(self) -> &'static CStr {
        match self {
            Self::De => c"de",
            Self::Hv => c"hv",
            Self::HvDe => c"hv-de",
        }
    }
}

/// A timing that is within its limits.
#[derive(Clone, Copy)]
pub(crate) struct Mode {
    pub(crate) timing: Timing,
    pub(crate) limits: &'static Limits,
}

impl Mode {
    /// A built-in mode. For constants, where a timing outside `limits` stops the build.
    pub(crate) const fn new(limits: &'static Limits, clock_hz: u32, h: Axis, v: Axis) -> Self {
        let timing = Timing {
            clock_hz,
            h,
            v,
            interlaced: false,
        };

        assert!(limits.allow(&timing), "mode outside its limits");
        Self { timing, limits }
    }

    pub(crate) const fn interlaced(mut self) -> Self {
        self.timing.interlaced = true;
        self
    }
}

/// The validated video configuration.
///
/// A panel is not told which mode its host has picked. So all its modes must work with the
/// registers that are derived from `first`.
#[derive(Clone, Copy)]
pub(crate) struct Video {
    pub(crate) format: BusFormat,
    pub(crate) sync: SyncMode,
    pub(crate) signals: Signals,
    /// The preferred mode.
    pub(crate) first: Mode,
    pub(crate) others: &'static [Mode],
}

impl Video {
    pub(crate) fn modes(&self) -> impl Iterator<Item = &Mode> {
        Iterator::chain(core::iter::once(&self.first), self.others)
    }

    /// How far a host may move each figure of `mode`.
    pub(crate) fn range(&self, mode: &Mode) -> TimingRange {
        let Mode { timing, limits, .. } = *mode;
        // Without DE, the panel's registers hold the sync and back porch, which must not change.
        let start_is_fixed = self.sync != SyncMode::De;
        let end = |pick: fn(Range) -> u32| {
            let axis = |limits: &AxisLimits, typical: Axis| {
                // No porch or sync can be longer than the longest blanking that the total allows.
                let most = limits.total.1.saturating_sub(limits.active);
                let part = |range: Range| pick(range).min(most);
                let mut axis = typical;

                axis.front = part(limits.front);
                if !start_is_fixed {
                    (axis.sync, axis.back) = (part(limits.sync), part(limits.back));
                }
                axis
            };

            Timing {
                clock_hz: pick(limits.clock_hz),
                h: axis(&limits.h, timing.h),
                v: axis(&limits.v, timing.v),
                ..timing
            }
        };

        TimingRange {
            min: end(|range| range.0),
            typ: timing,
            max: end(|range| range.1),
            signals: self.signals,
        }
    }
}
