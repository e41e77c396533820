// SPDX-License-Identifier: GPL-2.0

//! Which rules a capture can show to be kept or broken.

use crate::panel::{datasheet::Datasheet, pins, Panel, Pin};
use crate::rules::*;
use crate::verdict::Verdict;
use std::time::Duration;

/// The rules that rest on decoded commands.
const OF_COMMANDS: [&str; 8] = [
    RESET_RECOVERY,
    COMMAND_WAIT,
    SLEEP_ORDER,
    SLEEP_WAIT,
    SERIAL_UNPOWERED,
    SERIAL_TIMING,
    FRAMING,
    REGISTER_VALUE,
];

pub struct Coverage {
    sheet: &'static Datasheet,
    missing: Vec<(Pin, &'static str)>,
    /// The time between two samples.
    period: Duration,
    pub edges: u64,
    rose: bool,
    fell: bool,
    last_clock: Option<Duration>,
    /// Whether the clock has ever stayed for a single sample, so that a pulse may have been lost.
    undersampled: bool,
    /// Whether select or clock was high when the logic rail fell.
    backfeed: bool,
}

impl Coverage {
    pub fn new(sheet: &'static Datasheet, present: &[(Pin, &str)], period: Duration) -> Self {
        let missing = pins(sheet)
            .into_iter()
            .filter(|(pin, _)| present.iter().all(|(own, _)| own != pin))
            .collect();

        Self {
            sheet,
            missing,
            period,
            edges: 0,
            rose: false,
            fell: false,
            last_clock: None,
            undersampled: false,
            backfeed: false,
        }
    }

    fn lacks(&self, is: impl Fn(Pin) -> bool) -> Vec<&'static str> {
        self.missing
            .iter()
            .filter(|(pin, _)| is(*pin))
            .map(|(_, name)| *name)
            .collect()
    }

    pub fn hears_commands(&self) -> bool {
        !self.missing.iter().any(|(pin, _)| pin.is_serial())
    }

    /// Takes an edge that `panel` is about to get.
    pub fn observe(&mut self, time: Duration, pin: Pin, level: bool, panel: &Panel) {
        self.edges += 1;
        match pin {
            Pin::Sck if !panel.level(Pin::Cs) => {
                self.undersampled |= self
                    .last_clock
                    .replace(time)
                    .is_some_and(|last| time - last < self.period * 3 / 2);
            }
            Pin::Rail(_) | Pin::Reset if level => self.rose = true,
            Pin::Rail(_) | Pin::Reset => {
                self.fell = true;
                self.backfeed |= pin == Pin::Rail(0)
                    && self.hears_commands()
                    && (panel.level(Pin::Cs) || panel.level(Pin::Sck));
            }
            _ => (),
        }
    }

    /// Lists what was not judged, and takes back what cannot be trusted.
    pub fn conclude(&self, log: &mut Log, verdict: &mut Verdict) {
        let mut note = |rules: &[&str], reason: String| {
            verdict
                .unchecked
                .push(format!("{}: {reason}", rules.join(", ")))
        };
        let mut needs = |rules: &[&str], lacking: Vec<&str>| {
            if !lacking.is_empty() {
                note(rules, format!("no channel has {}", lacking.join(", ")));
            }
        };
        let is_rail = |pin| matches!(pin, Pin::Rail(_));

        needs(
            &[RAIL_ORDER, RAIL_WAIT, RESET_ORDER, RESET_HOLD],
            self.lacks(is_rail),
        );
        needs(
            &[RESET_ORDER, RESET_HOLD, RESET_RECOVERY],
            self.lacks(|pin| pin == Pin::Reset),
        );
        needs(
            &[&OF_COMMANDS[..], &[BACKLIGHT, SERIAL_BACKFEED]].concat(),
            self.lacks(Pin::is_serial),
        );
        needs(&[BACKLIGHT], self.lacks(|pin| pin == Pin::Backlight));

        if self.undersampled {
            log.violations.retain(|violation| {
                !OF_COMMANDS.contains(&violation.rule) && violation.rule != BACKLIGHT
            });
            note(&[&OF_COMMANDS[..], &[BACKLIGHT]].concat(), format!(
                "samples {:?} apart are too few for this serial clock, so the commands may be wrong; sample faster, or on a hardware SPI host lower spi-max-frequency", self.period));
        }
        for wait in log.waits.iter().filter(|wait| {
            wait.shortest + self.period >= wait.least && wait.shortest < wait.least + self.period
        }) {
            note(
                &[wait.rule],
                format!(
                    "{:?} {} is within one sample, {:?}, of its limit of {:?}",
                    wait.shortest, wait.what, self.period, wait.least
                ),
            );
        }
        for (seen, what) in [(self.rose, "power-up"), (self.fell, "power-down")] {
            if !seen {
                note(
                    &[RAIL_ORDER, RESET_ORDER],
                    format!("the capture has no {what}"),
                );
            }
        }
        if !self.rose {
            note(
                &[BACKLIGHT],
                "with no power-up, it is not known what the panel shows".into(),
            );
        }
        note(&[RAIL_VOLTAGE], "a logic analyser shows no voltage".into());
        note(
            &[
                CLOCK_STOPPED,
                VIDEO_TIMING,
                VIDEO_POLARITY,
                VIDEO_OFFSET,
                VIDEO_FORMAT,
            ],
            "the video pins are not read".into(),
        );
        note(
            &[TOUCH_REGISTER, PLATE_SHORT, PLATE_CURRENT],
            "the touch screen's pins are not read".into(),
        );
        note(&[LEFT_ON], "a capture may end at any time".into());

        if self.backfeed {
            verdict.warnings.push(format!("{SERIAL_BACKFEED}: the serial pins stay high when {} falls, and will feed the panel; give its node a \"sleep\" pin state", self.sheet.rails[0].name));
        }
    }
}
