// SPDX-License-Identifier: GPL-2.0

//! Work that runs at a given time, whatever `HZ` is.
//!
//! Delayed work counts in jiffies, which may be 10 ms long. This queues its work from a
//! high-resolution timer.
//!
//! C headers: [`include/linux/hrtimer.h`](srctree/include/linux/hrtimer.h),
//! [`include/linux/workqueue.h`](srctree/include/linux/workqueue.h)

use super::{
    bindings,
    time::Time, //
};
use kernel::{
    new_mutex,
    prelude::*,
    sync::{
        Arc,
        Mutex, //
    },
    types::Opaque, //
};

/// What a timer calls. May sleep, and may be called earlier or more often than it asked for.
pub(crate) trait Handler: Send + Sync + 'static {
    fn tick(&self);
}

/// Which workqueue runs the handler.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Queue {
    /// Ahead of ordinary work.
    Urgent,
    /// Never while the system is suspending or asleep.
    Freezable,
}

/// A timer. It does nothing before [`Self::attach`] or after [`Self::detach`].
///
/// # Invariants
///
/// `raw` is initialised, with [`Self::run`] as its work.
#[repr(C)]
#[pin_data(PinnedDrop)]
pub(crate) struct Timer {
    #[pin]
    raw: Opaque<bindings::timed_work>,
    #[pin]
    handler: Mutex<Option<Arc<dyn Handler>>>,
}

// SAFETY: Timers and work items may be used from any thread.
unsafe impl Send for Timer {}
// SAFETY: They do their own locking.
unsafe impl Sync for Timer {}

impl Timer {
    pub(crate) fn new(queue: Queue) -> Result<Arc<Self>> {
        Arc::pin_init(
            pin_init!(Self {
                raw <- Opaque::ffi_init(move |raw| {
                    let urgent = queue == Queue::Urgent;

                    // SAFETY: `raw` is pinned and valid for writes.
                    unsafe { bindings::helper_timed_work_init(raw, Some(Self::run), urgent) }
                }),
                handler <- new_mutex!(None),
            }),
            GFP_KERNEL,
        )
    }

    /// Sets what is called. A handler that owns the timer stays allocated until [`Self::detach`].
    pub(crate) fn attach(&self, handler: Arc<dyn Handler>) {
        *self.handler.lock() = Some(handler);
    }

    /// Stops the timer for good. It waits for the handler, so the caller must hold no lock that the
    /// handler takes.
    pub(crate) fn detach(&self) {
        // SAFETY: `raw` is initialised.
        unsafe { bindings::helper_timed_work_disable(self.raw.get()) };
        let handler = self.handler.lock().take();
        drop(handler);
    }

    /// Calls the handler at `deadline`, in place of any earlier deadline.
    pub(crate) fn set(&self, deadline: Option<Time>) {
        let raw = self.raw.get();

        // SAFETY: `raw` is initialised.
        unsafe {
            match deadline {
                Some(time) => {
                    bindings::helper_timed_work_start(raw, (time - Time::now()).as_nanos().max(0))
                }
                None => bindings::helper_timed_work_cancel(raw),
            }
        }
    }

    /// Calls the handler soon, and leaves the deadline as it is. It never waits.
    pub(crate) fn kick(&self) {
        // SAFETY: `raw` is initialised.
        unsafe { bindings::helper_timed_work_queue(self.raw.get()) };
    }

    /// # Safety
    ///
    /// `work` must be that of a live `Self`.
    unsafe extern "C" fn run(work: *mut bindings::work_struct) {
        // SAFETY: The work starts `raw`, which starts `Self`, and dropping that waits for us.
        let handler = unsafe { &*work.cast::<Self>() }.handler.lock().clone();

        if let Some(handler) = handler {
            handler.tick();
        }
    }
}

#[pinned_drop]
impl PinnedDrop for Timer {
    fn drop(self: Pin<&mut Self>) {
        self.detach();
    }
}
