// SPDX-License-Identifier: GPL-2.0

//! Reads an event device as a pointer.

use evdev::raw_stream::RawDevice;
use evdev::{AbsoluteAxisCode as Axis, EventSummary, KeyCode, SynchronizationCode as Syn};
use std::io;
use std::time::UNIX_EPOCH;

/// The state at a `SYN_REPORT`.
pub struct Frame {
    pub microseconds: u128,
    pub touch: Option<(i32, i32)>,
}

/// Whether a finger is down, and its last position. Events only bring what changes from these.
fn current(device: &RawDevice) -> io::Result<(bool, i32, i32)> {
    let axes = device.get_abs_state()?;
    let [x, y] = [Axis::ABS_X, Axis::ABS_Y].map(|axis| axes[usize::from(axis.0)].value);

    Ok((device.get_key_state()?.contains(KeyCode::BTN_TOUCH), x, y))
}

/// Calls `each` for every frame, until an error.
pub fn read(path: &str, mut each: impl FnMut(Frame) -> io::Result<()>) -> io::Result<()> {
    let mut device = RawDevice::open(path)?;
    let (mut down, mut x, mut y) = current(&device)?;

    loop {
        let events: Vec<_> = device.fetch_events()?.collect();

        for event in events {
            let time = event.timestamp().duration_since(UNIX_EPOCH);

            match event.destructure() {
                EventSummary::Synchronization(_, Syn::SYN_REPORT, _) => each(Frame {
                    microseconds: time.unwrap_or_default().as_micros(),
                    touch: down.then_some((x, y)),
                })?,
                EventSummary::Synchronization(_, Syn::SYN_DROPPED, _) => {
                    eprintln!("events were dropped");
                    (down, x, y) = current(&device)?;
                }
                EventSummary::Key(_, KeyCode::BTN_TOUCH, value) => down = value != 0,
                EventSummary::AbsoluteAxis(_, Axis::ABS_X, value) => x = value,
                EventSummary::AbsoluteAxis(_, Axis::ABS_Y, value) => y = value,
                _ => (),
            }
        }
    }
}
