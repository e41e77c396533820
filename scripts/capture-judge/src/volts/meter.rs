// SPDX-License-Identifier: GPL-2.0

//! Follows one rail's voltage: when it moves, how long it takes, and whether it is in range.

use super::watch::Watch;
use crate::events::{Event, First, Kind};
use virtual_chips::diagram::Trace;
use virtual_chips::panel::datasheet::{Datasheet, Rail};
use virtual_chips::panel::Pin;
use virtual_chips::rules::*;
use std::time::Duration;

// Shares of the rail's level.
/// It is moving once it has come this far from where it was, which noise does not.
const MOVED: f32 = 0.2;
/// It has arrived once it is this near to its level, or to nothing.
const ARRIVED: f32 = 0.1;
/// A ramp is timed from the last sample that was this near to its start.
const FOOT: f32 = 0.03;

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Off,
    Rising,
    On,
    Falling,
    /// Between off and on since the start.
    Unknown,
}

pub struct Meter {
    pub rail: &'static Rail,
    pub index: usize,
    /// Its volts when it is on, or zero if it never is.
    pub level: f32,
    pub period: Duration,
    /// The longest that it has taken from nothing to 90%, and from its level to 10%.
    pub rise: Option<Duration>,
    pub fall: Option<Duration>,
    pub trace: Trace,
    pub log: Log,
    phase: Phase,
    /// The last sample.
    last: (Duration, f32),
    /// The share at which it last turned round, or the furthest that it has come since.
    extreme: f32,
    /// When it was last at rest, and when it had moved, if this ramp started from rest.
    foot: Duration,
    left: Option<Duration>,
    watch: Watch,
}

impl Meter {
    pub fn new(sheet: &'static Datasheet, index: usize, level: f32, period: Duration) -> Self {
        Self {
            rail: &sheet.rails[index],
            index,
            level,
            period,
            rise: None,
            fall: None,
            trace: Trace::new(level),
            log: Log::default(),
            phase: Phase::Off,
            last: (Duration::ZERO, 0.0),
            extreme: 0.0,
            foot: Duration::ZERO,
            left: None,
            watch: Watch::new(Self::limits(&sheet.rails[index]), Duration::ZERO),
        }
    }

    pub fn pin(&self) -> Pin {
        Pin::Rail(self.index)
    }

    pub fn volts(&self) -> f32 {
        self.last.1
    }

    pub fn is_moving(&self, up: bool) -> bool {
        self.phase == if up { Phase::Rising } else { Phase::Falling }
    }

    /// The least and the most volts that `rail` may have, without their sign.
    fn limits(rail: &Rail) -> (f32, f32) {
        (
            *rail.millivolts.start() as f32 / 1e3,
            *rail.millivolts.end() as f32 / 1e3,
        )
    }

    pub fn range(&self) -> String {
        match (Self::limits(self.rail), self.rail.negative) {
            ((least, most), true) => format!("-{most}..-{least} V"),
            ((least, most), false) => format!("{least}..{most} V"),
        }
    }

    /// Whether its level is right for `rail`.
    pub fn suits(&self, rail: &Rail) -> bool {
        let (least, most) = Self::limits(rail);

        (least - 0.005..=most + 0.005).contains(&if rail.negative {
            -self.level
        } else {
            self.level
        })
    }

    fn share(&self, volts: f32) -> f32 {
        if self.level == 0.0 {
            0.0
        } else {
            volts / self.level
        }
    }

    pub fn start(&mut self, time: Duration, volts: f32) -> First {
        let share = self.share(volts);

        (self.last, self.extreme, self.foot, self.log.now) = ((time, volts), share, time, time);
        self.trace.add(time, volts);
        if share > 1.0 - MOVED {
            self.arrive();
        } else if share > MOVED {
            self.phase = Phase::Unknown;
        }
        First {
            pin: self.pin(),
            level: self.phase == Phase::On,
            between: self.phase == Phase::Unknown,
        }
    }

