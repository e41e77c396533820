// SPDX-License-Identifier: GPL-2.0

//! What a touch sensor's hardware has to do.

use crate::abstractions::input::Reporter;
use kernel::{
    fmt,
    prelude::*, //
};

/// The result of reading the sensor once.
pub(crate) struct Sample {
    pub(crate) touching: bool,
    /// Whether it differs from the sample before.
    pub(crate) changed: bool,
}

/// The hardware. Every method may sleep.
pub(crate) trait Sensor: Send + Unpin + 'static {
    /// Powers the sensor and sets it up from scratch. Also called again after an error.
    fn start(&mut self) -> Result;

    /// Puts the sensor in its lowest power state, from any state, as far as it can.
    fn stop(&mut self);

    /// Makes a started sensor do no more than interrupt on a touch.
    fn doze(&mut self) -> Result;

    /// Reads the sensor and reports its contacts.
    fn sample(&mut self, input: &mut Reporter) -> Result<Sample>;

    /// Whether something touches now. It must not disturb the interrupt line.
    fn is_touched(&mut self) -> Result<bool>;

    /// Forgets all contacts, and reports their release.
    fn release(&mut self, input: &mut Reporter);

    /// The cause of the last error, if the sensor can be reached and has shown a fault.
    fn fault(&self) -> Option<&dyn fmt::Display> {
        None
    }

    /// Prints the sensor's readings before any scaling, for debugfs.
    fn show_raw(&mut self, f: &mut fmt::Formatter<'_>) -> Result<fmt::Result>;
}
