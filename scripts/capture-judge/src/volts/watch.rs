// SPDX-License-Identifier: GPL-2.0

//! Finds where a rail whose usual level is right leaves its range for a while.

use virtual_chips::rules::{ms, us};
use std::time::Duration;

/// The voltage is judged by means of at least so many samples and so much time.
const MEAN: (u32, Duration) = (16, us(100));
/// The share by which such a mean may be outside the range, for the noise that is left in it.
const SLACK: f32 = 0.01;
/// A rail that stays within this share for this long is on no ramp.
const REST: (f32, Duration) = (0.02, ms(100));

/// A time, and volts without their sign.
type Mean = (Duration, f32);

/// Lasts from the start of a rise to the start of the fall.
pub struct Watch {
    limits: (f32, f32),
    /// The start, the sum and the count of the samples for the next mean.
    next: (Duration, f64, u32),
    was_in_range: bool,
    /// Since it was last in range: the lowest mean, and the first one near the latest.
    lowest: Option<Mean>,
    resting: Option<Mean>,
}

impl Watch {
    pub fn new(limits: (f32, f32), now: Duration) -> Self {
        Self {
            limits,
            next: (now, 0.0, 0),
            was_in_range: false,
            lowest: None,
            resting: None,
        }
    }

    /// Takes a sample, and returns a mean that is out of range beyond doubt.
    pub fn take(&mut self, now: Duration, volts: f32) -> Option<Mean> {
        self.next = (self.next.0, self.next.1 + f64::from(volts), self.next.2 + 1);
        if self.next.2 < MEAN.0 || now < self.next.0 + MEAN.1 {
            return None;
        }
        let (since, sum, count) = std::mem::replace(&mut self.next, (now, 0.0, 0));
        let (mean, (least, most)) = ((sum / f64::from(count)) as f32, self.limits);

        if mean > most * (1.0 + SLACK) {
            return Some((since, mean));
        } else if mean >= least {
            (self.was_in_range, self.resting) = (true, None);
            return self.lowest.take();
        } else if mean >= least * (1.0 - SLACK) {
            return None;
        }

        // A ramp is below the range too, so this is only a fault if it recovers or comes to rest.
        if self.was_in_range && self.lowest.is_none_or(|lowest| mean < lowest.1) {
            self.lowest = Some((since, mean));
        }
        self.resting = self
            .resting
            .filter(|first| (mean - first.1).abs() < least * REST.0)
            .or(Some((since, mean)));
        self.resting.filter(|first| now >= first.0 + REST.1)
    }
}
