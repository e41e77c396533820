// SPDX-License-Identifier: GPL-2.0

//! Checks the properties that the panel has as an SPI device.

use crate::{
    abstractions::gpio,
    properties::Properties,
    serial::{
        Frame,
        Protocol, //
    }, //
};
use kernel::prelude::*;

/// Names the properties of an SPI device that contradict the panel.
///
/// `user` is the first property that takes a register write.
pub(super) fn check(properties: &Properties<'_>, protocol: &Protocol, user: Option<&CStr>) {
    /// What the SPI core and its hosts read for themselves.
    const STANDARD: &[&CStr] = &[
        c"spi-3wire",
        c"spi-cs-setup-delay-ns",
        c"spi-cs-hold-delay-ns",
        c"spi-cs-inactive-delay-ns",
        c"spi-rx-bus-width",
        c"spi-tx-bus-width",
        c"spi-rx-lane-map",
        c"spi-tx-lane-map",
        c"spi-rx-delay-us",
        c"spi-tx-delay-us",
        c"rx-sample-delay-ns",
        c"st,spi-midi-ns",
        c"fsl,spi-cs-sck-delay",
        c"fsl,spi-sck-cs-delay",
        c"pl022,interface",
        c"pl022,com-mode",
        c"pl022,rx-level-trig",
        c"pl022,tx-level-trig",
        c"pl022,ctrl-len",
        c"pl022,wait-state",
        c"pl022,duplex",
        c"nvidia,tx-clk-tap-delay",
        c"nvidia,rx-clk-tap-delay",
        c"ti,spi-wdelay",
    ];

    for name in STANDARD {
        properties.allow(name);
    }
    if let Some(host_data) = properties.child(c"controller-data") {
        host_data.allow(c"samsung,spi-feedback-delay");
    }
    check_speed(properties, protocol.bus.max_hz);
    match [c"spi-cpol", c"spi-cpha"].map(|name| (name, properties.has(name))) {
        [(name, true), (other, false)] | [(other, false), (name, true)] => properties.warn(
            name,
            fmt!("this panel needs mode 3, which is used; write {other} too, or neither"),
        ),
        _ => (),
    }
    if properties.has(c"spi-lsb-first") {
        properties.warn(
            c"spi-lsb-first",
            fmt!("is ignored, since this panel takes the high bit first; remove it"),
        );
    }
    if properties.has(c"spi-cs-high") {
        properties.warn(
            c"spi-cs-high",
            fmt!("this panel's select is active low; remove it, unless the board inverts it"),
        );
    }
    if let (Frame::Register { assumed: true, .. }, Some(user)) = (protocol.frame, user) {
        properties.inform(fmt!(
            "{user} takes a register write, in a serial frame whose format is assumed"
        ));
    }
}

/// Warns of a clock that is faster than the node or the panel allows.
fn check_speed(properties: &Properties<'_>, most_hz: u32) {
    const SPEED: &CStr = c"spi-max-frequency";
    /// No SoC makes the three GPIO calls of one bit any faster than this. Source: assumed.
    const SPI_GPIO_HZ: u32 = 10_000_000;

    let given = properties.lenient().bytes(SPEED).map(u32::from_be_bytes);
    let host = properties.node().parent();
    let Some(host) = host.filter(|host| host.lists(c"compatible", b"spi-gpio")) else {
        if let Some(hz) = given.filter(|&hz| hz > most_hz) {
            properties.warn(
                SPEED,
                fmt!("{hz} is too fast for this panel, so {most_hz} is used"),
            );
        }
        return;
    };

    if given.is_some() {
        properties.warn(
            SPEED,
            fmt!("has no effect on spi-gpio, which runs as fast as its GPIOs do"),
        );
    }
    if most_hz < SPI_GPIO_HZ
        && !host
            .follow(c"sck-gpios")
            .is_some_and(|gpio| gpio::can_sleep(&gpio))
    {
        properties.warn(
            c"compatible",
            fmt!(
                "this panel takes a serial clock of at most {most_hz} Hz, and spi-gpio has no \
                 delays; use an SPI controller"
            ),
        );
    }
}
