// SPDX-License-Identifier: GPL-2.0

//! What the device tree asks of the controller.

use super::registers::*;
use crate::{
    abstractions::{
        irq::{
            Interrupt,
            Trigger, //
        },
        of::Node, //
    },
    geometry::Geometry,
    pacing::Pacing,
    properties::Properties, //
};
use kernel::prelude::*;

pub(super) const SUPPLY: &CStr = c"vdd-supply";
pub(super) const MODE: &CStr = c"auo,interrupt-mode";
pub(super) const WIDTH: &CStr = c"auo,interrupt-width";
pub(super) const IDLE_HIGH: &CStr = c"auo,interrupt-idle-high";

pub(crate) struct Settings {
    pub(super) geometry: Geometry,
    /// Registers that are only written if the board gives a value.
    pub(super) optional: [(u8, Option<u8>); 3],
    /// The interrupt setting while something touches.
    pub(super) interrupt: IntSetting,
    /// The power mode while the touchscreen is in use, and while it is not.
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
        // In the order of their codes.
        let mode = properties
            .choice(MODE, &[c"periodic", c"coordinate", c"touch"])
            .map_or(INT_COORDINATE, |index| index as u8);
        let trigger = interrupt.map(Interrupt::trigger);
        let idle_high = properties.flag(IDLE_HIGH);

        pacing.interrupt_per_report = mode != INT_TOUCH;
        if let Some(Trigger::Other(flags)) = trigger {
            properties.refuse(
                c"interrupts",
                fmt!("trigger {flags} is not one of 1, 2, 4, 8: rising, falling, high or low"),
            );
        }

        let mut active = PowerMode::from(POWER_MODE_RESET);
        if let Some(ms) = properties.uint(c"auo,idle-period-ms", 0, 15) {
            active = active
                .with_allow_sleep(true)
                .try_with_idle_period(ms as u8)?;
        }
        // Deep sleep is not the default, because Acer's driver resets the chip to wake it from
        // there. A chip that ignored a plain write would be unusable until a power cycle.
        // Source: related chip.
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
