// SPDX-License-Identifier: GPL-2.0

//! Which rules a capture has shown to be kept or broken, and whether that is enough for a pass.

use super::player::Doubt;
use super::Played;
use crate::panel::{pins, Pin};
use crate::rules::*;
use crate::verdict::Verdict;
use anyhow::{ensure, Result};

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

/// The words of the last line.
#[derive(Default)]
pub struct Scope {
    pub judged: Vec<String>,
    pub not_judged: Vec<String>,
}

impl Scope {
    fn add(&mut self, judged: bool, what: impl Into<String>) {
        if judged {
            &mut self.judged
        } else {
            &mut self.not_judged
        }
        .push(what.into());
    }
}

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

    /// The pins that have a channel, and never move.
    fn still(&self) -> impl Iterator<Item = Pin> + '_ {
        let pins = self.channels.iter().map(|channel| channel.pin);

        // The edges of the serial pins are only followed if all three are there.
        pins.filter(|&pin| {
            !(self.has_moved(pin, true)
                || self.has_moved(pin, false)
                || (pin.is_serial() && self.player.panel.unheard))
        })
    }

    fn describe_still(&self, pin: Pin) -> String {
        let role = if pin == Pin::Cs { " (select)" } else { "" };
        let level = if self.player.panel.level(pin) {
            "high"
        } else {
            "low"
        };

        format!("{}{role} never moves, and stays {level}", self.name(pin))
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

    fn warn(&self, verdict: &mut Verdict) {
        let (player, sheet) = (&self.player, self.player.panel.sheet);

        for &(time, pin, length) in &player.glitches.listed {
            verdict.warnings.push(format!(
                "a glitch of {length:?} on {} at {} is taken for noise",
                self.name(pin),
                player.log.stamp(time)
            ));
        }
        if player.glitches.unlisted() > 0 {
            verdict.warnings.push(format!(
                "{} more glitches are not listed",
                player.glitches.unlisted()
            ));
        }
        verdict.warnings.extend(
            self.still()
                .map(|pin| format!("{}; see that its probe is on", self.describe_still(pin))),
        );
        if player.backfeed {
            verdict.warnings.push(format!("{SERIAL_BACKFEED}: the serial pins stay high when {} falls, and will feed the panel; give its node a \"sleep\" pin state", sheet.rails[0].name));
        }
    }

    /// The pairs of pins that would explain a failure, if their probes were exchanged.
    fn exchanged(&self) -> Vec<String> {
        let mut pairs = self.activity.exchanged();

        for (number, one) in self.meters.iter().enumerate() {
            let fits = |other: &&super::Meter| {
                !one.suits(one.rail) && one.suits(other.rail) && other.suits(one.rail)
            };

            pairs.extend(
                self.meters[number + 1..]
                    .iter()
                    .filter(fits)
                    .map(|other| (one.rail.name, other.rail.name)),
            );
        }
        pairs
            .iter()
            .map(|(one, other)| format!("{one} and {other} look exchanged"))
            .collect()
    }

    /// Why a capture is no pass, even if it breaks no rule.
    fn doubts(&self, verdict: &mut Verdict) -> Vec<String> {
        let (player, sheet) = (&self.player, self.player.panel.sheet);
        let mut doubts = Vec::new();

        for (doubt, &(since, count)) in &player.lost {
            let reason = match doubt {
                Doubt::Undersampled => format!("samples {:?} apart are too few for this serial clock; sample faster, or on a hardware SPI host lower spi-max-frequency", player.log.tolerance),
                Doubt::Noise => "glitches on the clock leave no whole words; shorten the probes' ground leads".into(),
                Doubt::Unframed => "select is already low when the panel starts, so the words have no known beginning".into(),
            };
            let line = format!(
                "{} cannot be read, the first at {}: {reason}",
                counted(count, "selection"),
                player.log.stamp(since)
            );

            note(verdict, &OF_COMMANDS, &line);
            doubts.push(line);
        }
        if let Some((slot, time)) = self.late {
            doubts.push(format!(
                "{} has no level until {}, so the edges before that cannot be judged",
                self.channels[slot].name,
                player.log.stamp(time)
            ));
        }
        if let Some(time) = player.reset_glitch {
            doubts.push(format!(
                "the glitch on reset at {} may have reset the panel, or released it",
                player.log.stamp(time)
            ));
        }

        // An oscilloscope on the rails has no channels left for the serial pins.
        let is_of_rails =
            !self.meters.is_empty() && !self.channels.iter().any(|channel| channel.pin.is_serial());
        if sheet.needs_commands && player.commands.count == 0 && !is_of_rails {
            let lacking = pins(sheet)
                .into_iter()
                .filter(|&(pin, _)| pin.is_serial() && !self.has(pin));
            let still = self.still().filter(|pin| pin.is_serial());
            let causes = lacking
                .map(|(_, name)| format!("no channel has {name}"))
                .chain(still.map(|pin| self.describe_still(pin)));
            let causes: Vec<String> =
                ["no command can be decoded, and this panel needs commands".into()]
                    .into_iter()
                    .chain(causes)
                    .collect();

            doubts.push(causes.join("; "));
        }
        for pin in self
            .still()
            .filter(|&pin| matches!(pin, Pin::Rail(_)) && !player.panel.level(pin))
        {
            doubts.push(format!(
                "{} never comes on, so the panel never has all its power",
                self.name(pin)
            ));
        }
        doubts
    }

    fn scope(&self) -> Scope {
        let (player, rails) = (&self.player, self.player.panel.sheet.rails);
        let mut scope = Scope::default();
        let meter = |index| self.meters.iter().find(|meter| meter.index == index);
        // `seen` has no answer for a rail that the subject is not about.
        let mut of_rails = |what: &str, least: usize, seen: &dyn Fn(usize) -> Option<bool>| {
            let names = |wanted| {
                (0..rails.len())
                    .filter(|&index| seen(index) == Some(wanted))
                    .map(|index| rails[index].name)
                    .collect::<Vec<_>>()
            };
            let (judged, not) = (names(true), names(false));

            if judged.len() >= least && !not.is_empty() {
                scope.add(true, format!("{what} of {}", judged.join("/")));
                scope.add(false, format!("{what} of {}", not.join("/")));
            } else if !(judged.is_empty() && not.is_empty()) {
                scope.add(not.is_empty(), what);
            }
        };

        of_rails("power-up order", 2, &|index| {
            Some(self.has_moved(Pin::Rail(index), true))
        });
        of_rails("power-down order", 2, &|index| {
            Some(self.has_moved(Pin::Rail(index), false))
        });
        of_rails("voltages", 1, &|index| {
            Some(meter(index).is_some_and(|meter| meter.level != 0.0))
        });
        of_rails("rise time", 1, &|index| {
            let most = rails[index].longest_rise?;

            Some(meter(index).is_some_and(|meter| {
                meter
                    .rise
                    .is_some_and(|rise| rise.abs_diff(most) > meter.period)
            }))
        });

        let (commands, lost) = (
            player.commands.count,
            player.lost.values().map(|lost| lost.1).sum(),
        );
        scope.add(
            self.has_moved(Pin::Reset, true) || self.has_moved(Pin::Reset, false),
            "reset",
        );
        scope.add(
            commands > 0,
            if commands > 0 {
                counted(commands, "command")
            } else {
                "commands".into()
            },
        );
        if lost > 0 {
            scope.add(false, counted(lost, "unreadable selection"));
        }
        scope.add(
            self.has_moved(Pin::Backlight, true)
                && self.has_power_step(true)
                && !player.panel.unheard
                && lost == 0,
            "backlight",
        );
        scope.not_judged.extend(["video".into(), "touch".into()]);
        scope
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
            .map(|line| format!("{line}; "))
            .collect::<String>()
    );
    played.note_missing_channels(&mut verdict);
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
