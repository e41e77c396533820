// SPDX-License-Identifier: GPL-2.0

//! Driver for a four-wire resistive touchscreen on GPIOs and an ADC.
//!
//! Limits:
//! - Nothing has been tried on real glass.
//! - Each electrode needs a GPIO that can float and an ADC input, all four on the same scale.
//! - An interrupt needs a pull-up that a fifth GPIO can disconnect.

#![deny(unsafe_code)]
// Some of what the parser provides is only used by the optional lint.
#![cfg_attr(not(lint), allow(dead_code))]
#![cfg_attr(
    not(kunit),
    warn(clippy::expect_used, clippy::indexing_slicing, clippy::unwrap_used)
)]

#[path = "../../../abstractions/mod.rs"]
mod abstractions;
#[path = "../../../properties/mod.rs"]
mod properties;

mod geometry;
#[cfg(lint)]
mod lint;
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
use properties::Reader;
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

        #[cfg(lint)]
        resistive::lint::check(reader, &settings, interrupt.is_some());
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
