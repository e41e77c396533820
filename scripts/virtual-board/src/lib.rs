// SPDX-License-Identifier: GPL-2.0

//! Runs the drivers under QEMU, and carries what they do on the pins to the virtual chips.

mod board;
mod control;
mod faults;
mod frame_buffer;
mod gpio;
mod guest;
mod imx6ul;
pub mod options;
mod pl110;
mod qemu;
pub mod run;
mod scratch;
mod screen;
mod virtio;
mod waveform;
