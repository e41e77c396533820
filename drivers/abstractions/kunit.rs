// SPDX-License-Identifier: GPL-2.0

//! A check for KUnit cases that `kunit_tests` cannot declare.
//!
//! The crate's own `kunit_assert!` is hidden, and its arguments differ between kernels.

use super::bindings;

/// Fails the running KUnit case unless `condition` holds.
pub(crate) fn expect(condition: bool) {
    // SAFETY: The function has no requirements. Outside a case it does nothing.
    unsafe { bindings::helper_kunit_expect(condition) };
}
