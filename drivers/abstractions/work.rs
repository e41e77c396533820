// SPDX-License-Identifier: GPL-2.0

//! Rescheduling and cancelling delayed work, which [`kernel::workqueue`] cannot do.
//!
//! C header: [`include/linux/workqueue.h`](srctree/include/linux/workqueue.h)

use super::bindings;
use kernel::{
    sync::Arc,
    time::msecs_to_jiffies,
    workqueue::{
        self,
        HasDelayedWork,
        Work,
        WorkItem, //
    }, //
};

/// Timer-like control of the delayed work inside an [`Arc`].
pub(crate) trait Timer {
    /// Runs the work in `ms` milliseconds, in place of any run that is pending.
    fn schedule(&self, ms: u32);

    /// Drops a pending run. One that has begun goes on.
    fn cancel(&self);

    /// Drops a pending run and waits for one that has begun.
    fn cancel_sync(&self);
}

impl<T> Timer for Arc<T>
where
    T: WorkItem<Pointer = Self> + HasDelayedWork<T> + Send + Sync + 'static,
{
    fn schedule(&self, ms: u32) {
        self.cancel();
        // This fails only if another thread has just queued the work, which serves as well.
        let _ =
            workqueue::system_power_efficient().enqueue_delayed(self.clone(), msecs_to_jiffies(ms));
    }

    fn cancel(&self) {
        cancel(self, false);
    }

    fn cancel_sync(&self) {
        cancel(self, true);
    }
}

fn cancel<T: WorkItem<Pointer = Arc<T>> + HasDelayedWork<T>>(item: &Arc<T>, wait: bool) {
    let ptr = Arc::as_ptr(item);

    // SAFETY: `item` keeps `ptr` valid, and `HasDelayedWork` promises that its work is the `work`
    // field of a `struct delayed_work`.
    let was_pending = unsafe {
        let work = Work::raw_get(T::raw_get_work(ptr.cast_mut()));
        let work = kernel::container_of!(work, bindings::delayed_work, work);

        if wait {
            bindings::cancel_delayed_work_sync(work)
        } else {
            bindings::cancel_delayed_work(work)
        }
    };
    if was_pending {
        // SAFETY: Queuing gave the work one reference through `Arc::into_raw()`, which the run
        // that was just cancelled would have taken back.
        drop(unsafe { Arc::from_raw(ptr) });
    }
}
