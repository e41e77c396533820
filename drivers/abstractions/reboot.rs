// SPDX-License-Identifier: GPL-2.0

//! Notice of a reboot, halt or power-off, given while every device still works.
//!
//! C header: [`include/linux/reboot.h`](srctree/include/linux/reboot.h)

use super::bindings;
use kernel::{
    error::to_result,
    prelude::*,
    sync::Arc,
    types::Opaque, //
};

/// Receives the notice.
pub(crate) trait Handler: Send + Sync + 'static {
    /// Handlers with a higher one hear first.
    const PRIORITY: c_int;

    /// The system is about to shut its devices down. May sleep.
    fn going_down(&self);
}

/// A registered reboot notifier.
///
/// # Invariants
///
/// `block` is on the reboot notifier chain.
#[pin_data(PinnedDrop)]
pub(crate) struct Registration<T: Handler> {
    handler: Arc<T>,
    #[pin]
    block: Opaque<bindings::notifier_block>,
}

// SAFETY: Any thread may unregister the block, and the handler is `Send`.
unsafe impl<T: Handler> Send for Registration<T> {}
// SAFETY: A shared reference gives access to nothing.
unsafe impl<T: Handler> Sync for Registration<T> {}

impl<T: Handler> Registration<T> {
    /// Registers `handler`.
    pub(crate) fn new(handler: Arc<T>) -> impl PinInit<Self, Error> {
        try_pin_init!(Self {
            handler,
            block <- Opaque::try_ffi_init(|block: *mut bindings::notifier_block| {
                // SAFETY: `block` is pinned and valid for writes. `handler`, which the callback
                // reads, is already initialised.
                to_result(unsafe {
                    block.write(bindings::notifier_block {
                        notifier_call: Some(Self::callback),
                        priority: T::PRIORITY,
                        ..pin_init::zeroed()
                    });
                    bindings::register_reboot_notifier(block)
                })
            }),
        })
    }

    /// # Safety
    ///
    /// `block` must be that of a `Self` that stays registered during the call.
    unsafe extern "C" fn callback(
        block: *mut bindings::notifier_block,
        _action: c_ulong,
        _data: *mut c_void,
    ) -> c_int {
        // SAFETY: `block` is inside a `Self` whose handler is initialised.
        let handler =
            unsafe { &(*kernel::container_of!(Opaque::cast_from(block), Self, block)).handler };

        handler.going_down();
        bindings::NOTIFY_DONE as c_int
    }
}

#[pinned_drop]
impl<T: Handler> PinnedDrop for Registration<T> {
    fn drop(self: Pin<&mut Self>) {
        // SAFETY: The block is registered. This waits for a callback that is running.
        unsafe { bindings::unregister_reboot_notifier(self.block.get()) };
    }
}
