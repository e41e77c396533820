// SPDX-License-Identifier: GPL-2.0

//! A QEMU board whose panels and touch screens are imitated at their pins.
//!
//! These virtual chips are written from the datasheets, and share nothing with the drivers.

mod board;
pub mod capture;
mod control;
pub mod device_tree;
mod diagram;
mod faults;
mod frame_buffer;
mod gpio;
mod guest;
mod imx6ul;
pub mod options;
pub mod panel;
mod pl110;
mod qemu;
pub mod rules;
pub mod run;
mod screen;
pub mod tool;
pub mod touch;
pub mod verdict;
mod virtio;
mod waveform;
mod wiring;

/// The top of the checkout.
pub const TOP: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
