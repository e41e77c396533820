// SPDX-License-Identifier: GPL-2.0

//! When a sensor is read: its interrupt and its polling periods.

use crate::{
    abstractions::irq::Interrupt,
    properties::Properties, //
};
use kernel::{
    device::{
        Bound,
        Device, //
    },
    prelude::*, //
};

#[derive(Clone, Copy)]
pub(crate) struct Pacing {
    /// Whether the node has an interrupt.
    wired: bool,
    /// Whether each report interrupts. If not, only a touch does, and polling takes over.
    pub(crate) interrupt_per_report: bool,
    /// The polling period while nothing touches.
    pub(crate) idle_us: u32,
    /// The polling period during a touch.
    pub(crate) touch_us: u32,
    pub(crate) wakeup: bool,
}

impl Pacing {
    /// Reads the standard properties. The periods, in milliseconds, apply if the node has none.
    pub(crate) fn read(properties: &Properties<'_>, idle_ms: u16, touch_ms: u16) -> Self {
        let wired = properties.has(c"interrupts") | properties.has(c"interrupts-extended");
        let wakeup = properties.flag(c"wakeup-source");
        let given = properties.uint(c"poll-interval", 1, 1000);
        let period = |default| u32::from(given.unwrap_or(default)) * 1000;

        if wakeup && !wired {
            properties.refuse(c"wakeup-source", fmt!("needs an interrupt"));
        }
        Self {
            wired,
            interrupt_per_report: false,
            idle_us: period(idle_ms),
            touch_us: period(touch_ms),
            wakeup,
        }
    }

    /// Finds the interrupt, if there is one. This may defer probe.
    pub(crate) fn find_interrupt<'a>(
        &self,
        dev: &'a Device<Bound>,
    ) -> Result<Option<Interrupt<'a>>> {
        self.wired.then(|| Interrupt::get(dev)).transpose()
    }
}
