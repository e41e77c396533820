// SPDX-License-Identifier: GPL-2.0

//! Keeps what must outlive its device, until the module is unloaded at the latest.

use kernel::{
    prelude::*,
    sync::{
        atomic::{
            Acquire,
            Atomic,
            Full,
            Release, //
        },
        global_lock, //
    }, //
};

/// Something with a job to finish.
pub(crate) trait Kept: Send {
    fn is_done(&self) -> bool;
}

global_lock! {
    // SAFETY: Only used once `READY` shows that it has been initialised.
    unsafe(uninit) static KEPT: Mutex<KVec<KBox<dyn Kept>>> = KVec::new();
}
static CLAIMED: Atomic<u32> = Atomic::new(0);
static READY: Atomic<u32> = Atomic::new(0);

fn with_list<R>(f: impl FnOnce(&mut KVec<KBox<dyn Kept>>) -> R) -> Option<R> {
    (READY.load(Acquire) == 1).then(|| f(&mut KEPT.lock()))
}

/// The owner of all that is kept. A module makes one before its drivers, and drops it after them.
pub(crate) struct Keeper(());

impl Keeper {
    pub(crate) fn new() -> Result<Self> {
        if CLAIMED.xchg(1, Full) != 0 {
            return Err(EBUSY);
        }
        // SAFETY: `CLAIMED` lets only one call get here.
        unsafe { KEPT.init() };
        READY.store(1, Release);
        Ok(Self(()))
    }
}

impl Drop for Keeper {
    fn drop(&mut self) {
        with_list(core::mem::take);
    }
}

/// Keeps `item`. If there is no memory for that, it is dropped at once.
pub(crate) fn keep(item: impl Kept + 'static) {
    if let Ok(item) = KBox::new(item, GFP_KERNEL) {
        with_list(|list| list.push(item, GFP_KERNEL).is_ok());
    }
}

/// Drops what has finished its job, and returns whether anything is left.
pub(crate) fn sweep() -> bool {
    with_list(|list| {
        list.retain(|item| !item.is_done());
        !list.is_empty()
    }) == Some(true)
}
