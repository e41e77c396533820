// SPDX-License-Identifier: GPL-2.0

//! Takes glitches out, and finds the selections that cannot be read.
//!
//! A short pulse is only known to be noise by the pulses around it, so events are held back until
//! the selection is over.

use super::events::{Event, First, Kind};
use super::player::{Doubt, Player};
use super::Channel;
use std::ops::Range;
use std::time::Duration;
use virtual_chips::panel::datasheet::{Datasheet, Serial};
use virtual_chips::panel::Pin;
use virtual_chips::rules::ns;

/// A pulse that is shorter than this may be noise, at any sample rate.
const SPIKE: Duration = ns(100);
/// A longer selection is looked at in parts.
const MOST_HELD: usize = 1 << 15;

pub struct Sieve {
    serial: &'static Serial,
    period: Duration,
    /// A pulse that is shorter than this has a single sample.
    single: Duration,
    /// A pulse on a serial pin that is shorter than this may be noise.
    short: Duration,
    pins: Vec<Pin>,
    hears_commands: bool,
    held: Vec<Event>,
    /// Whether the panel is selected before the held events, and after them.
    selected: (bool, bool),
}

/// A pulse: the places of its two edges, its level and its length.
type Pulse = (usize, usize, bool, Duration);

fn pulses(events: &[Event], pin: Pin) -> impl Iterator<Item = Pulse> + '_ {
    let edges = events
        .iter()
        .enumerate()
        .filter(move |(_, event)| event.pin == pin && event.kind == Kind::Edge);
    let mut last: Option<(usize, &Event)> = None;

    edges.filter_map(move |(to, end)| {
        let (from, start) = last.replace((to, end))?;

        Some((from, to, start.level, end.time - start.time))
    })
}

fn remove(events: &mut [Event], (from, to, _, length): Pulse) {
    events[from].kind = Kind::Glitch(length.as_nanos().try_into().unwrap_or(u32::MAX));
    events[to].kind = Kind::Gone;
}

/// Removes the pulses that are noise by their level and length, and says whether there were any.
fn despike(events: &mut [Event], pin: Pin, is_noise: impl Fn(bool, Duration) -> bool) -> bool {
    let spikes: Vec<Pulse> = pulses(events, pin)
        .filter(|pulse| is_noise(pulse.2, pulse.3))
        .collect();

    for (number, &spike) in spikes.iter().enumerate() {
        // A spike near an edge leaves a short pulse beside it. The shorter one is the spike.
        let gives_way = spikes
            .get(number + 1)
            .is_some_and(|next| next.0 == spike.1 && next.3 < spike.3);

        if events[spike.0].kind == Kind::Edge && !gives_way {
            remove(events, spike);
        }
    }
    !spikes.is_empty()
}

fn is_bit(event: &Event) -> bool {
    event.pin == Pin::Sck && event.level && event.kind == Kind::Edge
}

impl Sieve {
    pub fn new(
        sheet: &'static Datasheet,
        channels: &[Channel],
        first: &[First],
        period: Duration,
    ) -> Self {
        let pins: Vec<Pin> = channels.iter().map(|channel| channel.pin).collect();
        let hears_commands = pins.iter().filter(|pin| pin.is_serial()).count() == 3;
        let selected = hears_commands
            && first
                .iter()
                .any(|first| first.pin == Pin::Cs && !first.level);

        Self {
            serial: &sheet.serial,
            period,
            single: period * 3 / 2,
            short: SPIKE.max(period * 3 / 2),
            pins,
            hears_commands,
            held: Vec::new(),
            selected: (selected, selected),
        }
    }

    pub fn push(&mut self, event: Event, player: &mut Player) {
        if event.pin.is_serial() && !self.hears_commands {
            return;
        }
        let is_quiet = !self.selected.1
            && self
                .held
                .last()
                .is_some_and(|last| event.time >= last.time + self.short);

        if is_quiet || self.held.len() == MOST_HELD {
            self.flush(player);
        }
        if event.pin == Pin::Cs {
            self.selected.1 = !event.level;
        }
        self.held.push(event);
    }

