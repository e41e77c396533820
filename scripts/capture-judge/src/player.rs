// SPDX-License-Identifier: GPL-2.0

//! Plays a capture's events to a virtual panel, and keeps note of what it could not hear.

use super::events::{Event, First, Kind};
use super::{Channel, Scales};
use std::collections::BTreeMap;
use std::time::Duration;
use virtual_chips::diagram::Diagram;
use virtual_chips::panel::{datasheet::Datasheet, Connections, Panel, Pin, Supply};
use virtual_chips::rules::*;

/// Later ones are judged and counted, but not listed.
const MOST_COMMANDS: usize = 10_000;
const MOST_GLITCHES: usize = 20;
/// Assumed: rails that start to fall within this time have been cut at once.
const AT_ONCE: Duration = ms(1);

/// Why a selection cannot be read.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    Undersampled,
    Noise,
    /// Select has been low since before the panel had power, or since the capture began.
    Unframed,
}

/// The first few of something, and how many there were.
pub struct Few<T> {
    pub listed: Vec<T>,
    pub count: u64,
}

impl<T> Default for Few<T> {
    fn default() -> Self {
        Self {
            listed: Vec::new(),
            count: 0,
        }
    }
}

impl<T> Few<T> {
    fn add(&mut self, item: T, most: usize) {
        self.count += 1;
        if self.listed.len() < most {
            self.listed.push(item);
        }
    }

    pub fn unlisted(&self) -> u64 {
        self.count - self.listed.len() as u64
    }
}

/// A selection whose bits make no words.
struct Skipped {
    since: Duration,
    doubt: Doubt,
    bits: u32,
}

pub struct Player {
    pub panel: Panel,
    pub log: Log,
    pub diagram: Diagram,
    pub commands: Few<(Duration, String)>,
    /// Each one's time, pin and length.
    pub glitches: Few<(Duration, Pin, Duration)>,
    /// For each reason, when the first selection was lost, and how many were.
    pub lost: BTreeMap<Doubt, (Duration, u64)>,
    /// When reset first had a glitch while the panel was running.
    pub reset_glitch: Option<Duration>,
    /// The edges on the serial pins while the panel had no power.
    pub ignored: u64,
    /// Whether select or clock was high when the logic rail fell.
    pub backfeed: bool,
    /// The lowest rail that has a channel.
    pub logic_rail: Option<usize>,
    /// The pins that have risen, and that have fallen, apart from glitches.
    pub moves: Vec<(Pin, bool)>,
    /// For each rail that was missing from a start, when the first such start began.
    pub missing: BTreeMap<usize, Duration>,
    /// The first bias rail that has gone off and come back by itself, and when it went.
    pub dropout: Option<(Pin, Duration)>,
    /// When the start began that is under way. It lasts until a rail falls.
    start: Option<Duration>,
    /// The last move of a rail or of reset.
    last_step: Option<(Pin, Duration)>,
    skipped: Option<Skipped>,
    /// The rails that have had a voltage since the start.
    standing: Vec<usize>,
    /// When the first rail of a power-down fell, and how many violations there were before.
    cut: (Duration, usize),
}

