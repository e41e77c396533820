// SPDX-License-Identifier: GPL-2.0

//! Finds the channels that are in volts, the level that each has when it is on, and its noise.

use super::median;
use crate::{Channel, Scales};
use std::time::Duration;
use virtual_chips::panel::{datasheet::Datasheet, Pin};

/// A logic channel that stays below this many volts has never been high, and a rail never on.
const LOGIC_FLOOR: f32 = 0.9;
const RAIL_FLOOR: f32 = 0.5;
/// Two rails that never differ by this many volts are one net.
const SAME_NET: f32 = 0.35;
/// The share by which the samples of a rail at rest may differ.
const RIPPLE: f32 = 0.07;
/// Of the samples of Gaussian noise, 99% lie within 2.8 deviations of the median of themselves and
/// their neighbours. This factor makes that more than six, which a billion samples hardly reach.
const NOISE: f32 = 2.25;

struct Line {
    floor: f32,
    on_rail: bool,
    /// The first channel that is the same one, and those that may still be on the same net.
    twin: usize,
    alike: Vec<usize>,
    /// The last sample, and the one before it.
    last: f32,
    before: f32,
    is_analog: bool,
    /// The time spent in each bin above the floor, and the sum of volts times time.
    bins: Vec<(f64, f64)>,
    /// How many samples stand out from their neighbours by the volts of each bin.
    spikes: Vec<u64>,
}

pub struct Survey {
    lines: Vec<Line>,
    last: Option<i64>,
    has_volts: bool,
}

impl Line {
    /// How far noise takes a single sample. Ramps and steps do not count.
    fn noise(&self) -> f32 {
        let total: u64 = self.spikes.iter().sum();
        let mut larger = 0;
        // In a short capture, the largest spike may be the very fault that is looked for.
        let bin = self.spikes.iter().rposition(|count| {
            larger += count;
            larger > (total / 100).max(4)
        });

        bin.map_or(0.0, |bin| NOISE * f32::from_bits((bin as u32) << 16))
    }

    /// The highest voltage at which it rests for long. A rail may rest at another when it is off.
    fn level(&self) -> f32 {
        let around = |volts: f32, share: f32| {
            let near = &self.bins[bin_of(volts * (1.0 - share))..=bin_of(volts * (1.0 + share))];

            near.iter()
                .fold((0.0, 0.0), |sum, bin| (sum.0 + bin.0, sum.1 + bin.1))
        };
        let mean = |(time, sum): (f64, f64)| (sum / time) as f32;
        let used = || {
            self.bins
                .iter()
                .filter(|bin| bin.0 > 0.0)
                .map(|&bin| mean(bin))
        };
        let longest = used()
            .map(|volts| around(volts, RIPPLE / 2.0).0)
            .fold(0.0, f64::max);
        let highest = used()
            .filter(|&volts| around(volts, RIPPLE / 2.0).0 > longest / 5.0)
            .max_by(|one, other| one.abs().total_cmp(&other.abs()));

        // That is the top of its ripple.
        highest.map_or(0.0, |top| {
            (0..8).fold(top, |volts, _| mean(around(volts, RIPPLE)))
        })
    }
}

/// A bin holds the values that start with the same 16 bits, which are within 1% of each other.
fn bin_of(volts: f32) -> usize {
    (volts.to_bits() >> 16) as usize
}

impl Survey {
    pub fn new(sheet: &Datasheet, channels: &[Channel]) -> Self {
        let line = |(slot, channel): (usize, &Channel)| Line {
            floor: match channel.pin {
                Pin::Rail(index) if channel.on_rail => {
                    RAIL_FLOOR.max(*sheet.rails[index].millivolts.start() as f32 / 10_000.0)
                }
                _ => LOGIC_FLOOR,
            },
            on_rail: channel.on_rail,
            twin: channels
                .iter()
                .position(|other| {
                    (other.index, other.inverted) == (channel.index, channel.inverted)
                })
                .unwrap_or(slot),
            alike: (0..slot)
                .filter(|&other| channel.on_rail && channels[other].on_rail)
                .collect(),
            last: f32::NAN,
            before: f32::NAN,
            is_analog: false,
            bins: Vec::new(),
            spikes: Vec::new(),
        };

        Self {
            lines: channels.iter().enumerate().map(line).collect(),
            last: None,
            has_volts: false,
        }
    }

    pub fn has_volts(&self) -> bool {
        self.has_volts
    }

    /// Takes a row, and says whether it or an earlier one has had volts.
    pub fn finds_volts(&mut self, time: i64, values: &[f32]) -> bool {
        let is_volts = |value: f32| value != 0.0 && value != 1.0 && !value.is_nan();

        if !self.has_volts && !values.iter().any(|&value| is_volts(value)) {
            return false;
        }
        let step = self
            .last
            .replace(time)
            .map_or(0.0, |last| time.abs_diff(last) as f64);

        self.has_volts = true;
        for (line, &volts) in self.lines.iter_mut().zip(values) {
            let before = std::mem::replace(&mut line.before, line.last);

            if line.on_rail && !before.is_nan() {
                line.spikes.resize(1 << 15, 0);
                line.spikes[bin_of((line.last - median(before, line.last, volts)).abs())] += 1;
            }
            // A value lasts until the next row. The last one counts for a nanosecond.
            for (volts, time) in [
                (std::mem::replace(&mut line.last, volts), step),
                (volts, 1.0),
            ] {
                if volts.abs() > line.floor {
                    if line.bins.is_empty() {
                        line.bins = vec![(0.0, 0.0); 1 << 16];
                    }
                    let bin = &mut line.bins[bin_of(volts)];

                    *bin = (bin.0 + time, bin.1 + time * f64::from(volts));
                }
            }
            line.is_analog |= is_volts(volts);
            if line
                .alike
                .iter()
                .any(|&other| (values[other] - volts).abs() > SAME_NET)
            {
                line.alike
                    .retain(|&other| (values[other] - volts).abs() < SAME_NET);
            }
        }
        true
    }

    pub fn scales(&self, period: Duration) -> Scales {
        let net = |line: &Line| {
            let same = line
                .alike
                .iter()
                .find(|&&other| line.is_analog && self.lines[other].is_analog);

            same.copied().unwrap_or(line.twin)
        };

        Scales {
            period,
            levels: self
                .lines
                .iter()
                .map(|line| line.is_analog.then(|| line.level()))
                .collect(),
            noises: self.lines.iter().map(Line::noise).collect(),
            nets: self.lines.iter().map(net).collect(),
        }
    }
}
