// SPDX-License-Identifier: GPL-2.0

//! Distinguishes a lasting fault of a sensor or of its interrupt line from a single glitch.

use crate::{
    abstractions::time::{
        elapsed_us,
        Time, //
    },
    sensor::Sample, //
};

/// After this many errors in a row, the contacts are released and the user is told.
const LASTING: u8 = 3;
/// The longest pause between two attempts to reach a sensor.
const MAX_RETRY_US: u32 = 1_000_000;
/// Errors are logged no more often than this.
const LOG_EVERY_US: u32 = 4_000_000;
/// This many interrupts in a row with no change are a storm. The interrupt is then masked until the
/// next poll.
const STORM: u8 = 3;
/// Interrupts that are further apart than this are no storm. The first time applies during a touch,
/// and the second without one.
const CALM_US: (u32, u32) = (4_000, 250_000);

/// Counts a sensor's errors.
#[derive(Default)]
pub(super) struct Errors {
    in_a_row: u8,
    last_logged: Option<Time>,
}

impl Errors {
    pub(super) fn clear(&mut self) {
        self.in_a_row = 0;
    }

    /// Counts an error. Returns `true` for the one that shows the fault to be lasting.
    pub(super) fn count(&mut self) -> bool {
        self.in_a_row = self.in_a_row.saturating_add(1);
        self.in_a_row == LASTING
    }

    /// Whether a message is due. If so, the next one is not for a while.
    pub(super) fn may_log(&mut self) -> bool {
        let due = self
            .last_logged
            .is_none_or(|time| elapsed_us(time) >= LOG_EVERY_US);

        if due {
            self.last_logged = Some(Time::now());
        }
        due
    }

    /// The pause before the next attempt, which doubles with each error.
    pub(super) fn retry_us(&self) -> u32 {
        (5_000 << self.in_a_row.min(8)).min(MAX_RETRY_US)
    }
}

/// What the recent interrupts say of the line.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum InterruptRate {
    Normal,
    /// This interrupt is the first that shows the line to be firing for nothing.
    StormBegins,
    Storm,
}

/// Counts interrupts after which the sensor reads the same as before.
#[derive(Default)]
pub(super) struct IdleInterrupts {
    in_a_row: u8,
    last: Option<Time>,
}

impl IdleInterrupts {
    /// Counts an interrupt that has led to `sample`.
    pub(super) fn count(&mut self, sample: &Sample) -> InterruptRate {
        let gap = self.last.replace(Time::now()).map_or(u32::MAX, elapsed_us);
        let calm = if sample.touching {
            CALM_US.0
        } else {
            CALM_US.1
        };

        self.in_a_row = if sample.changed || gap > calm {
            0
        } else {
            self.in_a_row.saturating_add(1)
        };
        match self.in_a_row {
            ..STORM => InterruptRate::Normal,
            STORM => InterruptRate::StormBegins,
            _ => InterruptRate::Storm,
        }
    }
}
