// SPDX-License-Identifier: GPL-2.0

//! Faults that a script has asked for.

use std::ops::Range;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Bus {
    Gpio,
    Spi,
    I2c,
}

#[derive(Default)]
pub struct Faults {
    /// Requests so far, for each bus.
    pub requests: [u64; 3],
    /// Which of them fail.
    failing: [Range<u64>; 3],
    /// Whether a request that fails has its effect all the same.
    pub with_effect: bool,
    pub fired: u64,
    /// The level at which the touch interrupt is stuck.
    pub stuck_line: Option<bool>,
    /// Replaces whatever is read over I2C.
    pub garbage: Option<fastrand::Rng>,
}

impl Faults {
    /// Fails `count` requests, from the `nth` after now.
    pub fn arm(&mut self, bus: Bus, nth: u64, count: u64) {
        let first = self.requests[bus as usize].saturating_add(nth);

        self.failing[bus as usize] = first..first.saturating_add(count);
    }

    /// Counts a request, and says whether it fails.
    pub fn strikes(&mut self, bus: Bus) -> bool {
        self.requests[bus as usize] += 1;
        let fails = self.failing[bus as usize].contains(&self.requests[bus as usize]);

        self.fired += u64::from(fails);
        fails
    }

    /// Ends every fault, and returns how many requests have failed.
    pub fn clear(&mut self) -> u64 {
        std::mem::replace(
            self,
            Self {
                requests: self.requests,
                ..Self::default()
            },
        )
        .fired
    }
}
