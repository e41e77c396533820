// SPDX-License-Identifier: GPL-2.0

//! Follows one rail's voltage: when it moves, how long it takes, and whether it is in range.

use super::median;
use super::watch::{Fault, Watch, BRIEF};
use crate::events::{Event, First, Kind};
use std::time::Duration;
use virtual_chips::diagram::Trace;
use virtual_chips::panel::datasheet::{Datasheet, Rail};
use virtual_chips::panel::Pin;
use virtual_chips::rules::*;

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
    pub watch: Watch,
}

impl Meter {
    pub fn new(
        sheet: &'static Datasheet,
        index: usize,
        level: f32,
        noise: f32,
        period: Duration,
    ) -> Self {
        let rail = &sheet.rails[index];
        let off = ARRIVED * level.abs().clamp(rail.range().0, rail.range().1);

        Self {
            rail,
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
            watch: Watch::new(rail, off, noise, period),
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

    pub fn range(&self) -> String {
        match (self.rail.range(), self.rail.negative) {
            ((least, most), true) => format!("-{most}..-{least} V"),
            ((least, most), false) => format!("{least}..{most} V"),
        }
    }

    /// Whether its level is right for `rail`.
    pub fn suits(&self, rail: &Rail) -> bool {
        self.suits_times(1.0, rail)
    }

    pub fn suits_times(&self, factor: f32, rail: &Rail) -> bool {
        let (least, most) = rail.range();

        (least - 0.005..=most + 0.005).contains(&(self.level * factor * rail.sign()))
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
        self.watch
            .take(time, volts * self.rail.sign(), volts * self.rail.sign());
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
    pub fn take(&mut self, time: Duration, raw: f32, next: Option<f32>, events: &mut Vec<Event>) {
        let pin = self.pin();
        let mut tell = |level, kind| {
            events.push(Event {
                time,
                pin,
                level,
                kind,
            })
        };

        let volts = next.map_or(raw, |next| median(self.last.1, raw, next));

        if self.share(raw - volts).abs() > MOVED {
            tell(
                false,
                Kind::Glitch(self.period.as_nanos().try_into().unwrap_or(u32::MAX)),
            );
        }
        self.watch
            .take(time, raw * self.rail.sign(), volts * self.rail.sign());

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

    /// Logs what the watch has found. An excursion that is brief is only a warning.
    pub fn finish(&mut self, lead: Duration, warnings: &mut Vec<String>) {
        let (name, sign, range) = (self.rail.name, self.rail.sign(), self.range());

        self.watch.finish();
        self.log.lead = lead;
        for (&fault, found) in &self.watch.found {
            let (volts, length, (least, most)) =
                (found.volts * sign, found.length, self.rail.absolute());
            let seen = match fault {
                Fault::PastMaximum => format!(
                    "{name} reaches {volts:.2} V, past its absolute maximum of {} V",
                    sign * if found.volts > most { most } else { least }
                ),
                Fault::AboveRange => {
                    format!("{name} strays to {volts:.2} V, and is beyond {range} for {length:.2?}")
                }
                Fault::NoRamp => format!(
                    "{name} strays to {volts:.2} V and turns back, \
                     and is neither off nor within {range} for {length:.2?}"
                ),
                Fault::Rest => format!(
                    "{name} rests at {volts:.2} V for {length:.2?}, \
                     which is neither off nor within {range}; {}",
                    if found.volts * 2.0 > self.rail.range().0 {
                        "it sags, or something feeds it while it is off"
                    } else {
                        "something feeds it, or nothing discharges it"
                    }
                ),
            };

            self.log.now = found.since;
            if fault == Fault::PastMaximum || length > BRIEF {
                self.log.breach(RAIL_VOLTAGE, seen);
            } else {
                warnings.push(format!(
                    "at {}, {seen}; up to {BRIEF:?} is let pass",
                    self.log.stamp(found.since)
                ));
            }
        }
    }

    /// Whether its voltage has been wrong, so that its ramps may be none.
    pub fn has_strayed(&self) -> bool {
        self.log
            .violations
            .iter()
            .any(|violation| violation.rule == RAIL_VOLTAGE)
    }
}
