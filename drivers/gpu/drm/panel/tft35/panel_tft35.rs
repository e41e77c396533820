// SPDX-License-Identifier: GPL-2.0

//! DRM driver for 3.5" TFT panels with a parallel video input and a serial control port.
//!
//! Data runs one way. A [`model::Model`] reads the device tree through a [`board::Board`] and
//! gives a [`sequence::Program`], which the [`sequencer::Sequencer`] plays to the hardware.
//!
//! Limits:
//! - Nothing has been tried on a real panel. Facts that are not from a datasheet are marked
//!   *field* (software for this very panel), *related* (a related chip) or *assumed*.
//! - No register is ever read.
//! - A panel that the boot loader has lit is started afresh.

#![deny(unsafe_code)]
#![cfg_attr(
    not(kunit),
    warn(clippy::expect_used, clippy::indexing_slicing, clippy::unwrap_used)
)]

#[path = "../../../../abstractions/mod.rs"]
mod abstractions;

mod board;
mod debugfs;
mod limits;
mod model;
mod models;
mod panel;
mod port;
mod rails;
mod sequence;
mod sequencer;
#[cfg(kunit)]
mod tests;
mod video;

use abstractions::{
    pm,
    spi, //
};
use kernel::{
    device::Core,
    driver,
    of,
    platform,
    prelude::*,
    InPlaceModule,
    ModuleMetadata, //
};
use model::Model;
use panel::Binding;

macro_rules! id_tables {
    ($($model:expr),* $(,)?) => {
        kernel::of_device_table!(
            OF_TABLE,
            Model,
            [$((of::DeviceId::new($model.compatible), $model)),*]
        );
        kernel::module_device_table!(
            "spi",
            spi::DeviceId,
            SPI_TABLE,
            Model,
            [$((spi::DeviceId::from_compatible($model.compatible), $model)),*]
        );
    };
}

id_tables! {
    models::a035qn01::MODEL,
    models::a035vl01::MODEL,
    models::pt035tn01::MODEL,
}

struct Tft35;

impl spi::Driver for Tft35 {
    type IdInfo = Model;
    type Data<'bound> = Binding;

    const OF_ID_TABLE: of::IdTable<Model> = &OF_TABLE;
    const SPI_ID_TABLE: spi::IdTable<Model> = &SPI_TABLE;

    fn probe<'bound>(
        spi: &'bound spi::Device<Core<'_>>,
        model: Option<&'bound Model>,
    ) -> impl PinInit<Binding, Error> + 'bound {
        Binding::new(spi.as_ref(), Some(spi), model)
    }
}

/// For boards that leave the serial port unwired.
impl platform::Driver for Tft35 {
    type IdInfo = Model;
    type Data<'bound> = Binding;

    const OF_ID_TABLE: Option<of::IdTable<Model>> = Some(&OF_TABLE);

    fn probe<'bound>(
        pdev: &'bound platform::Device<Core<'_>>,
        model: Option<&'bound Model>,
    ) -> impl PinInit<Binding, Error> + 'bound {
        Binding::new(pdev.as_ref(), None, model)
    }
}

#[pin_data]
struct Drivers {
    #[pin]
    _spi: driver::Registration<pm::Adapter<spi::Adapter<Tft35>>>,
    #[pin]
    _platform: driver::Registration<pm::Adapter<platform::Adapter<Tft35>>>,
}

impl InPlaceModule for Drivers {
    fn init(module: &'static ThisModule) -> impl PinInit<Self, Error> {
        try_pin_init!(Self {
            _spi <- driver::Registration::new(Self::NAME, module),
            _platform <- driver::Registration::new(Self::NAME, module),
        })
    }
}

module! {
    type: Drivers,
    name: "panel-tft35",
    description: "AUO A035QN01, AUO A035VL01 and Innolux PT035TN01 panels",
    license: "GPL v2",
}
