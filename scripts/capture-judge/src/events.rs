// SPDX-License-Identifier: GPL-2.0

//! Turns a capture's rows into what happens at the panel's pins.

use super::volts::Meter;
use super::{Channel, Scales};
use std::time::Duration;
use virtual_chips::panel::{datasheet::Datasheet, Pin};

/// The shares of its high level that an analog logic channel must pass to fall and to rise.
const THRESHOLDS: (f32, f32) = (0.3, 0.7);

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Edge,
    /// A rail that is in volts starts to move.
    Ramp,
    /// It has reached its voltage, or has discharged.
    Settled,
    /// What it has while another one moves.
    Reading(f32),
    /// A pulse of so many nanoseconds starts, which is taken for noise.
    Glitch(u32),
    /// An edge that is passed over.
    Gone,
}

#[derive(Clone, Copy)]
pub struct Event {
    pub time: Duration,
    pub pin: Pin,
    pub level: bool,
    pub kind: Kind,
}

/// A pin's state in the first row, which is no edge.
#[derive(Clone, Copy)]
pub struct First {
    pub pin: Pin,
    pub level: bool,
    /// Whether it is a rail on its way up or down.
    pub between: bool,
}

struct Logic {
    slot: usize,
    pin: Pin,
    inverted: bool,
    thresholds: (f32, f32),
    high: bool,
}

pub struct Events {
    sheet: &'static Datasheet,
    period: Duration,
    logic: Vec<Logic>,
    /// With each one's place among the values.
    meters: Vec<(usize, Meter)>,
    /// The capture's time at our zero, which is never after its first row.
    origin: Option<i64>,
    /// The row that waits for the next: that may have the same time, or show it to be a spike.
    held: Option<Duration>,
    values: Vec<f32>,
    first: Vec<First>,
    /// Before the start: a channel that has no level yet, and whether another has moved.
    late: Option<usize>,
    missed_edges: bool,
    started: Duration,
    ready: Vec<Event>,
}

impl Events {
    pub fn new(sheet: &'static Datasheet, channels: &[Channel], scales: &Scales) -> Self {
        let (mut logic, mut meters) = (Vec::new(), Vec::new());

        for (slot, (channel, level)) in channels.iter().zip(&scales.levels).enumerate() {
            match (channel.pin, *level) {
                (Pin::Rail(index), Some(level)) if channel.on_rail => {
                    meters.push((
                        slot,
                        Meter::new(sheet, index, level, scales.noises[slot], scales.period),
                    ));
                }
                (pin, level) => {
                    // One that never leaves the ground has no level to go by.
                    let high =
                        level.map_or(1.0, |level| if level > 0.0 { level } else { f32::MAX });
                    let thresholds = (THRESHOLDS.0 * high, THRESHOLDS.1 * high);

                    logic.push(Logic {
                        slot,
                        pin,
                        inverted: channel.inverted,
                        thresholds,
                        high: false,
                    });
                }
            }
        }
        meters.sort_by_key(|(_, meter)| meter.index);
        Self {
            sheet,
            period: scales.period,
            logic,
            meters,
            origin: None,
            held: None,
            values: vec![f32::NAN; channels.len()],
            first: Vec::new(),
            late: None,
            missed_edges: false,
            started: Duration::ZERO,
            ready: Vec::new(),
        }
    }

    /// Each pin's first state, once the rails and reset have one.
    pub fn first(&self) -> Option<&[First]> {
        (!self.first.is_empty()).then_some(&self.first)
    }

    /// The channel that was the last to get a level, and when, if others have moved by then.
    pub fn late(&self) -> Option<(usize, Duration)> {
        self.late
            .filter(|_| self.missed_edges)
            .map(|slot| (slot, self.started))
    }

    /// How much of the capture comes before its time zero.
    pub fn lead(&self) -> Duration {
        Duration::from_nanos(self.origin.unwrap_or(0).unsigned_abs())
    }

