// SPDX-License-Identifier: GPL-2.0

//! Judges every sample of a rail against its datasheet, whatever the rail is meant to be doing.
//!
//! A rail is off, within its range, or on a ramp from one of those to the other. Volts are counted
//! in the rail's own direction here, so that a negative rail has positive ones.

use std::collections::BTreeMap;
use std::time::Duration;
use virtual_chips::panel::datasheet::Rail;
use virtual_chips::rules::{ms, ns, us};

/// Assumed: a rail may stray from its range for this long. No datasheet gives a time.
pub const BRIEF: Duration = us(100);
/// The least and the most allowance for noise, as shares of the top of the range.
const ALLOWANCE: (f32, f32) = (0.01, 0.05);
/// The most samples in the running mean.
const MEAN: f32 = 16.0;
/// A rail that stays within this share of the top of its range is standing still.
const STILL: f32 = 0.02;
/// A rest lasts for at least this long, and for this many samples.
const REST: (Duration, u32) = (ms(1), 4);
/// At the end of a ramp, the running mean creeps after the rail for fewer samples than this.
const LAG: u32 = 4 * MEAN as u32;
/// The end of a slow ramp looks like a rest if the capture has no more of that ramp.
const REST_AT_AN_END: Duration = ms(100);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
    PastMaximum,
    AboveRange,
    /// It has stood still between off and its range.
    Rest,
    /// It has turned back between off and its range.
    NoRamp,
}

#[derive(Clone, Copy)]
pub struct Excursion {
    pub since: Duration,
    pub length: Duration,
    pub volts: f32,
}

impl Excursion {
    fn new(since: Duration, volts: f32) -> Self {
        Self {
            since,
            length: Duration::ZERO,
            volts,
        }
    }
}

/// The time from leaving off or the range until reaching either.
struct Passage {
    /// Whether it has left the range. That is unknown if the capture starts in the passage.
    falls: Option<bool>,
    /// All of it, with the furthest volts that it has reached.
    whole: Excursion,
    /// For how long it has been clearly behind those volts.
    behind: Duration,
    /// Where it is standing still now, and where it has done so for the longest time.
    still: Option<Excursion>,
    longest: Excursion,
    /// The longest time for which it has stood still anywhere else.
    second: Duration,
}

pub struct Watch {
    /// The allowance for the noise of one sample.
    pub noise: f32,
    /// The worst excursion of each kind.
    pub found: BTreeMap<Fault, Excursion>,
    absolute: (f32, f32),
    range: (f32, f32),
    off: f32,
    period: Duration,
    /// The time and the volts of the last sample.
    last: Option<(Duration, f32)>,
    /// The running mean, and the count of its samples. A step starts it afresh.
    mean: (f32, f32),
    /// Whether it was in its range, and not off, when it last was either.
    is_up: Option<bool>,
    passage: Option<Passage>,
    /// All the time that it has been above its range since it was off.
    above: Option<Excursion>,
}

impl Watch {
    /// The rail counts as off up to `off` volts.
    pub fn new(rail: &Rail, off: f32, noise: f32, period: Duration) -> Self {
        let range = rail.range();

        Self {
            noise: noise.clamp(ALLOWANCE.0 * range.1, ALLOWANCE.1 * range.1),
            found: BTreeMap::new(),
            absolute: rail.absolute(),
            range,
            off,
            period,
            last: None,
            mean: (0.0, 0.0),
            is_up: None,
            passage: None,
            above: None,
        }
    }

    /// Takes a sample, as it is and without a spike of one sample.
    pub fn take(&mut self, now: Duration, raw: f32, despiked: f32) {
        self.hold_until(now);
        self.last = Some((now, raw));

        let excess = |volts: f32| (volts - self.absolute.1).max(self.absolute.0 - volts);
        if excess(raw) > self.noise {
            let worst = self
                .found
                .entry(Fault::PastMaximum)
                .or_insert(Excursion::new(now, raw));

            if excess(raw) > excess(worst.volts) {
                *worst = Excursion::new(now, raw);
            }
        }

        let (mean, count) = self.mean;
        let count = if (despiked - mean).abs() > self.noise {
            1.0
        } else {
            MEAN.min(count + 1.0)
        };
        let mean = mean + (despiked - mean) / count;
        self.mean = (mean, count);

        // A rail whose level is the very bottom of its range must still get there.
        let is_up = mean >= self.range.0 * (1.0 - ALLOWANCE.0 / 4.0);
        if is_up || mean <= self.off {
            self.end_passage(Some(is_up));
            if self.is_up.replace(is_up) == Some(true) && !is_up {
                self.end_start();
            }
        } else if self.passage.is_none() && self.is_between(mean, self.doubt()) {
            self.passage = Some(Passage {
                falls: self.is_up,
                whole: Excursion::new(now, mean),
                behind: Duration::ZERO,
                still: None,
                longest: Excursion::new(now, mean),
                second: Duration::ZERO,
            });
        }
    }

