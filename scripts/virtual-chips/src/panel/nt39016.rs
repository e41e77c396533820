// SPDX-License-Identifier: GPL-2.0

//! As much of the Novatek NT39016 as its mainline driver needs, for the benchmarks.
//!
//! The waits are those that the driver's comments give.

use super::datasheet::{rail, Datasheet, Logic, Output};
use super::pt035tn01::{decode, SERIAL};
use super::registers::Registers;
use super::video::{Format, Video};
use crate::rules::*;
use std::time::Duration;

pub static DATASHEET: Datasheet = Datasheet {
    compatible: "kingdisplay,kd035g6-54nt",
    vendor: "kingdisplay",
    size: (320, 240),
    rails: &[rail("power", 0, 3000..=3600)],
    rails_overlap: false,
    rails_fall_together: false,
    ramp: (Duration::ZERO, Duration::ZERO),
    reset_after_power: us(100),
    reset_pulse: us(100),
    reset_recovery: us(2),
    fall_gap: Duration::ZERO,
    backlight_delay: ms(150),
    // The benchmarks send it no video.
    clock_phase_ns: 0.0..=f64::INFINITY,
    serial: SERIAL,
    needs_commands: true,
    reset_values: &[(0, &[0x03])],
    logic: |_| Box::new(Nt39016),
};

struct Nt39016;

impl Logic for Nt39016 {
    fn receive(&mut self, word: u16, registers: &mut Registers, log: &mut Log) {
        if let Some((address, data)) = decode(word, log) {
            registers.write(address, &[data]);
        }
    }

    fn output(&self, registers: &Registers, _: Option<&Video>, _: Duration) -> Output {
        if registers.bit(0, 1) {
            Output::Picture {
                flip_x: false,
                flip_y: false,
            }
        } else {
            Output::Blank
        }
    }

    fn check_video(&self, video: &Video, _: Format, _: &Registers, log: &mut Log) {
        video.require_size(DATASHEET.size, log);
    }
}
