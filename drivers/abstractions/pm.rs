// SPDX-License-Identifier: GPL-2.0

//! System sleep and shutdown hooks for a driver on any bus, and a device's autosuspend delay.
//!
//! Only the delay is taken from runtime PM, which stays disabled. Enabling it would change what its
//! sysfs files do. `power/runtime_status` would stop saying "unsupported", and would be wrong: the
//! PM core resumes a device when user space writes "on" or a negative delay, but a panel must stay
//! off until its display controller starts it. The core would also turn a `power-domains` entry off
//! at each runtime suspend, outside the power order.
//!
//! C header: [`include/linux/pm.h`](srctree/include/linux/pm.h)

use super::{
    bindings,
    device, //
};
use kernel::{
    device::{
        CoreInternal,
        Device, //
    },
    driver::{
        DriverLayout,
        RegistrationOps, //
    },
    prelude::*,
    types::Opaque, //
};

/// Implemented by a driver's device data. No hook can hold up the system's transition.
pub(crate) trait Sleep: Sync {
    /// The system is going to sleep or hibernate, and every other device still works.
    ///
    /// So a panel still has its video, and a touchscreen cannot press a button again that its
    /// input device has released on its way to sleep.
    fn prepare(&self);

    /// Every device has been prepared. This is the last moment at which our suppliers work.
    fn suspend(&self);

    /// The system is back or the transition was abandoned, and every other device works again.
    fn complete(&self);

    /// The system is shutting its devices down, and some have gone already.
    ///
    /// A reboot notifier runs earlier. But a probe that ends while the notifiers are running is too
    /// late to join them, and only hears of the reboot here.
    fn shutdown(&self);
}

/// A bus's callback for one of its devices.
pub(crate) type Callback<D> = unsafe extern "C" fn(*mut D);

/// The C struct of a bus's drivers. Each bus has a `shutdown` callback of its own type.
pub(crate) trait BusDriver {
    type Device;

    fn set_shutdown(&mut self, callback: Callback<Self::Device>);

    /// # Safety
    ///
    /// `raw` must be valid.
    unsafe fn device(raw: *mut Self::Device) -> *mut bindings::device;
}

impl BusDriver for bindings::platform_driver {
    type Device = bindings::platform_device;

    fn set_shutdown(&mut self, callback: Callback<Self::Device>) {
        self.shutdown = Some(callback);
    }

    unsafe fn device(raw: *mut Self::Device) -> *mut bindings::device {
        // SAFETY: Promised by the caller.
        unsafe { &raw mut (*raw).dev }
    }
}

/// Lets user space write `power/autosuspend_delay_ms`, or stops that.
pub(crate) fn offer_autosuspend(dev: &Device, offer: bool) {
    // SAFETY: `dev` is valid.
    unsafe {
        if offer {
            bindings::pm_runtime_use_autosuspend(device::as_raw(dev));
        } else {
            bindings::pm_runtime_dont_use_autosuspend(device::as_raw(dev));
        }
    }
}

/// How long user space lets an idle `dev` keep its power, or `None` for ever.
pub(crate) fn autosuspend_delay_ms(dev: &Device) -> Option<u32> {
    // SAFETY: `dev` is valid.
    unsafe { bindings::helper_autosuspend_delay(device::as_raw(dev)) }
        .try_into()
        .ok()
}

/// Whether user space lets `dev` wake the system.
pub(crate) fn may_wakeup(dev: &Device) -> bool {
    // SAFETY: `dev` is valid.
    unsafe { bindings::device_may_wakeup(device::as_raw(dev)) }
}

/// The bus adapter `A` with [`Sleep`] hooks added. With `ASYNC`, the boot does not wait for probe.
pub(crate) struct Adapter<A, const ASYNC: bool = false>(A);

// SAFETY: The layout is that of `A`.
unsafe impl<A: DriverLayout, const ASYNC: bool> DriverLayout for Adapter<A, ASYNC> {
    type DriverType = A::DriverType;
    type DriverData<'bound> = A::DriverData<'bound>;
    const DEVICE_DRIVER_OFFSET: usize = A::DEVICE_DRIVER_OFFSET;
}

// SAFETY: `unregister` undoes `register`, as it does for `A`.
unsafe impl<A: RegistrationOps, const ASYNC: bool> RegistrationOps for Adapter<A, ASYNC>
where
    A::DriverType: BusDriver,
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
            (*reg.get()).set_shutdown(Self::shutdown);
            let driver = reg.get().byte_add(A::DEVICE_DRIVER_OFFSET);
            let driver = &mut *driver.cast::<bindings::device_driver>();

            driver.pm = ops;
            if ASYNC {
                driver.probe_type = bindings::probe_type_PROBE_PREFER_ASYNCHRONOUS;
            }
            A::register(reg, name, module)
        }
    }

    unsafe fn unregister(reg: &Opaque<Self::DriverType>) {
        // SAFETY: The caller's promises are passed on to `A`.
        unsafe { A::unregister(reg) }
    }
}

impl<A: DriverLayout, const ASYNC: bool> Adapter<A, ASYNC>
where
    A::DriverType: BusDriver,
    for<'bound> A::DriverData<'bound>: Sleep,
{
    const OPS: bindings::dev_pm_ops = bindings::dev_pm_ops {
        prepare: Some(Self::prepare),
        suspend: Some(Self::suspend),
        freeze: Some(Self::suspend),
        poweroff: Some(Self::suspend),
        complete: Some(Self::complete),
        ..pin_init::zeroed()
    };

    /// # Safety
    ///
    /// `dev` must be bound to this driver, and stay locked during `'a`.
    unsafe fn data<'a>(dev: *mut bindings::device) -> Pin<&'a A::DriverData<'a>> {
        // SAFETY: The lock keeps the device bound, so probe has stored `A::DriverData`.
        unsafe { Device::<CoreInternal<'a>>::from_raw(dev).drvdata_borrow() }
    }

    /// # Safety
    ///
    /// As for [`Self::data`].
    unsafe extern "C" fn prepare(dev: *mut bindings::device) -> c_int {
        // SAFETY: The core calls a device's own driver, with the device locked.
        unsafe { Self::data(dev) }.prepare();
        0
    }

    /// # Safety
    ///
    /// As for [`Self::data`].
    unsafe extern "C" fn suspend(dev: *mut bindings::device) -> c_int {
        // SAFETY: The core calls a device's own driver, with the device locked.
        unsafe { Self::data(dev) }.suspend();
        0
    }

    /// # Safety
    ///
    /// As for [`Self::data`].
    unsafe extern "C" fn complete(dev: *mut bindings::device) {
        // SAFETY: The core calls a device's own driver, with the device locked.
        unsafe { Self::data(dev) }.complete();
    }

    /// # Safety
    ///
    /// As for [`Self::data`].
    unsafe extern "C" fn shutdown(raw: *mut <A::DriverType as BusDriver>::Device) {
        // SAFETY: The bus calls a device's own driver, with the device locked.
        unsafe { Self::data(A::DriverType::device(raw)) }.shutdown();
    }
}
