// SPDX-License-Identifier: GPL-2.0

//! GPIO consumers.
//!
//! C header: [`include/linux/gpio/consumer.h`](srctree/include/linux/gpio/consumer.h)

use super::{
    bindings,
    device, //
};
use core::ptr::NonNull;
use kernel::{
    device::Device,
    error::{
        from_err_ptr,
        to_result, //
    },
    prelude::*, //
};

/// What a line does when it is requested.
pub(crate) enum Initial {
    /// Driven to its active level.
    Asserted,
    /// Not driven.
    Floating,
}

/// A requested GPIO line. Levels are logical, and every call may sleep.
///
/// # Invariants
///
/// The pointer came from `gpiod_get_optional()` and has not been put.
pub(crate) struct Line(NonNull<bindings::gpio_desc>);

// SAFETY: gpiolib lets any thread use and free a descriptor.
unsafe impl Send for Line {}

impl Line {
    /// Requests `<name>-gpios` during probe, if the device has that property.
    pub(crate) fn get(dev: &Device, name: &CStr, initial: Initial) -> Result<Option<Self>> {
        let flags = match initial {
            Initial::Asserted => bindings::gpiod_flags_GPIOD_OUT_HIGH,
            Initial::Floating => bindings::gpiod_flags_GPIOD_IN,
        };
        // SAFETY: `dev` and `name` are valid for the call; gpiolib copies the label.
        let desc =
            unsafe { bindings::gpiod_get_optional(device::as_raw(dev), name.as_char_ptr(), flags) };
        let desc = from_err_ptr(desc).map_err(|e| device::cannot_get(dev, e, name, "-gpios"))?;

        // INVARIANT: What is neither an error nor null is a requested line.
        Ok(NonNull::new(desc).map(Self))
    }

    /// Sets the level of a line that is already driven.
    pub(crate) fn set(&mut self, active: bool) -> Result {
        // SAFETY: The line is requested, by the type invariant.
        to_result(unsafe { bindings::gpiod_set_value_cansleep(self.0.as_ptr(), active.into()) })
    }

    /// Starts to drive the line.
    pub(crate) fn drive(&mut self, active: bool) -> Result {
        // SAFETY: The line is requested, by the type invariant.
        to_result(unsafe { bindings::gpiod_direction_output(self.0.as_ptr(), active.into()) })
    }

    /// Stops driving the line.
    pub(crate) fn float(&mut self) -> Result {
        // SAFETY: The line is requested, by the type invariant.
        to_result(unsafe { bindings::gpiod_direction_input(self.0.as_ptr()) })
    }
}

impl Drop for Line {
    fn drop(&mut self) {
        // SAFETY: The line is requested, by the type invariant, and is not used again.
        unsafe { bindings::gpiod_put(self.0.as_ptr()) };
    }
}
