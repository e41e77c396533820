// SPDX-License-Identifier: GPL-2.0

//! A threaded interrupt that can be masked, and that can wake the system.
//!
//! [`kernel::irq`] has no masking and no safe constructor, and no way to an I2C client's interrupt.
//!
//! C header: [`include/linux/interrupt.h`](srctree/include/linux/interrupt.h)

use super::{
    bindings,
    compat,
    device,
    managed::Managed, //
};
use kernel::{
    device::{
        Bound,
        Core,
        Device, //
    },
    error::to_result,
    prelude::*,
    sync::Arc, //
};

/// A device's first interrupt.
///
/// # Invariants
///
/// `number` is an interrupt of `dev`.
#[derive(Clone, Copy)]
pub(crate) struct Interrupt<'a> {
    dev: &'a Device<Bound>,
    number: c_uint,
}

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

impl<'a> Interrupt<'a> {
    pub(crate) fn get(dev: &'a Device<Bound>) -> Result<Self> {
        // SAFETY: `dev` is valid.
        let irq = unsafe { bindings::helper_first_irq(device::as_raw(dev)) };

        to_result(irq).map_err(|e| device::cannot_get(dev, e, c"interrupts"))?;
        Ok(Self {
            dev,
            number: irq as c_uint,
        })
    }

    pub(crate) fn number(self) -> u32 {
        self.number
    }

    /// Waits for a handler that is running or due, so hold none of its locks.
    pub(crate) fn synchronize(self) {
        // SAFETY: The interrupt is that of a bound device.
        unsafe { bindings::synchronize_irq(self.number) };
    }

    pub(crate) fn trigger(self) -> Trigger {
        // SAFETY: The interrupt is that of a bound device.
        match unsafe { bindings::irq_get_trigger_type(self.number) } {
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

/// # Invariants
///
/// `irq` is requested with the address of `*handler` as its cookie. The flags say what we have
/// enabled of it.
struct Requested<T> {
    irq: c_uint,
    handler: KBox<Arc<T>>,
    enabled: bool,
    wakes: bool,
}

impl<T> Requested<T> {
    fn set_wake(&mut self, wakes: bool) -> Result {
        if self.wakes != wakes {
            // SAFETY: The interrupt is requested, and `wakes` keeps the calls balanced.
            to_result(unsafe { bindings::irq_set_irq_wake(self.irq, wakes.into()) })?;
            self.wakes = wakes;
        }
        Ok(())
    }
}

impl<T> Drop for Requested<T> {
    fn drop(&mut self) {
        let _ = self.set_wake(false);
        // SAFETY: The interrupt was requested with this cookie.
        unsafe { bindings::free_irq(self.irq, (&raw const *self.handler).cast_mut().cast()) };
    }
}

/// A requested interrupt. Dropping it waits for the handler, so hold none of its locks then.
pub(crate) struct Registration<T: Handler>(Managed<Requested<T>>);

impl<T: Handler> Registration<T> {
    /// Requests the interrupt, masked.
    pub(crate) fn new(irq: Interrupt<'_>, name: &'static CStr, handler: Arc<T>) -> Result<Self> {
        let mut handler = KBox::new(handler, GFP_KERNEL)?;

        // SAFETY: The name is static, and the box lives until the interrupt is freed, which is at
        // unbind at the latest.
        to_result(unsafe {
            bindings::request_threaded_irq(
                irq.number,
                None,
                Some(Self::thread),
                (bindings::IRQF_ONESHOT | bindings::IRQF_NO_AUTOEN) as c_ulong,
                name.as_char_ptr(),
                (&raw mut *handler).cast(),
            )
        })?;
        let requested = Requested {
            irq: irq.number,
            handler,
            enabled: false,
            wakes: false,
        };

        Managed::new(irq.dev, requested).map(Self)
    }

    /// Unmasks or masks the interrupt, without waiting for the handler.
    ///
    /// Returns `false` if it was in that state already.
    pub(crate) fn set_enabled(&mut self, enabled: bool) -> bool {
        self.0.with(|this| {
            // SAFETY: The interrupt is requested, and `enabled` keeps the calls balanced.
            unsafe {
                match (core::mem::replace(&mut this.enabled, enabled), enabled) {
                    (false, true) => bindings::enable_irq(this.irq),
                    (true, false) => bindings::disable_irq_nosync(this.irq),
                    _ => return Ok(false),
                }
            }
            Ok(true)
        }) == Ok(true)
    }

    /// Sets whether the interrupt wakes the system.
    pub(crate) fn set_wake(&mut self, wakes: bool) -> Result {
        self.0.with(|this| this.set_wake(wakes))
    }

    /// # Safety
    ///
    /// `cookie` must be that of a live [`Requested`].
    unsafe extern "C" fn thread(_irq: c_int, cookie: *mut c_void) -> bindings::irqreturn_t {
        // SAFETY: The cookie is the handler, by the type invariant.
        T::interrupt(unsafe { &*cookie.cast::<Arc<T>>() });
        compat::IRQ_HANDLED
    }
}

/// Makes `dev` a wake-up source until unbind, without arming its interrupt.
/// [`Registration::set_wake`] does that.
pub(crate) fn offer_wakeup(dev: &Device<Core<'_>>) -> Result {
    // SAFETY: `dev` is locked and bound, so no suspend is using its wake interrupt.
    to_result(unsafe { bindings::helper_offer_wakeup(device::as_raw(dev)) })
}

/// Wakes the system on behalf of `dev`, or aborts a suspend that is under way.
pub(crate) fn wake_system(dev: &Device) {
    // SAFETY: `dev` is valid.
    unsafe { bindings::pm_wakeup_hard_event(device::as_raw(dev)) };
}
