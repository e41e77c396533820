// SPDX-License-Identifier: GPL-2.0

//! Reads an event device as a pointer.

use std::fs::File;
use std::io::{self, BufReader, Read};

/// The state at a `SYN_REPORT`.
pub struct Frame {
    pub microseconds: u64,
    pub touch: Option<(i32, i32)>,
}

/// Calls `each` for every frame, until an error.
pub fn read(device: &str, mut each: impl FnMut(Frame) -> io::Result<()>) -> io::Result<()> {
    const SYN_REPORT: (u32, u32) = (0, 0);
    const SYN_DROPPED: (u32, u32) = (0, 3);
    const BTN_TOUCH: (u32, u32) = (1, 0x14a);
    const ABS_X: (u32, u32) = (3, 0);
    const ABS_Y: (u32, u32) = (3, 1);

    let mut file = BufReader::new(File::open(device)?);
    let (mut down, mut x, mut y) = (false, 0, 0);
    // The guest is a 32-bit one, where `struct input_event` is four words.
    let mut word = || {
        let mut bytes = [0; 4];
        file.read_exact(&mut bytes)
            .map(|()| u32::from_le_bytes(bytes))
    };

    loop {
        let microseconds = u64::from(word()?) * 1_000_000 + u64::from(word()?);
        let (kind, value) = (word()?, word()? as i32);

        match (kind & 0xffff, kind >> 16) {
            SYN_REPORT => each(Frame {
                microseconds,
                touch: down.then_some((x, y)),
            })?,
            SYN_DROPPED => eprintln!("events were dropped"),
            BTN_TOUCH => down = value != 0,
            ABS_X => x = value,
            ABS_Y => y = value,
            _ => (),
        }
    }
}
