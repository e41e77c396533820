// SPDX-License-Identifier: GPL-2.0

//! The measuring cycle of a four-wire touchscreen.
//!
//! Conversions are what a cycle costs, so the levels that change slowly are read at the start of a
//! touch and then only now and then.

mod debounce;
mod electrodes;
mod measure;
mod settings;
#[cfg(kunit)]
mod tests;

pub(crate) use settings::Settings;

use crate::{
    abstractions::{
        input::Reporter,
        irq::Interrupt,
        time::{
            elapsed_us,
            Time, //
        }, //
    },
    properties::Properties,
    sensor::{
        Sample,
        Sensor, //
    }, //
};
use debounce::{
    Debounce,
    Outcome, //
};
use electrodes::{
    Electrode::{
        self,
        *, //
    },
    Electrodes, //
};
use kernel::{
    device::Device,
    fmt,
    prelude::*,
    sync::aref::ARef, //
};
use measure::{
    Levels,
    Path,
    Span,
    Wiper, //
};

/// The driven ends of the X and the Y plate, high first, and where the other plate is read.
const PLATES: [[Electrode; 3]; 2] = [[XPlus, XMinus, YPlus], [YPlus, YMinus, XPlus]];

/// During a touch, one of the three spans in [`Levels`] is read again once in this many cycles.
const REFRESH_CYCLES: u8 = 4;

/// The glass, with the GPIOs and the ADC that it is wired to.
pub(crate) struct Glass {
    dev: ARef<Device>,
    electrodes: Electrodes,
    settings: Settings,
    levels: Levels,
    /// The cycles since the plates met, or `None` while they are apart.
    cycle: Option<u8>,
    /// The last steady position, in fractions of the plates.
    position: [u16; 2],
    debounce: Debounce,
    last_sample: Time,
    /// The reading of a pulled-up X+ below which something touches, if there is an interrupt.
    pen_down_below: Option<i32>,
    clipping_reported: bool,
}

impl Glass {
    /// Takes the pins, which stay floating. An interrupt that cannot work is taken away.
    pub(crate) fn new(
        dev: &Device,
        properties: &Properties<'_>,
        settings: Settings,
        interrupt: &mut Option<Interrupt<'_>>,
    ) -> Result<Self> {
        let electrodes = Electrodes::get(dev, settings.settling_us)?;

        if let Some(line) =
            interrupt.and_then(|interrupt| electrodes.line_of(interrupt, properties.node()))
        {
            properties.warn(
                c"interrupts",
                fmt!(
                    "is the pin of {line}, which could then not be driven, so the glass is \
                     polled and cannot wake the system; wire X+ to a second pin"
                ),
            );
            *interrupt = None;
        }
        Ok(Self {
            dev: dev.into(),
            electrodes,
            levels: Levels::default(),
            cycle: None,
            position: [0, 0],
            debounce: Debounce::new(settings.debounce_us),
            last_sample: Time::now(),
            pen_down_below: interrupt.map(|_| 0),
            clipping_reported: false,
            settings,
        })
    }

    fn read_open_levels(&mut self) -> Result<Span> {
        let mut level = |electrode, high| {
            self.electrodes.drive_alone(electrode, high)?;
            self.electrodes.read(electrode)
        };

        Ok((level(XMinus, false)?, level(YPlus, true)?))
    }

    fn read_ends(&mut self, [high, low, _]: [Electrode; 3]) -> Result<Span> {
        self.electrodes.drive(high, low)?;
        Ok((self.electrodes.read(low)?, self.electrodes.read(high)?))
    }

    /// Reads one of the three spans of `levels` again.
    fn refresh(&mut self, span: u8) -> Result {
        match span % 3 {
            0 => self.levels.open = self.read_open_levels()?,
            1 => self.levels.ends[1] = self.read_ends(PLATES[1])?,
            _ => self.levels.ends[0] = self.read_ends(PLATES[0])?,
        }
        Ok(())
    }

    fn refresh_all(&mut self) -> Result {
        (0..3).try_for_each(|span| self.refresh(span))
    }

    /// Drives one end of each plate, and reads their free ends: Y's, then X's.
    fn read_taps(&mut self, reversed: bool) -> Result<[i32; 2]> {
        let [high, y_tap, x_tap, low] = if reversed {
            [YMinus, YPlus, XMinus, XPlus]
        } else {
            [YPlus, YMinus, XPlus, XMinus]
        };

        self.electrodes.drive(high, low)?;
        Ok([self.electrodes.read(y_tap)?, self.electrodes.read(x_tap)?])
    }

