// SPDX-License-Identifier: GPL-2.0

//! A device's "default" and "sleep" pin states.
//!
//! `pinctrl_pm_select_sleep_state()` does nothing without `CONFIG_PM`, and its states are freed at
//! unbind. This holds a reference of its own.
//!
//! C header: [`include/linux/pinctrl/consumer.h`](srctree/include/linux/pinctrl/consumer.h)

use super::{
    bindings,
    device, //
};
use kernel::{
    device::Device,
    error::{
        from_err_ptr,
        to_result, //
    },
    prelude::*, //
};

/// # Invariants
///
/// We own a reference to `raw`, and both states are its own.
pub(crate) struct PinStates {
    raw: *mut bindings::pinctrl,
    sleep: *mut bindings::pinctrl_state,
    default: *mut bindings::pinctrl_state,
}

// SAFETY: The handle is not tied to a thread.
unsafe impl Send for PinStates {}

impl PinStates {
    /// Gets both states during probe.
    pub(crate) fn get(dev: &Device) -> Result<Self> {
        let failed = |e| device::cannot_get(dev, e, c"the default and sleep pin states");
        // SAFETY: `dev` is valid.
        let raw = unsafe { bindings::pinctrl_get(device::as_raw(dev)) };
        let raw = from_err_ptr(raw).map_err(failed)?;
        let find = |name: &CStr| {
            // SAFETY: `raw` is valid, and the name is only compared.
            from_err_ptr(unsafe { bindings::pinctrl_lookup_state(raw, name.as_char_ptr()) })
        };

        match (find(c"sleep"), find(c"default")) {
            (Ok(sleep), Ok(default)) => Ok(Self {
                raw,
                sleep,
                default,
            }),
            (Err(e), _) | (_, Err(e)) => {
                // SAFETY: We own the reference, and do not use it again.
                unsafe { bindings::pinctrl_put(raw) };
                Err(failed(e))
            }
        }
    }

    /// Selects "default" if `active`, and otherwise "sleep".
    pub(crate) fn select(&mut self, active: bool) -> Result {
        let state = if active { self.default } else { self.sleep };

        // SAFETY: The state is one of `raw`, by the type invariant.
        to_result(unsafe { bindings::pinctrl_select_state(self.raw, state) })
    }
}

impl Drop for PinStates {
    fn drop(&mut self) {
        // SAFETY: We own the reference, and do not use it again.
        unsafe { bindings::pinctrl_put(self.raw) };
    }
}
