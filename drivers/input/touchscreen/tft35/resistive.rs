// SPDX-License-Identifier: GPL-2.0

//! The measuring cycle of a four-wire touchscreen.

mod debounce;
mod electrodes;
mod measure;
#[cfg(kunit)]
mod tests;

use crate::{
    abstractions::{
        input::{
            Point,
            Reporter, //
        },
        irq::{
            Interrupt,
            Trigger, //
        },
        properties::Properties,
        time::{
            elapsed_us,
            Time, //
        }, //
    },
    geometry::Geometry,
    sampler::{
        Sample,
        Sensor, //
    }, //
};
use debounce::{
    Debounce,
    Reading, //
};
use electrodes::{
    Electrode::{
        self,
        *, //
    },
    Electrodes, //
};
use kernel::prelude::*;
use measure::{
    Path,
    Wiper, //
};

/// The glass, with the GPIOs and the ADC that it is wired to.
pub(crate) struct Glass {
    electrodes: Electrodes,
    geometry: Geometry,
    plate_ohms: [u16; 2],
    pub(crate) max_pressure: u16,
    samples: u16,
    debounce: Debounce,
    last_sample: Time,
    /// The reading of a pulled-up X+ below which something touches, if there is an interrupt.
    pen_down_below: Option<i32>,
}

impl Glass {
    /// Reads the properties, and takes the pins, which stay floating.
    pub(crate) fn new(
        properties: &Properties<'_>,
        geometry: Geometry,
        interrupt: Option<Interrupt>,
    ) -> Result<Self> {
        let ohms = |name| {
            properties
                .uint(name, 50, 10_000)?
                .ok_or_else(|| properties.missing(name))
        };
        let max_pressure = properties
            .uint(c"touchscreen-max-pressure", 1, u16::MAX)?
            .unwrap_or(measure::MAX_OHMS);

        properties.uint(c"touchscreen-fuzz-pressure", 0, max_pressure)?;
        if interrupt.is_some_and(|interrupt| interrupt.trigger() != Trigger::Low) {
            return Err(properties.refuse(
                c"interrupts",
                fmt!("a touch pulls the line low, so the trigger must be 2 or 8"),
            ));
        }

        Ok(Self {
            geometry,
            plate_ohms: [
                ohms(c"touchscreen-x-plate-ohms")?,
                ohms(c"touchscreen-y-plate-ohms")?,
            ],
            max_pressure,
            // It takes two readings to see that a plate is floating.
            samples: properties
                .uint(c"touchscreen-average-samples", 2, 16)?
                .unwrap_or(3),
            debounce: Debounce::new(
                properties
                    .int(c"debounce-delay-us", 0, 1_000_000)?
                    .unwrap_or(20_000) as u32,
            ),
            last_sample: Time::now(),
            pen_down_below: interrupt.map(|_| 0),
            electrodes: Electrodes::get(properties, interrupt.is_some())?,
        })
    }

    /// Sends a current through the contact, and returns what that shows if there is one.
    ///
    /// The current is judged by the voltage that it drops along the plates. Near one corner that
    /// is next to nothing, so the opposite corner is tried too.
    fn contact(&mut self) -> Result<Option<Path>> {
        for (reversed, [high, y_tap, x_tap, low]) in [
            (false, [YPlus, YMinus, XPlus, XMinus]),
            (true, [YMinus, YPlus, XMinus, XPlus]),
        ] {
            self.electrodes.drive(high, low)?;

            let mut read = |electrode| self.electrodes.read(electrode);
            let path = Path::new(
                [read(high)?, read(y_tap)?, read(x_tap)?, read(low)?],
                reversed,
            );
            if path.is_some() {
                return Ok(path);
            }
        }
        Ok(None)
    }

    /// How far along the plate from `low` to `high` the other plate touches it, if steadily.
    ///
    /// Both ends are read as well, since a GPIO's own resistance is not small beside a plate's.
    fn position(&mut self, high: Electrode, low: Electrode, tap: Electrode) -> Result<Option<u16>> {
        self.electrodes.drive(high, low)?;

        let mut wiper = Wiper::new(self.electrodes.read(low)?, self.electrodes.read(high)?);
        for _ in 0..self.samples {
            wiper.add(self.electrodes.read(tap)?);
        }
        Ok(wiper.position())
    }

    fn measure(&mut self) -> Result<Reading> {
        if self.contact()?.is_none() {
            return Ok(Reading::Open);
        }

        let x = self.position(XPlus, XMinus, YPlus)?;
        let y = self.position(YPlus, YMinus, XPlus)?;
        // A contact that has opened in the meantime leaves readings that mean nothing.
        let (Some(x), Some(y), Some(path)) = (x, y, self.contact()?) else {
            return Ok(Reading::Unsteady);
        };

        let [width, height] = self.geometry.size;
        let point: Point = [measure::scale(x, width), measure::scale(y, height)];
        let ohms = path.contact_ohms([x, y], self.plate_ohms);
        Ok(Reading::Contact(
            self.geometry.clamp(point),
            measure::pressure(ohms, self.max_pressure),
        ))
    }

    /// Leaves the plates with no path for a current, and ready to interrupt if they can.
    fn rest(&mut self) -> Result {
        match self.pen_down_below {
            Some(_) => self.electrodes.watch(),
            None => self.electrodes.float(),
        }
    }

    /// Runs `step`, and rests the plates whatever becomes of it.
    fn then_rest<T>(&mut self, step: fn(&mut Self) -> Result<T>) -> Result<T> {
        let result = step(self).and_then(|value| self.rest().map(|()| value));

        if result.is_err() {
            self.stop();
        }
        result
    }
}

impl Sensor for Glass {
    fn start(&mut self) -> Result {
        self.then_rest(|this| {
            // An ADC does not say what a GPIO's levels read as.
            if let Some(threshold) = &mut this.pen_down_below {
                this.electrodes.drive(XPlus, XMinus)?;
                *threshold = this.electrodes.read(XPlus)? / 2 + this.electrodes.read(XMinus)? / 2;
            }
            Ok(())
        })
    }

    fn stop(&mut self) {
        // A second try covers a glitch. After that there is nothing to be done.
        let _ = (0..2).any(|_| self.electrodes.float().is_ok());
    }

    fn doze(&mut self) -> Result {
        Ok(())
    }

    fn sample(&mut self, input: &mut Reporter) -> Result<Sample> {
        // Measuring moves the interrupt line. A controller that replays those edges when it is
        // unmasked would keep us measuring for ever, so look before touching anything.
        let reading = if self.pen_down_below.is_some() && !self.is_touched()? {
            Reading::Open
        } else {
            self.then_rest(Self::measure)?
        };

        let elapsed = elapsed_us(core::mem::replace(&mut self.last_sample, Time::now()));
        if let Some(report) = self.debounce.feed(reading, elapsed) {
            input.single(report);
        }
        Ok(Sample {
            touching: reading != Reading::Open || self.debounce.is_down(),
            changed: reading != Reading::Open,
        })
    }

    fn is_touched(&mut self) -> Result<bool> {
        let level = self.electrodes.read(XPlus)?;

        Ok(self
            .pen_down_below
            .is_some_and(|threshold| level < threshold))
    }

    fn release(&mut self, input: &mut Reporter) {
        self.debounce.reset();
        input.single(None);
    }
}
