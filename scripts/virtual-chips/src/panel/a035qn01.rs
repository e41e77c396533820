// SPDX-License-Identifier: GPL-2.0

//! AUO A035QN01 V3.

use super::datasheet::{rail, Datasheet, Logic, Output, Serial};
use super::registers::Registers;
use super::video::{require_offset, Format, Video};
use crate::rules::*;
use std::time::Duration;

pub static DATASHEET: Datasheet = Datasheet {
    compatible: "auo,a035qn01",
    vendor: "auo",
    size: (320, 240),
    rails: &[
        rail("vdd", 0, 3000..=3600).rated(-300..=7000),
        rail("avdd", 1, 4800..=5200).rated(-300..=7000),
        rail("vgl", 1, 8000..=11_000)
            .rated(-300..=22_000)
            .negative(),
        rail("vgh", 2, 14_000..=18_000).rated(-300..=32_000),
    ],
    rails_overlap: false,
    rails_fall_together: true,
    ramp: (ms(2), ms(5)),
    reset_after_power: ms(1),
    reset_pulse: ms(1),
    reset_recovery: Duration::ZERO,
    fall_gap: Duration::ZERO,
    backlight_delay: Duration::ZERO,
    clock_phase_ns: 12.0..=80.0,
    // The frame is assumed, here as in the driver.
    serial: Serial {
        word_bits: 12,
        streams: false,
        cycle: ns(60),
        select_margin: ns(20),
        gap: ns(50),
    },
    needs_commands: false,
    reset_values: &[(0, &[0x00]), (1, &[0x00]), (2, &[0xaa]), (3, &[0x80])],
    logic: |now| Box::new(A035qn01 { started: Some(now) }),
};

struct A035qn01 {
    /// `None` if a boot loader has started it, so that its black fields are over.
    started: Option<Duration>,
}

impl Logic for A035qn01 {
    fn receive(&mut self, word: u16, registers: &mut Registers, log: &mut Log) {
        let [address, data] = word.to_be_bytes();
        let allowed = match address {
            0 => data >> 5 == 0,
            1 => data & 0b1100 != 0b1000 && data & 0b11 != 0b10,
            2 => data & 0b1011_1000 == 0b1010_1000,
            3 => data & 0b1000 == 0,
            _ => return log.breach(FRAMING, format_args!("there is no R{address}")),
        };

        log.require(
            allowed,
            REGISTER_VALUE,
            format_args!("R{address} = {data:02x}h has a reserved value"),
        );
        registers.write(address, &[data]);
    }

    fn wake(&mut self) {
        self.started = None;
    }

    fn output(&self, registers: &Registers, video: Option<&Video>, now: Duration) -> Output {
        let black_fields = [80.0, 104.0, 144.0, 176.0][usize::from((registers.get(3)[0] >> 4) & 3)];
        let hz = video.map_or(0.0, Video::frame_hz);
        let on = if registers.bit(3, 7) {
            self.started
                .is_none_or(|started| (now - started).as_secs_f64() * hz >= black_fields)
        } else {
            registers.bit(3, 6)
        };

        if on {
            Output::Picture {
                flip_x: false,
                flip_y: false,
            }
        } else {
            Output::Black
        }
    }

    fn check_video(&self, video: &Video, _: Format, registers: &Registers, log: &mut Log) {
        let Video { h, v, .. } = video;
        // Assumed: the nearer standard is the one detected.
        let pal = if registers.bit(2, 0) {
            !registers.bit(2, 1)
        } else {
            v.total().abs_diff(312) < v.total().abs_diff(263)
        };
        let de_only = registers.bit(3, 0);

        video.require_size(DATASHEET.size, log);
        log.require_timing("DCLK in MHz", video.pixel_hz / 1e6, 6.0..=f64::INFINITY);
        // The timing table's PAL column lies below the electrical table's 55 Hz.
        log.require_timing(
            "the frame rate",
            video.frame_hz(),
            if pal { 50.0 } else { 55.0 }..=70.0,
        );
        log.require_timing("the line total", h.total(), 0.0..=432.0);
        log.require_timing("HSYNC", h.sync, 5.0..=f64::INFINITY);
        log.require_timing("VSYNC", v.sync, 1.0..=5.0);
        video.require_polarity(
            [
                registers.bit(2, 2),
                registers.bit(2, 6),
                registers.bit(3, 1) == de_only,
            ],
            log,
        );
        video.require_rising_edge(log);

        if !de_only {
            let sthp = i32::from((registers.get(0)[0] << 3) as i8 >> 3);
            let stvp = i32::from(registers.get(1)[0] as i8 >> 4);

            require_offset(
                [h.lead(), v.lead()],
                [68 + sthp, if pal { 26 } else { 18 } + stvp],
                log,
            );
        }
    }
}