    pub fn finish(&mut self) {
        if let Some((time, _)) = self.last {
            self.hold_until(time + self.period);
        }
        self.end_passage(None);
        self.end_start();
    }

    /// The allowance for the noise that is left in the running mean.
    fn doubt(&self) -> f32 {
        (self.noise / self.mean.1.sqrt()).max(ALLOWANCE.0 * self.range.1)
    }

    fn is_between(&self, volts: f32, margin: f32) -> bool {
        volts > self.off + margin && volts < self.range.0 - margin
    }

    /// Counts the time for which the last sample has lasted.
    fn hold_until(&mut self, now: Duration) {
        let Some((then, raw)) = self.last else { return };
        let (mean, doubt, length) = (self.mean.0, self.doubt(), now - then);
        let (is_between, band) = (self.is_between(mean, doubt), STILL * self.range.1);

        if raw > self.range.1 + self.noise || mean > self.range.1 + doubt {
            let above = self.above.get_or_insert(Excursion::new(then, raw));

            (above.length, above.volts) = (above.length + length, above.volts.max(raw));
        }
        let Some(passage) = &mut self.passage else {
            return;
        };

        passage.whole.length += length;
        if let Some(falls) = passage.falls {
            let lag = (passage.whole.volts - mean) * if falls { -1.0 } else { 1.0 };

            if lag < 0.0 {
                passage.whole.volts = mean;
            } else if lag > band + 2.0 * self.noise {
                passage.behind += length;
            }
        }
        passage
            .still
            .take_if(|still| !is_between || (mean - still.volts).abs() > band);
        if is_between {
            let still = passage.still.get_or_insert(Excursion::new(then, mean));

            // It is centred on its own mean, so that noise cannot split a rest near the band's edge.
            still.length += length;
            still.volts += (mean - still.volts) * length.div_duration_f32(still.length.max(ns(1)));
            if still.since != passage.longest.since {
                passage.second = passage.second.max(still.length.min(passage.longest.length));
            }
            if still.length > passage.longest.length {
                passage.longest = *still;
            }
        }
    }

    /// `is_up` says where the passage has led, unless the capture has ended first.
    fn end_passage(&mut self, is_up: Option<bool>) {
        let Some(Passage {
            falls,
            whole,
            behind,
            longest,
            second,
            ..
        }) = self.passage.take()
        else {
            return;
        };
        let is_seen_whole = falls.is_some() && is_up.is_some();
        let is_midway = self.is_between(longest.volts, 5.0 * STILL * self.range.1);
        let least = match (is_midway, is_seen_whole) {
            (true, _) => REST.0.max(self.period * REST.1),
            (false, true) => REST.0.max(self.period * LAG),
            (false, false) => REST_AT_AN_END.max(self.period * LAG),
        };
        // However slow a ramp is, it is nearly as slow at the voltages next to its slowest one.
        let stands_out = longest.length * 2 > whole.length || longest.length > second * 5;

        if stands_out && longest.length >= least {
            self.note(Fault::Rest, longest);
        } else if (is_seen_whole && falls == is_up) || behind > BRIEF {
            self.note(Fault::NoRamp, whole);
        }
    }

    fn end_start(&mut self) {
        if let Some(above) = self.above.take() {
            self.note(Fault::AboveRange, above);
        }
    }

    fn note(&mut self, fault: Fault, excursion: Excursion) {
        let worst = self.found.entry(fault).or_insert(excursion);

        if excursion.length > worst.length {
            *worst = excursion;
        }
    }
}
