// SPDX-License-Identifier: GPL-2.0

//! The four electrodes. At most one is ever high and one low, and every change breaks before it
//! makes, so the plates cannot be driven against each other.

use crate::abstractions::{
    gpio::{
        Initial,
        Line, //
    },
    iio::Channel,
    properties::Properties,
    time::sleep_us, //
};
use kernel::prelude::*;

/// Coordinates grow from a plate's minus end to its plus end.
#[derive(Clone, Copy)]
pub(super) enum Electrode {
    XPlus,
    XMinus,
    YPlus,
    YMinus,
}

/// The name of each electrode's GPIO and ADC channel, and of the GPIO's whole property.
const NAMES: [(&CStr, &CStr); 4] = [
    (c"x-plus", c"x-plus-gpios"),
    (c"x-minus", c"x-minus-gpios"),
    (c"y-plus", c"y-plus-gpios"),
    (c"y-minus", c"y-minus-gpios"),
];

/// The pull-up's GPIO comes after those of the electrodes.
const PULL_UP: usize = NAMES.len();

pub(super) struct Electrodes {
    /// Each line, and whether it may be driving.
    lines: KVec<(Line, bool)>,
    channels: KVec<Channel>,
    settling_us: u16,
}

impl Electrodes {
    pub(super) fn get(properties: &Properties<'_>, needs_pull_up: bool) -> Result<Self> {
        let dev = properties.device();
        let mut this = Self {
            lines: KVec::new(),
            channels: KVec::new(),
            settling_us: properties
                .uint(c"settling-time-us", 0, 10_000)?
                .unwrap_or(100),
        };
        let mut add_line = |name, property| -> Result {
            let line = Line::get(dev, name, Initial::Floating)?
                .ok_or_else(|| properties.missing(property))?;

            Ok(this.lines.push((line, false), GFP_KERNEL)?)
        };

        for (name, property) in NAMES {
            add_line(name, property)?;
            this.channels.push(Channel::get(dev, name)?, GFP_KERNEL)?;
        }
        // Even if unused, it must be known to float.
        if needs_pull_up || properties.has(c"pullup-gpios") {
            add_line(c"pullup", c"pullup-gpios")?;
        }
        Ok(this)
    }

    /// Lets go of every line. One that fails does not keep the others driven.
    pub(super) fn float(&mut self) -> Result {
        let mut result = Ok(());

        for (line, driving) in self.lines.iter_mut().filter(|(_, driving)| *driving) {
            let floated = line.float();

            *driving = floated.is_err();
            result = result.and(floated);
        }
        result
    }

    /// Puts the supply across two electrodes, and waits for the voltages to settle.
    pub(super) fn drive(&mut self, high: Electrode, low: Electrode) -> Result {
        self.connect(high as usize, low as usize)
    }

    /// Pulls the X plate up and holds the Y plate low. No current flows until they touch.
    pub(super) fn watch(&mut self) -> Result {
        self.connect(PULL_UP, Electrode::YMinus as usize)
    }

    fn connect(&mut self, high: usize, low: usize) -> Result {
        self.float()?;
        for (index, level) in [(low, false), (high, true)] {
            let (line, driving) = self.lines.get_mut(index).ok_or(ENODEV)?;

            // A call that fails may still have had its effect.
            *driving = true;
            line.drive(level)?;
        }
        sleep_us(self.settling_us.into());
        Ok(())
    }

    pub(super) fn read(&mut self, electrode: Electrode) -> Result<i32> {
        self.channels
            .get_mut(electrode as usize)
            .ok_or(ENODEV)?
            .read_raw()
    }
}
