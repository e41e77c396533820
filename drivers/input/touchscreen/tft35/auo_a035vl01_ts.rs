// SPDX-License-Identifier: GPL-2.0

//! Driver for the capacitive touch controller of the AUO A035VL01 panel.
//!
//! Limits:
//! - Nothing has been tried on a real chip. A fact that is not from the datasheet has a tag:
//!   `Source: field` (public software for this very panel), `Source: related chip`, or
//!   `Source: assumed` (our own choice).
//! - The chip gives the bounding box of two fingers, so the device is semi-multi-touch.
//! - A touch at exactly (0, 0) reads as no touch.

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

mod capacitive;
mod geometry;
#[cfg(lint)]
mod lint;
mod pacing;
mod sampler;
mod sensor;
mod touchscreen;

use abstractions::{
    compat::id_table,
    follower,
    input::{
        Contacts,
        Description, //
    },
    pm, //
};
use capacitive::{
    Chip,
    Settings, //
};
use geometry::Geometry;
use kernel::{
    device::Core,
    i2c,
    of,
    prelude::*, //
};
use pacing::Pacing;
use properties::Reader;
use sampler::{
    Event,
    Sampler, //
};
use touchscreen::Touchscreen;

/// A pixel is 94.5 um.
const RESOLUTION: [u16; 2] = [11, 11];
/// The chip scans at 60 Hz.
const IDLE_POLL_MS: u16 = 16;
/// Twice for each scan, so that a poll that comes late still finds that scan's position.
const TOUCH_POLL_MS: u16 = 8;

id_table!(
    "of",
    of::DeviceId,
    OF_TABLE,
    (),
    [(of::DeviceId::new(c"auo,a035vl01-touch"), ())]
);
id_table!(
    "i2c",
    i2c::DeviceId,
    I2C_TABLE,
    (),
    [(i2c::DeviceId::new(c"a035vl01-touch"), ())]
);

struct A035vl01Touch;

impl A035vl01Touch {
    fn bind<'a>(
        client: &'a i2c::I2cClient<Core<'_>>,
        reader: &Reader<'_>,
    ) -> Result<Touchscreen<'a, Chip>> {
        let (dev, properties) = (client.as_ref(), reader.properties());
        let geometry = Geometry::read(&properties, capacitive::SIZE, RESOLUTION);
        let mut pacing = Pacing::read(&properties, IDLE_POLL_MS, TOUCH_POLL_MS);
        // Without DRM there is no panel to follow.
        let follows = properties.has(c"panel") && follower::is_follower(dev);

        if follows && pacing.wakeup {
            properties.refuse(
                c"wakeup-source",
                fmt!("cannot be used with panel, which is off during sleep"),
            );
        }
        let interrupt = pacing.find_interrupt(dev)?;
        let settings = Settings::read(&properties, geometry, interrupt, &mut pacing)?;
        #[cfg(lint)]
        capacitive::lint::check(reader, &geometry, interrupt.is_some());
        reader.verdict()?;

        let description = Description {
            name: c"AUO A035VL01 Touchscreen",
            contacts: Contacts::TwoCorners,
            size: geometry.size,
            resolution: geometry.resolution,
        };
        let chip = Chip::new(client, settings)?;
        let touchscreen = Touchscreen::new(
            dev,
            "auo-a035vl01-ts",
            &description,
            pacing,
            interrupt,
            chip,
        )?;

        if follows {
            follower::follow(dev, touchscreen.sampler.clone())?;
        } else {
            touchscreen.sampler.handle(Event::Available(true));
        }
        Ok(touchscreen)
    }
}

impl follower::Handler for Sampler<Chip> {
    fn panel_power(&self, on: bool) {
        self.handle(Event::Available(on));
    }
}

impl i2c::Driver for A035vl01Touch {
    type IdInfo = ();
    type Data<'bound> = Touchscreen<'bound, Chip>;

    const OF_ID_TABLE: Option<of::IdTable<()>> = Some(&OF_TABLE);
    const I2C_ID_TABLE: Option<i2c::IdTable<()>> = Some(&I2C_TABLE);

    fn probe<'bound>(
        client: &'bound i2c::I2cClient<Core<'_>>,
        _info: Option<&'bound ()>,
    ) -> impl PinInit<Self::Data<'bound>, Error> + 'bound {
        Reader::new(client.as_ref()).and_then(|reader| reader.conclude(Self::bind(client, &reader)))
    }

    /// The I2C core takes the bus and the supply away right after this, before the data is dropped.
    fn unbind<'bound>(_client: &'bound i2c::I2cClient<Core<'_>>, this: Pin<&Self::Data<'bound>>) {
        this.sampler.handle(Event::Retire);
    }

    fn shutdown<'bound>(_client: &'bound i2c::I2cClient<Core<'_>>, this: Pin<&Self::Data<'bound>>) {
        pm::Sleep::shutdown(&*this);
    }
}

kernel::module_driver!(<T>, pm::Adapter<i2c::Adapter<T>>, {
    type: A035vl01Touch,
    name: "auo-a035vl01-ts",
    description: "AUO A035VL01 capacitive touchscreen",
    license: "GPL v2",
});
