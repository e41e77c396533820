// SPDX-License-Identifier: GPL-2.0

//! The A035VL01's voltages and gamma curves.

use crate::properties::Properties;
use kernel::{
    fmt,
    prelude::*, //
};

/// Every voltage moves by this much for one code.
const STEP_UV: i32 = 15_000;

/// This bit makes the panel take a voltage from the register, and not from its own memory.
pub(super) const FROM_REGISTER: u8 = 1 << 7;

/// How the codes of one voltage map to microvolts.
pub(crate) struct Scale {
    property: &'static CStr,
    min_uv: i32,
    max_uv: i32,
    /// The highest code, which is also the field's mask.
    top: u8,
    /// Whether the highest code is the lowest voltage.
    falling: bool,
}

impl Scale {
    const fn new(property: &'static CStr, mv: (i32, i32), top: u8) -> Self {
        Self {
            property,
            min_uv: mv.0 * 1000,
            max_uv: mv.1 * 1000,
            top,
            falling: mv.1 < 0,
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

        // For GVDD and NGVDD, every code up to 20h gives the same voltage.
        (uv + skip).max(self.min_uv).min(self.max_uv)
    }

    pub(super) fn describe(&self, code: u8, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_fmt(fmt!(" {}={}", self.property, self.decode(code)))
    }

    fn read(&self, properties: &Properties<'_>) -> Option<u8> {
        let (property, min_uv, max_uv) = (self.property, self.min_uv, self.max_uv);
        let uv = properties.int(property, min_uv, max_uv)?;
        let code = self.encode(uv);

        if code.is_none() {
            properties.refuse(
                property,
                fmt!("{uv} is not a multiple of {STEP_UV} in {min_uv}..{max_uv}"),
            );
        }
        code
    }
}

pub(crate) const VCOM: Scale = Scale::new(c"auo,vcom-microvolt", (-1905, 1905), 0xff);
pub(crate) const GVDD: Scale = Scale::new(c"auo,gvdd-microvolt", (2655, 6000), 0xff);
pub(crate) const GVSS: Scale = Scale::new(c"auo,gvss-microvolt", (105, 1050), 0x3f);
pub(crate) const NGVDD: Scale = Scale::new(c"auo,ngvdd-microvolt", (-6000, -2655), 0xff);
pub(crate) const NGVSS: Scale = Scale::new(c"auo,ngvss-microvolt", (-1050, -105), 0x3f);

pub(crate) type Gamma = [u8; 16];

const RECOMMENDED_GAMMA: Gamma = [
    0x00, 0x06, 0x0b, 0x0d, 0x0f, 0x13, 0x0d, 0x0d, 0x00, 0x04, 0x09, 0x13, 0x14, 0x2b, 0x26, 0x23,
];

/// Each entry that is wider than its field: its index, its value and its maximum.
pub(crate) fn gamma_breaches(curve: &Gamma) -> impl Iterator<Item = (u8, u8, u8)> + '_ {
    const MAXIMA: Gamma = [
        63, 63, 63, 31, 31, 31, 15, 15, 15, 15, 31, 31, 31, 63, 63, 63,
    ];

    (0..16)
        .zip(curve)
        .zip(&MAXIMA)
        .map(|((index, &value), &max)| (index, value, max))
        .filter(|(_, value, max)| value > max)
}

fn read_gamma(properties: &Properties<'_>, name: &'static CStr) -> Option<Gamma> {
    let curve = properties.bytes(name)?;

    for (index, value, max) in gamma_breaches(&curve) {
        properties.refuse(name, fmt!("{value} at index {index} is outside 0..{max}"));
    }
    Some(curve)
}

/// The code of each voltage, and the parameters of E0h and E1h.
pub(crate) struct Analog {
    pub(crate) vcom: u8,
    pub(crate) gvdd: u8,
    pub(crate) gvss: u8,
    pub(crate) ngvdd: u8,
    pub(crate) ngvss: u8,
    pub(crate) positive_gamma: Gamma,
    pub(crate) negative_gamma: Gamma,
    /// Whether the panel takes C5h, C6h and C7h from what the factory has stored in it.
    pub(crate) is_stored: [bool; 3],
}

impl Analog {
    /// The datasheet's values.
    pub(crate) const RECOMMENDED: Self = Self {
        vcom: 0x68,
        gvdd: 0xbd,
        gvss: 0x04,
        ngvdd: 0xbd,
        ngvss: 0x04,
        positive_gamma: RECOMMENDED_GAMMA,
        negative_gamma: RECOMMENDED_GAMMA,
        is_stored: [false; 3],
    };

    /// These values, with those that the node gives in their place.
    pub(super) fn with_properties(&self, properties: &Properties<'_>) -> Self {
        let stored = properties.flag(c"auo,factory-voltages");
        // A voltage that the node gives wins, for its whole register.
        let is_stored = |scales: &[&Scale]| {
            stored && !scales.iter().any(|scale| properties.has(scale.property))
        };

        Self {
            is_stored: [
                is_stored(&[&VCOM]),
                is_stored(&[&GVDD, &GVSS]),
                is_stored(&[&NGVDD, &NGVSS]),
            ],
            vcom: VCOM.read(properties).unwrap_or(self.vcom),
            gvdd: GVDD.read(properties).unwrap_or(self.gvdd),
            gvss: GVSS.read(properties).unwrap_or(self.gvss),
            ngvdd: NGVDD.read(properties).unwrap_or(self.ngvdd),
            ngvss: NGVSS.read(properties).unwrap_or(self.ngvss),
            positive_gamma: read_gamma(properties, c"auo,gamma-positive")
                .unwrap_or(self.positive_gamma),
            negative_gamma: read_gamma(properties, c"auo,gamma-negative")
                .unwrap_or(self.negative_gamma),
        }
    }

    /// The parameters of C5h, C6h and C7h.
    pub(super) fn voltages(&self) -> [[u8; 2]; 3] {
        let source = self
            .is_stored
            .map(|is_stored| if is_stored { 0 } else { FROM_REGISTER });

        [
            [source[0], self.vcom],
            [self.gvdd, source[1] | self.gvss],
            [self.ngvdd, source[2] | self.ngvss],
        ]
    }
}
