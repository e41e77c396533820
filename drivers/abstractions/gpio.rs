// SPDX-License-Identifier: GPL-2.0

//! GPIO consumers.
//!
//! C header: [`include/linux/gpio/consumer.h`](srctree/include/linux/gpio/consumer.h)

use super::{
    bindings,
    device,
    of::Node, //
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

/// Whether several nodes can request one line, and then vote on its level (`CONFIG_GPIO_SHARED`).
pub(crate) fn users_vote() -> bool {
    // SAFETY: Takes no arguments.
    unsafe { bindings::helper_gpio_users_vote() }
}

/// Whether the GPIO controller with this node has probed, and sits behind a slow bus.
pub(crate) fn can_sleep(controller: &Node) -> bool {
    // SAFETY: The node is valid.
    unsafe { bindings::helper_gpio_can_sleep(controller.as_raw()) }
}

/// What a line does when it is requested.
pub(crate) enum Initial {
    /// It stays as the boot loader has left it.
    AsIs,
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
    /// Requests the line of `property` during probe, if the device has that.
    pub(crate) fn get(dev: &Device, property: &CStr, initial: Initial) -> Result<Option<Self>> {
        Self::try_get(dev, property, initial).map_err(|e| device::cannot_get(dev, e, property))
    }

    /// As [`Self::get`], but logs nothing.
    pub(crate) fn try_get(dev: &Device, property: &CStr, initial: Initial) -> Result<Option<Self>> {
        let id = device::consumer_id(property)?;
        let flags = match initial {
            Initial::AsIs => bindings::gpiod_flags_GPIOD_ASIS,
            Initial::Floating => bindings::gpiod_flags_GPIOD_IN,
        };
        // SAFETY: `dev` and `id` are valid for the call; gpiolib copies the label.
        let desc =
            unsafe { bindings::gpiod_get_optional(device::as_raw(dev), id.as_char_ptr(), flags) };

        // INVARIANT: What is neither an error nor null is a requested line.
        Ok(NonNull::new(from_err_ptr(desc)?).map(Self))
    }

    pub(crate) fn is_active(&self) -> Result<bool> {
        // SAFETY: The line is requested, by the type invariant.
        let level = unsafe { bindings::gpiod_get_value_cansleep(self.0.as_ptr()) };

        to_result(level).map(|()| level > 0)
    }

    /// The number of the interrupt that this line raises, if it can. On some controllers, asking
    /// reserves the interrupt for good.
    pub(crate) fn interrupt(&self) -> Option<u32> {
        // SAFETY: The line is requested, by the type invariant.
        unsafe { bindings::gpiod_to_irq(self.0.as_ptr()) }
            .try_into()
            .ok()
    }

    /// Sets the level of a line that is already driven.
    pub(crate) fn set(&mut self, active: bool) -> Result {
        // SAFETY: The line is requested, by the type invariant.
        to_result(unsafe { bindings::helper_gpio_set(self.0.as_ptr(), active) })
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

/// A line that stays as the boot loader has left it until it is first set.
pub(crate) struct Output {
    line: Line,
    /// The level, if the last call has set it.
    level: Option<bool>,
}

impl Output {
    pub(crate) fn new(line: Line) -> Self {
        Self { line, level: None }
    }

    pub(crate) fn is_active(&self) -> Result<bool> {
        self.level.map_or_else(|| self.line.is_active(), Ok)
    }

    pub(crate) fn set(&mut self, active: bool) -> Result {
        // A call that fails may still have moved the line.
        match self.level.take() {
            Some(_) => self.line.set(active)?,
            None => self.line.drive(active)?,
        }
        self.level = Some(active);
        Ok(())
    }
}