    pub fn flush(&mut self, player: &mut Player) {
        let mut events = std::mem::take(&mut self.held);
        let mut done = 0;

        if events.iter().any(|event| !event.pin.is_serial()) {
            for &pin in self.pins.iter().filter(|pin| !pin.is_serial()) {
                despike(&mut events, pin, |_, length| length < SPIKE);
            }
        }
        while let Some(range) = self.selection(&events, done) {
            let doubt = self.sift(&mut events[range.clone()]);

            // Other chips may use the clock between selections, so no pulse there is a glitch.
            player.play(&events[done..range.start], None);
            player.play(&events[range.clone()], doubt);
            done = range.end;
        }
        player.play(&events[done..], None);

        events.clear();
        (self.held, self.selected.0) = (events, self.selected.1);
    }

    /// The next selection from `from` on, with any short breaks in it.
    fn selection(&self, events: &[Event], from: usize) -> Option<Range<usize>> {
        let mut edges = (from..events.len()).filter(|&place| events[place].pin == Pin::Cs);
        let start = if from == 0 && self.selected.0 && !events.is_empty() {
            0
        } else {
            edges.next()?
        };

        loop {
            let Some(rise) = edges.next() else {
                return Some(start..events.len());
            };
            if edges
                .next()
                .is_none_or(|fall| events[fall].time >= events[rise].time + self.short)
            {
                return Some(start..rise + 1);
            }
        }
    }

    /// Cleans one selection, and says why it cannot be read if it cannot.
    fn sift(&self, events: &mut [Event]) -> Option<Doubt> {
        let (word, last) = (self.serial.word_bits, events.len() - 1);
        let is_select = |event: Event, level| event.pin == Pin::Cs && event.level == level;
        let is_complete = is_select(events[0], false) && is_select(events[last], true);
        let length = events[last].time - events[0].time;
        // Whether a word fits in it at the fastest clock that the panel takes.
        let has_room = length + self.period >= self.serial.cycle * word;

        if is_complete && has_room && length < self.single * word {
            return Some(Doubt::Undersampled);
        } else if is_complete && !has_room && length < self.short {
            events
                .iter_mut()
                .filter(|event| event.pin == Pin::Cs)
                .for_each(|event| event.kind = Kind::Gone);
            remove(events, (0, last, false, length));
            return None;
        }
        let has_short = |pin| pulses(events, pin).any(|pulse| pulse.3 < self.short);
        if ![Pin::Sck, Pin::Sda, Pin::Cs].into_iter().any(has_short) {
            return None;
        }

        // A clock that is made in software may stay far longer at one level than at the other.
        let usual = [false, true].map(|level| {
            let mut lengths: Vec<_> = pulses(events, Pin::Sck)
                .filter(|pulse| pulse.2 == level)
                .map(|pulse| pulse.3)
                .collect();

            lengths.sort();
            lengths.get(lengths.len() / 2).copied().unwrap_or_default()
        });
        let stands_out =
            |length: Duration, usual: Duration| length < self.short && length * 5 < usual * 2;
        let mended = despike(events, Pin::Sck, |level, length| {
            stands_out(length, usual[usize::from(level)])
        });

        if pulses(events, Pin::Sck).any(|pulse| pulse.3 < self.single) {
            return Some(if usual[0].min(usual[1]) < self.single * 2 {
                Doubt::Undersampled
            } else {
                Doubt::Noise
            });
        }
        despike(events, Pin::Sda, |_, length| {
            length < self.single || stands_out(length, usual[0].min(usual[1]))
        });

        // Select may rise for a moment between two words, but nowhere else.
        let total = events.iter().filter(|event| is_bit(event)).count() as u32;
        let (mut bits, mut counted, mut clock) = (0, 0, true);
        for pulse in pulses(events, Pin::Cs)
            .filter(|pulse| pulse.2)
            .collect::<Vec<_>>()
        {
            for event in events[counted..pulse.1]
                .iter()
                .filter(|event| event.pin == Pin::Sck && event.kind == Kind::Edge)
            {
                (bits, clock) = (bits + u32::from(event.level), event.level);
            }
            counted = pulse.1;
            if bits % word != 0
                || bits == 0
                || bits == total
                || !clock
                || events[pulse.0..pulse.1].iter().any(is_bit)
            {
                remove(events, pulse);
            }
        }
        (mended && is_complete && total % word != 0).then_some(Doubt::Noise)
    }
}
