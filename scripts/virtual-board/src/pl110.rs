// SPDX-License-Identifier: GPL-2.0

//! Plays the PL110 display controller and its ICST307 clock, whose registers are guest memory.

use crate::frame_buffer::FrameBuffer;
use anyhow::{bail, Result};
use virtual_chips::panel::video::{Scan, Video};
use vm_memory::{Bytes, GuestAddress, GuestMemoryMmap};

/// As in `dts/virtual/board.dtsi`.
const CONTROLLER: u64 = 0x5fe0_0000;
const CLOCK: u64 = 0x5fe0_1000;
/// Where the lab module puts the rate, for a kernel that has no driver for that clock.
const PLAIN_CLOCK: u64 = CLOCK + 8;
const REFERENCE_HZ: f64 = 24e6;

const FRAME_BASE: u64 = CONTROLLER + 0x10;
const CONTROL: u64 = CONTROLLER + 0x1c;

/// Gives the field of a register with the given lowest bit and width.
pub fn register(memory: &GuestMemoryMmap, address: u64) -> impl Fn(u32, u32) -> u32 {
    let value: u32 = memory.read_obj(GuestAddress(address)).unwrap_or(0);

    move |low, width| (value >> low) & (u32::MAX >> (32 - width))
}

/// The signal, if the controller is enabled and powered.
pub fn video(memory: &GuestMemoryMmap) -> Option<Video> {
    let [control, h, v, signals, clock] =
        [CONTROL, CONTROLLER, CONTROLLER + 4, CONTROLLER + 8, CLOCK].map(|at| register(memory, at));
    let output_divider = [10, 2, 8, 4, 5, 7, 3, 6][clock(16, 3) as usize];
    let divider = if signals(26, 1) == 1 {
        1
    } else {
        ((signals(27, 5) << 5) | signals(0, 5)) + 2
    };

    let source_hz = match register(memory, PLAIN_CLOCK)(0, 32) {
        0 => {
            REFERENCE_HZ * f64::from(2 * (clock(0, 9) + 8))
                / f64::from((clock(9, 7) + 2) * output_divider)
        }
        hz => hz.into(),
    };

    (control(0, 1) & control(11, 1) == 1).then(|| Video {
        pixel_hz: source_hz / f64::from(divider),
        h: Scan {
            active: (h(2, 6) + 1) * 16,
            sync: h(8, 8) + 1,
            front: h(16, 8) + 1,
            back: h(24, 8) + 1,
        },
        v: Scan {
            active: v(0, 10) + 1,
            sync: v(10, 6) + 1,
            front: v(16, 8),
            back: v(24, 8),
        },
        active_high: [12, 11, 14].map(|inverted| signals(inverted, 1) == 0),
        sample_rising: signals(13, 1) == 1,
    })
}

/// Where the pixels being sent lie, and how.
pub fn frame_buffer(memory: &GuestMemoryMmap) -> Result<FrameBuffer> {
    let control = register(memory, CONTROL);
    let (size, widths) = match (control(1, 3), control(17, 2)) {
        (4, 1) => (2, [5, 5, 5]),
        (4, 2) => (2, [5, 6, 5]),
        (5, _) => (4, [8, 8, 8]),
        (6, _) => (3, [8, 8, 8]),
        (7, _) => (2, [4, 4, 4]),
        other => bail!("the display controller is in the unknown pixel format {other:?}"),
    };

    Ok(FrameBuffer {
        address: register(memory, FRAME_BASE)(0, 32),
        size,
        widths,
        red_is_low: control(8, 1) == 1,
    })
}
