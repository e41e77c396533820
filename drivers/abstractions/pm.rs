// SPDX-License-Identifier: GPL-2.0

//! System sleep hooks for a driver on any bus.
//!
//! C header: [`include/linux/pm.h`](srctree/include/linux/pm.h)

use super::{
    bindings,
    device, //
};
use kernel::{
    device::{
        BoundInternal,
        Device, //
    },
    driver::{
        DriverLayout,
        RegistrationOps, //
    },
    prelude::*,
    types::Opaque, //
};

/// Implemented by a driver's device data. Neither hook can hold up the system's transition.
pub(crate) trait Sleep: Sync {
    /// The system is going to sleep or hibernate.
    fn suspend(&self);

    /// The system is back, or the transition was abandoned.
    fn resume(&self);
}

/// Whether user space lets `dev` wake the system.
pub(crate) fn may_wakeup(dev: &Device) -> bool {
    // SAFETY: `dev` is valid.
    unsafe { bindings::device_may_wakeup(device::as_raw(dev)) }
}

/// The bus adapter `A` with [`Sleep`] hooks added.
pub(crate) struct Adapter<A>(A);

// SAFETY: The layout is that of `A`.
unsafe impl<A: DriverLayout> DriverLayout for Adapter<A> {
    type DriverType = A::DriverType;
    type DriverData<'bound> = A::DriverData<'bound>;
    const DEVICE_DRIVER_OFFSET: usize = A::DEVICE_DRIVER_OFFSET;
}

// SAFETY: `unregister` undoes `register`, as it does for `A`.
unsafe impl<A: RegistrationOps> RegistrationOps for Adapter<A>
where
    for<'bound> A::DriverData<'bound>: Sleep,
{
    unsafe fn register(
        reg: &Opaque<Self::DriverType>,
        name: &'static CStr,
        module: &'static ThisModule,
    ) -> Result {
        let ops: &'static _ = &Self::OPS;

        // SAFETY: `DriverLayout` puts a `struct device_driver` at that offset, and nothing else
        // uses it before it is registered. The caller's promises are passed on to `A`.
        unsafe {
            let driver = reg.get().byte_add(A::DEVICE_DRIVER_OFFSET);
            (*driver.cast::<bindings::device_driver>()).pm = ops;
            A::register(reg, name, module)
        }
    }

    unsafe fn unregister(reg: &Opaque<Self::DriverType>) {
        // SAFETY: The caller's promises are passed on to `A`.
        unsafe { A::unregister(reg) }
    }
}

impl<A: DriverLayout> Adapter<A>
where
    for<'bound> A::DriverData<'bound>: Sleep,
{
    const OPS: bindings::dev_pm_ops = bindings::dev_pm_ops {
        suspend: Some(Self::callback::<true>),
        freeze: Some(Self::callback::<true>),
        poweroff: Some(Self::callback::<true>),
        resume: Some(Self::callback::<false>),
        thaw: Some(Self::callback::<false>),
        restore: Some(Self::callback::<false>),
        ..pin_init::zeroed()
    };

    /// # Safety
    ///
    /// `dev` must be bound to this driver, and locked.
    unsafe extern "C" fn callback<const SUSPEND: bool>(dev: *mut bindings::device) -> c_int {
        // SAFETY: The lock keeps the device bound, so probe has stored `A::DriverData`.
        let data =
            unsafe { Device::<BoundInternal>::from_raw(dev).drvdata_borrow::<A::DriverData<'_>>() };

        if SUSPEND {
            data.suspend();
        } else {
            data.resume();
        }
        0
    }
}
