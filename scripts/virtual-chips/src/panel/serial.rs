// SPDX-License-Identifier: GPL-2.0

//! The three-wire serial port: mode 3, most significant bit first.

use super::datasheet::Serial;
use super::Pin;
use crate::rules::*;
use std::time::Duration;

pub struct SerialPort {
    limits: &'static Serial,
    pub sck: bool,
    pub sda: bool,
    pub cs: bool,
    shift: u32,
    pub bits: u32,
    cs_moved: Option<Duration>,
    last_rise: Option<Duration>,
    /// Whether the selection under way began unseen, so that its bits make no words.
    pub partial: bool,
}

impl SerialPort {
    pub fn new(limits: &'static Serial) -> Self {
        Self {
            limits,
            sck: true,
            sda: false,
            cs: true,
            shift: 0,
            bits: 0,
            cs_moved: None,
            last_rise: None,
            partial: false,
        }
    }

    /// Gives select a level without an edge. The selection under way makes no more words.
    pub fn preset_select(&mut self, high: bool) {
        (self.cs, self.partial) = (high, !high);
        (self.bits, self.last_rise) = (0, None);
    }

    /// Takes an edge that the chip is in no state to judge. The bits are still counted.
    pub fn set_unjudged(&mut self, pin: Pin, level: bool, now: Duration) -> Option<u16> {
        let mut log = Log::default();

        log.now = now;
        self.set(pin, level, &mut log)
    }

    /// Takes an edge, and returns the word that it completes.
    pub fn set(&mut self, pin: Pin, level: bool, log: &mut Log) -> Option<u16> {
        match pin {
            Pin::Sda => self.sda = level,
            Pin::Sck => {
                self.sck = level;
                if level && !self.cs && !self.partial {
                    return self.sample(log);
                }
            }
            _ => self.select(level, log),
        }
        None
    }

    /// The first byte of a selection, once just that much has come.
    pub fn header(&self) -> Option<u8> {
        (self.bits == 8).then_some(self.shift as u8)
    }

    fn sample(&mut self, log: &mut Log) -> Option<u16> {
        let limits = self.limits;

        log.require_wait(
            self.cs_moved,
            limits.select_margin,
            SERIAL_TIMING,
            "from select to the clock",
        );
        log.require_wait(
            self.last_rise.replace(log.now),
            limits.cycle,
            SERIAL_TIMING,
            "of clock cycle",
        );
        self.shift = (self.shift << 1) | u32::from(self.sda);
        self.bits += 1;

        (self.bits % limits.word_bits == 0).then(|| std::mem::take(&mut self.shift) as u16)
    }

    fn select(&mut self, high: bool, log: &mut Log) {
        let (limits, bits) = (self.limits, std::mem::take(&mut self.bits));

        if high {
            let whole =
                bits % limits.word_bits == 0 && (limits.streams || bits <= limits.word_bits);

            log.require(
                whole,
                FRAMING,
                format_args!(
                    "a selection of {bits} bits, with words of {}",
                    limits.word_bits
                ),
            );
            log.require_wait(
                self.last_rise.take(),
                limits.select_margin,
                SERIAL_TIMING,
                "from the clock to deselect",
            );
        } else {
            log.require(self.sck, FRAMING, "selected while the clock was low");
            log.require_wait(
                self.cs_moved,
                limits.gap,
                SERIAL_TIMING,
                "between selections",
            );
        }
        self.cs = high;
        self.partial = false;
        self.shift = 0;
        self.cs_moved = Some(log.now);
    }
}
