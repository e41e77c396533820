// SPDX-License-Identifier: GPL-2.0

//! A rail's voltage over a whole capture, in few enough points to keep and to draw.

use std::time::Duration;

const MOST_POINTS: usize = 4000;

type Point = (Duration, f32);

#[derive(Default)]
pub struct Trace {
    /// Its volts when it is on.
    pub(super) level: f32,
    /// A sample is kept if it differs from the last kept one by this much.
    step: f32,
    kept: Vec<Point>,
    /// The last sample, if it was not kept. It is the foot of any ramp that follows.
    skipped: Option<Point>,
}

impl Trace {
    pub fn new(level: f32) -> Self {
        Self {
            level,
            step: level.abs().max(1.0) / 40.0,
            ..Self::default()
        }
    }

    pub fn add(&mut self, time: Duration, volts: f32) {
        if self
            .kept
            .last()
            .is_some_and(|last| (volts - last.1).abs() <= self.step)
        {
            self.skipped = Some((time, volts));
            return;
        }
        self.kept.extend(self.skipped.take());
        self.kept.push((time, volts));

        // Noise goes first, and then the later half of a rail that switches all the time.
        if self.kept.len() >= MOST_POINTS {
            let points = std::mem::take(&mut self.kept);

            if self.step < self.level.abs().max(1.0) / 5.0 {
                self.step *= 2.0;
                points[..MOST_POINTS - 1]
                    .iter()
                    .for_each(|&(time, volts)| self.add(time, volts));
            } else {
                self.kept = points;
                self.kept.truncate(MOST_POINTS / 2);
            }
        }
    }

    pub(super) fn points(&self) -> impl Iterator<Item = Point> + '_ {
        self.kept.iter().copied().chain(self.skipped)
    }
}
