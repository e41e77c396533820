// SPDX-License-Identifier: GPL-2.0

//! What the device tree says of the glass.

use super::{
    electrodes,
    measure::{
        Edges,
        MAX_OHMS,
        MOST_SAMPLES,
        ONE, //
    }, //
};
use crate::{
    abstractions::irq::{
        Interrupt,
        Trigger, //
    },
    geometry::{
        Geometry,
        Names,
        AXES, //
    },
    properties::Properties, //
};
use kernel::prelude::*;

pub(crate) struct Settings {
    pub(super) geometry: Geometry,
    pub(super) edges: [Option<Edges>; 2],
    pub(super) plate_ohms: [u16; 2],
    pub(crate) max_pressure: u16,
    /// A contact with less is no touch.
    pub(super) min_pressure: u16,
    pub(super) samples: u16,
    pub(super) debounce_us: u32,
    pub(super) settling_us: u16,
}

impl Settings {
    pub(crate) fn read(
        properties: &Properties<'_>,
        geometry: Geometry,
        interrupt: Option<Interrupt<'_>>,
    ) -> Self {
        let ohms = |name| {
            properties.require(name);
            properties.uint(name, 50, 10_000).unwrap_or(0)
        };
        let max_pressure = properties
            .uint(c"touchscreen-max-pressure", 1, u16::MAX)
            .unwrap_or(MAX_OHMS);
        let min_pressure = read_min_pressure(properties, max_pressure);
        let [x_names, y_names] = &AXES;

        // Only checked, since the input core reads it.
        properties.uint(c"touchscreen-fuzz-pressure", 0, max_pressure);
        if interrupt.is_some_and(|interrupt| interrupt.trigger() != Trigger::Low) {
            properties.refuse(
                c"interrupts",
                fmt!("a touch pulls the line low, so the trigger must be 2 or 8: falling or low"),
            );
        }
        electrodes::require(properties, interrupt.is_some());

        Self {
            geometry,
            edges: [
                read_edges(
                    properties,
                    c"x-edge-readings",
                    x_names,
                    geometry.min[0],
                    geometry.size[0],
                ),
                read_edges(
                    properties,
                    c"y-edge-readings",
                    y_names,
                    geometry.min[1],
                    geometry.size[1],
                ),
            ],
            plate_ohms: [
                ohms(c"touchscreen-x-plate-ohms"),
                ohms(c"touchscreen-y-plate-ohms"),
            ],
            max_pressure,
            min_pressure,
            // It takes two readings to see that a plate is floating.
            samples: properties
                .uint(c"touchscreen-average-samples", 2, MOST_SAMPLES as u16)
                .unwrap_or(3),
            debounce_us: properties
                .int(c"debounce-delay-us", 0, 1_000_000)
                .unwrap_or(20_000) as u32,
            settling_us: properties
                .uint(c"settling-time-us", 0, 10_000)
                .unwrap_or(100),
        }
    }
}

fn read_min_pressure(properties: &Properties<'_>, max: u16) -> u16 {
    const NAME: &CStr = c"touchscreen-min-pressure";
    /// Assumed: even a hard press leaves this much resistance between the plates.
    const FIRMEST_OHMS: u32 = 200;

    let min = properties.lenient().uint(NAME, 0, max).unwrap_or(0);
    let ohms = (u32::from(max - min) * u32::from(MAX_OHMS))
        .checked_div(max.into())
        .unwrap_or(0);

    // Every contact has a pressure of at least 1.
    if min > 1 && ohms < FIRMEST_OHMS {
        properties.warn(
            NAME,
            fmt!(
                "{min} needs a contact of {ohms} ohm or less, which a touch is unlikely to reach; \
                 see in evtest what pressure a touch has"
            ),
        );
    }
    min
}

fn read_edges(
    properties: &Properties<'_>,
    name: &'static CStr,
    standard: &Names,
    min: u16,
    size: u16,
) -> Option<Edges> {
    /// Readings that are nearer than this were not taken at opposite edges.
    const LEAST_APART: u32 = ONE / 16;

    let Some(cells) = properties.bytes(name).map(u64::from_be_bytes) else {
        if min > 0 {
            properties.warn(
                standard.min,
                fmt!(
                    "cuts the range off and does not calibrate; if {min} and {size} are \
                     readings at the picture's edges, write {name} = <{min} {size}> instead"
                ),
            );
        }
        return None;
    };
    let (first, last) = ((cells >> 32) as u32, cells as u32);

    if last > ONE || first.saturating_add(LEAST_APART) > last {
        properties.refuse(
            name,
            fmt!(
                "{first} and {last} must lie in 0..{ONE}, the lower one first and at \
                 least {LEAST_APART} apart"
            ),
        );
        return None;
    }
    Some(Edges(first as u16, last as u16))
}
