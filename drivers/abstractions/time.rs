// SPDX-License-Identifier: GPL-2.0

//! Sleeps that end on time.
//!
//! C header: [`include/linux/delay.h`](srctree/include/linux/delay.h)

use super::bindings;
use kernel::{
    prelude::*,
    time::{
        Delta,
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

/// Sleeps until `time`, unless that has passed.
pub(crate) fn sleep_until(time: Time) {
    if let Ok(us @ 1..) = u32::try_from((time - Time::now()).as_micros_ceil()) {
        sleep_us(us);
    }
}

/// The time `us` microseconds after `time`.
pub(crate) fn after(time: Time, us: u32) -> Time {
    time + Delta::from_micros(us.into())
}

/// The later of two times.
pub(crate) fn later(a: Time, b: Time) -> Time {
    if (a - b).is_negative() {
        b
    } else {
        a
    }
}

/// Whether `time` has come.
pub(crate) fn has_come(time: Time) -> bool {
    !time.elapsed().is_negative()
}

/// The microseconds since `start`, rounded down. Anything above four seconds counts as that.
pub(crate) fn elapsed_us(start: Time) -> u32 {
    // 32-bit kernels have no 64-bit division.
    u32::try_from(start.elapsed().as_nanos()).unwrap_or(u32::MAX) / 1000
}
