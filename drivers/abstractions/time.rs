// SPDX-License-Identifier: GPL-2.0

//! Sleeps that end on time.
//!
//! C header: [`include/linux/delay.h`](srctree/include/linux/delay.h)

use super::bindings;
use kernel::{
    prelude::*,
    time::{
        Instant,
        Monotonic, //
    }, //
};

/// Lets the timer share a wake-up. `fsleep()` allows a quarter of the whole wait for that.
const SLACK_US: c_ulong = 20;

/// A point in time.
pub(crate) type Time = Instant<Monotonic>;

/// Sleeps for `us` microseconds, never less and barely more.
pub(crate) fn sleep_us(us: u32) {
    let us = us as c_ulong;

    // SAFETY: Any range is valid. Like `fsleep()`, this must not be called in atomic context.
    unsafe { bindings::usleep_range(us, us.saturating_add(SLACK_US)) };
}

/// The microseconds since `start`, rounded down. Anything above four seconds counts as that.
pub(crate) fn elapsed_us(start: Time) -> u32 {
    // 32-bit kernels have no 64-bit division.
    u32::try_from(start.elapsed().as_nanos()).unwrap_or(u32::MAX) / 1000
}
