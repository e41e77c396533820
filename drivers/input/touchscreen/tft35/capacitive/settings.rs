// SPDX-License-Identifier: GPL-2.0

//! What the device tree asks of the controller.

use super::{
    registers::*,
    SIZE, //
};
use crate::{
    abstractions::{
        irq::{
            Interrupt,
            Trigger, //
        },
        of::Node, //
    },
    geometry::{
        Geometry,
        AXES, //
    },
    pacing::Pacing,
    properties::Properties, //
};
use kernel::prelude::*;

pub(super) const SUPPLY: &CStr = c"vdd-supply";
const ADDRESS: u32 = 0x5c;

pub(crate) struct Settings {
    pub(super) geometry: Geometry,
    /// Registers that are only written if the board gives a value.
    pub(super) optional: [(u8, Option<u8>); 3],
    /// The interrupt setting while something touches.
    pub(super) interrupt: IntSetting,
    /// The power mode in use, and out of it.
    pub(super) active: PowerMode,
    pub(super) unused: PowerMode,
    /// The node that names the supply.
    pub(super) supply: Option<Node>,
}

impl Settings {
    /// Reads the chip's own properties, and completes `pacing`.
    pub(crate) fn read(
        properties: &Properties<'_>,
        geometry: Geometry,
        interrupt: Option<Interrupt<'_>>,
        pacing: &mut Pacing,
    ) -> Result<Self> {
        const MODE: &CStr = c"auo,interrupt-mode";
        const WIDTH: &CStr = c"auo,interrupt-width";
        const IDLE_HIGH: &CStr = c"auo,interrupt-idle-high";

        // In the order of their codes.
        let mode = properties
            .choice(MODE, &[c"periodic", c"coordinate", c"touch"])
            .map_or(INT_COORDINATE, |index| index as u8);
        let trigger = interrupt.map(Interrupt::trigger);
        let idle_high = properties.flag(IDLE_HIGH);

        pacing.interrupt_per_report = mode != INT_TOUCH;
        match trigger {
            Some(Trigger::Other(flags)) => properties.refuse(
                c"interrupts",
                fmt!("trigger {flags} is not one of 1, 2, 4, 8: rising, falling, high or low"),
            ),
            Some(_) if idle_high => properties.warn(
                IDLE_HIGH,
                fmt!("is ignored, since the interrupt's trigger sets the pin's level"),
            ),
            Some(_) => (),
            None => {
                for name in [MODE, WIDTH]
                    .into_iter()
                    .filter(|name| properties.has(name))
                {
                    properties.warn(
                        name,
                        fmt!("has no effect without interrupts, so the chip is polled"),
                    );
                }
            }
        }
        warn_of_contradictions(properties, &geometry);

        let mut active = PowerMode::from(POWER_MODE_RESET);
        if let Some(ms) = properties.uint(c"auo,idle-period-ms", 0, 15) {
            active = active
                .with_allow_sleep(true)
                .try_with_idle_period(ms as u8)?;
        }
        // Related: no known driver wakes this chip from deep sleep by a write. One that stayed deaf
        // would be dead until a power cycle, and where its supply is cut the mode does not matter.
        let unused = if properties.flag(c"auo,deep-sleep") {
            DEEP_SLEEP
        } else {
            SLEEP
        };

        Ok(Self {
            geometry,
            optional: [
                (X_SENSITIVITY, properties.byte(c"auo,x-sensitivity")),
                (Y_SENSITIVITY, properties.byte(c"auo,y-sensitivity")),
                (INT_WIDTH, properties.byte(WIDTH)),
            ],
            interrupt: IntSetting::zeroed()
                .with_enable(trigger.is_some())
                .with_active_high(trigger.map_or(!idle_high, |trigger| trigger != Trigger::Low))
                .try_with_mode(mode)?,
            active,
            unused: active.try_with_mode(unused)?,
            supply: properties.supply(SUPPLY),
        })
    }
}

fn warn_of_contradictions(properties: &Properties<'_>, geometry: &Geometry) {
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
}
