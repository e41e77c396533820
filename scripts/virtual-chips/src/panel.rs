// SPDX-License-Identifier: GPL-2.0

//! A panel at its pins: what all of them have in common.

pub mod a035qn01;
pub mod a035vl01;
pub mod datasheet;
pub mod nt39016;
pub mod pt035tn01;
mod rails;
pub mod registers;
mod serial;
pub mod video;

pub use rails::Supply;

use crate::rules::*;
use datasheet::{Datasheet, Logic, Output};
use rails::Rails;
use registers::Registers;
use serial::SerialPort;
use std::time::Duration;
use video::{Format, Video};

/// The panels that a board can have. A product comes before the panel that it is built around.
pub const PANELS: [&Datasheet; 4] = [
    &a035qn01::DATASHEET,
    &a035vl01::HYPERPIXEL,
    &a035vl01::DATASHEET,
    &pt035tn01::DATASHEET,
];

pub fn by_name(name: &str) -> Option<&'static Datasheet> {
    PANELS.into_iter().find(|sheet| sheet.name() == name)
}

/// A panel's pins, with their names in a waveform.
pub fn pins(sheet: &Datasheet) -> Vec<(Pin, &'static str)> {
    let signals = [
        (Pin::Sck, "sck"),
        (Pin::Sda, "sda"),
        (Pin::Cs, "cs"),
        (Pin::Reset, "reset"),
        (Pin::Backlight, "backlight"),
    ];
    let rails = sheet
        .rails
        .iter()
        .enumerate()
        .map(|(index, rail)| (Pin::Rail(index), rail.name));

    signals.into_iter().chain(rails).collect()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pin {
    Sck,
    Sda,
    Cs,
    Reset,
    Backlight,
    /// An index into the datasheet's rails.
    Rail(usize),
}

impl Pin {
    pub fn is_serial(self) -> bool {
        matches!(self, Self::Sck | Self::Sda | Self::Cs)
    }
}

/// Which of a panel's pins the board controls.
pub struct Connections {
    pub supplies: Vec<Supply>,
    pub reset: bool,
    pub backlight: bool,
    /// What the data lines carry, if a display controller is connected.
    pub format: Option<Format>,
}

pub struct Panel {
    pub sheet: &'static Datasheet,
    connections: Connections,
    logic: Box<dyn Logic>,
    pub registers: Registers,
    port: SerialPort,
    /// The byte with which the chip answers the selection that is under way.
    answer: Option<u8>,
    pub rails: Rails,
    pub reset_high: bool,
    pub lit: bool,
    pub video: Option<Video>,
    reset_at: Option<Duration>,
    running_at: Option<Duration>,
    last_word: Duration,
    showing_since: Option<Duration>,
    /// Whether the chip has been running since before the start, in a state that was not seen.
    inherited: bool,
    /// Whether commands come that are not seen, so that the chip's state is never known.
    pub unheard: bool,
}

impl Panel {
    pub fn new(sheet: &'static Datasheet, connections: Connections) -> Self {
        Self {
            sheet,
            logic: (sheet.logic)(Duration::ZERO),
            registers: Registers::new(sheet.reset_values),
            port: SerialPort::new(&sheet.serial),
            answer: None,
            rails: Rails::new(sheet, &connections.supplies),
            reset_high: !connections.reset,
            lit: !connections.backlight,
            connections,
            video: None,
            reset_at: None,
            running_at: None,
            last_word: Duration::ZERO,
            showing_since: None,
            inherited: false,
            unheard: false,
        }
    }

    /// Gives a pin the level that it has had since before the start.
    pub fn preset(&mut self, pin: Pin, level: bool) {
        match pin {
            Pin::Sck => self.port.sck = level,
            Pin::Sda => self.port.sda = level,
            Pin::Cs => self.port.preset_select(level),
            Pin::Reset => self.reset_high = level,
            Pin::Backlight => self.lit = level,
            Pin::Rail(index) => self.rails.preset(index, level),
        }
    }

    /// Takes a chip that is running after the presets as it is: `awake`, or in an unknown state.
    pub fn inherit(&mut self, awake: bool) {
        self.inherited = self.running();
        match (self.inherited, awake) {
            (true, true) => self.logic.wake(),
            (true, false) => self.logic.join_late(),
            (false, _) => (),
        }
    }

    /// Whether it has every rail, and is out of reset.
    pub fn running(&self) -> bool {
        self.rails.all_on() && self.reset_high
    }

    /// What the liquid crystal shows, lit or not.
    pub fn output(&self, now: Duration) -> Output {
        if !self.running() || (self.connections.format.is_some() && self.video.is_none()) {
            return Output::Blank;
        }
        self.logic.output(&self.registers, self.video.as_ref(), now)
    }

    pub fn level(&self, pin: Pin) -> bool {
        match pin {
            Pin::Sck => self.port.sck,
            Pin::Sda => self.port.sda,
            Pin::Cs => self.port.cs,
            Pin::Reset => self.reset_high,
            Pin::Backlight => self.lit,
            Pin::Rail(index) => self.rails.is_on(index),
        }
    }

    pub fn set(&mut self, pin: Pin, level: bool, log: &mut Log) {
        if self.level(pin) == level {
            return;
        }
        let was_running = self.running();

        match pin {
            Pin::Sck | Pin::Sda | Pin::Cs => {
                // Pins that a multiplexer takes or lets go move in any order.
                let word = if was_running {
                    self.port.set(pin, level, log)
                } else {
                    self.port.set_unjudged(pin, level, log.now)
                };
                if let Some(header) = self.port.header().filter(|_| was_running) {
                    self.answer = self.logic.answer(header, &self.registers);
                }
                let Some(word) = word else { return };

                self.receive(word, log);
            }
            Pin::Reset => self.set_reset(level, log),
            Pin::Backlight => self.lit = level,
            Pin::Rail(index) => {
                let name = self.sheet.rails[index].name;

                self.rails.set(index, level, log);
                log.require(
                    level || !(self.connections.reset && self.reset_high),
                    RESET_ORDER,
                    format_args!("{name} fell out of reset"),
                );
            }
        }

        if was_running != self.running() {
            if was_running {
                self.logic.stopping(log);
            }
            self.inherited = false;
            self.running_at = self.rails.powered_at.max(Some(log.now));
            self.logic = (self.sheet.logic)(log.now);
            self.registers.reset();
        }
        self.check(log);
    }

    /// The level that the chip itself puts on the data line. It changes as the clock falls.
    pub fn data_out(&self) -> Option<bool> {
        let bit = (self.port.bits + u32::from(!self.port.sck)).checked_sub(9)?;

        Some(self.answer?.checked_shl(bit)? & 0x80 != 0)
    }

    /// A measured rail has reached its voltage, or has discharged.
    pub fn settle(&mut self, index: usize, log: &mut Log) {
        self.rails.settle(index, log);
        if self.running_at == Some(rails::PENDING) {
            self.running_at = self.rails.powered_at;
        }
    }

    /// Whether the selection under way makes no words, because its start was not seen.
    pub fn skips_selection(&self) -> bool {
        self.port.partial
    }

    /// Bits have come that could not be read. If they were a `whole` word, its time is still judged.
    pub fn miss_word(&mut self, whole: bool, log: &mut Log) {
        if whole {
            self.require_recovery(log);
        }
        self.logic.miss_word();
        self.check(log);
    }

    pub fn set_video(&mut self, video: Option<Video>, log: &mut Log) {
        self.video = video;
        self.check(log);
    }

    /// A transfer has failed, so the command that it was part of may stay unfinished.
    pub fn abandon_command(&mut self) {
        self.logic.abandon_command();
    }

    /// The run is over.
    pub fn finish(&mut self, log: &mut Log) {
        log.require(!self.rails.draw_power(), LEFT_ON, "a rail is still up");
        log.require(
            !(self.lit && self.connections.backlight),
            LEFT_ON,
            "the backlight is still lit",
        );
    }

    fn receive(&mut self, word: u16, log: &mut Log) {
        self.last_word = log.now;
        log.require(
            self.running(),
            SERIAL_UNPOWERED,
            "a word arrived with no power, or in reset",
        );
        if self.running() {
            self.require_recovery(log);
            self.logic.receive(word, &mut self.registers, log);
        }
    }

    fn require_recovery(&self, log: &mut Log) {
        log.require_wait(
            self.running_at,
            self.sheet.reset_recovery,
            RESET_RECOVERY,
            "from reset to a command",
        );
    }

    fn set_reset(&mut self, high: bool, log: &mut Log) {
        self.reset_high = high;
        if high {
            log.require(
                self.rails.all_on(),
                RESET_ORDER,
                "reset was released before every rail was up",
            );
            log.require_wait(
                self.rails.powered_at,
                self.sheet.reset_after_power,
                RESET_HOLD,
                "of reset with power",
            );
            log.require_wait(
                self.reset_at,
                self.sheet.reset_pulse,
                RESET_HOLD,
                "of reset pulse",
            );
        } else {
            self.reset_at = Some(log.now);
            self.rails.last_fall = (Some(log.now), None);
        }
    }

    /// The rules that hold at every moment.
    fn check(&mut self, log: &mut Log) {
        // A boot loader's video is not seen either, until the kernel's takes over.
        self.inherited &= self.video.is_none();
        let unknown = self.running() && (self.inherited || self.unheard);
        let showing = unknown || self.output(log.now) != Output::Blank;

        self.showing_since = self.showing_since.or(Some(log.now)).filter(|_| showing);
        if self.running() && !unknown && self.connections.format.is_some() && self.video.is_none() {
            self.logic.without_video(log);
        }
        if self.lit && self.connections.backlight {
            log.require(showing, BACKLIGHT, "lit with no picture behind it");
            // Only the first is logged. Each later check would add one with a longer time.
            if !self.inherited && !log.violations.iter().any(|old| old.rule == BACKLIGHT) {
                log.require_wait(
                    self.showing_since,
                    self.sheet.backlight_delay,
                    BACKLIGHT,
                    "from the picture to the light",
                );
            }
        }

        // Registers may be wrong while they are being set up. The backlight says when that is over.
        let last_change = self.last_word.max(self.running_at.unwrap_or_default());
        let settled = if self.connections.backlight {
            self.lit
        } else {
            log.now > last_change + ms(200)
        };
        if let (Some(video), Some(format)) = (&self.video, self.connections.format) {
            if showing && settled && self.registers.scrambled.is_empty() {
                self.logic.check_video(video, format, &self.registers, log);
            }
        }
    }
}
