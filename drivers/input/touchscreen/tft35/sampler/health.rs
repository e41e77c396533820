// SPDX-License-Identifier: GPL-2.0

//! Tells a sensor or an interrupt line that has gone bad from a glitch.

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
/// After this many interrupts in a row for nothing, the line is not trusted for one poll.
const STORM: u8 = 3;
/// Interrupts this far apart are no storm: while touched, and while not.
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
pub(super) enum Weather {
    Calm,
    /// This interrupt is the first that shows the line to be firing for nothing.
    StormBegins,
    Storm,
}

/// Counts interrupts that bring no news.
#[derive(Default)]
pub(super) struct IdleInterrupts {
    in_a_row: u8,
    last: Option<Time>,
}

impl IdleInterrupts {
    /// Counts an interrupt that has led to `sample`.
    pub(super) fn count(&mut self, sample: &Sample) -> Weather {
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
            ..STORM => Weather::Calm,
            STORM => Weather::StormBegins,
            _ => Weather::Storm,
        }
    }
}
