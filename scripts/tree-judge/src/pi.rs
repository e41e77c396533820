// SPDX-License-Identifier: GPL-2.0

//! What a Raspberry Pi's firmware does to a tree, as Raspberry Pi documents it.

pub mod card;
pub mod clock;
mod config;
mod filters;
mod firmware;
mod image;
mod kernel;
mod line;
pub mod loader;
mod overlays;
pub mod parameters;
pub mod platform;
mod settings;