impl Player {
    pub fn new(
        sheet: &'static Datasheet,
        channels: &[Channel],
        scales: &Scales,
        first: &[First],
        lead: Duration,
    ) -> Self {
        let slot = |pin| channels.iter().position(|channel| channel.pin == pin);
        // A capture shows when a rail moves, so there is no ramp to add.
        let supply = |index| Supply {
            switch: slot(Pin::Rail(index)).map(|slot| scales.nets[slot]),
            ..Supply::default()
        };
        let connections = Connections {
            supplies: (0..sheet.rails.len()).map(supply).collect(),
            reset: slot(Pin::Reset).is_some(),
            backlight: slot(Pin::Backlight).is_some(),
            format: None,
        };
        let (mut panel, mut log, mut standing) =
            (Panel::new(sheet, connections), Log::default(), Vec::new());

        for first in first {
            panel.preset(first.pin, first.level);
            if let (Pin::Rail(index), true) = (first.pin, first.level || first.between) {
                standing.push(index);
            }
        }
        panel.inherit(false);
        panel.unheard = [Pin::Sck, Pin::Sda, Pin::Cs]
            .iter()
            .any(|&pin| slot(pin).is_none());
        (log.tolerance, log.lead) = (scales.period, lead);

        let pins: Vec<_> = channels
            .iter()
            .map(|channel| (channel.pin, channel.name))
            .collect();
        let mut diagram = Diagram::new(&panel, &pins);
        channels
            .iter()
            .for_each(|channel| diagram.label(channel.pin, &channel.label));
        Self {
            panel,
            log,
            diagram,
            commands: Few::default(),
            glitches: Few::default(),
            lost: BTreeMap::new(),
            reset_glitch: None,
            ignored: 0,
            backfeed: false,
            logic_rail: (0..sheet.rails.len()).find(|&index| slot(Pin::Rail(index)).is_some()),
            moves: Vec::new(),
            missing: BTreeMap::new(),
            dropout: None,
            start: None,
            last_step: None,
            skipped: None,
            standing,
            cut: (Duration::ZERO, 0),
        }
    }

    fn has_power(&self) -> bool {
        self.logic_rail
            .is_none_or(|index| self.panel.rails.is_on(index))
    }

    /// Takes some events. With a `doubt`, they are selections that cannot be read.
    pub fn play(&mut self, events: &[Event], doubt: Option<Doubt>) {
        for (number, event) in events.iter().enumerate() {
            let Event {
                time,
                pin,
                level,
                kind,
            } = *event;
            let selects = number == 0 || (pin == Pin::Cs && !level && kind == Kind::Edge);

            self.log.now = time;
            if let Some(doubt) = doubt.filter(|_| selects && self.has_power()) {
                self.panel.preset(Pin::Cs, false);
                self.skipped.get_or_insert(Skipped {
                    since: time,
                    doubt,
                    bits: 0,
                });
            }
            match (kind, pin) {
                (Kind::Gone, _) => (),
                (Kind::Edge, Pin::Sck | Pin::Sda | Pin::Cs) => self.serial(pin, level),
                (Kind::Glitch(length), _) => self.glitch(pin, ns(length.into())),
                (Kind::Reading(volts), Pin::Rail(index)) => self.panel.rails.measure(index, volts),
                (Kind::Settled, Pin::Rail(index)) => {
                    self.standing.retain(|&rail| rail != index);
                    self.panel.settle(index, &mut self.log);
                    self.diagram.mark(time);
                }
                _ => self.switch(pin, level, kind == Kind::Ramp),
            }
        }
    }

    pub fn finish(&mut self) {
        self.end_skipping();
        self.end_start();
    }

    fn end_start(&mut self) {
        let Some(start) = self.start.take() else {
            return;
        };

        for index in
            (0..self.panel.sheet.rails.len()).filter(|&index| !self.panel.rails.is_on(index))
        {
            self.missing.entry(index).or_insert(start);
        }
    }

    fn begin_start(&mut self, index: usize) {
        let rails = &self.panel.rails;
        // Another consumer may keep the logic rail on between two starts, but hardly a bias rail.
        let has_bias = (1..self.panel.sheet.rails.len())
            .any(|other| rails.is_switched(other) && rails.is_on(other));

        self.start.get_or_insert(self.log.now);
        self.dropout = self.dropout.or(self
            .last_step
            .filter(|step| has_bias && step.0 == Pin::Rail(index)));
    }

    fn note_move(&mut self, pin: Pin, level: bool) {
        if !self.moves.contains(&(pin, level)) {
            self.moves.push((pin, level));
        }
    }

