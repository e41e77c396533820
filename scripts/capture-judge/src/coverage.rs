// SPDX-License-Identifier: GPL-2.0

//! Which rules a capture has shown to be kept or broken, and whether that is enough for a pass.

mod doubts;
mod scope;

pub use scope::Scope;

use super::Played;
use anyhow::{ensure, Result};
use std::collections::BTreeMap;
use virtual_chips::panel::{pins, Pin};
use virtual_chips::rules::*;
use virtual_chips::verdict::Verdict;

/// The rules that rest on decoded commands.
const OF_COMMANDS: [&str; 9] = [
    RESET_RECOVERY,
    COMMAND_WAIT,
    SLEEP_ORDER,
    SLEEP_WAIT,
    SERIAL_UNPOWERED,
    SERIAL_TIMING,
    FRAMING,
    REGISTER_VALUE,
    BACKLIGHT,
];

fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn note(verdict: &mut Verdict, rules: &[&str], reason: impl AsRef<str>) {
    verdict
        .unchecked
        .push(format!("{}: {}", rules.join(", "), reason.as_ref()));
}

impl Played {
    fn has(&self, pin: Pin) -> bool {
        self.channels.iter().any(|channel| channel.pin == pin)
    }

    fn has_moved(&self, pin: Pin, level: bool) -> bool {
        self.player.moves.contains(&(pin, level))
    }

    /// Whether a rail or reset has gone to `level`.
    fn has_power_step(&self, level: bool) -> bool {
        self.player
            .moves
            .iter()
            .any(|&(pin, to)| matches!(pin, Pin::Rail(_) | Pin::Reset) && to == level)
    }

    fn note_missing_channels(&self, verdict: &mut Verdict) {
        let mut needs = |rules: &[&str], is: fn(Pin) -> bool| {
            let lacking = pins(self.player.panel.sheet)
                .into_iter()
                .filter(|&(pin, _)| is(pin) && !self.has(pin));
            let names: Vec<&str> = lacking.map(|(_, name)| name).collect();

            if !names.is_empty() {
                note(
                    verdict,
                    rules,
                    format!("no channel has {}", names.join(", ")),
                );
            }
        };

        needs(&[RAIL_ORDER, RAIL_WAIT, RESET_ORDER, RESET_HOLD], |pin| {
            matches!(pin, Pin::Rail(_))
        });
        needs(&[RESET_ORDER, RESET_HOLD, RESET_RECOVERY], |pin| {
            pin == Pin::Reset
        });
        needs(
            &[&OF_COMMANDS[..], &[SERIAL_BACKFEED]].concat(),
            Pin::is_serial,
        );
        needs(&[BACKLIGHT], |pin| pin == Pin::Backlight);
    }

    fn note_shared_channels(&self, verdict: &mut Verdict) {
        let mut rails = BTreeMap::<&str, Vec<&str>>::new();

        for channel in &self.channels {
            if matches!(channel.pin, Pin::Rail(_)) {
                rails.entry(&channel.label).or_default().push(channel.name);
            }
        }
        for (label, names) in rails.iter().filter(|(_, names)| names.len() > 1) {
            let names = names.join(", ");

            note(verdict, &[RAIL_ORDER], format!("{names} are all on the channel {label}, so their order among themselves is not seen"));
        }
    }

    /// The waits and rise times that the samples are too coarse to decide.
    fn note_close_calls(&self, verdict: &mut Verdict) {
        let (log, period) = (&self.player.log, self.player.log.tolerance);
        let waits = log
            .waits
            .iter()
            .map(|wait| (wait.rule, wait.shortest, wait.what.clone(), wait.least));
        let rises = self.meters.iter().filter_map(|meter| {
            Some((
                RAIL_RISE,
                meter.rise?,
                format!("for {} to rise", meter.rail.name),
                meter.rail.longest_rise?,
            ))
        });

        for (rule, time, what, limit) in waits.chain(rises) {
            if time + period >= limit && time < limit + period {
                note(verdict, &[rule], format!("{time:?} {what} is within one sample, {period:?}, of its limit of {limit:?}"));
            }
        }
    }

    fn note_what_is_not_shown(&self, verdict: &mut Verdict) {
        let (player, sheet) = (&self.player, self.player.panel.sheet);

        for (level, what) in [(true, "power-up"), (false, "power-down")] {
            if !self.has_power_step(level) {
                note(
                    verdict,
                    &[RAIL_ORDER, RESET_ORDER],
                    format!("the capture has no {what}"),
                );
            }
        }
        if !self.has_power_step(true) {
            note(
                verdict,
                &[BACKLIGHT],
                "with no power-up, it is not known what the panel shows",
            );
        }
        if let (1.., Some(rail)) = (player.ignored, player.logic_rail) {
            let edges = counted(player.ignored, "edge");

            note(
                verdict,
                &[SERIAL_UNPOWERED],
                format!(
                    "the serial pins are ignored while {} is off, and have {edges} then",
                    sheet.rails[rail].name
                ),
            );
        }

        let unmeasured = sheet
            .rails
            .iter()
            .filter(|rail| self.meters.iter().all(|meter| meter.rail.name != rail.name));
        let names: Vec<&str> = unmeasured.map(|rail| rail.name).collect();
        if self.meters.is_empty() {
            note(
                verdict,
                &[RAIL_VOLTAGE, RAIL_RISE],
                "a logic analyser shows no voltage",
            );
        } else if !names.is_empty() {
            note(
                verdict,
                &[RAIL_VOLTAGE, RAIL_RISE],
                format!("the volts of {} are not shown", names.join(", ")),
            );
        }
        note(
            verdict,
            &[
                CLOCK_STOPPED,
                VIDEO_TIMING,
                VIDEO_POLARITY,
                VIDEO_OFFSET,
                VIDEO_FORMAT,
            ],
            "the video pins are not read",
        );
        note(
            verdict,
            &[TOUCH_REGISTER, PLATE_SHORT, PLATE_CURRENT],
            "the touch screen's pins are not read",
        );
        note(verdict, &[LEFT_ON], "a capture may end at any time");
    }
}

/// Lists what was not judged, and fails a capture that shows too little.
pub fn conclude(played: &mut Played) -> Result<Scope> {
    let mut verdict = std::mem::take(&mut played.verdict);
    let (doubts, scope) = (played.doubts(&mut verdict), played.scope());
    let is_broken = !played.player.log.violations.is_empty();

    ensure!(
        is_broken || !scope.judged.is_empty() || !played.player.lost.is_empty(),
        "{}start the capture before the display, and see that cs, sck and sda are all there",
        played
            .still()
            .map(|pin| played.describe_still(pin))
            .chain(played.exchanged())
            .fold(String::new(), |text, line| text + &line + "; ")
    );
    played.note_missing_channels(&mut verdict);
    played.note_shared_channels(&mut verdict);
    played.note_close_calls(&mut verdict);
    played.note_what_is_not_shown(&mut verdict);
    played.warn(&mut verdict);
    if is_broken
        || !doubts.is_empty()
        || (played.player.commands.count == 0 && !played.player.panel.unheard)
    {
        verdict.warnings.extend(played.exchanged());
    }

    verdict.inconclusive = !is_broken && !doubts.is_empty();
    verdict
        .problems
        .extend(doubts.iter().map(|doubt| format!("no pass: {doubt}")));
    verdict.scope = Some(format!(
        "Judged: {}. Not judged: {}",
        if scope.judged.is_empty() {
            "too little".into()
        } else {
            scope.judged.join(", ")
        },
        scope.not_judged.join(", ")
    ));
    played.verdict = verdict;
    Ok(scope)
}