    /// Whether the plates may have met, or the levels have drifted.
    fn is_stirring(&mut self) -> Result<bool> {
        if self.pen_down_below.is_some() {
            // Measuring moves the interrupt line. A controller that replays those edges when it is
            // unmasked would keep us measuring for ever, so this touches nothing.
            return self.is_touched();
        }
        for reversed in [false, true] {
            let [high, low] = self.read_taps(reversed)?;

            if !self.levels.are_open(high, low) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// How far along a plate the other one touches it, if steadily.
    fn read_position(
        &mut self,
        [high, low, tap]: [Electrode; 3],
        ends: Span,
    ) -> Result<Option<u16>> {
        let mut wiper = Wiper::new(ends);

        self.electrodes.drive(high, low)?;
        for _ in 0..self.settings.samples {
            wiper.add(self.electrodes.read(tap)?);
        }
        Ok(wiper.position())
    }

    fn measure(&mut self) -> Result<Outcome> {
        let Some(cycle) = self.cycle else {
            if !self.is_stirring()? {
                return Ok(Outcome::Open);
            }
            self.refresh_all()?;
            self.cycle = Some(1);
            return Ok(Outcome::Unsteady);
        };
        if cycle % REFRESH_CYCLES == 0 {
            self.refresh(cycle / REFRESH_CYCLES)?;
        }

        let x = self.read_position(PLATES[0], self.levels.ends[0])?;
        let y = self.read_position(PLATES[1], self.levels.ends[1])?;
        let Settings {
            geometry,
            edges,
            plate_ohms,
            max_pressure,
            min_pressure,
            ..
        } = self.settings;
        let steady = x.zip(y).map(<[u16; 2]>::from);
        let reversed = Path::is_better_reversed(steady.unwrap_or(self.position), plate_ohms);

        // A contact that has opened in the meantime leaves readings that mean nothing.
        let path = Path::new(self.read_taps(reversed)?, &self.levels, reversed);
        self.cycle = path.map(|_| (cycle + 1) % (3 * REFRESH_CYCLES));
        let (Some(path), Some([x, y])) = (path, steady) else {
            return Ok(path.map_or(Outcome::Open, |_| Outcome::Unsteady));
        };

        self.position = [x, y];
        let point = [
            measure::scale(x, geometry.size[0], edges[0]),
            measure::scale(y, geometry.size[1], edges[1]),
        ];
        let ohms = path.contact_ohms([x, y], plate_ohms, &self.levels);
        let pressure = measure::pressure(ohms, max_pressure);

        Ok(if pressure < min_pressure {
            Outcome::Light
        } else {
            Outcome::Contact(geometry.clamp(point), pressure)
        })
    }

    /// Leaves the plates with no path for a current, and ready to interrupt if that is awaited.
    fn rest(&mut self) -> Result {
        match (self.pen_down_below, self.cycle) {
            (Some(_), None) => self.electrodes.watch(),
            _ => self.electrodes.float(),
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
        self.cycle = None;
        self.then_rest(Self::refresh_all)?;

        // The threshold for a touch is halfway between the measured low and high levels.
        let (low, high) = self.levels.open;
        self.pen_down_below = self.pen_down_below.map(|_| low / 2 + high / 2);

        if let (Some(limit), false) = (self.levels.clipped_at(), self.clipping_reported) {
            self.clipping_reported = true;
            dev_warn!(
                self.dev,
                "io-channels: the ADC clips at {}, so positions are wrong; give its \
                 inputs a range above the GPIOs' voltage (ti,gain = <1> on an ADS1015)\n",
                limit
            );
        }
        Ok(())
    }

    fn stop(&mut self) {
        // A second try covers a glitch. After that there is nothing to be done.
        let _ = (0..2).any(|_| self.electrodes.float().is_ok());
    }

    fn doze(&mut self) -> Result {
        self.then_rest(|_| Ok(()))
    }

    fn sample(&mut self, input: &mut Reporter) -> Result<Sample> {
        let outcome = self.then_rest(Self::measure)?;
        let elapsed = elapsed_us(core::mem::replace(&mut self.last_sample, Time::now()));

        if let Some(report) = self.debounce.feed(outcome, elapsed) {
            input.single(report);
        }
        Ok(Sample {
            touching: outcome != Outcome::Open || self.debounce.is_down(),
            changed: outcome != Outcome::Open,
        })
    }

    fn is_touched(&mut self) -> Result<bool> {
        let level = self.electrodes.read(XPlus)?;

        Ok(self
            .pen_down_below
            .is_some_and(|threshold| level < threshold))
    }

    fn release(&mut self, input: &mut Reporter) {
        self.cycle = None;
        self.debounce.reset();
        input.single(None);
    }

    /// The last position, in the units of the edge readings.
    fn show_raw(&mut self, f: &mut fmt::Formatter<'_>) -> Result<fmt::Result> {
        Ok(f.write_fmt(fmt!("x: {}\ny: {}\n", self.position[0], self.position[1])))
    }
}
