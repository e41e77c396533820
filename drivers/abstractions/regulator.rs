// SPDX-License-Identifier: GPL-2.0

//! Optional supplies.
//!
//! [`kernel::regulator`] cannot tell a missing supply from a dummy one, takes a negative voltage
//! for an error number, and does not say when another consumer switches a regulator.
//!
//! C header: [`include/linux/regulator/consumer.h`](srctree/include/linux/regulator/consumer.h)

mod feed;

pub(crate) use feed::Feed;

use super::{
    bindings,
    device,
    of::Node,
    timer::Timer, //
};
use kernel::{
    device::Device,
    error::{
        from_err_ptr,
        to_result, //
    },
    prelude::*,
    sync::{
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
    /// Counts the times that the regulator has been turned off.
    disables: Atomic<u32>,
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
        const ENABLE: c_ulong = bindings::REGULATOR_EVENT_ENABLE as c_ulong;
        const DISABLE: c_ulong = bindings::REGULATOR_EVENT_DISABLE as c_ulong;

        // SAFETY: The block is the first field of a `Self`.
        let this = unsafe { &*block.cast::<Self>() };

        if event & DISABLE != 0 {
            this.disables.add(1, Relaxed);
        }
        // The regulator is locked, so whatever follows from this has to wait.
        if let (Some(timer), 1..) = (&this.on_change, event & (ENABLE | DISABLE)) {
            timer.kick();
        }
        bindings::NOTIFY_DONE as c_int
    }
}

/// A handle on one regulator.
///
/// # Invariants
///
/// `raw` came from `of_regulator_get_optional()` and has not been put. Its enable count is one if
/// `held`, and zero if not.
struct Handle {
    raw: *mut bindings::regulator,
    held: bool,
    listener: KBox<Listener>,
}

// SAFETY: The regulator core does its own locking, and any thread may put a handle.
unsafe impl Send for Handle {}

impl Handle {
    fn get(
        dev: &Device,
        node: &Node,
        property: &CStr,
        on_change: Option<&Arc<Timer>>,
    ) -> Result<Self> {
        let id = device::consumer_id(property)?;
        let listener = Listener {
            block: Opaque::new(bindings::notifier_block {
                notifier_call: Some(Listener::notify),
                ..pin_init::zeroed()
            }),
            disables: Atomic::new(0),
            on_change: on_change.cloned(),
        };
        let listener = KBox::new(listener, GFP_KERNEL)?;
        // `regulator_get_optional()` would fall back on any regulator of that name.
        // SAFETY: `dev` and `node` are valid, and the core copies the name.
        let raw = from_err_ptr(unsafe {
            bindings::of_regulator_get_optional(
                device::as_raw(dev),
                node.as_raw(),
                id.as_char_ptr(),
            )
        })?;
        // INVARIANT: A new handle is not enabled.
        let this = Self {
            raw,
            held: false,
            listener,
        };

        // SAFETY: `raw` is valid, and the block is unregistered before its box is freed.
        to_result(unsafe {
            bindings::regulator_register_notifier(raw, this.listener.block.get())
        })?;
        Ok(this)
    }

    fn is_enabled(&self) -> Result<bool> {
        // SAFETY: `raw` is valid by the type invariant.
        let enabled = unsafe { bindings::regulator_is_enabled(self.raw) };

        to_result(enabled).map(|()| enabled > 0)
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        // SAFETY: `raw` is valid, and is not used again. Unregistering waits for the listener.
        unsafe {
            bindings::regulator_unregister_notifier(self.raw, self.listener.block.get());
            // Only the owner knows whether it is safe to let go, so a hold stays for good.
            if !self.held {
                bindings::regulator_put(self.raw);
            }
        }
    }
}

/// One consumer's supply. Dropping it while it is held leaves it on.
pub(crate) struct Supply {
    handle: Handle,
    /// The regulators that feed this one, which are only watched.
    parents: KVec<Handle>,
}

impl Supply {
    /// Gets the supply that `property` of `node` names, during probe.
    ///
    /// `on_change` is kicked whenever anybody switches it, or a regulator that feeds it.
    pub(crate) fn get(
        dev: &Device,
        node: &Node,
        property: &CStr,
        on_change: Option<&Arc<Timer>>,
    ) -> Result<Self> {
        let get = |node: &Node, name: &CStr| {
            Handle::get(dev, node, name, on_change).map_err(|e| {
                if e == ENODEV {
                    let reason = "names no regulator, or CONFIG_REGULATOR is off";
                    return device::err_probe(dev, EINVAL, fmt!("{property}: {reason}"));
                }
                device::cannot_get(dev, e, property)
            })
        };
        let mut this = Self {
            handle: get(node, property)?,
            parents: KVec::new(),
        };

        for child in Feed::of(node, property)
            .regulators()
            .filter(feed::has_switched_parent)
        {
            this.parents.push(get(&child, feed::PARENT)?, GFP_KERNEL)?;
        }
        Ok(this)
    }

    /// Whether this consumer asks for the supply.
    pub(crate) fn is_held(&self) -> bool {
        self.handle.held
    }

    /// Asks for the supply, unless it does already.
    pub(crate) fn hold(&mut self) -> Result {
        if !self.handle.held {
            // SAFETY: `raw` is valid. A call that fails leaves the count as it was.
            to_result(unsafe { bindings::regulator_enable(self.handle.raw) })?;
            self.handle.held = true;
        }
        Ok(())
    }

    /// Stops asking for the supply. After an error, [`Self::is_held`] says whether it has.
    pub(crate) fn release(&mut self) -> Result {
        let Handle {
            raw,
            held,
            listener,
        } = &mut self.handle;
        if !*held {
            return Ok(());
        }
        let before = listener.disables.load(Relaxed);
        // SAFETY: `raw` is valid, and its enable count is one.
        let result = to_result(unsafe { bindings::regulator_disable(*raw) });

        // The core turns a regulator off and drops the count, and then returns the parent's error.
        *held = result.is_err() && listener.disables.load(Relaxed) == before;
        result
    }

    /// Whether the output is live, for whatever reason.
    pub(crate) fn is_live(&self) -> Result<bool> {
        // A regulator with no switch of its own always calls itself enabled.
        self.parents
            .iter()
            .try_fold(self.handle.is_enabled()?, |live, parent| {
                Ok(live && parent.is_enabled()?)
            })
    }

    /// The voltage, which may be negative, if the regulator knows it.
    pub(crate) fn microvolts(&self) -> Option<i32> {
        // SAFETY: `raw` is valid by the type invariant.
        let value = unsafe { bindings::regulator_get_voltage(self.handle.raw) };
        let errors = -(bindings::MAX_ERRNO as i32)..0;

        (!errors.contains(&value)).then_some(value)
    }
}
