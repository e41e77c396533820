// SPDX-License-Identifier: GPL-2.0

//! Driver for a four-wire resistive touchscreen on GPIOs and an ADC.
//!
//! Limits:
//! - Nothing has been tried on real glass.
//! - Each electrode needs a GPIO that can float and an ADC input, all four on the same scale.
//! - An interrupt needs a pull-up that a fifth GPIO can disconnect.

#![deny(unsafe_code)]
#![cfg_attr(
    not(kunit),
    warn(clippy::expect_used, clippy::indexing_slicing, clippy::unwrap_used)
)]

#[path = "../../../abstractions/mod.rs"]
mod abstractions;
#[path = "../../../properties/mod.rs"]
mod properties;

mod geometry;
mod pacing;
mod resistive;
mod sampler;
mod sensor;
mod touchscreen;

use abstractions::{
    compat::id_table,
    input::{
        Contacts,
        Description, //
    },
    pm, //
};
use geometry::Geometry;
use kernel::{
    device::{
        Core,
        Device, //
    },
    of,
    platform,
    prelude::*, //
};
use pacing::Pacing;
use properties::{
    Advice,
    Reader, //
};
use resistive::{
    Glass,
    Settings, //
};
use sampler::Event;
use touchscreen::Touchscreen;

/// Positions are ratios, so any size would do. This is that of a 12-bit touch controller.
const SIZE: [u16; 2] = [4096, 4096];
/// A tap of 50 ms then spans two polls after its 20 ms of chatter.
const IDLE_POLL_MS: u16 = 12;
const TOUCH_POLL_MS: u16 = 10;

const ADVICE: &Advice = &[
    touchscreen::NO_OVERLAY,
    (
        &[c"panel"],
        "bare glass cannot follow a panel, and needs no power from it",
    ),
    (&[c"debounce-delay-ms"], "write debounce-delay-us"),
    (
        &[
            c"ti,x-min",
            c"ti,x-max",
            c"ti,y-min",
            c"ti,y-max",
            c"touchscreen-max-x",
            c"touchscreen-max-y",
        ],
        "to calibrate, write x-edge-readings and y-edge-readings",
    ),
    (&[c"ti,x-plate-ohms"], "write touchscreen-x-plate-ohms"),
    (&[c"ti,swap-xy"], "write touchscreen-swapped-x-y"),
    (
        &[c"pendown-gpio", c"pendown-gpios"],
        "write the line as interrupts-extended, with pullup-gpios",
    ),
];

id_table!(
    "of",
    of::DeviceId,
    OF_TABLE,
    (),
    [(of::DeviceId::new(c"resistive-4wire-touch"), ())]
);

struct Resistive4Wire;

impl Resistive4Wire {
    fn bind<'a>(dev: &'a Device<Core<'_>>, reader: &Reader<'_>) -> Result<Touchscreen<'a, Glass>> {
        let properties = reader.properties();
        let geometry = Geometry::read(&properties, SIZE, [0, 0]);
        let pacing = Pacing::read(&properties, IDLE_POLL_MS, TOUCH_POLL_MS);
        let mut interrupt = pacing.find_interrupt(dev)?;
        let settings = Settings::read(&properties, geometry, interrupt);

        reader.name_unread(ADVICE);
        reader.verdict()?;

        let description = Description {
            name: c"Four-wire Resistive Touchscreen",
            contacts: Contacts::Single {
                max_pressure: settings.max_pressure,
            },
            size: geometry.size,
            resolution: geometry.resolution,
        };
        let glass = Glass::new(dev, &properties, settings, &mut interrupt)?;
        let module = "resistive-4wire-touch";
        let touchscreen = Touchscreen::new(dev, module, &description, pacing, interrupt, glass)?;

        touchscreen.sampler.handle(Event::Available(true));
        Ok(touchscreen)
    }
}

impl platform::Driver for Resistive4Wire {
    type IdInfo = ();
    type Data<'bound> = Touchscreen<'bound, Glass>;

    const OF_ID_TABLE: Option<of::IdTable<()>> = Some(&OF_TABLE);

    fn probe<'bound>(
        pdev: &'bound platform::Device<Core<'_>>,
        _info: Option<&'bound ()>,
    ) -> impl PinInit<Self::Data<'bound>, Error> + 'bound {
        let dev = pdev.as_ref();

        Reader::new(dev).and_then(|reader| reader.conclude(Self::bind(dev, &reader)))
    }
}

kernel::module_driver!(<T>, pm::Adapter<platform::Adapter<T>>, {
    type: Resistive4Wire,
    name: "resistive-4wire-touch",
    description: "Four-wire resistive touchscreen on GPIOs and an ADC",
    license: "GPL v2",
    imports_ns: ["IIO_CONSUMER"],
});
