// SPDX-License-Identifier: GPL-2.0

//! The measuring cycle of a four-wire touchscreen.
//!
//! Conversions are what a cycle costs, so the levels that change slowly are read at the start of a
//! touch and then only now and then.

mod debounce;
mod electrodes;
#[cfg(lint)]
pub(crate) mod lint;
mod measure;
mod settings;
mod survey;
#[cfg(kunit)]
mod tests;

pub(crate) use settings::Settings;

use crate::{
    abstractions::{
        input::Reporter,
        irq::Interrupt,
        retry::persist,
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
    MOST_SAMPLES, //
};
use survey::{
    Fault,
    Plate,
    Survey, //
};

/// A plate is surveyed once in this many cycles, each plate in its turn.
const SURVEY_CYCLES: u8 = 8;

/// A touch that has begun gets this many cycles with no pause, so that a short tap is not missed.
const FIRST_CYCLES: u8 = 4;

/// The ADC's readings of a steady contact. They are scaled only when they are reported.
#[derive(Clone, Copy)]
struct Contact {
    wipers: [i32; 2],
    path: Path,
}

/// The glass, with the GPIOs and the ADC that it is wired to.
pub(crate) struct Glass {
    dev: ARef<Device>,
    electrodes: Electrodes,
    settings: Settings,
    levels: Levels,
    fault: Option<Fault>,
    /// Whether the plates met in the last cycle.
    meeting: bool,
    /// The cycles since a plate was surveyed, and whose turn it is next.
    next_survey: (u8, Plate),
    /// Whether the last idle poll drove the reversed path.
    polled_reversed: bool,
    /// The last steady position, in fractions of the plates, and the pressure there.
    position: [u16; 2],
    pressure: u16,
    /// The cycles whose readings disagreed too much to give a position.
    dropped: u32,
    debounce: Debounce<Contact>,
    last_sample: Time,
    has_interrupt: bool,
    clipping_reported: bool,
}

impl Glass {
    /// Takes the pins, which stay floating. If `interrupt` is on one of those pins, it is set to
    /// `None`.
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
            fault: None,
            meeting: false,
            next_survey: (0, Plate::X),
            polled_reversed: false,
            position: [0, 0],
            pressure: 0,
            dropped: 0,
            debounce: Debounce::new(settings.debounce_us),
            last_sample: Time::now(),
            has_interrupt: interrupt.is_some(),
            clipping_reported: false,
            settings,
        })
    }

    /// Reads the levels of a plate again, and fails if they show a fault in its wiring.
    fn survey(&mut self, plate: Plate) -> Result {
        // A board that asks for few samples has little noise, so its surveys take even fewer, to
        // save time.
        let samples = usize::from(self.settings.samples).saturating_sub(2).max(1);

        self.fault = None;
        let survey = Survey::take(&mut self.electrodes, plate, samples, self.levels.open)?;

        self.levels.open = survey.open;
        (self.next_survey, self.fault) = match plate {
            Plate::X => {
                self.levels.ends[0] = survey.ends;
                ((0, Plate::Y), survey.fault())
            }
            Plate::Y => {
                self.levels.ends[1] = survey.ends;
                ((0, Plate::X), survey.fault())
            }
        };
        self.fault.map_or(Ok(()), |_| Err(ENXIO))
    }

    fn survey_both(&mut self) -> Result {
        self.survey(Plate::Y).and_then(|()| self.survey(Plate::X))
    }

    /// Drives one end of each plate, and returns their free ends: Y's, then X's.
    fn drive_path(&mut self, reversed: bool) -> Result<[Electrode; 2]> {
        let [high, y_tap, x_tap, low] = if reversed {
            [YMinus, YPlus, XMinus, XPlus]
        } else {
            [YPlus, YMinus, XPlus, XMinus]
        };

        self.electrodes.drive(high, low)?;
        Ok([y_tap, x_tap])
    }

    /// Whether the plates may have met, or the levels have drifted.
    fn may_be_touched(&mut self) -> Result<bool> {
        if self.has_interrupt {
            // Measuring moves the interrupt line. A controller that replays those edges when it is
            // unmasked would keep us measuring for ever, so this check changes no line.
            return self.is_touched();
        }
        // Each direction of the current misses touches along one edge of the glass, so the two take
        // turns.
        self.polled_reversed ^= true;
        let [_, x_tap] = self.drive_path(self.polled_reversed)?;

        Ok(self.levels.has_risen(self.electrodes.read(x_tap)?))
    }

    /// Drives `plate`, and reads the other plate at `wiper`.
    fn read_wiper(&mut self, plate: Plate, wiper: Electrode) -> Result<Option<i32>> {
        let (plus, minus) = plate.ends();
        let mut buffer = [0; MOST_SAMPLES];
        let readings = buffer
            .get_mut(..self.settings.samples.into())
            .ok_or(EINVAL)?;

        self.electrodes.drive(plus, minus)?;
        self.electrodes.read_into(wiper, readings)?;
        Ok(measure::steady(readings, self.levels.open))
    }

    fn position_of(&self, [x, y]: [i32; 2]) -> [u16; 2] {
        let [x_ends, y_ends] = self.levels.ends;

        [measure::position(x, x_ends), measure::position(y, y_ends)]
    }

    /// Works out the position and the pressure of `contact`, with the latest levels.
    fn locate(&mut self, contact: Contact) {
        self.position = self.position_of(contact.wipers);

        let ohms = contact
            .path
            .contact_ohms(self.position, self.settings.plate_ohms, &self.levels);
        self.pressure = measure::pressure(ohms, self.settings.max_pressure);
    }

    /// One cycle: X, Y, and the current through the contact.
    fn measure(&mut self) -> Result<Outcome<Contact>> {
        let x = self.read_wiper(Plate::X, YPlus)?;
        let y = self.read_wiper(Plate::Y, XPlus)?;
        let wipers = x.zip(y).map(<[i32; 2]>::from);
        let position = wipers.map_or(self.position, |wipers| self.position_of(wipers));
        let reversed = Path::is_better_reversed(position, self.settings.plate_ohms);
        let [y_tap, x_tap] = self.drive_path(reversed)?;
        let taps = [self.electrodes.read(y_tap)?, self.electrodes.read(x_tap)?];

        // A contact that has opened in the meantime leaves readings that mean nothing.
        let path = Path::new(taps, &self.levels, reversed);
        self.meeting = path.is_some();
        self.next_survey.0 = self.next_survey.0.saturating_add(1);

        let Some(path) = path else {
            return Ok(Outcome::Open);
        };
        let Some(wipers) = wipers else {
            self.dropped = self.dropped.wrapping_add(1);
            return Ok(Outcome::Unsteady);
        };
        self.locate(Contact { wipers, path });
        Ok(if self.pressure < self.settings.min_pressure {
            Outcome::Light
        } else {
            Outcome::Contact(Contact { wipers, path })
        })
    }

    fn report(&mut self, contact: Option<Contact>, input: &mut Reporter) {
        let Settings {
            geometry, edges, ..
        } = self.settings;
        let Some(contact) = contact else {
            return input.report(&[None], 0);
        };

        self.locate(contact);
        let point = [
            measure::scale(self.position[0], geometry.size[0], edges[0]),
            measure::scale(self.position[1], geometry.size[1], edges[1]),
        ];
        input.report(&[Some(geometry.clamp(point))], self.pressure);
    }

    /// Looks for a touch or follows it, and reports what has changed.
    fn poll(&mut self, input: &mut Reporter) -> Result {
        let was_down = self.debounce.is_down();

        for _ in 0..FIRST_CYCLES {
            let outcome = if self.meeting || self.may_be_touched()? {
                self.measure()?
            } else {
                Outcome::Open
            };
            let elapsed = elapsed_us(core::mem::replace(&mut self.last_sample, Time::now()));

            if let Some(contact) = self.debounce.feed(outcome, elapsed) {
                // The levels were last read during the previous touch. They are read again after
                // the new contact has been measured, so that a short tap is not missed, but before
                // it is reported.
                if !was_down {
                    self.survey_both().inspect_err(|_| self.debounce.reset())?;
                }
                self.report(contact, input);
            }
            if self.debounce.is_down() || matches!(outcome, Outcome::Open | Outcome::Light) {
                break;
            }
        }
        match self.next_survey {
            (SURVEY_CYCLES.., plate) => self.survey(plate),
            _ => Ok(()),
        }
    }

    /// Leaves the plates with no path for a current, and ready to raise the interrupt if the driver
    /// waits for one.
    fn rest(&mut self) -> Result {
        if self.has_interrupt && !self.meeting {
            self.electrodes.watch()
        } else {
            self.electrodes.float()
        }
    }

    /// Runs `step`, and rests the plates whatever becomes of it.
    fn then_rest(&mut self, step: impl FnOnce(&mut Self) -> Result) -> Result {
        let result = step(self).and_then(|()| self.rest());

        if result.is_err() {
            self.stop();
        }
        result
    }
}

