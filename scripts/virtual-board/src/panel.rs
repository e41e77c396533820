// SPDX-License-Identifier: GPL-2.0

//! A panel at its pins: what all of them have in common.

pub mod a035qn01;
pub mod a035vl01;
pub mod datasheet;
pub mod nt39016;
pub mod pt035tn01;
pub mod registers;
mod serial;
pub mod video;

use crate::rules::*;
use datasheet::{Chip, Datasheet, Output};
use registers::Registers;
use serial::Port;
use std::time::Duration;
use video::{Bus, Video};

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

/// What the board does with one rail.
#[derive(Clone, Copy, Default)]
pub struct Supply {
    /// Rails with the same switch move together. One with none is always up.
    pub switch: Option<usize>,
    pub microvolts: Option<i32>,
}

/// Which of a panel's pins the board controls.
pub struct Wiring {
    pub supplies: Vec<Supply>,
    pub reset: bool,
    pub backlight: bool,
    /// The data lines, if a display controller is connected.
    pub bus: Option<Bus>,
}

pub struct Panel {
    pub sheet: &'static Datasheet,
    wiring: Wiring,
    chip: Box<dyn Chip>,
    pub registers: Registers,
    port: Port,
    pub rails: Vec<bool>,
    pub reset_high: bool,
    pub lit: bool,
    pub video: Option<Video>,
    powered_at: Option<Duration>,
    reset_at: Option<Duration>,
    running_at: Option<Duration>,
    /// The last step of a power-down, and the switch that made it.
    last_fall: (Option<Duration>, Option<usize>),
    last_word: Duration,
    showing_since: Option<Duration>,
}

impl Panel {
    pub fn new(sheet: &'static Datasheet, wiring: Wiring) -> Self {
        Self {
            sheet,
            chip: (sheet.chip)(Duration::ZERO),
            registers: Registers::new(sheet.reset_values),
            port: Port::new(&sheet.serial),
            rails: wiring
                .supplies
                .iter()
                .map(|supply| supply.switch.is_none())
                .collect(),
            reset_high: !wiring.reset,
            lit: !wiring.backlight,
            wiring,
            video: None,
            powered_at: None,
            reset_at: None,
            running_at: None,
            last_fall: (None, None),
            last_word: Duration::ZERO,
            showing_since: None,
        }
    }

    pub fn powered(&self) -> bool {
        self.rails.iter().all(|&up| up)
    }

    /// Whether a rail that the board can switch is up.
    pub fn draws_power(&self) -> bool {
        self.rails
            .iter()
            .zip(&self.wiring.supplies)
            .any(|(&up, supply)| up && supply.switch.is_some())
    }

    fn running(&self) -> bool {
        self.powered() && self.reset_high
    }

    /// What the liquid crystal shows, lit or not.
    pub fn output(&self, now: Duration) -> Output {
        if !self.running() || (self.wiring.bus.is_some() && self.video.is_none()) {
            return Output::Blank;
        }
        self.chip.output(&self.registers, self.video.as_ref(), now)
    }

    pub fn level(&self, pin: Pin) -> bool {
        match pin {
            Pin::Sck => self.port.sck,
            Pin::Sda => self.port.sda,
            Pin::Cs => self.port.cs,
            Pin::Reset => self.reset_high,
            Pin::Backlight => self.lit,
            Pin::Rail(index) => self.rails[index],
        }
    }

    pub fn set(&mut self, pin: Pin, level: bool, log: &mut Log) {
        if self.level(pin) == level {
            return;
        }
        let was_running = self.running();

        match pin {
            Pin::Sck | Pin::Sda | Pin::Cs => {
                let Some(word) = self.port.set(pin, level, log) else {
                    return;
                };
                self.receive(word, log);
            }
            Pin::Reset => self.set_reset(level, log),
            Pin::Backlight => self.lit = level,
            Pin::Rail(index) => self.set_rail(index, level, log),
        }

        if was_running != self.running() {
            if was_running {
                self.chip.stopping(log);
            }
            self.running_at = Some(log.now);
            self.chip = (self.sheet.chip)(log.now);
            self.registers.reset();
        }
        self.check(log);
    }

