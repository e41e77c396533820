// SPDX-License-Identifier: GPL-2.0

//! DRM driver for 3.5" TFT panels with a parallel video input and a serial control port.
//!
//! Data runs one way. Probe has a [`model::Model`] turn the device tree into a [`config::Config`].
//! From then on [`panel::Panel`] passes events to the [`sequencer::Sequencer`], which decides each
//! step, and [`circuit::Circuit`] carries it out.
//!
//! Limits:
//! - Nothing has been tried on a real panel. A fact that is not from a datasheet has a tag:
//!   `Source: field` (public software for this very panel), `Source: related chip`, or
//!   `Source: assumed` (our own choice).
//! - No register is ever read.

#![deny(unsafe_code)]
// Some of what the parser provides is only used by the optional lint.
#![cfg_attr(not(lint), allow(dead_code))]
#![cfg_attr(
    not(kunit),
    warn(clippy::expect_used, clippy::indexing_slicing, clippy::unwrap_used)
)]

#[path = "../../../../abstractions/mod.rs"]
mod abstractions;
#[path = "../../../../properties/mod.rs"]
mod properties;

mod backlight;
mod circuit;
mod config;
mod debugfs;
mod limits;
#[cfg(lint)]
mod lint;
mod model;
mod models;
mod node;
mod panel;
mod probe;
mod program;
mod rails;
mod sequencer;
mod serial;
#[cfg(kunit)]
mod tests;
mod tune;
mod vendor;
mod video;

use abstractions::{
    compat::id_table,
    pm,
    spi, //
};
use kernel::{
    device::{
        Core,
        Device, //
    },
    driver,
    of,
    platform,
    prelude::*,
    InPlaceModule,
    ModuleMetadata, //
};
use model::Model;
use probe::BoundPanel;

macro_rules! id_tables {
    ($($model:expr),* $(,)?) => {
        #[cfg(kunit)]
        const MODELS: &[Model] = &[$($model),*];

        id_table!(
            "of",
            of::DeviceId,
            OF_TABLE,
            Model,
            [$((of::DeviceId::new($model.compatible), $model.checked())),*]
        );
        id_table!(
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
    models::hyperpixel::MODEL,
    models::pt035tn01::MODEL,
}

struct Tft35;

impl spi::Driver for Tft35 {
    type IdInfo = Model;
    type Data<'bound> = BoundPanel;

    const OF_ID_TABLE: of::IdTable<Model> = &OF_TABLE;
    const SPI_ID_TABLE: spi::IdTable<Model> = &SPI_TABLE;

    fn probe<'bound>(
        dev: &'bound Device<Core<'_>>,
        spi: spi::Device<'bound>,
        model: Option<&'bound Model>,
    ) -> impl PinInit<BoundPanel, Error> + 'bound {
        BoundPanel::new(dev, Some(spi), model)
    }
}

/// For boards that leave the serial port unwired.
impl platform::Driver for Tft35 {
    type IdInfo = Model;
    type Data<'bound> = BoundPanel;

    const OF_ID_TABLE: Option<of::IdTable<Model>> = Some(&OF_TABLE);

    fn probe<'bound>(
        pdev: &'bound platform::Device<Core<'_>>,
        model: Option<&'bound Model>,
    ) -> impl PinInit<BoundPanel, Error> + 'bound {
        BoundPanel::new(pdev.as_ref(), None, model)
    }
}

#[pin_data]
struct Drivers {
    #[pin]
    _spi: driver::Registration<pm::Adapter<spi::Adapter<Tft35>, true>>,
    #[pin]
    _platform: driver::Registration<pm::Adapter<platform::Adapter<Tft35>, true>>,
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
