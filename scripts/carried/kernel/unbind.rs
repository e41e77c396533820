// SPDX-License-Identifier: GPL-2.0

//! Drops a driver's data at unbind, without help from the driver core.
//!
//! The data must go after the bus's `remove` callback, and before the resources that probe has
//! taken. Devres releases in reverse order, so an action that is added at the very end of probe
//! runs at just that point. On I2C too: that core releases probe's resources itself, but in the
//! same order.
//!
//! A resource that is taken after probe is released before the data. `Devres` revokes it, so the
//! data cannot reach it afterwards.

use crate::{
    bindings,
    device::{
        CoreInternal,
        Device, //
    },
    error::to_result,
    prelude::*, //
};

/// Has the `T` that `set_drvdata` has just stored dropped at unbind, or at once if this fails.
pub(crate) fn drop_data_later<T>(dev: &Device<CoreInternal<'_>>) -> Result {
    /// # Safety
    ///
    /// `dev` must be a locked device whose driver data is a `T`.
    unsafe extern "C" fn drop_data<T>(dev: *mut c_void) {
        // SAFETY: Promised by the caller.
        drop(unsafe { Device::<CoreInternal<'_>>::from_raw(dev.cast()).drvdata_obtain::<T>() });
    }

    // SAFETY: The device is being probed, so it is locked now and when devres is released.
    to_result(unsafe {
        bindings::devm_add_action_or_reset(dev.as_raw(), Some(drop_data::<T>), dev.as_raw().cast())
    })
}
