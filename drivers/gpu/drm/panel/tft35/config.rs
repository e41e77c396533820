// SPDX-License-Identifier: GPL-2.0

//! Everything that probe takes from the device tree, checked.

use crate::{
    abstractions::{
        display::Orientation,
        properties::{
            Advice,
            Properties,
            Reader, //
        }, //
    },
    model::Model,
    node::{
        PanelNode,
        Skip, //
    },
    program::Program,
    serial,
    video::Video,
    wiring::{
        self,
        Wiring, //
    }, //
};
use kernel::{
    device::Device,
    prelude::*, //
};

const ADVICE: &Advice = &[
    (
        &[
            c"bus-format",
            c"interface-pix-fmt",
            c"data-mapping",
            c"bits-per-pixel",
            c"bpp",
            c"bgr",
            c"data-lines",
        ],
        "write bus-width (24, 18 or 16) in the endpoint, and the padded-bus or \
         bgr-bus flag if needed",
    ),
    (
        &[
            c"clock-frequency",
            c"hactive",
            c"hfront-porch",
            c"hsync-len",
            c"hback-porch",
            c"vactive",
            c"vfront-porch",
            c"vsync-len",
            c"vback-porch",
            c"de-active",
            c"pixelclk-active",
        ],
        "it belongs in a panel-timing node",
    ),
    (&[c"rotate"], "write rotation"),
    (&[c"label"], "nothing shows it, so remove it"),
    (
        &[c"backlight-gpios", c"led-gpios", c"pwms"],
        "describe a gpio-backlight or a pwm-backlight, and name it in backlight",
    ),
    (
        &[
            c"sck-gpios",
            c"mosi-gpios",
            c"cs-gpios",
            c"gpio-sck",
            c"gpio-mosi",
        ],
        "it belongs in a spi-gpio node, with the panel as its child",
    ),
    (
        &[
            c"prepare-delay-ms",
            c"enable-delay-ms",
            c"unprepare-delay-ms",
            c"power-on-delay",
            c"startup-delay-us",
        ],
        "write startup-delay-us in the regulator, or this panel's rail-rise-us",
    ),
];

/// What a display controller is told of a panel.
#[derive(Clone, Copy)]
pub(crate) struct Description {
    pub(crate) video: Video,
    pub(crate) size_mm: (u16, u16),
    pub(crate) orientation: Orientation,
}

pub(crate) struct Config {
    pub(crate) description: Description,
    pub(crate) program: Program,
    pub(crate) refresh_ms: Option<u16>,
    pub(crate) wiring: Wiring,
}

impl Config {
    /// Reads the node. The result may only be used if the reader's verdict is good.
    pub(crate) fn read<'a>(
        dev: &'a Device,
        model: &Model,
        has_serial: bool,
    ) -> Result<(Reader<'a>, Self)> {
        let attempt = |ports, display_timings| -> Result<(Reader<'a>, Self)> {
            let reader = Reader::new(dev)?;
            let config = Self::read_once(
                &reader,
                model,
                has_serial,
                Skip {
                    ports,
                    display_timings,
                },
            )?;

            Ok((reader, config))
        };
        let whole = attempt(false, false)?;

        // A fault in one of the optional forms costs only that child; see `Skip`.
        if whole.0.verdict() == Err(EINVAL) {
            for (ports, display_timings) in [(false, true), (true, false), (true, true)] {
                let (reader, config) = attempt(ports, display_timings)?;

                if reader.verdict().is_ok() {
                    reader.quote_refusals(&whole.0);
                    return Ok((reader, config));
                }
            }
        }
        Ok(whole)
    }

    fn read_once(reader: &Reader<'_>, model: &Model, has_serial: bool, skip: Skip) -> Result<Self> {
        let mut node = PanelNode::new(reader.properties(), model.vendor, has_serial, skip);
        let (video, mut program) = (model.configure)(&mut node)?;
        let description = Description {
            video,
            size_mm: node.size_mm(model.size_mm),
            orientation: node.orientation(),
        };
        let properties: &Properties<'_> = &node.properties;
        let mut wiring = Wiring::read(properties, model)?;

        if node.refresh_ms.is_none() {
            program.refresh = Default::default();
        }
        if has_serial {
            serial::check_properties(properties, &model.protocol, node.serial_user);
        }
        wiring::refuse_strays(reader, model, &mut wiring);
        reader.name_unread(ADVICE);

        Ok(Self {
            description,
            program,
            refresh_ms: node.refresh_ms,
            wiring,
        })
    }
}
