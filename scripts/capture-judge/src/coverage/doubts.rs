// SPDX-License-Identifier: GPL-2.0

//! What is wrong with a capture itself: glitches, loose and exchanged probes, and lost words.

use super::{counted, note, OF_COMMANDS};
use crate::player::Doubt;
use crate::volts::Meter;
use crate::Played;
use virtual_chips::panel::{pins, Pin};
use virtual_chips::rules::SERIAL_BACKFEED;
use virtual_chips::verdict::Verdict;

impl Played {
    /// The pins that have a channel, and never move.
    pub(super) fn still(&self) -> impl Iterator<Item = Pin> + '_ {
        let pins = self.channels.iter().map(|channel| channel.pin);

        // The edges of the serial pins are only followed if all three are there.
        pins.filter(|&pin| {
            !(self.has_moved(pin, true)
                || self.has_moved(pin, false)
                || (pin.is_serial() && self.player.panel.unheard))
        })
    }

    pub(super) fn describe_still(&self, pin: Pin) -> String {
        let role = if pin == Pin::Cs { " (select)" } else { "" };
        let level = if self.player.panel.level(pin) {
            "high"
        } else {
            "low"
        };

        format!("{}{role} never moves, and stays {level}", self.name(pin))
    }

    pub(super) fn warn(&self, verdict: &mut Verdict) {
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
        for meter in &self.meters {
            let (name, suits) = (meter.rail.name, |&factor: &f32| {
                meter.suits_times(factor, meter.rail)
            });

            if let Some(factor) = [0.1, 10.0].into_iter().find(suits) {
                verdict.warnings.push(format!(
                    "{name} is off by a factor of ten; \
                     if its probe is the cause, give --scale {name}={factor}"
                ));
            }
        }
        if player.backfeed {
            verdict.warnings.push(format!("{SERIAL_BACKFEED}: the serial pins stay high when {} falls, and will feed the panel; give its node a \"sleep\" pin state", sheet.rails[0].name));
        }
    }

    /// The two rails, furthest apart, that both rise and fall in each other's turn.
    fn reversed_rails(&self) -> Option<(&'static str, &'static str)> {
        let rails = self.player.panel.sheet.rails;
        let turn = |rail, level| {
            self.player
                .moves
                .iter()
                .position(|&own| own == (Pin::Rail(rail), level))
        };
        let pairs = (0..rails.len()).flat_map(|high| (0..high).map(move |low| (low, high)));
        let reversed = pairs.filter_map(|(low, high)| {
            let lead = turn(low, true)?.checked_sub(turn(high, true)?)?;

            (rails[low].stage < rails[high].stage && turn(low, false)? < turn(high, false)?)
                .then_some((lead, rails[low].name, rails[high].name))
        });

        reversed.max().map(|(_, low, high)| (low, high))
    }

    /// The pairs of pins that would explain a failure, if their probes were exchanged.
    pub(super) fn exchanged(&self) -> Vec<String> {
        let mut pairs = self.activity.exchanged();

        pairs.extend(self.reversed_rails().filter(|_| self.meters.is_empty()));
        for (number, one) in self.meters.iter().enumerate() {
            let fits = |other: &&Meter| {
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
    pub(super) fn doubts(&self, verdict: &mut Verdict) -> Vec<String> {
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
            let mut causes =
                vec!["no command can be decoded, and this panel needs commands".into()];

            causes.extend(lacking.map(|(_, name)| format!("no channel has {name}")));
            causes.extend(still.map(|pin| self.describe_still(pin)));
            doubts.push(causes.join("; "));
        }
        for (index, rail) in sheet.rails.iter().enumerate() {
            let is_dead =
                !player.panel.rails.is_on(index) && self.still().any(|pin| pin == Pin::Rail(index));
            let when = match player.missing.get(&index) {
                _ if is_dead => String::new(),
                Some(&start) => format!(" in the start at {}", player.log.stamp(start)),
                None => continue,
            };

            doubts.push(format!(
                "{} never comes on{when}, so the panel lacks some of its power",
                rail.name
            ));
        }
        if let Some((pin, time)) = player.dropout {
            doubts.push(format!(
                "{} drops out at {} and comes back, while the other rails stay on",
                self.name(pin),
                player.log.stamp(time)
            ));
        }
        doubts.extend(self.unread.clone());
        doubts
    }
}