impl Sensor for Glass {
    fn start(&mut self) -> Result {
        self.meeting = false;
        self.then_rest(Self::survey_both)?;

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
        // If the lines will not float, there is nothing more that the driver can do.
        let _ = persist(|| self.electrodes.float());
    }

    fn doze(&mut self) -> Result {
        self.then_rest(|_| Ok(()))
    }

    fn sample(&mut self, input: &mut Reporter) -> Result<Sample> {
        self.then_rest(|this| this.poll(input))?;
        Ok(Sample {
            touching: self.meeting || self.debounce.is_down(),
            changed: self.meeting,
        })
    }

    /// A touch pulls X+ below halfway between the measured levels.
    fn is_touched(&mut self) -> Result<bool> {
        let (low, high) = self.levels.open;

        Ok(self.electrodes.read(XPlus)? < low / 2 + high / 2)
    }

    fn release(&mut self, input: &mut Reporter) {
        self.meeting = false;
        self.debounce.reset();
        self.report(None, input);
    }

    fn fault(&self) -> Option<&dyn fmt::Display> {
        self.fault.as_ref().map(|fault| fault as &dyn fmt::Display)
    }

    /// The last position in the units of the edge readings, and the levels in those of the ADC.
    fn show_raw(&mut self, f: &mut fmt::Formatter<'_>) -> Result<fmt::Result> {
        let ([x, y], [x_ends, y_ends]) = (self.position, self.levels.ends);
        let open = self.levels.open;

        Ok(f.write_fmt(fmt!(
            "x: {x}\ny: {y}\npressure: {}\nx-ends: {} {}\ny-ends: {} {}\nlevels: {} {}\n\
             dropped: {}\nwiring: {}\n",
            self.pressure,
            x_ends.0,
            x_ends.1,
            y_ends.0,
            y_ends.1,
            open.0,
            open.1,
            self.dropped,
            self.fault().unwrap_or(&"ok")
        )))
    }
}
