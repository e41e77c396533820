// SPDX-License-Identifier: GPL-2.0

//! Innolux PT035TN01 V.3.

use super::datasheet::{rail, Datasheet, Logic, Output, Serial};
use super::registers::Registers;
use super::video::{require_offset, Format, Video};
use crate::rules::*;
use std::time::Duration;

pub(super) const SERIAL: Serial = Serial {
    word_bits: 16,
    streams: false,
    cycle: ns(320),
    select_margin: ns(120),
    gap: us(1),
};

pub static DATASHEET: Datasheet = Datasheet {
    compatible: "innolux,pt035tn01",
    vendor: "innolux",
    size: (320, 240),
    rails: &[
        rail("vcc", 0, 3000..=3600)
            .rated(-300..=7000)
            .rising_within(ms(1)),
        rail("avdd", 1, 4800..=5200).rated(-300..=7000),
        rail("vgl", 1, 9500..=10_500)
            .rated(-300..=15_000)
            .negative(),
        rail("vgh", 2, 14_300..=15_700).rated(-300..=18_000),
    ],
    rails_overlap: false,
    rails_fall_together: false,
    ramp: (ms(2), ms(5)),
    reset_after_power: ms(150),
    reset_pulse: ms(150),
    reset_recovery: ms(10),
    fall_gap: Duration::ZERO,
    backlight_delay: ms(150),
    clock_phase_ns: 12.0..=f64::INFINITY,
    serial: SERIAL,
    needs_commands: false,
    reset_values: &[
        (0x00, &[0x03]),
        (0x01, &[0x40]),
        (0x02, &[0x11]),
        (0x03, &[0xcc]),
        (0x04, &[0x93]),
        (0x05, &[0x12]),
        (0x07, &[0x03]),
        (0x08, &[0x08]),
        (0x09, &[0x40]),
        (0x0a, &[0x88]),
        (0x0b, &[0x88]),
        (0x0c, &[0x20]),
        (0x0d, &[0x20]),
    ],
    logic: |_| Box::<Pt035tn01>::default(),
};

/// The address and the data of a write.
pub(super) fn decode(word: u16, log: &mut Log) -> Option<(u8, u8)> {
    let [high, data] = word.to_be_bytes();
    let is_write = high & 0b11 == 0b10;

    log.require(
        is_write,
        FRAMING,
        format_args!("{word:04x}h is not a write"),
    );
    is_write.then_some((high >> 2, data))
}

/// What a value of R03 selects, and whether the chip then counts from the sync pins.
fn input(code: u8) -> Option<(Format, bool)> {
    Some(match code {
        0xc2 => (Format::Bt601, true),
        0xc4 => (Format::Bt656, false),
        0xc8 | 0xc9 => (Format::SerialRgb, code == 0xc8),
        0xcc | 0xcd => (Format::Parallel, code == 0xcc),
        _ => return None,
    })
}

#[derive(Default)]
struct Pt035tn01 {
    delays_written: bool,
    /// Whether a word that could not be read may have ended standby.
    maybe_awake: bool,
}

impl Logic for Pt035tn01 {
    /// Related: a read has a write's first byte, without the write bit.
    fn answer(&self, header: u8, registers: &Registers) -> Option<u8> {
        registers
            .get(header >> 2)
            .first()
            .copied()
            .filter(|_| header & 0b11 == 0)
    }

    fn receive(&mut self, word: u16, registers: &mut Registers, log: &mut Log) {
        // In a read, the host must leave the data line alone.
        if word & 0x3ff == 0 {
            return;
        }
        let Some((address, data)) = decode(word, log) else {
            return;
        };

        log.require(
            !registers.get(address).is_empty(),
            FRAMING,
            format_args!("there is no R{address:02X}"),
        );
        log.require(
            address != 3 || input(data).is_some(),
            REGISTER_VALUE,
            format_args!("R03 = {data:02x}h is no input format"),
        );
        registers.write(address, &[data]);
        self.delays_written |= matches!(address, 3..=5);
        self.maybe_awake &= address != 0;
        if !registers.bit(0, 0) {
            registers.reset();
        }
    }

    fn output(&self, registers: &Registers, _: Option<&Video>, _: Duration) -> Output {
        if !registers.bit(0, 1) && !self.maybe_awake {
            return Output::Blank;
        }
        Output::Picture {
            flip_x: !registers.bit(2, 0),
            flip_y: registers.bit(2, 1),
        }
    }

    fn check_video(&self, video: &Video, format: Format, registers: &Registers, log: &mut Log) {
        let Some((selected, counts)) = input(registers.get(3)[0]) else {
            return;
        };
        // The board's display controller sends the two fields of a frame as one scan.
        let (size, cycles, fields, most_mhz) = match format {
            Format::Parallel => (DATASHEET.size, 1, 1, 27.0),
            Format::SerialRgb => (DATASHEET.size, 3, 1, 30.0),
            Format::Bt601 | Format::Bt656 => ((720, 480), 2, 2, 30.0),
        };
        let lead = [video.h.lead() * cycles, video.v.lead() / fields];

        log.require(
            selected == format,
            VIDEO_FORMAT,
            format_args!("R03 selects {selected:?}, but the board sends {format:?}"),
        );
        video.require_size(size, log);
        log.require_timing(
            "the bus clock in MHz",
            video.pixel_hz * f64::from(cycles) / 1e6,
            0.0..=most_mhz,
        );
        log.require_timing("the line in us", 1e6 / video.line_hz(), 60.0..=67.0);
        log.require_timing("the first data's clock", lead[0], 24.0..=255.0);
        video.require_polarity([false, false, true], log);
        video.require_rising_edge(log);

        if counts {
            // The reset values contradict the timing figure, so an untouched chip may follow either.
            let by_figure = !self.delays_written && lead[0] < (70 + 0x93) / 2;
            let expected = if by_figure {
                [70, 13]
            } else {
                [4, 5].map(|address| registers.get(address)[0].into())
            };

            require_offset(lead, expected, log);
        }
    }

    fn miss_word(&mut self) {
        self.maybe_awake = true;
    }
}
