// SPDX-License-Identifier: GPL-2.0

//! Checks the standard touchscreen properties, which the input core takes on trust.

use crate::{
    abstractions::input::Point,
    properties::Properties, //
};
use kernel::prelude::*;

/// The standard properties of one axis.
pub(crate) struct Names {
    pub(crate) size: &'static CStr,
    pub(crate) min: &'static CStr,
    fuzz: &'static CStr,
    mm: &'static CStr,
    inverted: &'static CStr,
}

pub(crate) const AXES: [Names; 2] = [
    Names {
        size: c"touchscreen-size-x",
        min: c"touchscreen-min-x",
        fuzz: c"touchscreen-fuzz-x",
        mm: c"touchscreen-x-mm",
        inverted: c"touchscreen-inverted-x",
    },
    Names {
        size: c"touchscreen-size-y",
        min: c"touchscreen-min-y",
        fuzz: c"touchscreen-fuzz-y",
        mm: c"touchscreen-y-mm",
        inverted: c"touchscreen-inverted-y",
    },
];

/// The range and the scale of a sensor's own axes.
#[derive(Clone, Copy)]
pub(crate) struct Geometry {
    pub(crate) min: Point,
    pub(crate) size: Point,
    /// In units per millimetre, or zero if unknown.
    pub(crate) resolution: [u16; 2],
}

impl Geometry {
    /// `size` and `resolution` apply where the device tree is silent.
    pub(crate) fn read(properties: &Properties<'_>, size: Point, resolution: [u16; 2]) -> Self {
        let [x_names, y_names] = &AXES;
        let x = read_axis(properties, x_names, size[0], resolution[0]);
        let y = read_axis(properties, y_names, size[1], resolution[1]);

        // The input core applies this, the fuzz and the inversion. They are read here only to check
        // them.
        properties.flag(c"touchscreen-swapped-x-y");

        // libinput drops a device that has a resolution on one axis only.
        let lone = |given: &Names, missing: &Names| {
            properties.warn(
                given.mm,
                fmt!("gives no resolution without {}; write both", missing.mm),
            );
            [0, 0]
        };
        let resolution = match (x.2, y.2) {
            (1.., 0) => lone(x_names, y_names),
            (0, 1..) => lone(y_names, x_names),
            both => both.into(),
        };

        Self {
            min: [x.0, y.0],
            size: [x.1, y.1],
            resolution,
        }
    }

    /// The nearest point within the declared range.
    pub(crate) fn clamp(&self, [x, y]: Point) -> Point {
        [
            x.min(self.size[0].saturating_sub(1)).max(self.min[0]),
            y.min(self.size[1].saturating_sub(1)).max(self.min[1]),
        ]
    }
}

/// Returns the minimum, the size and the resolution.
fn read_axis(
    properties: &Properties<'_>,
    names: &Names,
    size: u16,
    resolution: u16,
) -> (u16, u16, u16) {
    let size = properties.uint(names.size, 2, u16::MAX).unwrap_or(size);
    let min = properties
        .uint(names.min, 0, size.saturating_sub(2))
        .unwrap_or(0);
    let span = u32::from(size.saturating_sub(min));

    properties.uint(names.fuzz, 0, size);
    properties.flag(names.inverted);

    let resolution = match properties.uint(names.mm, 1, u16::MAX).map(u32::from) {
        Some(mm) => (span + mm / 2).checked_div(mm).unwrap_or(0).max(1) as u16,
        None => resolution,
    };
    (min, size, resolution)
}
