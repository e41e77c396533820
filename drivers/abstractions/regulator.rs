// SPDX-License-Identifier: GPL-2.0

//! Optional supplies.
//!
//! [`kernel::regulator`] cannot tell a missing supply from a dummy one, takes a negative voltage
//! for an error number, and does not say when another consumer switches a regulator.
//!
//! C header: [`include/linux/regulator/consumer.h`](srctree/include/linux/regulator/consumer.h)

use super::{
    bindings,
    device,
    managed::Managed,
    of::Node,
    timer::Timer, //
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
    sync::{
        aref::ARef,
        atomic::{
            Atomic,
            Relaxed, //
        },
        Arc, //
    },
    types::Opaque, //
};

/// Listens to one regulator.
#[repr(C)]
struct Listener {
    block: Opaque<bindings::notifier_block>,
    /// Set when the core begins to turn the regulator off, and cleared when it has succeeded.
    stuck: Atomic<u32>,
    veto: Atomic<u32>,
    on_change: Option<Arc<Timer>>,
}

impl Listener {
    /// # Safety
    ///
    /// `block` must be that of a live `Self`.
    unsafe extern "C" fn notify(
        block: *mut bindings::notifier_block,
        event: c_ulong,
        _data: *mut c_void,
    ) -> c_int {
        // SAFETY: The block is the first field of a `Self`.
        let this = unsafe { &*block.cast::<Self>() };
        let is = |events: u32| event & events as c_ulong != 0;

        if is(bindings::REGULATOR_EVENT_PRE_DISABLE) {
            this.stuck.store(1, Relaxed);
            if this.veto.load(Relaxed) != 0 {
                return bindings::NOTIFY_STOP_MASK as c_int;
            }
        } else if is(bindings::REGULATOR_EVENT_ENABLE | bindings::REGULATOR_EVENT_DISABLE) {
            this.stuck.store(0, Relaxed);
            // The regulator is locked, so whatever follows from this has to wait.
            this.on_change.iter().for_each(|timer| timer.kick());
        }
        bindings::NOTIFY_DONE as c_int
    }
}

/// # Invariants
///
/// `raw` came from `of_regulator_get_optional()` for `dev`, and has not been put. Its enable count
/// is one if `held`, and zero if not.
struct Handle {
    raw: *mut bindings::regulator,
    dev: ARef<Device>,
    held: bool,
    listener: KBox<Listener>,
}

// SAFETY: The regulator core does its own locking, and any thread may put a handle.
unsafe impl Send for Handle {}

impl Drop for Handle {
    fn drop(&mut self) {
        // SAFETY: `raw` is valid. This waits for the listener, and accepts an unregistered one.
        unsafe { bindings::regulator_unregister_notifier(self.raw, self.listener.block.get()) };

        if self.held {
            // An enabled handle cannot be put, so it is leaked. The core still prints its device's
            // name in debugfs, so the device is leaked too.
            core::mem::forget(self.dev.clone());
        } else {
            // SAFETY: `raw` is valid, and is not used again.
            unsafe { bindings::regulator_put(self.raw) };
        }
    }
}

/// One consumer's supply. If it is held when it is dropped or its device unbound, it stays on.
pub(crate) struct Supply(Managed<Handle>);

impl Supply {
    /// Gets the supply that `property` of `node` names. `on_change` is kicked whenever anybody
    /// switches it.
    pub(crate) fn get(
        dev: &Device<Bound>,
        node: &Node,
        property: &CStr,
        on_change: Option<&Arc<Timer>>,
    ) -> Result<Self> {
        let id = device::consumer_id(property)?;
        let listener = Listener {
            block: Opaque::new(bindings::notifier_block {
                notifier_call: Some(Listener::notify),
                // So that another's veto cannot hide an event from us.
                priority: c_int::MAX,
                ..pin_init::zeroed()
            }),
            stuck: Atomic::new(0),
            veto: Atomic::new(0),
            on_change: on_change.cloned(),
        };
        let listener = KBox::new(listener, GFP_KERNEL)?;
        // `regulator_get_optional()` would fall back on any regulator of that name.
        // SAFETY: `node` is valid, and the core copies the name. It keeps `dev`, and so do we.
        let raw = from_err_ptr(unsafe {
            bindings::helper_regulator_get(device::as_raw(dev), node.as_raw(), id.as_char_ptr())
        })
        .map_err(|e| match e {
            ENODEV => device::err_probe(
                dev,
                EINVAL,
                fmt!("{property}: names no regulator, or CONFIG_REGULATOR is off"),
            ),
            _ => device::cannot_get(dev, e, property),
        })?;
        // INVARIANT: A new handle is not enabled.
        let handle = Handle {
            raw,
            dev: dev.into(),
            held: false,
            listener,
        };

        // SAFETY: `raw` is valid, and the block is unregistered before its box is freed.
        to_result(unsafe {
            bindings::regulator_register_notifier(raw, handle.listener.block.get())
        })?;
        Managed::new(dev, handle).map(Self)
    }

    /// Whether this consumer asks for the supply.
    pub(crate) fn is_held(&self) -> bool {
        self.0.with(|handle| Ok(handle.held)) == Ok(true)
    }

    /// Asks for the supply, unless it does already.
    pub(crate) fn hold(&mut self) -> Result {
        self.0.with(|handle| {
            if !handle.held {
                // SAFETY: `raw` is valid. A call that fails leaves the count as it was.
                to_result(unsafe { bindings::regulator_enable(handle.raw) })?;
                handle.held = true;
            }
            Ok(())
        })
    }

    /// Stops asking for the supply. After an error, [`Self::is_held`] says whether it has.
    pub(crate) fn release(&mut self) -> Result {
        self.0.with(|handle| {
            if !handle.held {
                return Ok(());
            }
            handle.listener.stuck.store(0, Relaxed);
            // SAFETY: `raw` is valid, and its enable count is one.
            let result = to_result(unsafe { bindings::regulator_disable(handle.raw) });

            // INVARIANT: Any other error is a parent's, which comes after the count has dropped.
            handle.held = result.is_err() && handle.listener.stuck.load(Relaxed) != 0;
            result
        })
    }

    /// Makes the release of the regulator's last hold fail, for as long as this handle lives.
    pub(crate) fn forbid_disable(&self) {
        let _ = self.0.with(|handle| {
            handle.listener.veto.store(1, Relaxed);
            Ok(())
        });
    }

    /// The regulator's own state, which says nothing of its parent or of a GPIO that it shares.
    pub(crate) fn is_enabled(&self) -> Result<bool> {
        self.0.with(|handle| {
            // SAFETY: `raw` is valid by the type invariant.
            let enabled = unsafe { bindings::regulator_is_enabled(handle.raw) };

            match to_result(enabled) {
                // Some regulators do not know their state until they are first switched. The core
                // takes that for off.
                Err(EINVAL) => Ok(false),
                result => result.map(|()| enabled > 0),
            }
        })
    }

    /// The voltage, which may be negative, if the regulator knows it.
    pub(crate) fn microvolts(&self) -> Option<i32> {
        let errors = -(bindings::MAX_ERRNO as i32)..0;

        self.0
            // SAFETY: `raw` is valid by the type invariant.
            .with(|handle| Ok(unsafe { bindings::regulator_get_voltage(handle.raw) }))
            .ok()
            .filter(|value| !errors.contains(value))
    }
}