    pub fn set_video(&mut self, video: Option<Video>, log: &mut Log) {
        self.video = video;
        self.check(log);
    }

    /// A transfer has failed, so the command that it was part of may stay unfinished.
    pub fn abandon_command(&mut self) {
        self.chip.abandon_command();
    }

    /// The run is over.
    pub fn finish(&mut self, log: &mut Log) {
        log.require(!self.draws_power(), LEFT_ON, "a rail is still up");
        log.require(
            !(self.lit && self.wiring.backlight),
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
            log.require_wait(
                self.running_at,
                self.sheet.reset_recovery,
                RESET_RECOVERY,
                "from reset to a command",
            );
            self.chip.receive(word, &mut self.registers, log);
        }
    }

    fn set_reset(&mut self, high: bool, log: &mut Log) {
        self.reset_high = high;
        if high {
            log.require(
                self.powered(),
                RESET_ORDER,
                "reset was released before every rail was up",
            );
            log.require_wait(
                self.powered_at,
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
            self.last_fall = (Some(log.now), None);
        }
    }

    fn set_rail(&mut self, index: usize, up: bool, log: &mut Log) {
        let (rail, supply) = (&self.sheet.rails[index], self.wiring.supplies[index]);
        let name = rail.name;

        for ((other, other_supply), &other_up) in self
            .sheet
            .rails
            .iter()
            .zip(&self.wiring.supplies)
            .zip(&self.rails)
        {
            if other_supply.switch.is_none() || other_supply.switch == supply.switch {
                continue;
            }
            log.require(
                !up || other.stage >= rail.stage || other_up,
                RAIL_ORDER,
                format_args!("{name} rose before {}", other.name),
            );
            log.require(
                up || other.stage <= rail.stage || !other_up,
                RAIL_ORDER,
                format_args!("{name} fell before {}", other.name),
            );
        }
        self.rails[index] = up;

        if up {
            self.powered_at = Some(log.now);
            if let Some(uv) = supply.microvolts {
                let ok = rail.millivolts.contains(&(uv.abs() / 1000));
                log.require(
                    ok,
                    RAIL_VOLTAGE,
                    format_args!("{name} got {uv} uV, outside {:?} mV", rail.millivolts),
                );
            }
        } else {
            log.require(
                !(self.wiring.reset && self.reset_high),
                RESET_ORDER,
                format_args!("{name} fell out of reset"),
            );
            if self.last_fall.1 != supply.switch {
                log.require_wait(
                    self.last_fall.0,
                    self.sheet.fall_gap,
                    RAIL_WAIT,
                    format_args!("before {name} fell"),
                );
            }
            self.last_fall = (Some(log.now), supply.switch);
        }
    }

    /// The rules that hold at every moment.
    fn check(&mut self, log: &mut Log) {
        let showing = self.output(log.now) != Output::Blank;

        self.showing_since = self.showing_since.or(Some(log.now)).filter(|_| showing);
        if self.running() && self.video.is_none() {
            self.chip.without_video(log);
        }
        if self.lit && self.wiring.backlight {
            log.require(showing, BACKLIGHT, "lit with no picture behind it");
            // Anything later would repeat the breach with another figure.
            if !log.violations.iter().any(|old| old.rule == BACKLIGHT) {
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
        let settled = if self.wiring.backlight {
            self.lit
        } else {
            log.now > last_change + ms(200)
        };
        if let (Some(video), Some(bus)) = (&self.video, self.wiring.bus) {
            if showing && settled && self.registers.scrambled.is_empty() {
                self.chip.check_video(video, bus, &self.registers, log);
            }
        }
    }
}
