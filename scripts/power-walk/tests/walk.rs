// SPDX-License-Identifier: GPL-2.0

//! Compiles the driver's own sequencer and its walk for the host, where the walk takes seconds.

// Only the driver reads the errors that the sequencer reports.
#[allow(dead_code, unused_imports)]
#[path = "../../../drivers/gpu/drm/panel/tft35"]
mod tft35 {
    pub(crate) mod sequencer;
}

#[path = "../../../drivers/abstractions"]
mod abstractions {
    pub(crate) mod retry;
}

mod power_order {
    use crate::tft35::sequencer::walk::*;

    struct Host;

    impl Runner for Host {
        fn table<T: Clone>(length: usize) -> impl std::ops::DerefMut<Target = [Option<T>]> {
            vec![None; length]
        }

        fn log(text: std::fmt::Arguments<'_>) {
            println!("{text}");
        }
    }

    macro_rules! suite {
        ($($name:ident: $condition:expr,)*) => {
            $(#[test] fn $name() { assert!($condition); })*
        };
    }

    cases!(suite, Host);
}
