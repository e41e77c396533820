// SPDX-License-Identifier: GPL-2.0

//! The A035VL01's touch controller, and its relative that mainline's `auo-pixcir-ts` drives.

use super::Point;
use crate::rules::*;
use std::time::Duration;

/// Where a chip keeps things.
pub struct Map {
    /// The low and the high byte of X1, Y1, X2 and Y2.
    coordinates: [(usize, usize); 4],
    /// X sensitivity. Y sensitivity follows it.
    sensitivity: usize,
    /// The interrupt setting. The pulse width and the power mode follow it.
    interrupt: usize,
    /// The first Y channel and the first X channel.
    raw: (usize, usize),
}

pub const A035VL01: Map = Map {
    coordinates: [(0x40, 0x44), (0x41, 0x45), (0x42, 0x46), (0x43, 0x47)],
    sensitivity: 0x67,
    interrupt: 0x6e,
    raw: (0x00, 0x10),
};

pub const PIXCIR: Map = Map {
    coordinates: [(0, 1), (2, 3), (4, 5), (6, 7)],
    sensitivity: 0x6f,
    interrupt: 0x71,
    raw: (0x4f, 0x2b),
};

/// Our own choice: what a channel reads under a finger, and elsewhere.
const FINGER: u8 = 200;
const BASELINE: u8 = 10;
/// Our own choice: the unit of the pulse width.
const PULSE_UNIT: Duration = us(100);

const ACTIVE: u8 = 0;
const SLEEP: u8 = 1;

pub struct Controller {
    map: &'static Map,
    powered: bool,
    registers: [u8; 256],
    pointer: u8,
    pub fingers: Vec<Point>,
    /// The corners that the last scan found.
    corners: [u16; 4],
    last_scan: Duration,
    last_touch: Duration,
    pulse_end: Option<Duration>,
    /// Whether the host has read the coordinates since they last changed.
    pub collected: bool,
}

impl Controller {
    pub fn new(map: &'static Map, powered: bool) -> Self {
        let mut registers = [0; 256];

        registers[map.interrupt..][..3].copy_from_slice(&[0x0c, 0x05, 0xa0]);
        Self {
            map,
            powered,
            registers,
            pointer: 0,
            fingers: Vec::new(),
            corners: [0; 4],
            last_scan: Duration::ZERO,
            last_touch: Duration::ZERO,
            pulse_end: None,
            collected: true,
        }
    }

    /// Any change of power makes the chip forget its registers.
    pub fn set_power(&mut self, on: bool) {
        if on != self.powered {
            *self = Self {
                fingers: std::mem::take(&mut self.fingers),
                ..Self::new(self.map, on)
            };
        }
    }

    pub fn glitch_power(&mut self) {
        self.set_power(!self.powered);
        self.set_power(!self.powered);
    }

    fn setting(&self) -> u8 {
        self.registers[self.map.interrupt]
    }

    fn power(&self) -> u8 {
        self.registers[self.map.interrupt + 2]
    }

    pub fn state(&self) -> &'static str {
        match self.power() & 3 {
            _ if !self.powered => "off",
            ACTIVE => "active",
            SLEEP => "sleep",
            _ => "deep-sleep",
        }
    }

    /// The two sensitivities, the interrupt setting, the pulse width and the power mode.
    pub fn settings(&self) -> String {
        let sensitivities = &self.registers[self.map.sensitivity..][..2];
        let modes = &self.registers[self.map.interrupt..][..3];
        let all = sensitivities.iter().chain(modes);

        Vec::from_iter(all.map(|value| format!("{value:02x}"))).join(",")
    }

    /// The level of the interrupt pin.
    pub fn line(&self) -> bool {
        let asserted = match self.setting() & 0b1011 {
            0b1000 | 0b1001 => self.pulse_end.is_some(),
            0b1010 => self.corners != [0; 4],
            _ => false,
        };

        self.powered && asserted == (self.setting() & 0b100 != 0)
    }

    pub fn end_pulse(&mut self) {
        self.pulse_end = None;
    }

    pub fn tick(&mut self, now: Duration) {
        let period = if self.power() & 3 == ACTIVE {
            us(16_667)
        } else {
            ms(100)
        };

        if self.pulse_end.take_if(|end| *end <= now).is_none() && now >= self.last_scan + period {
            self.scan(now);
        }
    }

    pub fn scan(&mut self, now: Duration) {
        if !self.powered || self.power() & 3 > SLEEP {
            return;
        }
        let felt = self.registers[self.map.sensitivity..][..2]
            .iter()
            .all(|&least| FINGER > least);
        let corners = match self.fingers[..] {
            [(x, y)] if felt => [x, y, 0, 0],
            [(x1, y1), (x2, y2)] if felt => [x1.min(x2), y1.min(y2), x1.max(x2), y1.max(y2)],
            _ => [0; 4],
        };
        let changed = std::mem::replace(&mut self.corners, corners) != corners;

        self.last_scan = now;
        self.collected &= !changed;
        self.store();
        if changed || self.setting() & 3 == 0 {
            self.pulse_end = Some(now + PULSE_UNIT * self.registers[self.map.interrupt + 1].into());
        }

        let power = &mut self.registers[self.map.interrupt + 2];
        if corners != [0; 4] {
            self.last_touch = now;
            *power &= !3;
        } else if *power & 0b100 != 0 && now >= self.last_touch + ms((*power >> 4).into()) {
            *power |= SLEEP;
        }
    }

    fn store(&mut self) {
        for ((low, high), value) in self.map.coordinates.into_iter().zip(self.corners) {
            [self.registers[low], self.registers[high]] = value.to_le_bytes();
        }

        let (y_first, x_first) = self.map.raw;
        for (first, channels) in [(y_first, 8), (x_first, 14)] {
            (0..channels).for_each(|channel| self.registers[first + 2 * channel] = BASELINE);
        }
        for &(x, y) in &self.fingers {
            self.registers[x_first + 2 * (usize::from(x) * 14 / 800)] = FINGER;
            self.registers[y_first + 2 * (usize::from(y) * 8 / 480)] = FINGER;
        }
    }

    /// One I2C write. Returns whether the chip acknowledges it.
    pub fn write(&mut self, bytes: &[u8], log: &mut Log) -> bool {
        let (true, [first, data @ ..]) = (self.powered, bytes) else {
            return self.powered;
        };
        let Map {
            sensitivity,
            interrupt,
            ..
        } = *self.map;

        self.pointer = *first;
        for &byte in data {
            let at = usize::from(self.pointer);
            let writable = (sensitivity..sensitivity + 2).contains(&at)
                || (interrupt..interrupt + 3).contains(&at);
            let reserved = at == interrupt + 2 && byte & 3 == 3;

            log.require(
                writable && !reserved,
                TOUCH_REGISTER,
                format_args!("{byte:02x}h was written to {at:02x}h"),
            );
            self.registers[at] = byte;
            self.pointer = self.pointer.wrapping_add(1);
        }
        true
    }

    /// One I2C read. Returns whether the chip acknowledges it.
    pub fn read(&mut self, bytes: &mut [u8]) -> bool {
        self.collected |= usize::from(self.pointer) == self.map.coordinates[0].0;
        for byte in bytes {
            *byte = self.registers[usize::from(self.pointer)];
            self.pointer = self.pointer.wrapping_add(1);
        }
        self.powered
    }
}