    fn glitch(&mut self, pin: Pin, length: Duration) {
        if self.has_power() || !pin.is_serial() {
            self.glitches
                .add((self.log.now, pin, length), MOST_GLITCHES);
        }
        if pin == Pin::Reset && self.panel.rails.all_on() {
            self.reset_glitch.get_or_insert(self.log.now);
        }
    }

    fn serial(&mut self, pin: Pin, level: bool) {
        self.note_move(pin, level);
        // Pins float, or follow a rail down, when nothing drives them.
        if !self.has_power() {
            self.ignored += 1;
            return self.panel.preset(pin, level);
        }
        if let Some(skipped) = &mut self.skipped {
            skipped.bits = skipped
                .bits
                .saturating_add((pin == Pin::Sck && level).into());
            if pin == Pin::Sck
                && level
                && skipped.bits % self.panel.sheet.serial.word_bits == 0
                && self.panel.running()
            {
                self.panel.miss_word(true, &mut self.log);
            } else if pin == Pin::Cs && level {
                self.end_skipping();
            }
            if pin != Pin::Cs || level {
                self.panel.preset(pin, level);
            }
            return;
        }

        self.panel.set(pin, level, &mut self.log);
        if let Some(command) = self.panel.registers.commands.pop() {
            self.diagram
                .record(self.log.now, pin, level, Some(&command));
            self.commands.add((self.log.now, command), MOST_COMMANDS);
        }
    }

    fn end_skipping(&mut self) {
        let Some(Skipped { since, doubt, bits }) = self.skipped.take() else {
            return;
        };
        let word = self.panel.sheet.serial.word_bits;

        // Pins that a multiplexer takes make an edge or two, and so does noise in reset.
        if bits > word / 2 || (doubt != Doubt::Unframed && self.panel.running()) {
            self.lost.entry(doubt).or_insert((since, 0)).1 += 1;
            if (bits < word || bits % word > word / 2) && self.panel.running() {
                self.panel.miss_word(false, &mut self.log);
            }
        }
    }

    /// Moves reset, the backlight or a rail.
    fn switch(&mut self, pin: Pin, level: bool, is_measured: bool) {
        let (sheet, now) = (self.panel.sheet, self.log.now);

        self.note_move(pin, level);
        if let Pin::Rail(index) = pin {
            match level {
                true => self.begin_start(index),
                false => self.end_start(),
            }
            self.standing.retain(|&rail| rail != index);
            self.backfeed |= index == 0
                && !level
                && !self.panel.unheard
                && (self.panel.level(Pin::Cs) || self.panel.level(Pin::Sck));
            if self.panel.rails.all_on() {
                self.cut = (now, self.log.violations.len());
            }
            // The panel itself sees this when the higher rail rises, which was before the capture.
            for above in self.standing.iter().map(|&rail| &sheet.rails[rail]) {
                self.log.require(
                    !level || above.stage <= sheet.rails[index].stage,
                    RAIL_ORDER,
                    format_args!(
                        "{} had a voltage before {} rose",
                        above.name, sheet.rails[index].name
                    ),
                );
            }
        }
        self.panel.set(pin, level, &mut self.log);
        self.diagram.record(now, pin, level, None);
        if pin != Pin::Backlight {
            self.last_step = Some((pin, now));
        }

        if is_measured
            && sheet.rails_fall_together
            && !self.panel.rails.draw_power()
            && now <= self.cut.0 + AT_ONCE
        {
            let since = self
                .log
                .violations
                .split_off(self.cut.1.min(self.log.violations.len()));

            self.log.violations.extend(
                since
                    .into_iter()
                    .filter(|violation| violation.rule != RAIL_ORDER),
            );
        }
        if !self.has_power() {
            self.end_skipping();
        } else if pin != Pin::Backlight && !self.panel.unheard && self.panel.skips_selection() {
            self.skipped.get_or_insert(Skipped {
                since: now,
                doubt: Doubt::Unframed,
                bits: 0,
            });
        }
    }
}
