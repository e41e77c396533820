// SPDX-License-Identifier: GPL-2.0

//! Panels and touch screens that are imitated at their pins, and the rules that they enforce.
//!
//! These virtual chips are written from the datasheets, and share nothing with the drivers.

pub mod diagram;
pub mod panel;
pub mod rules;
pub mod touch;
pub mod verdict;
