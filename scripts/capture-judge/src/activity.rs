// SPDX-License-Identifier: GPL-2.0

//! What each channel does, whatever it is said to be: this finds exchanged probes.

use super::events::{Event, First, Kind};
use super::Channel;
use virtual_chips::panel::{datasheet::Datasheet, Pin};

/// How one channel would do as the clock, with another as select.
#[derive(Clone, Copy, Default)]
struct Pair {
    /// The clock's rises before the selection under way.
    before: u64,
    /// The words in selections that hold whole words, and the bits in the others.
    words: u64,
    stray: u64,
}

struct Line {
    pin: Pin,
    name: &'static str,
    level: bool,
    edges: u64,
    rises: u64,
    /// The edges while the channel that is given as select is low.
    while_selected: u64,
    /// For each channel as the clock, with this one as select.
    pairs: Vec<Pair>,
}

pub struct Activity {
    word_bits: u64,
    lines: Vec<Line>,
    selected: bool,
    /// The selections in which reset was low and the backlight high, and all of them.
    lit_in_reset: (u64, u64),
}

impl Activity {
    pub fn new(sheet: &Datasheet, channels: &[Channel], first: &[First]) -> Self {
        let level = |pin| first.iter().any(|first| first.pin == pin && first.level);
        let line = |channel: &Channel| Line {
            pin: channel.pin,
            name: channel.name,
            level: level(channel.pin),
            edges: 0,
            rises: 0,
            while_selected: 0,
            pairs: vec![Pair::default(); channels.len()],
        };

        Self {
            word_bits: sheet.serial.word_bits.into(),
            lines: channels.iter().map(line).collect(),
            selected: false,
            lit_in_reset: (0, 0),
        }
    }

    fn line(&self, pin: Pin) -> Option<&Line> {
        self.lines.iter().find(|line| line.pin == pin)
    }

    pub fn observe(&mut self, event: &Event) {
        let place = self.lines.iter().position(|line| line.pin == event.pin);
        let Some(own) = place.filter(|_| matches!(event.kind, Kind::Edge | Kind::Ramp)) else {
            return;
        };
        let line = &mut self.lines[own];

        line.level = event.level;
        line.edges += 1;
        line.rises += u64::from(event.level);
        line.while_selected += u64::from(self.selected);
        for clock in 0..self.lines.len() {
            let rises = self.lines[clock].rises;
            let pair = &mut self.lines[own].pairs[clock];
            let bits = rises - std::mem::replace(&mut pair.before, rises);

            if event.level && bits > 0 {
                match bits % self.word_bits {
                    0 => pair.words += bits / self.word_bits,
                    _ => pair.stray += bits,
                }
            }
        }

        if event.pin == Pin::Cs {
            let is = |pin, level| self.line(pin).is_some_and(|line| line.level == level);
            let odd = is(Pin::Reset, false) && is(Pin::Backlight, true);

            self.selected = !event.level;
            self.lit_in_reset.0 += u64::from(odd);
            self.lit_in_reset.1 += 1;
        }
    }

    /// Two pins whose channels would make more sense the other way round.
    pub fn exchanged(&self) -> Vec<(&'static str, &'static str)> {
        let place = |pin| self.lines.iter().position(|line| line.pin == pin);
        let (Some(select), Some(clock), Some(data)) =
            (place(Pin::Cs), place(Pin::Sck), place(Pin::Sda))
        else {
            return Vec::new();
        };
        let all = 0..self.lines.len();
        let pair = |(select, clock): (usize, usize)| self.lines[select].pairs[clock];
        // Reset is low around whole words too, so a select must move about as often as they come.
        let frames = |&(select, clock): &(usize, usize)| {
            let Pair { words, stray, .. } = pair((select, clock));

            select != clock
                && words > 1
                && words * self.word_bits > stray
                && (self.lines[select].edges > 4 || self.lines[select].pin.is_serial())
        };
        let pairs = all
            .clone()
            .flat_map(|select| all.clone().map(move |clock| (select, clock)));
        let best = pairs
            .filter(frames)
            .max_by_key(|&own| (pair(own).words, own == (select, clock)));
        let mut found = Vec::new();

        match best.filter(|&best| pair(best).words > 2 * pair((select, clock)).words) {
            Some((better_select, better_clock)) => {
                found.push((select, better_select));
                found.extend(
                    (better_clock != select || better_select != clock)
                        .then_some((clock, better_clock)),
                );
            }
            None if self.lines[data].while_selected == 0 => {
                let is_slow = |&line: &usize| !self.lines[line].pin.is_serial();

                found.extend(
                    all.filter(is_slow)
                        .find(|&line| self.lines[line].while_selected > 3)
                        .map(|line| (data, line)),
                );
            }
            None => (),
        }
        if self.lit_in_reset.0 * 2 > self.lit_in_reset.1 {
            found.extend(place(Pin::Reset).zip(place(Pin::Backlight)));
        }
        found
            .iter()
            .filter(|(one, other)| one != other)
            .map(|&(one, other)| (self.lines[one].name, self.lines[other].name))
            .collect()
    }
}
