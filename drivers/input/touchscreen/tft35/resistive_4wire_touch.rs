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

mod geometry;
mod resistive;
mod sampler;

use abstractions::{
    input::{
        Contacts,
        Description, //
    },
    irq::Wakeup,
    pm,
    properties::Properties, //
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
use resistive::Glass;
use sampler::{
    Event,
    Pacing,
    Touchscreen, //
};

/// Positions are ratios, so any size would do. This is that of a 12-bit touch controller.
const SIZE: [u16; 2] = [4096, 4096];
const POLL_MS: u16 = 10;

kernel::of_device_table!(
    OF_TABLE,
    (),
    [(of::DeviceId::new(c"resistive-4wire-touch"), ())]
);

struct Resistive4Wire {
    _wakeup: Option<Wakeup>,
    touchscreen: Touchscreen<Glass>,
}

impl Resistive4Wire {
    fn new(dev: &Device<Core<'_>>) -> Result<Self> {
        let properties = Properties::new(dev)?;
        let geometry = Geometry::read(&properties, SIZE, [0, 0])?;
        let pacing = Pacing::read(&properties, POLL_MS)?;
        let glass = Glass::new(&properties, geometry, pacing.interrupt)?;
        let description = Description {
            name: c"Four-wire Resistive Touchscreen",
            contacts: Contacts::Single {
                max_pressure: glass.max_pressure,
            },
            size: geometry.size,
            resolution: geometry.resolution,
        };

        let wakeup = pacing.interrupt.filter(|_| pacing.wakeup);
        let this = Self {
            _wakeup: wakeup.map(|irq| Wakeup::new(dev, irq)).transpose()?,
            touchscreen: Touchscreen::new(dev, &description, pacing, glass)?,
        };
        this.touchscreen.sampler.handle(Event::Available(true));
        Ok(this)
    }
}

impl pm::Sleep for Resistive4Wire {
    fn suspend(&self) {
        self.touchscreen.suspend();
    }

    fn resume(&self) {
        self.touchscreen.resume();
    }
}

impl platform::Driver for Resistive4Wire {
    type IdInfo = ();
    type Data<'bound> = Self;

    const OF_ID_TABLE: Option<of::IdTable<()>> = Some(&OF_TABLE);

    fn probe<'bound>(
        pdev: &'bound platform::Device<Core<'_>>,
        _info: Option<&'bound ()>,
    ) -> impl PinInit<Self, Error> + 'bound {
        Self::new(pdev.as_ref())
    }
}

kernel::module_driver!(<T>, pm::Adapter<platform::Adapter<T>>, {
    type: Resistive4Wire,
    name: "resistive-4wire-touch",
    description: "Four-wire resistive touchscreen on GPIOs and an ADC",
    license: "GPL v2",
    imports_ns: ["IIO_CONSUMER"],
});
