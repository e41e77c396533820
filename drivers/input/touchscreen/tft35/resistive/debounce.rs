// SPDX-License-Identifier: GPL-2.0

//! Turns a chattering contact into one press and one release.

use crate::abstractions::input::Point;

/// What one measuring cycle found.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outcome {
    Open,
    /// The plates met, but not for the whole cycle.
    Unsteady,
    /// The plates meet, but too lightly to count.
    Light,
    /// A position and a pressure.
    Contact(Point, u16),
}

/// A position and a pressure, or a release.
pub(super) type Report = Option<(Point, u16)>;

pub(super) struct Debounce {
    delay_us: u32,
    down: bool,
    /// The last outcome, which is only believed once the next one is a contact too.
    held: Report,
    /// How long the plates have been apart, counted from the first cycle that showed it.
    open_us: Option<u32>,
}

impl Debounce {
    /// A contact is released once it has stayed open for `delay_us`.
    pub(super) fn new(delay_us: u32) -> Self {
        Self {
            delay_us,
            down: false,
            held: None,
            open_us: None,
        }
    }

    pub(super) fn reset(&mut self) {
        *self = Self::new(self.delay_us);
    }

    pub(super) fn is_down(&self) -> bool {
        self.down
    }

    /// Takes the outcome of a cycle `elapsed_us` after the one before, and returns what to report.
    pub(super) fn feed(&mut self, outcome: Outcome, elapsed_us: u32) -> Option<Report> {
        let (held, open_us) = (self.held.take(), self.open_us.take());

        match outcome {
            Outcome::Contact(point, pressure) => {
                self.held = Some((point, pressure));
                self.down |= held.is_some();
                held.map(Some)
            }
            Outcome::Unsteady => None,
            Outcome::Open | Outcome::Light => {
                let open_us = open_us.map_or(0, |us| us.saturating_add(elapsed_us));
                let release = self.down && open_us >= self.delay_us;

                self.open_us = Some(open_us);
                self.down &= !release;
                release.then_some(None)
            }
        }
    }
}
