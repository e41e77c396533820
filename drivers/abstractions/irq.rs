// SPDX-License-Identifier: GPL-2.0

//! A threaded interrupt that can be masked, and that can wake the system.
//!
//! [`kernel::irq`] has no masking and no safe constructor, and no way to an I2C client's interrupt.
//!
//! C header: [`include/linux/interrupt.h`](srctree/include/linux/interrupt.h)

use super::{
    bindings,
    compat,
    device, //
};
use core::ptr;
use kernel::{
    device::Device,
    error::to_result,
    prelude::*,
    sync::{
        aref::ARef,
        Arc, //
    }, //
};

/// A device's first interrupt.
#[derive(Clone, Copy)]
pub(crate) struct Interrupt(pub(crate) c_uint);

/// What the device tree says raises an interrupt.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Trigger {
    /// A rising edge or a high level.
    High,
    /// A falling edge or a low level.
    Low,
    /// Nothing, or both edges. Holds the raw flags.
    Other(u32),
}

impl Interrupt {
    /// Finds the interrupt during probe.
    pub(crate) fn get(dev: &Device) -> Result<Self> {
        let node = dev.fwnode().ok_or(ENODEV)?;
        // SAFETY: `FwNode` is a transparent wrapper of a valid `struct fwnode_handle`.
        let irq = unsafe { bindings::fwnode_irq_get(ptr::from_ref(node).cast(), 0) };

        to_result(irq).map_err(|e| device::cannot_get(dev, e, c"interrupts"))?;
        Ok(Self(irq as c_uint))
    }

    /// Waits for a handler that is running or due, so hold none of its locks.
    pub(crate) fn synchronize(self) {
        // SAFETY: Any number is accepted.
        unsafe { bindings::synchronize_irq(self.0) };
    }

    pub(crate) fn trigger(self) -> Trigger {
        // SAFETY: Any number is accepted.
        match unsafe { bindings::irq_get_trigger_type(self.0) } {
            bindings::IRQF_TRIGGER_RISING | bindings::IRQF_TRIGGER_HIGH => Trigger::High,
            bindings::IRQF_TRIGGER_FALLING | bindings::IRQF_TRIGGER_LOW => Trigger::Low,
            flags => Trigger::Other(flags),
        }
    }
}

/// Handles an interrupt in its own thread, with the line masked.
pub(crate) trait Handler: Send + Sync + 'static {
    fn interrupt(&self);
}

/// A requested interrupt. Dropping it waits for the handler, so hold none of its locks then.
///
/// # Invariants
///
/// `irq` is requested with the address of `*handler` as its cookie, and is enabled if `enabled`.
pub(crate) struct Registration<T: Handler> {
    irq: c_uint,
    handler: KBox<Arc<T>>,
    enabled: bool,
}

impl<T: Handler> Registration<T> {
    /// Requests the interrupt, masked.
    pub(crate) fn new(
        Interrupt(irq): Interrupt,
        name: &'static CStr,
        handler: Arc<T>,
    ) -> Result<Self> {
        let mut handler = KBox::new(handler, GFP_KERNEL)?;

        // SAFETY: The name is static, and the box lives until the interrupt is freed.
        to_result(unsafe {
            bindings::request_threaded_irq(
                irq,
                None,
                Some(Self::thread),
                (bindings::IRQF_ONESHOT | bindings::IRQF_NO_AUTOEN) as c_ulong,
                name.as_char_ptr(),
                (&raw mut *handler).cast(),
            )
        })?;

        Ok(Self {
            irq,
            handler,
            enabled: false,
        })
    }

    /// Unmasks or masks the interrupt, without waiting for the handler.
    ///
    /// Returns `false` if it was in that state already.
    pub(crate) fn set_enabled(&mut self, enabled: bool) -> bool {
        let change = core::mem::replace(&mut self.enabled, enabled) != enabled;

        // SAFETY: The interrupt is requested, and `enabled` keeps the calls balanced.
        unsafe {
            match (change, enabled) {
                (true, true) => bindings::enable_irq(self.irq),
                (true, false) => bindings::disable_irq_nosync(self.irq),
                (false, _) => (),
            }
        }
        change
    }

    /// # Safety
    ///
    /// `cookie` must be that of a live `Self`.
    unsafe extern "C" fn thread(_irq: c_int, cookie: *mut c_void) -> bindings::irqreturn_t {
        // SAFETY: The cookie is the handler, by the type invariant.
        T::interrupt(unsafe { &*cookie.cast::<Arc<T>>() });
        compat::IRQ_HANDLED
    }
}

impl<T: Handler> Drop for Registration<T> {
    fn drop(&mut self) {
        // SAFETY: The interrupt was requested with this cookie.
        unsafe { bindings::free_irq(self.irq, (&raw const *self.handler).cast_mut().cast()) };
    }
}

/// Makes an interrupt a device's wake-up source. The I2C core does this for its own clients.
pub(crate) struct Wakeup(ARef<Device>);

impl Wakeup {
    pub(crate) fn new(dev: &Device, Interrupt(irq): Interrupt) -> Result<Self> {
        let this = Self(dev.into());
        let raw = device::as_raw(dev);

        // SAFETY: `raw` is valid. Dropping `this` undoes either call, made or not.
        unsafe {
            to_result(bindings::device_init_wakeup(raw, true))?;
            to_result(bindings::dev_pm_set_wake_irq(raw, irq as c_int))?;
        }
        Ok(this)
    }
}

impl Drop for Wakeup {
    fn drop(&mut self) {
        // SAFETY: The device is valid.
        unsafe {
            bindings::dev_pm_clear_wake_irq(device::as_raw(&self.0));
            bindings::device_init_wakeup(device::as_raw(&self.0), false);
        }
    }
}

/// Wakes the system on behalf of `dev`, or aborts a suspend that is under way.
pub(crate) fn wake_system(dev: &Device) {
    // SAFETY: `dev` is valid.
    unsafe { bindings::pm_wakeup_hard_event(device::as_raw(dev)) };
}
