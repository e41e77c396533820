// SPDX-License-Identifier: GPL-2.0

//! AUO A035VL01, and the first Pimoroni HyperPixel, which has one.

use super::datasheet::{rail, Datasheet, Logic, Output, Serial};
use super::registers::{hex, Registers};
use super::video::{require_offset, Format, Video};
use crate::rules::*;
use std::time::Duration;

pub static DATASHEET: Datasheet = COMMON;

const COMMON: Datasheet = Datasheet {
    compatible: "auo,a035vl01",
    vendor: "auo",
    size: (800, 480),
    // Assumed: T1 and T3 are the two rise times.
    rails: &[
        rail("vddio", 0, 1650..=3600)
            .rated(-300..=3600)
            .rising_within(us(500)),
        rail("vdd", 1, 3100..=3500)
            .rated(-300..=4200)
            .rising_within(us(500)),
    ],
    // T2 is shorter than the time that a rail may take to rise.
    rails_overlap: true,
    rails_fall_together: false,
    ramp: (us(400), ms(5)),
    reset_after_power: us(5050),
    reset_pulse: us(50),
    reset_recovery: ms(120),
    fall_gap: ms(1),
    backlight_delay: Duration::ZERO,
    clock_phase_ns: 15.0..=f64::INFINITY,
    serial: Serial {
        word_bits: 9,
        streams: true,
        cycle: ns(66),
        select_margin: ns(60),
        gap: ns(40),
    },
    needs_commands: true,
    // Zero stands in where the datasheet gives no reset value.
    reset_values: &[
        (0x26, &[0]),
        (0x36, &[0]),
        (0xb1, &[0x04, 0, 0]),
        (0xc1, &[0; 4]),
        (0xc5, &[0, 0x5d]),
        (0xc6, &[0xab, 0x04]),
        (0xc7, &[0xab, 0x04]),
        (0xe0, &[0; 16]),
        (0xe1, &[0; 16]),
        (0xf2, &[0; 3]),
        (0xfd, &[0; 2]),
    ],
    logic: |_| Box::<A035vl01>::default(),
};

/// Field: what that board's own software sends, which is known to give a picture.
pub static HYPERPIXEL: Datasheet = Datasheet {
    compatible: "pimoroni,hyperpixel",
    logic: |_| {
        Box::new(A035vl01 {
            hyperpixel: true,
            ..A035vl01::default()
        })
    },
    ..COMMON
};

const GAMMA_BITS: [u8; 16] = [6, 6, 6, 5, 5, 5, 4, 4, 4, 4, 5, 5, 5, 6, 6, 6];

#[derive(Default)]
struct A035vl01 {
    hyperpixel: bool,
    /// Whether parameters are passed over, because their command came before the first word.
    joining: bool,
    /// Whether it may be awake since before the first word.
    unseen: bool,
    /// Whether a word that could not be read may have woken it.
    maybe_awake: bool,
    awake: bool,
    display_on: bool,
    /// A command that is waiting for its parameters.
    open: Option<(u8, Vec<u8>)>,
    /// The last command, when it came, and how long it keeps the chip busy.
    busy: Option<(u8, Duration, Duration)>,
    slept_at: Option<Duration>,
}

impl A035vl01 {
    fn begin(&mut self, command: u8, registers: &Registers, log: &mut Log) {
        self.joining = false;
        if let Some((open, data)) = self.open.take() {
            log.breach(
                FRAMING,
                format_args!("too few parameters: {}", hex(open, &data)),
            );
        }
        // Hosts with 8-bit words pad with this no-operation.
        if command == 0 {
            return;
        }
        if let Some((last, since, least)) = self.busy.take() {
            log.require_wait(
                Some(since),
                least,
                COMMAND_WAIT,
                format_args!("after {last:02x}h"),
            );
        }

        let known = matches!(command, 0x01 | 0x10 | 0x11 | 0x28 | 0x29)
            || (self.hyperpixel && command == 0xbd)
            || !registers.get(command).is_empty();
        log.require(
            known,
            FRAMING,
            format_args!("unknown command {command:02x}h"),
        );
        self.open = known.then(|| (command, Vec::new()));
    }

