// SPDX-License-Identifier: GPL-2.0

//! The four electrodes. At most one is ever high and one low, and old lines are released before new
//! ones are driven, so the plates cannot be driven against each other.

use crate::{
    abstractions::{
        device::cannot_get,
        gpio::{
            Initial,
            Line, //
        },
        iio::Channel,
        irq::Interrupt,
        of::Node,
        time::sleep_us, //
    },
    properties::{
        spelling::is_form_of,
        Properties, //
    }, //
};
use kernel::{
    device::Device,
    prelude::*, //
};

/// Coordinates grow from a plate's minus end to its plus end.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Electrode {
    XPlus,
    XMinus,
    YPlus,
    YMinus,
}

/// The name of each electrode's ADC channel, and its GPIO's property.
pub(super) const NAMES: [(&CStr, &CStr); 4] = [
    (c"x-plus", c"x-plus-gpios"),
    (c"x-minus", c"x-minus-gpios"),
    (c"y-plus", c"y-plus-gpios"),
    (c"y-minus", c"y-minus-gpios"),
];

/// The pull-up's GPIO comes after those of the electrodes.
const PULL_UP: usize = NAMES.len();
const PULL_UP_GPIO: &CStr = c"pullup-gpios";

/// Refuses a node that lacks a line or the ADC.
pub(super) fn require(properties: &Properties<'_>, needs_pull_up: bool) {
    let gpios = NAMES.iter().map(|&(_, gpio)| gpio);

    for name in Iterator::chain(gpios, [c"io-channels", c"io-channel-names"]) {
        properties.require(name);
    }
    if properties.has(PULL_UP_GPIO) | needs_pull_up {
        properties.require(PULL_UP_GPIO);
    }
}

/// What a line does.
#[derive(Clone, Copy, PartialEq)]
enum Drive {
    Floating,
    Level(bool),
    /// A call has failed, and may still have had its effect.
    Unknown,
}

pub(super) struct Electrodes {
    lines: KVec<(Line, Drive)>,
    channels: KVec<Channel>,
    settling_us: u16,
    last_read: Option<Electrode>,
}

impl Electrodes {
    /// Takes the lines, which stay floating, and the ADC's channels.
    pub(super) fn get(dev: &Device, settling_us: u16) -> Result<Self> {
        let mut this = Self {
            lines: KVec::new(),
            channels: KVec::new(),
            settling_us,
            last_read: None,
        };

        for (channel, gpio) in NAMES {
            let line = Line::get(dev, gpio, Initial::Floating)?
                .ok_or_else(|| cannot_get(dev, ENOENT, gpio))?;

            this.lines.push((line, Drive::Floating), GFP_KERNEL)?;
            this.channels
                .push(Channel::get(dev, channel)?, GFP_KERNEL)?;
        }
        // Even if unused, it must be known to float.
        if let Some(line) = Line::get(dev, PULL_UP_GPIO, Initial::Floating)? {
            this.lines.push((line, Drive::Floating), GFP_KERNEL)?;
        }
        Ok(this)
    }

    /// The property of the line that is also this interrupt, if there is one.
    pub(super) fn line_of(&self, interrupt: Interrupt<'_>, node: &Node) -> Option<&'static CStr> {
        // The pin number is the cell before the flags.
        let pin = |name: &CStr| {
            node.cells(name)
                .nth(node.cells(name).count().checked_sub(2)?)
        };
        let own = pin(c"interrupts-extended").or(pin(c"interrupts"))?;
        let names = Iterator::chain(NAMES.iter().map(|&(_, gpio)| gpio), [PULL_UP_GPIO]);

        // An STM32 has one interrupt for each pin number, and `gpiod_to_irq()` assigns it for good
        // to the first GPIO that asks. So only a GPIO with the interrupt's own pin number is asked.
        names.zip(&self.lines).find_map(|(name, (line, _))| {
            let written = node
                .properties()
                .find(|(written, _)| is_form_of(written, name))?
                .0;

            (pin(written) == Some(own) && line.interrupt() == Some(interrupt.number()))
                .then_some(name)
        })
    }

    /// Lets go of every line. One that fails does not keep the others driven.
    pub(super) fn float(&mut self) -> Result {
        self.connect(None, None)
    }

    /// Puts the supply across two electrodes.
    pub(super) fn drive(&mut self, high: Electrode, low: Electrode) -> Result {
        self.connect(Some(high as usize), Some(low as usize))
    }

    /// Drives one electrode alone, so that no current flows even during a touch.
    pub(super) fn drive_alone(&mut self, electrode: Electrode, level: bool) -> Result {
        let line = Some(electrode as usize);

        self.connect(line.filter(|_| level), line.filter(|_| !level))
    }

    /// Pulls the X plate up and holds the Y plate low. No current flows until they touch.
    pub(super) fn watch(&mut self) -> Result {
        self.connect(Some(PULL_UP), Some(Electrode::YMinus as usize))
    }

    /// Changes only the lines that have to, and waits for the voltages to settle.
    fn connect(&mut self, high: Option<usize>, low: Option<usize>) -> Result {
        let wanted = |index| match Some(index) {
            line if line == high => Drive::Level(true),
            line if line == low => Drive::Level(false),
            _ => Drive::Floating,
        };
        let (mut result, mut changed) = (Ok(()), false);

        for (index, (line, drive)) in self.lines.iter_mut().enumerate() {
            if *drive != Drive::Floating && *drive != wanted(index) {
                let floated = line.float();

                *drive = floated.map_or(Drive::Unknown, |()| Drive::Floating);
                (result, changed) = (result.and(floated), true);
            }
        }
        result?;

        for (index, level) in [(low, false), (high, true)] {
            let Some(index) = index else { continue };
            let (line, drive) = self.lines.get_mut(index).ok_or(ENODEV)?;

            if *drive == Drive::Floating {
                (*drive, changed) = (Drive::Unknown, true);
                line.drive(level)?;
                *drive = Drive::Level(level);
            }
        }
        if changed && high.or(low).is_some() {
            sleep_us(self.settling_us.into());
        }
        Ok(())
    }

    /// Fills `readings` with conversions that have all begun since this call.
    ///
    /// An ADC such as the ADS1015 converts all the time, and its driver only waits for a new
    /// conversion when the channel changes. So another channel is read first if need be.
    pub(super) fn read_into(&mut self, electrode: Electrode, readings: &mut [i32]) -> Result {
        let mut convert = |index: usize| self.channels.get_mut(index).ok_or(ENODEV)?.read_raw();

        // After an error, the ADC may be on any channel.
        if self.last_read.take().is_none_or(|last| last == electrode) {
            convert(electrode as usize ^ 1)?;
        }
        for reading in readings {
            *reading = convert(electrode as usize)?;
        }
        self.last_read = Some(electrode);
        Ok(())
    }

    pub(super) fn read(&mut self, electrode: Electrode) -> Result<i32> {
        let mut reading = [0];

        self.read_into(electrode, &mut reading).map(|()| reading[0])
    }
}
