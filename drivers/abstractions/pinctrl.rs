// SPDX-License-Identifier: GPL-2.0

//! A device's "default" and "sleep" pin states.
//!
//! `pinctrl_pm_select_sleep_state()` does nothing without `CONFIG_PM`.
//!
//! C header: [`include/linux/pinctrl/consumer.h`](srctree/include/linux/pinctrl/consumer.h)

use super::{
    bindings,
    device,
    managed::Managed, //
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
    prelude::*, //
};

/// # Invariants
///
/// The handle is valid. Devres frees it, but only after the [`Managed`] that was made later.
struct Handle(*mut bindings::pinctrl);

// SAFETY: The handle is not tied to a thread.
unsafe impl Send for Handle {}

pub(crate) struct PinStates(Managed<Handle>);

impl PinStates {
    pub(crate) fn get(dev: &Device<Bound>) -> Result<Self> {
        // SAFETY: `dev` is valid, and bound as devres requires.
        let raw = from_err_ptr(unsafe { bindings::devm_pinctrl_get(device::as_raw(dev)) })
            .map_err(|e| device::cannot_get(dev, e, c"the default and sleep pin states"))?;

        Managed::new(dev, Handle(raw)).map(Self)
    }

    /// Selects "default" if `active`, and otherwise "sleep".
    pub(crate) fn select(&mut self, active: bool) -> Result {
        let name = if active { c"default" } else { c"sleep" };

        // SAFETY: The handle is valid, the name is only compared, and the state is the handle's.
        self.0.with(|&mut Handle(raw)| unsafe {
            let state = from_err_ptr(bindings::pinctrl_lookup_state(raw, name.as_char_ptr()))?;

            to_result(bindings::pinctrl_select_state(raw, state))
        })
    }
}