    /// Takes a sample, and the one after it if there is one.
    pub fn take(
        &mut self,
        time: Duration,
        mut volts: f32,
        next: Option<f32>,
        events: &mut Vec<Event>,
    ) {
        let pin = self.pin();
        let mut tell = |level, kind| {
            events.push(Event {
                time,
                pin,
                level,
                kind,
            })
        };

        // The median of three takes out a spike of one sample, and leaves a ramp as it is.
        if let Some(next) = next {
            let median = volts.max(self.last.1.min(next)).min(self.last.1.max(next));

            if self.share(volts - median).abs() > MOVED {
                tell(
                    false,
                    Kind::Glitch(self.period.as_nanos().try_into().unwrap_or(u32::MAX)),
                );
            }
            volts = median;
        }
        let share = self.share(volts);
        let (rises, falls) = match self.phase {
            Phase::Off => (share > MOVED, false),
            Phase::On => (false, share < 1.0 - MOVED),
            Phase::Rising => (false, share < self.extreme - MOVED || share < ARRIVED),
            Phase::Falling | Phase::Unknown => {
                (share > self.extreme + MOVED || share > 1.0 - ARRIVED, false)
            }
        };

        self.log.now = time;
        if rises || falls {
            if self.phase == Phase::Rising {
                self.stray(time, self.extreme * self.level);
            }
            self.watch = Watch::new(Self::limits(self.rail), time);
            self.left = matches!(self.phase, Phase::Off | Phase::On).then_some(time);
            (self.phase, self.extreme) =
                (if rises { Phase::Rising } else { Phase::Falling }, share);
            tell(rises, Kind::Ramp);
        }
        match self.phase {
            Phase::Rising if share >= 1.0 - ARRIVED => {
                self.time_rise(share);
                self.arrive();
                tell(true, Kind::Settled);
            }
            Phase::Falling | Phase::Unknown if share <= ARRIVED => {
                self.fall = self.fall.max(self.ramp(share, ARRIVED));
                (self.phase, self.foot) = (Phase::Off, time);
                tell(false, Kind::Settled);
            }
            Phase::Rising => self.extreme = self.extreme.max(share),
            Phase::Falling | Phase::Unknown => self.extreme = self.extreme.min(share),
            Phase::Off if share <= FOOT => self.foot = time,
            Phase::On if share >= 1.0 - FOOT => self.foot = time,
            Phase::Off | Phase::On => (),
        }
        if matches!(self.phase, Phase::Rising | Phase::On) {
            if let Some((time, size)) = self.watch.take(time, volts.abs()) {
                self.stray(time, size);
            }
        }
        self.last = (time, volts);
        self.trace.add(time, volts);
    }

    /// How long the ramp has taken that has just passed `end`, and is now at `share`.
    fn ramp(&self, share: f32, end: f32) -> Option<Duration> {
        let (now, left) = (self.log.now, self.left?);
        // Rows that are further apart than samples are changes, and the value holds between them.
        let step = (now - self.last.0).min(self.period);
        let beyond = (share - end) / (share - self.share(self.last.1));
        let passed = now
            - Duration::try_from_secs_f32(step.as_secs_f32() * beyond)
                .unwrap_or_default()
                .min(step);
        // With an offset on the probe, the rail may never seem to be at rest.
        let earliest = left.saturating_sub(passed.saturating_sub(left) / 3 + self.period);

        Some(passed.saturating_sub(self.foot.max(earliest)))
    }

    fn time_rise(&mut self, share: f32) {
        let (name, rise) = (self.rail.name, self.ramp(share, 1.0 - ARRIVED));

        self.rise = self.rise.max(rise);
        if let (Some(rise), Some(most)) = (rise, self.rail.longest_rise) {
            self.log.require(
                rise <= most + self.period,
                RAIL_RISE,
                format_args!("{name} took {rise:.2?} to reach 90%, at most {most:?} allowed"),
            );
        }
    }

    fn arrive(&mut self) {
        let (name, level, range) = (self.rail.name, self.level, self.range());
        let sign = if self.rail.negative == (level < 0.0) {
            ""
        } else {
            ", which has the wrong sign"
        };

        (self.phase, self.foot) = (Phase::On, self.log.now);
        self.log.require(
            self.suits(self.rail),
            RAIL_VOLTAGE,
            format_args!("{name} has {level:.2} V{sign}, outside {range}"),
        );
    }

    /// Only the first is logged, and none if the level itself is wrong.
    fn stray(&mut self, time: Duration, size: f32) {
        if self.suits(self.rail)
            && self
                .log
                .violations
                .iter()
                .all(|old| old.rule != RAIL_VOLTAGE)
        {
            let seen = format!(
                "{} strays to {:.2} V, outside {}",
                self.rail.name,
                size.copysign(self.level),
                self.range()
            );

            self.log.violations.push(Violation {
                rule: RAIL_VOLTAGE,
                time,
                seen,
            });
        }
    }
}
