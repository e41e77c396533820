// SPDX-License-Identifier: GPL-2.0

//! Driver for the capacitive touch controller of the AUO A035VL01 panel.
//!
//! Limits:
//! - Nothing has been tried on a real chip. Facts that are not from the datasheet are marked
//!   *field* (software for this very panel) or *assumed*.
//! - The chip gives the bounding box of two fingers, so the device is semi-multi-touch.
//! - A touch at exactly (0, 0) reads as no touch.

#![deny(unsafe_code)]
#![cfg_attr(
    not(kunit),
    warn(clippy::expect_used, clippy::indexing_slicing, clippy::unwrap_used)
)]

#[path = "../../../abstractions/mod.rs"]
mod abstractions;

mod capacitive;
mod geometry;
mod sampler;

use abstractions::{
    follower,
    input::{
        Contacts,
        Description, //
    },
    pm,
    properties::Properties, //
};
use capacitive::Chip;
use geometry::Geometry;
use kernel::{
    debugfs::Scope,
    device::Core,
    fmt,
    i2c,
    of,
    prelude::*,
    str::CString,
    sync::Arc, //
};
use sampler::{
    Event,
    Pacing,
    Sampler,
    Touchscreen, //
};

/// Field: the chip counts in panel pixels.
const SIZE: [u16; 2] = [800, 480];
/// A pixel is 94.5 um.
const RESOLUTION: [u16; 2] = [11, 11];
/// The chip scans at 60 Hz.
const POLL_MS: u16 = 16;

kernel::of_device_table!(
    OF_TABLE,
    (),
    [(of::DeviceId::new(c"auo,a035vl01-touch"), ())]
);
kernel::i2c_device_table!(I2C_TABLE, (), [(i2c::DeviceId::new(c"a035vl01-touch"), ())]);

struct A035vl01Touch {
    _debugfs: Pin<KBox<Scope<Arc<Sampler<Chip>>>>>,
    _follower: Option<follower::Registration<Sampler<Chip>>>,
    touchscreen: Touchscreen<Chip>,
}

impl A035vl01Touch {
    fn new(client: &i2c::I2cClient<Core<'_>>) -> Result<Self> {
        let dev = client.as_ref();
        let properties = Properties::new(dev)?;
        let geometry = Geometry::read(&properties, SIZE, RESOLUTION)?;
        let mut pacing = Pacing::read(&properties, POLL_MS)?;
        let follows = follower::is_follower(dev);

        if follows && pacing.wakeup {
            return Err(properties.refuse(
                c"wakeup-source",
                fmt!("cannot be used with panel, which is off during sleep"),
            ));
        }

        let chip = Chip::new(client, &properties, geometry, &mut pacing)?;
        let description = Description {
            name: c"AUO A035VL01 Touchscreen",
            contacts: Contacts::TwoCorners,
            size: geometry.size,
            resolution: geometry.resolution,
        };
        let touchscreen = Touchscreen::new(dev, &description, pacing, chip)?;
        let sampler = &touchscreen.sampler;

        let follower = if follows {
            Some(follower::Registration::new(dev, sampler.clone())?)
        } else {
            sampler.handle(Event::Available(true));
            None
        };

        let name = CString::try_from_fmt(fmt!("auo-a035vl01-ts.{}", dev.name()))?;
        let debugfs = Scope::dir(sampler.clone(), &name, |sampler, dir| {
            dir.read_callback_file(c"raw", sampler, &show_raw)
        });

        Ok(Self {
            _debugfs: KBox::pin_init(debugfs, GFP_KERNEL)?,
            _follower: follower,
            touchscreen,
        })
    }
}

fn show_raw(sampler: &Arc<Sampler<Chip>>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match sampler.inspect(|chip| chip.show_raw(f)) {
        Some(Ok(result)) => result,
        Some(Err(e)) => f.write_fmt(fmt!("cannot read: {e:?}\n")),
        None => f.write_str("off: the chip only scans while the input device is open\n"),
    }
}

impl follower::Handler for Sampler<Chip> {
    fn panel_power(self: &Arc<Self>, on: bool) {
        self.handle(Event::Available(on));
    }
}

impl pm::Sleep for A035vl01Touch {
    fn suspend(&self) {
        self.touchscreen.suspend();
    }

    fn resume(&self) {
        self.touchscreen.resume();
    }
}

impl i2c::Driver for A035vl01Touch {
    type IdInfo = ();
    type Data<'bound> = Self;

    const OF_ID_TABLE: Option<of::IdTable<()>> = Some(&OF_TABLE);
    const I2C_ID_TABLE: Option<i2c::IdTable<()>> = Some(&I2C_TABLE);

    fn probe<'bound>(
        client: &'bound i2c::I2cClient<Core<'_>>,
        _info: Option<&'bound ()>,
    ) -> impl PinInit<Self, Error> + 'bound {
        Self::new(client)
    }

    fn shutdown<'bound>(_client: &'bound i2c::I2cClient<Core<'_>>, this: Pin<&Self>) {
        this.touchscreen.sampler.handle(Event::Unbound);
    }
}

kernel::module_driver!(<T>, pm::Adapter<i2c::Adapter<T>>, {
    type: A035vl01Touch,
    name: "auo-a035vl01-ts",
    description: "AUO A035VL01 capacitive touchscreen",
    license: "GPL v2",
});
