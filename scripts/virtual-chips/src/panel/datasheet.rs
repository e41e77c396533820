// SPDX-License-Identifier: GPL-2.0

//! What tells one panel from another.

use super::registers::Registers;
use super::video::{Format, Video};
use crate::rules::Log;
use std::ops::RangeInclusive;
use std::time::Duration;

pub struct Datasheet {
    pub compatible: &'static str,
    /// The prefix of its own properties.
    pub vendor: &'static str,
    pub size: (u32, u32),
    pub rails: &'static [Rail],
    /// Whether a rail may start to rise before those below it have finished.
    pub rails_overlap: bool,
    /// Whether all the rails may be cut at once, and not in order.
    pub rails_fall_together: bool,
    /// Our own choice: how long a board's rails take to rise and to fall, unless it says.
    pub ramp: (Duration, Duration),
    /// How long reset stays low once the rails are up.
    pub reset_after_power: Duration,
    pub reset_pulse: Duration,
    pub reset_recovery: Duration,
    /// Between the steps of a power-down.
    pub fall_gap: Duration,
    pub backlight_delay: Duration,
    /// How many nanoseconds the pixel clock may be high or low, going by the data's set-up and hold.
    pub clock_phase_ns: RangeInclusive<f64>,
    pub serial: Serial,
    /// Whether it shows nothing until it has had commands.
    pub needs_commands: bool,
    pub reset_values: &'static [(u8, &'static [u8])],
    /// Makes the chip as it leaves reset at the given time.
    pub logic: fn(Duration) -> Box<dyn Logic>,
}

impl Datasheet {
    /// Its name on the command line.
    pub fn name(&self) -> &'static str {
        self.compatible.rsplit(',').next().unwrap_or_default()
    }
}

pub struct Rail {
    pub name: &'static str,
    /// Rails rise by stage, and fall in reverse.
    pub stage: u8,
    /// The magnitude, for a negative rail.
    pub millivolts: RangeInclusive<i32>,
    /// The absolute maximum ratings, if they are known, counted in the rail's own direction.
    pub ratings: Option<RangeInclusive<i32>>,
    pub negative: bool,
    /// The longest that it may take from nothing to 90% of its voltage.
    pub longest_rise: Option<Duration>,
}

fn volts(range: &RangeInclusive<i32>) -> (f32, f32) {
    (*range.start() as f32 / 1e3, *range.end() as f32 / 1e3)
}

impl Rail {
    /// The operating range in volts, counted in the rail's own direction.
    pub fn range(&self) -> (f32, f32) {
        volts(&self.millivolts)
    }

    /// The same for the absolute maximum ratings.
    pub fn absolute(&self) -> (f32, f32) {
        self.ratings.as_ref().map_or((f32::MIN, f32::MAX), volts)
    }

    /// The factor between volts in the rail's own direction and volts against ground.
    pub fn sign(&self) -> f32 {
        if self.negative {
            -1.0
        } else {
            1.0
        }
    }

    pub const fn rated(mut self, millivolts: RangeInclusive<i32>) -> Self {
        self.ratings = Some(millivolts);
        self
    }

    pub const fn negative(mut self) -> Self {
        self.negative = true;
        self
    }

    pub const fn rising_within(mut self, time: Duration) -> Self {
        self.longest_rise = Some(time);
        self
    }
}

pub const fn rail(name: &'static str, stage: u8, millivolts: RangeInclusive<i32>) -> Rail {
    Rail {
        name,
        stage,
        millivolts,
        ratings: None,
        negative: false,
        longest_rise: None,
    }
}

pub struct Serial {
    pub word_bits: u32,
    /// Whether a selection may hold more than one word.
    pub streams: bool,
    pub cycle: Duration,
    /// From select to the first rising edge, and from the last one to deselect.
    pub select_margin: Duration,
    pub gap: Duration,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Output {
    /// The glass is not driven.
    Blank,
    /// The chip drives black on purpose.
    Black,
    Picture {
        flip_x: bool,
        flip_y: bool,
    },
}

/// The logic behind the serial port, from one reset to the next.
pub trait Logic: Send {
    fn receive(&mut self, word: u16, registers: &mut Registers, log: &mut Log);

    fn output(&self, registers: &Registers, video: Option<&Video>, now: Duration) -> Output;

    /// Checks the signal against the limits and against the registers.
    fn check_video(&self, video: &Video, format: Format, registers: &Registers, log: &mut Log);

    /// Reset is asserted, or the power goes.
    fn stopping(&self, _log: &mut Log) {}

    /// There is no pixel clock at this moment.
    fn without_video(&self, _log: &mut Log) {}

    /// What the chip sends back in the second byte of a selection that starts with `header`.
    fn answer(&self, _header: u8, _registers: &Registers) -> Option<u8> {
        None
    }

    fn abandon_command(&mut self) {}

    /// A word has come that could not be read. Whatever it was must not count against later ones.
    fn miss_word(&mut self) {}

    /// Has the chip show a picture, as a boot loader leaves it.
    fn wake(&mut self) {}

    /// The chip was running before the first word, which may be the middle of a command.
    fn join_late(&mut self) {}
}
