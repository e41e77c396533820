// SPDX-License-Identifier: GPL-2.0

//! Reads the slowly changing levels of one plate, which also shows whether it is wired right.
//!
//! Only that plate is driven, so a touch changes none of the readings.

use super::{
    electrodes::{
        Electrode::{
            self,
            *, //
        },
        Electrodes, //
    },
    measure::{
        trimmed_mean,
        Span,
        LEAST_SPAN,
        MOST_SAMPLES, //
    }, //
};
use kernel::{
    fmt,
    prelude::*, //
};

/// A plate. In an array with a value for each, X comes first.
#[derive(Clone, Copy)]
pub(super) enum Plate {
    X,
    Y,
}

impl Plate {
    /// The end that is driven high, and the one that is driven low.
    pub(super) fn ends(self) -> (Electrode, Electrode) {
        match self {
            Self::X => (XPlus, XMinus),
            Self::Y => (YPlus, YMinus),
        }
    }
}

pub(super) struct Survey {
    pub(super) plate: Plate,
    /// Its two ends while it carries a current.
    pub(super) ends: Span,
    /// One end while the other alone is driven low, and high.
    pub(super) open: Span,
}

impl Survey {
    /// Takes each level from `samples` readings. `scale` is the rough span of the GPIOs' levels.
    pub(super) fn take(
        electrodes: &mut Electrodes,
        plate: Plate,
        samples: usize,
        scale: Span,
    ) -> Result<Self> {
        let (plus, minus) = plate.ends();
        let read = |electrodes: &mut Electrodes, electrode| -> Result<i32> {
            let mut buffer = [0; MOST_SAMPLES];
            let readings = buffer.get_mut(..samples).ok_or(EINVAL)?;

            electrodes.read_into(electrode, readings)?;
            Ok(trimmed_mean(readings, scale).0)
        };

        electrodes.drive(plus, minus)?;
        let (low_end, high_end) = (read(electrodes, minus)?, read(electrodes, plus)?);
        // Each end is next read at the level that it did not have, since a loose pin keeps its
        // charge.
        electrodes.drive_alone(plus, true)?;
        let high = read(electrodes, minus)?;
        electrodes.drive_alone(minus, false)?;
        let low = read(electrodes, plus)?;

        Ok(Self {
            plate,
            ends: (low_end, high_end),
            open: (low, high),
        })
    }

    pub(super) fn fault(&self) -> Option<Fault> {
        let ((low_end, high_end), (low, high)) = (self.ends, self.open);
        let span = high_end.saturating_sub(low_end);
        // Even weak GPIOs leave a plate more than an eighth of their voltage.
        let least_span = (high.abs_diff(low) / 8).max(LEAST_SPAN as u32);
        let cause = if span.unsigned_abs() < least_span {
            Cause::NoVoltage
        } else if span < 0 {
            Cause::Swapped
        } else if high < high_end.saturating_sub(span / 8) || low > low_end.saturating_add(span / 8)
        {
            Cause::Apart
        } else {
            return None;
        };

        Some(Fault(self.plate, cause))
    }
}

#[derive(Clone, Copy)]
enum Cause {
    NoVoltage,
    Swapped,
    Apart,
}

/// A plate that is not wired as the device tree says.
#[derive(Clone, Copy)]
pub(super) struct Fault(Plate, Cause);

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ends = match self.0 {
            Plate::X => "x-plus and x-minus",
            Plate::Y => "y-plus and y-minus",
        };
        let (finding, advice) = match self.1 {
            Cause::NoVoltage => (
                "the ADC sees no voltage between",
                "a GPIO or a channel is not connected",
            ),
            Cause::Swapped => (
                "the ADC sees a reversed voltage between",
                "their GPIOs or their channels are swapped",
            ),
            Cause::Apart => (
                "no plate joins",
                "a wire is open, or is crossed with one of the other plate",
            ),
        };

        f.write_fmt(fmt!("the glass is miswired: {finding} {ends}; {advice}"))
    }
}
