// SPDX-License-Identifier: GPL-2.0

//! The video signal that reaches a panel.

use crate::rules::*;
use std::fmt;

/// How the data lines are wired, and what the board sends on them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Parallel,
    SerialRgb,
    Bt601,
    Bt656,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Scan {
    pub active: u32,
    pub front: u32,
    pub sync: u32,
    pub back: u32,
}

impl Scan {
    /// From the sync edge to the first data.
    pub fn lead(&self) -> u32 {
        self.sync + self.back
    }

    pub fn total(&self) -> u32 {
        self.lead() + self.active + self.front
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Video {
    pub pixel_hz: f64,
    pub h: Scan,
    pub v: Scan,
    /// Whether HSYNC, VSYNC and DE are active high.
    pub active_high: [bool; 3],
    /// Whether the data is steady at the rising clock edge.
    pub sample_rising: bool,
}

impl Video {
    pub fn line_hz(&self) -> f64 {
        self.pixel_hz / f64::from(self.h.total())
    }

    pub fn frame_hz(&self) -> f64 {
        self.line_hz() / f64::from(self.v.total())
    }

    pub fn require_size(&self, size: (u32, u32), log: &mut Log) {
        let seen = (self.h.active, self.v.active);

        log.require(
            seen == size,
            VIDEO_TIMING,
            format_args!("the picture is {seen:?}, not {size:?}"),
        );
    }

    pub fn require_polarity(&self, active_high: [bool; 3], log: &mut Log) {
        for ((name, seen), wanted) in ["HSYNC", "VSYNC", "DE"]
            .iter()
            .zip(self.active_high)
            .zip(active_high)
        {
            log.require(
                seen == wanted,
                VIDEO_POLARITY,
                format_args!("{name} is active {}", level(seen)),
            );
        }
    }

    pub fn require_rising_edge(&self, log: &mut Log) {
        log.require(
            self.sample_rising,
            VIDEO_POLARITY,
            "the data changes at the rising clock edge",
        );
    }
}

/// Requires that the data starts where a chip that counts from the sync edges expects it.
pub fn require_offset(seen: [u32; 2], expected: [i32; 2], log: &mut Log) {
    for ((unit, seen), expected) in ["clocks", "lines"].iter().zip(seen).zip(expected) {
        log.require(
            seen as i32 == expected,
            VIDEO_OFFSET,
            format_args!("data starts after {seen} {unit}, but the panel counts {expected}"),
        );
    }
}

fn level(high: bool) -> &'static str {
    if high {
        "high"
    } else {
        "low"
    }
}

impl fmt::Display for Video {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [hsync, vsync, de] = self.active_high.map(level);
        let edge = if self.sample_rising {
            "rising"
        } else {
            "falling"
        };

        write!(f, "{:.0} kHz", self.pixel_hz / 1e3)?;
        for Scan {
            active,
            front,
            sync,
            back,
        } in [self.h, self.v]
        {
            write!(f, " {active}/{front}/{sync}/{back}")?;
        }
        write!(f, " hsync {hsync} vsync {vsync} de {de} {edge}")
    }
}
