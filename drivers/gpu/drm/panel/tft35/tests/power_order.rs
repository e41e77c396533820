// SPDX-License-Identifier: GPL-2.0

//! Runs the [walk of the power states](crate::sequencer::walk) in the kernel.

use crate::sequencer::walk::*;
use core::ops::DerefMut;
use kernel::{
    bindings,
    prelude::*, //
};

struct Kernel;

impl Runner for Kernel {
    fn table<T: Clone>(length: usize) -> impl DerefMut<Target = [Option<T>]> {
        KVVec::from_elem(None, length, GFP_KERNEL).unwrap()
    }

    fn log(text: core::fmt::Arguments<'_>) {
        pr_info!("{}\n", text);
    }

    fn relax() {
        kernel::task::might_sleep();
    }
}

/// Declares a suite whose cases are marked as very slow, which `kunit_tests` cannot do.
macro_rules! slow_suite {
    ($($name:ident: $condition:expr,)*) => {
        static mut CASES: [bindings::kunit_case; [$(stringify!($name)),*].len() + 1] = [
            $({
                extern "C" fn run(_test: *mut bindings::kunit) {
                    crate::abstractions::kunit::expect($condition);
                }
                let mut case = kernel::kunit::kunit_case(kernel::c_str!(stringify!($name)), run);

                case.attr.speed = bindings::kunit_speed_KUNIT_SPEED_VERY_SLOW;
                case
            },)*
            pin_init::zeroed(),
        ];
        kernel::kunit_unsafe_test_suite!(panel_tft35_power_order, CASES);
    };
}

cases!(slow_suite, Kernel);
