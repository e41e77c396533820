// SPDX-License-Identifier: GPL-2.0

//! The rules that the virtual chips enforce, and the record of their breaches.

use std::fmt::{Display, Write};
use std::ops::RangeInclusive;
use std::time::Duration;

pub const RAIL_ORDER: &str = "rail-order";
pub const RAIL_VOLTAGE: &str = "rail-voltage";
pub const RAIL_RISE: &str = "rail-rise";
pub const RAIL_WAIT: &str = "rail-wait";
pub const RESET_ORDER: &str = "reset-order";
pub const RESET_HOLD: &str = "reset-hold";
pub const RESET_RECOVERY: &str = "reset-recovery";
pub const COMMAND_WAIT: &str = "command-wait";
pub const SLEEP_ORDER: &str = "sleep-order";
pub const SLEEP_WAIT: &str = "sleep-wait";
pub const CLOCK_STOPPED: &str = "clock-stopped";
pub const SERIAL_UNPOWERED: &str = "serial-unpowered";
pub const SERIAL_BACKFEED: &str = "serial-backfeed";
pub const SERIAL_TIMING: &str = "serial-timing";
pub const FRAMING: &str = "framing";
pub const REGISTER_VALUE: &str = "register-value";
pub const BACKLIGHT: &str = "backlight";
pub const VIDEO_TIMING: &str = "video-timing";
pub const VIDEO_POLARITY: &str = "video-polarity";
pub const VIDEO_OFFSET: &str = "video-offset";
pub const VIDEO_FORMAT: &str = "video-format";
pub const VIDEO_BACKFEED: &str = "video-backfeed";
pub const LEFT_ON: &str = "left-on";
pub const TOUCH_REGISTER: &str = "touch-register";
pub const PLATE_SHORT: &str = "plate-short";
pub const PLATE_CURRENT: &str = "plate-current";

#[derive(Clone, Debug)]
pub struct Violation {
    pub rule: &'static str,
    pub time: Duration,
    pub seen: String,
}

/// Every occurrence of one kind of wait.
#[derive(Debug)]
pub struct Wait {
    pub rule: &'static str,
    pub what: String,
    pub least: Duration,
    pub shortest: Duration,
    pub count: u64,
}

/// The board's time, and what has gone wrong up to it.
#[derive(Default)]
pub struct Log {
    pub now: Duration,
    /// How far a measured time may be off. A wait is only too short if it is so beyond doubt.
    pub tolerance: Duration,
    /// How much of a capture comes before its own time zero, which is usually the trigger.
    pub lead: Duration,
    pub violations: Vec<Violation>,
    pub waits: Vec<Wait>,
    /// Spares an allocation at each clock edge.
    scratch: String,
}

impl Log {
    /// A time in seconds, as the user's viewer shows it.
    pub fn seconds(&self, time: Duration) -> f64 {
        time.abs_diff(self.lead).as_secs_f64() * if time < self.lead { -1.0 } else { 1.0 }
    }

    /// The same, with a unit.
    pub fn stamp(&self, time: Duration) -> String {
        let sign = if time < self.lead { "-" } else { "" };

        format!("{sign}{:.6?}", time.abs_diff(self.lead))
    }

    /// Records a breach unless `ok`.
    pub fn require(&mut self, ok: bool, rule: &'static str, seen: impl Display) {
        if !ok {
            self.breach(rule, seen);
        }
    }

    /// Records a breach. One that lasts or repeats is recorded once.
    pub fn breach(&mut self, rule: &'static str, seen: impl Display) {
        let mut earlier = self.violations.iter().filter(|old| old.rule == rule);

        // One rule that is broken all the time must not crowd the others out.
        if earlier.clone().count() >= 100 {
            return;
        }
        let seen = seen.to_string();

        if earlier.all(|old| old.seen != seen) {
            self.violations.push(Violation {
                rule,
                time: self.now,
                seen,
            });
        }
    }

    /// Requires that `least` has passed since `event`, if that has happened at all.
    pub fn require_wait(
        &mut self,
        event: Option<Duration>,
        least: Duration,
        rule: &'static str,
        what: impl Display,
    ) {
        let Some(event) = event.filter(|_| !least.is_zero()) else {
            return;
        };
        let waited = self.now.saturating_sub(event);

        self.scratch.clear();
        let _ = write!(self.scratch, "{what}");
        match self
            .waits
            .iter_mut()
            .find(|old| old.least == least && old.what == self.scratch)
        {
            Some(old) => (old.shortest, old.count) = (old.shortest.min(waited), old.count + 1),
            None => self.waits.push(Wait {
                rule,
                what: self.scratch.clone(),
                least,
                shortest: waited,
                count: 1,
            }),
        }
        self.require(
            waited + self.tolerance >= least,
            rule,
            format_args!("{waited:?} {what}, at least {least:?} needed"),
        );
    }

    /// Requires a figure of the video timing to be within `range`.
    pub fn require_timing(
        &mut self,
        name: &str,
        value: impl Into<f64>,
        range: RangeInclusive<f64>,
    ) {
        let value = value.into();

        self.require(
            range.contains(&value),
            VIDEO_TIMING,
            format_args!("{name} is {value:.2}, outside {range:?}"),
        );
    }
}

pub const fn ms(count: u64) -> Duration {
    Duration::from_millis(count)
}

pub const fn us(count: u64) -> Duration {
    Duration::from_micros(count)
}

pub const fn ns(count: u64) -> Duration {
    Duration::from_nanos(count)
}
