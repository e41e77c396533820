// SPDX-License-Identifier: GPL-2.0

//! The first Pimoroni HyperPixel, an A035VL01 that is run beyond its datasheet.
//!
//! The values are those of published software for that board. Source: field.

use super::*;
use a035vl01::{
    analog::{
        Analog,
        Gamma, //
    },
    Variant,
    H,
    V, //
};

pub(crate) const MODEL: Model = Model {
    compatible: c"pimoroni,hyperpixel",
    configure: |node| a035vl01::configure(node, &VARIANT),
    describe,
    ..a035vl01::MODEL
};

/// The datasheet's limits, widened just enough for the board's own mode.
const LIMITS: Limits = Limits {
    clock_hz: (a035vl01::LIMITS.clock_hz.0, 32_000_000),
    h: AxisLimits {
        rate_hz: (a035vl01::LIMITS.h.rate_hz.0, 34_800),
        ..a035vl01::LIMITS.h
    },
    v: AxisLimits {
        rate_hz: (a035vl01::LIMITS.v.rate_hz.0, 72),
        ..a035vl01::LIMITS.v
    },
};

const GAMMA: Gamma = [
    0x00, 0x04, 0x08, 0x0b, 0x0c, 0x11, 0x0d, 0x0e, 0x00, 0x04, 0x08, 0x13, 0x14, 0x2f, 0x29, 0x24,
];

/// The datasheet does not list this command.
const PRECHARGE: u8 = 0xbd;

const VARIANT: Variant = Variant {
    // 71.3 Hz.
    modes: &[Mode::new(&LIMITS, 32_000_000, H, V)],
    sample_rising: false,
    analog: Analog {
        // -285 mV.
        vcom: 0x6c,
        positive_gamma: GAMMA,
        negative_gamma: GAMMA,
        ..Analog::RECOMMENDED
    },
    extra: &[(PRECHARGE, &[0x02])],
};

fn describe(write: &Write, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match write.address {
        PRECHARGE => f.write_str(" no precharge"),
        _ => a035vl01::describe(write, f),
    }
}
