// SPDX-License-Identifier: GPL-2.0

//! Backlight consumers.
//!
//! `drm_panel_of_backlight()` is not used: it leaves a pointer in the panel that dangles after
//! unbind, and a driver could not darken the panel before it powers down on its own.
//!
//! C header: [`include/linux/backlight.h`](srctree/include/linux/backlight.h)

use super::{
    bindings,
    device, //
};
use kernel::{
    device::{
        Bound,
        Device, //
    },
    error::{
        from_err_ptr,
        to_result, //
    },
    prelude::*,
    sync::aref::ARef, //
};

/// What a backlight has been asked for.
pub(crate) struct Level {
    pub(crate) brightness: i32,
    pub(crate) most: i32,
    /// Whether it is neither blanked nor at zero.
    pub(crate) lit: bool,
}

/// A reference to a backlight device.
///
/// # Invariants
///
/// `device` is the one inside `raw`, and so keeps it allocated.
pub(crate) struct Backlight {
    raw: *mut bindings::backlight_device,
    device: ARef<Device>,
}

// SAFETY: The backlight core serialises updates, from any thread.
unsafe impl Send for Backlight {}

impl Backlight {
    /// Finds the device's `backlight` during probe, if it has that property.
    pub(crate) fn get(dev: &Device<Bound>) -> Result<Option<Self>> {
        // SAFETY: `dev` is valid, and bound as devres requires.
        let raw = unsafe { bindings::devm_of_find_backlight(device::as_raw(dev)) };
        let raw = from_err_ptr(raw).map_err(|e| device::cannot_get(dev, e, c"backlight"))?;

        Ok((!raw.is_null()).then(|| Self {
            raw,
            // SAFETY: Devres holds a reference to `raw` while `dev` is bound.
            device: unsafe { Device::get_device(bindings::helper_backlight_device(raw)) },
        }))
    }

    pub(crate) fn name(&self) -> &CStr {
        self.device.name()
    }

    pub(crate) fn level(&self) -> Level {
        let (mut brightness, mut most) = (0, 0);
        // SAFETY: `raw` is allocated, by the type invariant.
        let lit = unsafe { bindings::helper_backlight_level(self.raw, &mut brightness, &mut most) };

        Level {
            brightness,
            most,
            lit,
        }
    }

    /// Lights or darkens the backlight, and leaves its brightness alone.
    pub(crate) fn set(&mut self, on: bool) -> Result {
        // SAFETY: `raw` is allocated, by the type invariant. Without its driver, the call fails.
        to_result(unsafe { bindings::helper_backlight_set(self.raw, on) })
    }
}