    fn execute(&mut self, command: u8, data: &[u8], registers: &mut Registers, log: &mut Log) {
        let mut busy = Duration::ZERO;

        registers.write(command, data);
        match command {
            0x01 => {
                *self = Self {
                    hyperpixel: self.hyperpixel,
                    ..Self::default()
                };
                registers.reset();
                busy = ms(120);
            }
            0x10 => {
                self.slept_at = (self.awake || self.unseen)
                    .then_some(log.now)
                    .or(self.slept_at);
                (self.unseen, self.maybe_awake) = (false, false);
                self.awake = false;
                busy = ms(5);
            }
            0x11 => (self.awake, busy) = (true, ms(120)),
            0x28 | 0x29 => self.display_on = command == 0x29,
            0xe0 | 0xe1 => {
                let fits = data
                    .iter()
                    .zip(GAMMA_BITS)
                    .all(|(value, bits)| value >> bits == 0);
                log.require(
                    fits,
                    REGISTER_VALUE,
                    format_args!("a gamma entry is too wide: {}", hex(command, data)),
                );
            }
            _ => (),
        }
        self.busy = Some((command, log.now, busy));
    }
}

impl Logic for A035vl01 {
    fn receive(&mut self, word: u16, registers: &mut Registers, log: &mut Log) {
        let [is_parameter, byte] = word.to_be_bytes();

        match (is_parameter, &mut self.open) {
            (0, _) => self.begin(byte, registers, log),
            (_, Some((_, data))) => data.push(byte),
            (_, None) => log.require(
                self.joining,
                FRAMING,
                format_args!("parameter {byte:02x}h belongs to no command"),
            ),
        }
        if let Some((command, data)) = self.open.take_if(|(command, data)| {
            data.len() == registers.get(*command).len().max((*command == 0xbd).into())
        }) {
            self.execute(command, &data, registers, log);
        }
    }

    fn output(&self, registers: &Registers, _: Option<&Video>, _: Duration) -> Output {
        if !((self.awake || self.maybe_awake) && self.display_on) {
            return Output::Blank;
        }
        Output::Picture {
            flip_x: registers.bit(0x36, 6),
            flip_y: registers.bit(0x36, 7),
        }
    }

    fn check_video(&self, video: &Video, _: Format, registers: &Registers, log: &mut Log) {
        let Video { h, v, .. } = video;

        let (mhz, khz, hz) = if self.hyperpixel {
            (32.0, 34.8, 71.3)
        } else {
            (30.0, 31.3, 65.0)
        };

        video.require_size(DATASHEET.size, log);
        log.require_timing("DCLK in MHz", video.pixel_hz / 1e6, 20.0..=mhz);
        log.require_timing("the line rate in kHz", video.line_hz() / 1e3, 24.2..=khz);
        log.require_timing("the frame rate", video.frame_hz(), 50.0..=hz);
        log.require_timing("the line total", h.total(), 824.0..=956.0);
        log.require_timing("the frame total", v.total(), 486.0..=492.0);
        for part in [h.front, h.sync, h.back] {
            log.require_timing("a horizontal porch or sync", part, 2.0..=52.0);
        }
        for part in [v.front, v.sync, v.back] {
            log.require_timing("a vertical porch or sync", part, 2.0..=4.0);
        }

        // Sources disagree on the clock edge of a bare panel, so either passes there.
        log.require(
            !(self.hyperpixel && video.sample_rising),
            VIDEO_POLARITY,
            "the data changes at the falling clock edge",
        );
        video.require_polarity([false, false, true], log);
        if let (true, &[_, clocks, lines]) = (registers.bit(0xb1, 1), registers.get(0xb1)) {
            require_offset([h.lead(), v.lead()], [clocks.into(), lines.into()], log);
        }
    }

    fn stopping(&self, log: &mut Log) {
        log.require(
            !self.awake,
            SLEEP_ORDER,
            "reset or power-off with no sleep-in before it",
        );
        log.require_wait(
            self.slept_at,
            ms(70),
            SLEEP_WAIT,
            "from sleep-in to reset or power-off",
        );
    }

    fn without_video(&self, log: &mut Log) {
        log.require(
            !self.awake,
            CLOCK_STOPPED,
            "no pixel clock while out of sleep",
        );
        log.require(
            self.slept_at.is_none_or(|time| log.now >= time + ms(70)),
            SLEEP_WAIT,
            "video stopped within 70ms of sleep-in",
        );
    }

    fn abandon_command(&mut self) {
        self.open = None;
    }

    fn miss_word(&mut self) {
        self.joining = true;
        // Unless a parameter was due, it may have been sleep-in, sleep-out or display-on.
        if self.open.take().is_none() {
            (self.unseen, self.maybe_awake) = (true, true);
            (self.awake, self.display_on) = (false, true);
        }
    }

    fn wake(&mut self) {
        (self.awake, self.display_on) = (true, true);
    }

    fn join_late(&mut self) {
        (self.joining, self.unseen) = (true, true);
    }
}
