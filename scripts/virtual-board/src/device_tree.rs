// SPDX-License-Identifier: GPL-2.0

//! From the user's files to the device tree that boots.

mod carry;
pub mod claims;
pub mod compose;
pub mod hosts;
mod pi;
pub mod pin_states;
pub mod source;
pub mod text;
pub mod tree;
pub mod validate;
