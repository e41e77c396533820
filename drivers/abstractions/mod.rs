// SPDX-License-Identifier: GPL-2.0

//! Safe wrappers over the C interfaces that the `kernel` crate lacks.
//!
//! This is the only place with `unsafe`. Each module compiles the subsystems that its Makefile
//! names. A resource that C allows only to a bound driver is requested through a bound device, and
//! is released at unbind.

#![allow(unsafe_code)]
// No one driver calls everything.
#![allow(dead_code)]

pub(crate) mod compat;
pub(crate) mod debugfs;
pub(crate) mod device;
pub(crate) mod gpio;
mod managed;
pub(crate) mod of;
pub(crate) mod pm;
pub(crate) mod reboot;
pub(crate) mod regulator;
pub(crate) mod retry;
pub(crate) mod time;
pub(crate) mod timer;

#[cfg(uses_display)]
pub(crate) mod backlight;
#[cfg(uses_display)]
pub(crate) mod display;
#[cfg(uses_display)]
pub(crate) mod panel;
#[cfg(uses_display)]
pub(crate) mod pinctrl;
#[cfg(uses_display)]
pub(crate) mod spi;

#[cfg(uses_follower)]
pub(crate) mod follower;
#[cfg(uses_i2c)]
pub(crate) mod i2c;
#[cfg(uses_iio)]
pub(crate) mod iio;
#[cfg(uses_input)]
pub(crate) mod input;
#[cfg(uses_input)]
pub(crate) mod irq;
#[cfg(uses_kunit)]
pub(crate) mod kunit;

#[allow(
    unknown_lints,
    clippy::all,
    clippy::as_underscore,
    clippy::cast_lossless,
    clippy::indexing_slicing,
    clippy::ptr_as_ptr,
    clippy::ref_as_ptr,
    clippy::undocumented_unsafe_blocks,
    improper_ctypes,
    missing_docs,
    non_camel_case_types,
    non_snake_case,
    non_upper_case_globals,
    unnecessary_transmutes,
    unreachable_pub,
    unsafe_op_in_unsafe_fn
)]
mod bindings {
    pub use kernel::bindings::*;

    include!(env!("ABSTRACTIONS_BINDINGS"));
}
