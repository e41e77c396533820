// SPDX-License-Identifier: GPL-2.0

//! The A035VL01's voltages and gamma curves.

use crate::abstractions::properties::Properties;
use kernel::{
    fmt,
    prelude::*, //
};

/// Every voltage moves by this much for one code.
const STEP_UV: i32 = 15_000;

/// Set beside a voltage, this takes it from the register and not from the panel's memory.
const FROM_REGISTER: u8 = 1 << 7;

/// How the codes of one voltage map to microvolts.
pub(crate) struct Scale {
    property: &'static CStr,
    min_uv: i32,
    max_uv: i32,
    /// The highest code, which is also the field's mask.
    top: u8,
    /// Whether the highest code is the lowest voltage.
    falling: bool,
    /// The datasheet's recommended code.
    recommended: u8,
}

impl Scale {
    const fn new(property: &'static CStr, mv: (i32, i32), top: u8, recommended: u8) -> Self {
        Self {
            property,
            min_uv: mv.0 * 1000,
            max_uv: mv.1 * 1000,
            top,
            falling: mv.1 < 0,
            recommended,
        }
    }

    /// The code for `uv`, if there is one.
    pub(crate) fn encode(&self, uv: i32) -> Option<u8> {
        // Where codes share a voltage, the highest is the one next to the rest of the scale.
        (0..=self.top).rev().find(|&code| self.decode(code) == uv)
    }

    pub(crate) fn decode(&self, code: u8) -> i32 {
        let below_top = i32::from(self.top - (code & self.top)) * STEP_UV;
        let uv = if self.falling {
            self.min_uv + below_top
        } else {
            self.max_uv - below_top
        };
        // The one scale that crosses zero, VCOM, has two codes for it.
        let skip = if uv < 0 && self.max_uv > 0 && self.min_uv < 0 {
            STEP_UV
        } else {
            0
        };

        // GVDD and NGVDD are flat from 20h down.
        (uv + skip).max(self.min_uv).min(self.max_uv)
    }

    pub(super) fn describe(&self, code: u8, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_fmt(fmt!(" {}={}", self.property, self.decode(code)))
    }

    fn read(&self, properties: &Properties<'_>) -> Result<u8> {
        let Some(uv) = properties.int(self.property, self.min_uv, self.max_uv)? else {
            return Ok(self.recommended);
        };

        self.encode(uv).ok_or_else(|| {
            properties.refuse(
                self.property,
                fmt!(
                    "{uv} is not a multiple of {STEP_UV} in {}..{}",
                    self.min_uv,
                    self.max_uv
                ),
            )
        })
    }
}

pub(crate) const VCOM: Scale = Scale::new(c"auo,vcom-microvolt", (-1905, 1905), 0xff, 0x68);
pub(crate) const GVDD: Scale = Scale::new(c"auo,gvdd-microvolt", (2655, 6000), 0xff, 0xbd);
pub(crate) const GVSS: Scale = Scale::new(c"auo,gvss-microvolt", (105, 1050), 0x3f, 0x04);
pub(crate) const NGVDD: Scale = Scale::new(c"auo,ngvdd-microvolt", (-6000, -2655), 0xff, 0xbd);
pub(crate) const NGVSS: Scale = Scale::new(c"auo,ngvss-microvolt", (-1050, -105), 0x3f, 0x04);

pub(crate) type Gamma = [u8; 16];

const RECOMMENDED_GAMMA: Gamma = [
    0x00, 0x06, 0x0b, 0x0d, 0x0f, 0x13, 0x0d, 0x0d, 0x00, 0x04, 0x09, 0x13, 0x14, 0x2b, 0x26, 0x23,
];

/// The first entry that is wider than its field: its index, its value and its maximum.
pub(crate) fn gamma_breach(curve: &Gamma) -> Option<(u8, u8, u8)> {
    const MAXIMA: Gamma = [
        63, 63, 63, 31, 31, 31, 15, 15, 15, 15, 31, 31, 31, 63, 63, 63,
    ];

    (0..16)
        .zip(curve)
        .zip(&MAXIMA)
        .map(|((index, &value), &max)| (index, value, max))
        .find(|(_, value, max)| value > max)
}

fn read_gamma(properties: &Properties<'_>, name: &CStr) -> Result<Gamma> {
    let curve = properties.bytes(name)?.unwrap_or(RECOMMENDED_GAMMA);

    match gamma_breach(&curve) {
        Some((index, value, max)) => {
            Err(properties.refuse(name, fmt!("{value} at index {index} is outside 0..{max}")))
        }
        None => Ok(curve),
    }
}

/// The parameters of C5h, C6h, C7h, E0h and E1h.
pub(crate) struct Analog {
    pub(crate) vcom: [u8; 2],
    pub(crate) positive_reference: [u8; 2],
    pub(crate) negative_reference: [u8; 2],
    pub(crate) positive_gamma: Gamma,
    pub(crate) negative_gamma: Gamma,
}

impl Analog {
    pub(super) fn read(properties: &Properties<'_>) -> Result<Self> {
        Ok(Self {
            vcom: [FROM_REGISTER, VCOM.read(properties)?],
            positive_reference: [
                GVDD.read(properties)?,
                FROM_REGISTER | GVSS.read(properties)?,
            ],
            negative_reference: [
                NGVDD.read(properties)?,
                FROM_REGISTER | NGVSS.read(properties)?,
            ],
            positive_gamma: read_gamma(properties, c"auo,gamma-positive")?,
            negative_gamma: read_gamma(properties, c"auo,gamma-negative")?,
        })
    }
}
