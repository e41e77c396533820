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
    geometry::Geometry,
    properties::Properties, //
};
use kernel::prelude::*;

pub(super) const EDGES: [&CStr; 2] = [c"x-edge-readings", c"y-edge-readings"];
pub(super) const MIN_PRESSURE: &CStr = c"touchscreen-min-pressure";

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
        let min_pressure = properties
            .lenient()
            .uint(MIN_PRESSURE, 0, max_pressure)
            .unwrap_or(0);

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
            edges: EDGES.map(|name| read_edges(properties, name)),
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

fn read_edges(properties: &Properties<'_>, name: &'static CStr) -> Option<Edges> {
    /// Readings that are nearer than this were not taken at opposite edges.
    const LEAST_APART: u32 = ONE / 16;

    let cells = u64::from_be_bytes(properties.bytes(name)?);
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
