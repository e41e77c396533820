// SPDX-License-Identifier: GPL-2.0

//! Wakes the system on a touch, and on nothing else.

use super::{
    Sampler,
    State, //
};
use crate::{
    abstractions::irq,
    sensor::Sensor, //
};

/// A line that fires this often during a suspend with no touch behind it is stuck.
const MOST_FALSE_ALARMS: u8 = 16;

impl<S: Sensor> Sampler<S> {
    /// The sensor's bus is about to sleep, so from here on any interrupt counts as a touch.
    pub(crate) fn leave_bus(&self) {
        self.state.lock().unreachable = true;
    }

    /// An interrupt on the way to sleep, or during it.
    ///
    /// The line is only masked together with a wake-up that aborts the suspend. Otherwise it would
    /// stay masked for the whole sleep.
    pub(super) fn wake(&self, state: &mut State<S>) {
        if !state.unreachable
            && state.false_alarms < MOST_FALSE_ALARMS
            && state.sensor.is_touched() == Ok(false)
        {
            state.false_alarms += 1;
            return;
        }
        // An edge that came before the line was masked calls us once more.
        if state.listen(false) {
            irq::wake_system(&self.dev);
        }
    }
}
