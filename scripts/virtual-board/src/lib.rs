// SPDX-License-Identifier: GPL-2.0

//! A QEMU board whose panels and touch screens are modelled at their pins.
//!
//! The models are written from the datasheets, and share nothing with the drivers.

mod board;
mod control;
pub mod device_tree;
mod faults;
mod gpio;
pub mod panel;
mod qemu;
pub mod rules;
pub mod run;
mod scanout;
mod screen;
pub mod touch;
mod virtio;
mod waveform;
mod wiring;

/// The top of the checkout.
pub const TOP: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
