// SPDX-License-Identifier: GPL-2.0

//! Warns of what is probably a mistake in a panel's node.
//!
//! Nothing here changes what the driver does. Range checks, and refusals that protect the panel,
//! are part of the parser.

mod rails;
mod spi;

use crate::{
    abstractions::of::Node,
    backlight,
    model::Model,
    node::PanelNode,
    properties::{
        lint::Advice,
        Properties,
        Reader, //
    },
    rails::wiring::{
        Wiring,
        RESET, //
    }, //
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

/// Call it once, when the whole node has been read. `size_mm` is the size that will be used.
pub(crate) fn check(
    reader: &Reader<'_>,
    model: &Model,
    node: &PanelNode<'_>,
    wiring: &Wiring,
    size_mm: (u16, u16),
) {
    let (properties, vendor) = (&node.properties, model.vendor);

    for (name, mm, known) in [
        (c"width-mm", size_mm.0, model.size_mm.0),
        (c"height-mm", size_mm.1, model.size_mm.1),
    ] {
        if mm.abs_diff(known) > known / 10 {
            properties.warn(name, fmt!("{mm} is used, but this panel measures {known}"));
        }
    }
    rails::check(properties, &wiring.rails);
    if wiring.rails.is_empty() {
        for name in [vendor.rail_rise, vendor.rail_fall, vendor.off_time] {
            if properties.has(name) {
                properties.warn(name, fmt!("has no effect, since the node names no supply"));
            }
        }
    }
    if properties.is_active_low(RESET) == Some(false) {
        properties.warn(
            RESET,
            fmt!(
                "is marked active high, but the pin is active low; write GPIO_ACTIVE_LOW, \
                 unless the board inverts it"
            ),
        );
    }
    if properties.node().lists(c"pinctrl-names", b"sleep") && !wiring.has_sleep_pins {
        properties.warn(
            c"pinctrl-names",
            fmt!("\"sleep\" is ignored, since there is no \"default\" to return to"),
        );
    }
    if node.has_serial {
        spi::check(properties, &model.protocol, node.serial_user);
    }
    check_backlight(properties);
    reader.name_unread(ADVICE);
}

/// Warns if the panel names no backlight while the board has one that nothing names.
fn check_backlight(properties: &Properties<'_>) {
    const KINDS: [&[u8]; 3] = [b"gpio-backlight", b"led-backlight", b"pwm-backlight"];

    if properties.has(backlight::PROPERTY) {
        return;
    }
    for light in Node::all().filter(|node| KINDS.iter().any(|kind| node.lists(c"compatible", kind)))
    {
        if light.is_enabled() && backlight::users(&light).next().is_none() {
            properties.warn(
                backlight::PROPERTY,
                fmt!(
                    "is missing, so nothing switches the node {} with the panel",
                    light.name()
                ),
            );
        }
    }
}
