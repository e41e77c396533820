// SPDX-License-Identifier: GPL-2.0

//! Everything that probe takes from the device tree, checked.

use crate::{
    abstractions::display::Orientation,
    backlight,
    model::Model,
    node::PanelNode,
    program::Program,
    properties::{
        Advice,
        Reader, //
    },
    rails::{
        strays::refuse_strays,
        wiring::Wiring, //
    },
    sequencer::Phase,
    serial,
    video::Video, //
};
use kernel::prelude::*;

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
        &[c"ddc-i2c-bus", c"te-gpios"],
        "this panel has no such pins",
    ),
    (
        &[c"regulator-boot-on", c"default-on"],
        "to keep the boot loader's picture, write this panel's boot-on",
    ),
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

/// What a bound panel keeps of its node.
pub(crate) struct Config {
    pub(crate) video: Video,
    pub(crate) size_mm: (u16, u16),
    pub(crate) orientation: Orientation,
    pub(crate) refresh_ms: Option<u16>,
    /// Whether the boot loader is said to have started the panel.
    pub(crate) boot_on: bool,
}

impl Config {
    /// Reads the node. If the reader has refused it, the result still serves to power down.
    pub(crate) fn read(
        reader: &Reader<'_>,
        model: &Model,
        has_serial: bool,
    ) -> Result<(Self, Program, Wiring)> {
        let properties = reader.properties();
        let mut node = PanelNode::new(properties.clone(), model.vendor, has_serial);
        let (video, mut program) = (model.configure)(&mut node)?;
        let this = Self {
            video,
            size_mm: node.size_mm(model.size_mm),
            orientation: node.orientation(),
            refresh_ms: node.refresh_ms,
            boot_on: properties.flag(model.vendor.boot_on),
        };
        let wiring = Wiring::read(&properties, model)?;

        // A panel that a start sends nothing to is not written to when it is adopted either.
        let is_written = program.len() > program.writes(Phase::Refresh).len();
        if this.refresh_ms.is_none() && !(this.boot_on && is_written) {
            program.refresh = Default::default();
        }
        if has_serial {
            serial::check_properties(&properties, &model.protocol, node.serial_user);
        }
        backlight::warn_if_unnamed(&properties);

        // If a rail is beyond our reach, even a power-down could be out of order.
        let in_reach = refuse_strays(reader, model, &wiring.rails);
        reader.name_unread(ADVICE);
        in_reach.map(|()| (this, program, wiring))
    }
}
