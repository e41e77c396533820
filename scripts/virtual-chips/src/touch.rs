// SPDX-License-Identifier: GPL-2.0

//! The touch screens.

pub mod adc;
pub mod capacitive;
pub mod ili210x;
pub mod resistive;

/// A position in panel pixels.
pub type Point = (u16, u16);
