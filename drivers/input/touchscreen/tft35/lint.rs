// SPDX-License-Identifier: GPL-2.0

//! The checks that the lint of both touch drivers makes.

use crate::properties::Properties;
use kernel::prelude::*;

/// The standard child that neither driver reads, and why.
pub(crate) const NO_OVERLAY: (&[&CStr], &str) = (
    &[c"touch-overlay"],
    "this touch screen cannot be cut into areas or buttons; do that in user space",
);

pub(crate) fn check_interrupt_parent(properties: &Properties<'_>, wired: bool) {
    if !wired && properties.node().has(c"interrupt-parent") {
        properties.warn(
            c"interrupt-parent",
            fmt!("has no effect without interrupts, so the sensor is polled"),
        );
    }
}
