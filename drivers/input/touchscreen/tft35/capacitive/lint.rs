// SPDX-License-Identifier: GPL-2.0

//! Warns of what is probably a mistake in the controller's node. It changes no behaviour.

use super::{
    settings::{
        IDLE_HIGH,
        MODE,
        WIDTH, //
    },
    SIZE, //
};
use crate::{
    geometry::{
        Geometry,
        AXES, //
    },
    lint,
    properties::{
        lint::Advice,
        Reader, //
    }, //
};
use kernel::prelude::*;

const ADDRESS: u32 = 0x5c;

const ADVICE: &Advice = &[
    lint::NO_OVERLAY,
    (
        &[
            c"touchscreen-min-pressure",
            c"touchscreen-max-pressure",
            c"touchscreen-fuzz-pressure",
        ],
        "this chip cannot measure pressure; its thresholds are auo,x-sensitivity and \
         auo,y-sensitivity",
    ),
    (
        &[c"touchscreen-x-plate-ohms", c"touchscreen-y-plate-ohms"],
        "this chip cannot use it, since it is capacitive and has no plates",
    ),
    (
        &[
            c"touchscreen-average-samples",
            c"debounce-delay-us",
            c"debounce-delay-ms",
            c"settling-time-us",
        ],
        "this chip cannot be told how to filter its readings",
    ),
    (
        &[c"x-size", c"y-size"],
        "write touchscreen-size-x and touchscreen-size-y",
    ),
    (
        &[c"gpios", c"irq-gpios"],
        "write the line as interrupts-extended, or leave the chip polled",
    ),
    (
        &[c"reset-gpios"],
        "this chip has no reset pin of its own, so remove it",
    ),
];

/// Call it once, when the whole node has been read.
pub(crate) fn check(reader: &Reader<'_>, geometry: &Geometry, has_interrupt: bool) {
    let properties = reader.properties();

    lint::check_interrupt_parent(&properties, has_interrupt);
    if has_interrupt && properties.flag(IDLE_HIGH) {
        properties.warn(
            IDLE_HIGH,
            fmt!("is ignored, since the interrupt's trigger sets the pin's level"),
        );
    }
    for name in [MODE, WIDTH] {
        if !has_interrupt && properties.has(name) {
            properties.warn(
                name,
                fmt!("has no effect without interrupts, so the chip is polled"),
            );
        }
    }
    if let Some(address) = properties
        .node()
        .cells(c"reg")
        .next()
        .filter(|&address| address != ADDRESS)
    {
        properties.warn(
            c"reg",
            fmt!("{address:#x} is used, but this chip answers at {ADDRESS:#x}"),
        );
    }
    for ((names, size), pixels) in AXES.iter().zip(geometry.size).zip(SIZE) {
        if size != pixels {
            properties.warn(
                names.size,
                fmt!(
                    "{size} is used, but the chip counts {pixels} pixels and nothing is \
                     scaled; write {pixels}, also with swapped axes"
                ),
            );
        }
    }
    reader.name_unread(ADVICE);
}
