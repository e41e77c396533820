// SPDX-License-Identifier: GPL-2.0

//! Turns a chattering contact into one press and one release.

/// What one measuring cycle found.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outcome<T> {
    Open,
    /// The plates met, but not for the whole cycle.
    Unsteady,
    /// The plates meet, but too lightly to count.
    Light,
    Contact(T),
}

pub(super) struct Debounce<T> {
    delay_us: u32,
    down: bool,
    /// The last cycle's contact, which only counts once the next cycle finds a contact too.
    held: Option<T>,
    /// How long the plates have been apart, counted from the first cycle that showed it.
    open_us: Option<u32>,
}

impl<T: Copy> Debounce<T> {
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

    /// Takes the outcome of a cycle `elapsed_us` after the one before, and returns what to report:
    /// a contact, or `None` for a release.
    pub(super) fn feed(&mut self, outcome: Outcome<T>, elapsed_us: u32) -> Option<Option<T>> {
        let (held, open_us) = (self.held.take(), self.open_us.take());

        match outcome {
            Outcome::Contact(contact) => {
                // A slow ADC returns the same conversion for every sample, so the samples agree
                // even if chatter has spoilt that conversion. If a cycle outlasts the chatter, the
                // second cycle is clean, so the press takes its position from that cycle.
                let first_is_doubtful = !self.down && elapsed_us >= self.delay_us;

                self.held = Some(contact);
                self.down |= held.is_some();
                held.map(|held| Some(if first_is_doubtful { contact } else { held }))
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