    pub fn push(&mut self, time: i64, values: &[f32]) {
        // Most rows of a table of samples change nothing.
        let is_same = self.meters.is_empty() && self.values == values;
        let time = Duration::from_nanos(time.abs_diff(*self.origin.get_or_insert(time.min(0))));

        if let Some(held) = self.held.take_if(|held| *held < time) {
            self.release(held, (time - held <= self.period * 3 / 2).then_some(values));
        }
        if self.first.is_empty() && self.late.is_some() {
            let mut pairs = self.values.iter().zip(values);

            self.missed_edges |= pairs.any(|(old, new)| (old - new).abs() > 0.5);
        }
        if !is_same {
            self.held = Some(time);
            self.values.copy_from_slice(values);
        }
    }

    pub fn finish(&mut self) {
        if let Some(held) = self.held.take() {
            self.release(held, None);
        }
    }

    pub fn drain(&mut self, mut take: impl FnMut(Event)) {
        while let Some(event) = self.ready.pop() {
            take(event);
        }
    }

    pub fn into_meters(self) -> Vec<Meter> {
        self.meters.into_iter().map(|(_, meter)| meter).collect()
    }

    fn start(&mut self, time: Duration) {
        self.started = time;
        for logic in &mut self.logic {
            let value = self.values[logic.slot];

            // One that floats so far counts as idle.
            logic.high = match value.is_nan() {
                true => matches!(logic.pin, Pin::Cs | Pin::Sck) != logic.inverted,
                false => value > logic.thresholds.0 / 2.0 + logic.thresholds.1 / 2.0,
            };
            self.first.push(First {
                pin: logic.pin,
                level: logic.high != logic.inverted,
                between: false,
            });
        }
        for (slot, meter) in &mut self.meters {
            self.first.push(meter.start(time, self.values[*slot]));
        }
    }

    /// Takes in the held row. `next` is the one after it, if that is the next sample.
    fn release(&mut self, time: Duration, next: Option<&[f32]>) {
        if self.first.is_empty() {
            let lacks = |slot: &usize| self.values[*slot].is_nan();
            let may_float = |slot| {
                self.logic.iter().any(|logic| {
                    logic.slot == slot && (logic.pin.is_serial() || logic.pin == Pin::Backlight)
                })
            };
            let all = 0..self.values.len();

            match all.clone().filter(lacks).find(|&slot| !may_float(slot)) {
                None if all.clone().all(|slot| lacks(&slot)) => (),
                None => self.start(time),
                slot => self.late = slot,
            }
            return;
        }
        for logic in &mut self.logic {
            let threshold = if logic.high {
                logic.thresholds.0
            } else {
                logic.thresholds.1
            };

            let value = self.values[logic.slot];

            if (value > threshold) != logic.high && !value.is_nan() {
                logic.high = !logic.high;
                self.ready.push(Event {
                    time,
                    pin: logic.pin,
                    level: logic.high != logic.inverted,
                    kind: Kind::Edge,
                });
            }
        }
        for (slot, meter) in &mut self.meters {
            meter.take(
                time,
                self.values[*slot],
                next.map(|next| next[*slot]),
                &mut self.ready,
            );
        }
        if self.ready.iter().any(|event| !event.pin.is_serial()) {
            let reading = |(_, meter): &(_, Meter)| Event {
                time,
                pin: meter.pin(),
                level: false,
                kind: Kind::Reading(meter.volts()),
            };

            self.ready.extend(self.meters.iter().map(reading));
        }
        if self.ready.len() > 1 {
            let sheet = self.sheet;

            self.ready.sort_by_key(|event| rank(sheet, event));
            self.ready.reverse();
        }
    }
}

/// Edges in the same sample may have come in any order, and get the one that is in their favour.
fn rank(sheet: &Datasheet, event: &Event) -> i32 {
    let stage = |index: usize| 2 * i32::from(sheet.rails[index].stage);
    let settles = i32::from(event.kind == Kind::Settled);

    match (event.pin, event.level) {
        _ if matches!(event.kind, Kind::Reading(_)) => -2,
        (Pin::Rail(index), true) => stage(index) + settles,
        (Pin::Reset, true) => 10,
        (Pin::Backlight, false) => 11,
        (Pin::Cs, false) => 12,
        (Pin::Sda, _) => 13,
        (Pin::Sck, _) => 14,
        (Pin::Cs, true) => 15,
        (Pin::Backlight, true) => 16,
        (Pin::Reset, false) => 17,
        (Pin::Rail(index), false) => 30 - stage(index) + settles,
    }
}
