// SPDX-License-Identifier: GPL-2.0

//! Optional supplies.
//!
//! [`kernel::regulator`] cannot tell a missing supply from a dummy one, and takes a negative
//! voltage for an error number. A panel's gate supply needs both.
//!
//! C header: [`include/linux/regulator/consumer.h`](srctree/include/linux/regulator/consumer.h)

use super::{
    bindings,
    device,
    properties::Properties, //
};
use kernel::{
    device::Device,
    error::{
        from_err_ptr,
        to_result, //
    },
    prelude::*,
    str::CString, //
};

/// One consumer's handle on a regulator. Dropping it turns it off.
///
/// # Invariants
///
/// `raw` came from `of_regulator_get_optional()` and has not been put. Its enable count is one if
/// `on`, and zero if not.
pub(crate) struct Supply {
    raw: *mut bindings::regulator,
    on: bool,
}

// SAFETY: The regulator core does its own locking, and any thread may put a handle.
unsafe impl Send for Supply {}

impl Supply {
    /// Gets `<name>-supply` during probe, if the device has that property.
    pub(crate) fn get(dev: &Device, name: &CStr) -> Result<Option<Self>> {
        let raw = device::as_raw(dev);
        // Without the property, `regulator_get_optional()` would take any regulator of that name.
        // SAFETY: `dev` is valid and holds its node, which may be null. The core copies the name.
        let raw =
            unsafe { bindings::of_regulator_get_optional(raw, (*raw).of_node, name.as_char_ptr()) };

        match from_err_ptr(raw) {
            // INVARIANT: A new handle is not enabled.
            Ok(raw) => Ok(Some(Self { raw, on: false })),
            Err(e) if e == ENODEV => {
                let property = CString::try_from_fmt(fmt!("{name}-supply"))?;
                let properties = Properties::new(dev)?;

                // To pass over a rail that the board has would break the order of the others.
                if properties.has(&property) {
                    return Err(properties.refuse(
                        &property,
                        fmt!("names no regulator, or CONFIG_REGULATOR is off"),
                    ));
                }
                Ok(None)
            }
            Err(e) => Err(device::cannot_get(dev, e, name, "-supply")),
        }
    }

    /// Asks for the supply or lets go of it. Does nothing if that is already so.
    pub(crate) fn set(&mut self, on: bool) -> Result {
        if on != self.on {
            // SAFETY: `raw` is valid, and `self.on` keeps the calls balanced.
            to_result(unsafe {
                if on {
                    bindings::regulator_enable(self.raw)
                } else {
                    bindings::regulator_disable(self.raw)
                }
            })?;
            self.on = on;
        }
        Ok(())
    }

    /// Whether the output is live, for this consumer or any other.
    pub(crate) fn is_live(&self) -> bool {
        // SAFETY: `raw` is valid by the type invariant.
        unsafe { bindings::regulator_is_enabled(self.raw) > 0 }
    }

    /// The voltage, which may be negative, if the regulator knows it.
    pub(crate) fn microvolts(&self) -> Option<i32> {
        // SAFETY: `raw` is valid by the type invariant.
        let value = unsafe { bindings::regulator_get_voltage(self.raw) };
        let errors = -(bindings::MAX_ERRNO as i32)..0;

        (!errors.contains(&value)).then_some(value)
    }
}

impl Drop for Supply {
    fn drop(&mut self) {
        // Nothing is left to try if this fails, and the core has logged it.
        let _ = self.set(false);
        // SAFETY: `raw` is valid by the type invariant, and is not used again.
        unsafe { bindings::regulator_put(self.raw) };
    }
}
