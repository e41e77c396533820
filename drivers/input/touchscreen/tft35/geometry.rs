// SPDX-License-Identifier: GPL-2.0

//! Checks the standard touchscreen properties, which the input core takes on trust.

use crate::abstractions::{
    input::Point,
    properties::Properties, //
};
use kernel::prelude::*;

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
    pub(crate) fn read(
        properties: &Properties<'_>,
        size: Point,
        resolution: [u16; 2],
    ) -> Result<Self> {
        const X: [&CStr; 5] = [
            c"touchscreen-size-x",
            c"touchscreen-min-x",
            c"touchscreen-fuzz-x",
            c"touchscreen-x-mm",
            c"touchscreen-inverted-x",
        ];
        const Y: [&CStr; 5] = [
            c"touchscreen-size-y",
            c"touchscreen-min-y",
            c"touchscreen-fuzz-y",
            c"touchscreen-y-mm",
            c"touchscreen-inverted-y",
        ];

        let x = read_axis(properties, &X, size[0], resolution[0])?;
        let y = read_axis(properties, &Y, size[1], resolution[1])?;
        properties.flag(c"touchscreen-swapped-x-y")?;

        Ok(Self {
            min: [x.0, y.0],
            size: [x.1, y.1],
            resolution: [x.2, y.2],
        })
    }

    /// The nearest point within the declared range.
    pub(crate) fn clamp(&self, [x, y]: Point) -> Point {
        [
            x.min(self.size[0].saturating_sub(1)).max(self.min[0]),
            y.min(self.size[1].saturating_sub(1)).max(self.min[1]),
        ]
    }
}

fn read_axis(
    properties: &Properties<'_>,
    &[size_name, min_name, fuzz, mm, inverted]: &[&CStr; 5],
    size: u16,
    resolution: u16,
) -> Result<(u16, u16, u16)> {
    let size = properties.uint(size_name, 2, u16::MAX)?.unwrap_or(size);
    let min = properties
        .uint(min_name, 0, size.saturating_sub(2))?
        .unwrap_or(0);
    let span = u32::from(size.saturating_sub(min));

    properties.uint(fuzz, 0, size)?;
    properties.flag(inverted)?;

    let resolution = match properties.uint(mm, 1, u16::MAX)?.map(u32::from) {
        Some(mm) => (span + mm / 2).checked_div(mm).unwrap_or(0).max(1) as u16,
        None => resolution,
    };
    Ok((min, size, resolution))
}
