// SPDX-License-Identifier: GPL-2.0

//! Warns of what is probably a mistake in the touchscreen's node. It changes no behaviour.

use super::{
    electrodes::NAMES,
    measure::MAX_OHMS,
    settings::{
        Settings,
        EDGES,
        MIN_PRESSURE, //
    }, //
};
use crate::{
    geometry::AXES,
    lint,
    properties::{
        lint::Advice,
        Reader, //
    }, //
};
use kernel::prelude::*;

/// Even a hard press leaves this much resistance between the plates. Source: assumed.
const FIRMEST_OHMS: u32 = 200;

const ADVICE: &Advice = &[
    lint::NO_OVERLAY,
    (
        &[c"panel"],
        "bare glass cannot follow a panel, and needs no power from it",
    ),
    (&[c"debounce-delay-ms"], "write debounce-delay-us"),
    (
        &[
            c"ti,x-min",
            c"ti,x-max",
            c"ti,y-min",
            c"ti,y-max",
            c"touchscreen-max-x",
            c"touchscreen-max-y",
        ],
        "to calibrate, write x-edge-readings and y-edge-readings",
    ),
    (&[c"ti,x-plate-ohms"], "write touchscreen-x-plate-ohms"),
    (&[c"ti,swap-xy"], "write touchscreen-swapped-x-y"),
    (
        &[c"pendown-gpio", c"pendown-gpios"],
        "write the line as interrupts-extended, with pullup-gpios",
    ),
];

/// Call it once, when the whole node has been read.
pub(crate) fn check(reader: &Reader<'_>, settings: &Settings, has_interrupt: bool) {
    let (properties, geometry) = (reader.properties(), settings.geometry);
    let (min, max) = (settings.min_pressure, settings.max_pressure);
    let ohms = (u32::from(max - min) * u32::from(MAX_OHMS))
        .checked_div(max.into())
        .unwrap_or(0);

    lint::check_interrupt_parent(&properties, has_interrupt);
    // Every contact has a pressure of at least 1.
    if min > 1 && ohms < FIRMEST_OHMS {
        properties.warn(
            MIN_PRESSURE,
            fmt!(
                "{min} needs a contact of {ohms} ohm or less, which a touch is unlikely to reach; \
                 see in evtest what pressure a touch has"
            ),
        );
    }
    for (_, gpio) in NAMES {
        if properties.is_active_low(gpio) == Some(true) {
            properties.warn(
                gpio,
                fmt!(
                    "is marked active low, which drives the electrode the wrong way; write \
                     GPIO_ACTIVE_HIGH"
                ),
            );
        }
    }
    for (((axis, name), min), size) in AXES.iter().zip(EDGES).zip(geometry.min).zip(geometry.size) {
        if min > 0 && properties.bytes::<8>(name).is_none() {
            properties.warn(
                axis.min,
                fmt!(
                    "cuts the range off and does not calibrate; if {min} and {size} are \
                     readings at the picture's edges, write {name} = <{min} {size}> instead"
                ),
            );
        }
    }
    reader.name_unread(ADVICE);
}
