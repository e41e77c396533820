// SPDX-License-Identifier: GPL-2.0

//! The A035VL01's touch controller: its settings and registers.

mod contacts;
#[cfg(kunit)]
mod tests;

use crate::{
    abstractions::{
        i2c::Registers,
        input::Reporter,
        irq::Trigger,
        properties::Properties,
        regulator::Supply, //
    },
    geometry::Geometry,
    sampler::{
        Pacing,
        Sample,
        Sensor, //
    }, //
};
use contacts::Slots;
use kernel::{
    bitfield,
    device::Bound,
    fmt,
    i2c::I2cClient,
    prelude::*, //
};

/// Field, one source: 8 and 14 words, low byte first.
const RAW_Y: u8 = 0x00;
const RAW_X: u8 = 0x10;
/// Field.
const COORDINATES: u8 = 0x40;
const X_SENSITIVITY: u8 = 0x67;
const Y_SENSITIVITY: u8 = 0x68;
const INT_SETTING: u8 = 0x6e;
const INT_WIDTH: u8 = 0x6f;
const POWER_MODE: u8 = 0x70;

bitfield! {
    struct IntSetting(u8) {
        3:3 enable;
        2:2 active_high;
        1:0 mode;
    }
}

const INT_PERIODIC: u8 = 0;
const INT_COORDINATE: u8 = 1;
const INT_TOUCH: u8 = 2;

bitfield! {
    struct PowerMode(u8) {
        7:4 idle_period;
        2:2 allow_sleep;
        1:0 mode;
    }
}

const POWER_MODE_RESET: u8 = 0xa0;
const SLEEP: u8 = 1;
const DEEP_SLEEP: u8 = 2;

/// The controller.
pub(crate) struct Chip {
    registers: Registers,
    supply: Option<Supply>,
    /// Registers that are only written if the board gives a value.
    optional: [(u8, Option<u8>); 3],
    /// The interrupt setting while something touches.
    interrupt: IntSetting,
    active: PowerMode,
    geometry: Geometry,
    slots: Slots,
}

impl Chip {
    /// Reads the chip's properties, and completes `pacing`. The bus stays quiet.
    pub(crate) fn new(
        client: &I2cClient<Bound>,
        properties: &Properties<'_>,
        geometry: Geometry,
        pacing: &mut Pacing,
    ) -> Result<Self> {
        // In the order of their codes.
        let mode = properties
            .choice(
                c"auo,interrupt-mode",
                &[c"periodic", c"coordinate", c"touch"],
            )?
            .map_or(INT_COORDINATE, |index| index as u8);
        let trigger = pacing.interrupt.map(|interrupt| interrupt.trigger());
        if let Some(Trigger::Other(flags)) = trigger {
            return Err(properties.refuse(
                c"interrupts",
                fmt!("trigger {flags} is not one of 1, 2, 4, 8"),
            ));
        }
        pacing.interrupt_per_report = mode != INT_TOUCH;

        let mut active = PowerMode::from(POWER_MODE_RESET);
        if let Some(ms) = properties.uint(c"auo,idle-period-ms", 0, 15)? {
            active = active
                .with_allow_sleep(true)
                .try_with_idle_period(ms as u8)?;
        }

        Ok(Self {
            optional: [
                (X_SENSITIVITY, properties.byte(c"auo,x-sensitivity")?),
                (Y_SENSITIVITY, properties.byte(c"auo,y-sensitivity")?),
                (INT_WIDTH, properties.byte(c"auo,interrupt-width")?),
            ],
            interrupt: IntSetting::zeroed()
                .with_enable(trigger.is_some())
                .with_active_high(trigger != Some(Trigger::Low))
                .try_with_mode(mode)?,
            active,
            geometry,
            slots: Slots::default(),
            registers: Registers::new(client)?,
            supply: Supply::get(client.as_ref(), c"vdd")?,
        })
    }

    /// The periodic mode would wake the host for nothing, so it is only used during a touch.
    fn interrupt_setting(&self, touching: bool) -> IntSetting {
        if self.interrupt.mode() == INT_PERIODIC && !touching {
            self.interrupt.with_const_mode::<INT_COORDINATE>()
        } else {
            self.interrupt
        }
    }

    fn set_supply(&mut self, on: bool) -> Result {
        self.supply.as_mut().map_or(Ok(()), |supply| supply.set(on))
    }

    /// Prints the level of each sensing channel.
    pub(crate) fn show_raw(&mut self, f: &mut fmt::Formatter<'_>) -> Result<fmt::Result> {
        let x = self.registers.read::<28>(RAW_X)?;
        let y = self.registers.read::<16>(RAW_Y)?;

        Ok([("x:", &x[..]), ("y:", &y[..])]
            .iter()
            .try_for_each(|(name, bytes)| {
                let mut bytes = *bytes;

                f.write_str(name)?;
                while let [low, high, rest @ ..] = bytes {
                    f.write_fmt(fmt!(" {}", u16::from_le_bytes([*low, *high])))?;
                    bytes = rest;
                }
                f.write_str("\n")
            }))
    }
}

impl Sensor for Chip {
    fn start(&mut self) -> Result {
        // No start-up time is given. A chip that does not answer yet is tried again.
        self.set_supply(true)?;
        self.registers.write(POWER_MODE, self.active.into())?;
        for (register, value) in self.optional {
            if let Some(value) = value {
                self.registers.write(register, value)?;
            }
        }
        self.registers.write(
            INT_SETTING,
            self.interrupt_setting(self.slots.touching()).into(),
        )
    }

    fn stop(&mut self) {
        // The supply may be shared or always on, so turning it off is not enough. An error here
        // only costs power, and a second try covers a glitch.
        if self.supply.as_ref().is_none_or(Supply::is_live) {
            for (register, value) in [
                (INT_SETTING, self.interrupt.with_enable(false).into()),
                (
                    POWER_MODE,
                    self.active.with_const_mode::<DEEP_SLEEP>().into(),
                ),
            ] {
                let _ = (0..2).any(|_| self.registers.write(register, value).is_ok());
            }
        }
        let _ = (0..2).any(|_| self.set_supply(false).is_ok());
    }

    fn doze(&mut self) -> Result {
        self.registers
            .write(POWER_MODE, self.active.with_const_mode::<SLEEP>().into())
    }

    fn sample(&mut self, input: &mut Reporter) -> Result<Sample> {
        let corners = contacts::decode(self.registers.read(COORDINATES)?);
        let before = self.slots;

        self.slots
            .track(corners.map(|corner| corner.map(|point| self.geometry.clamp(point))));
        input.slots(&self.slots.0);

        let setting = self.interrupt_setting(self.slots.touching());
        if setting != self.interrupt_setting(before.touching()) {
            self.registers.write(INT_SETTING, setting.into())?;
        }
        Ok(Sample {
            touching: self.slots.touching(),
            changed: self.slots != before,
        })
    }

    fn is_touched(&mut self) -> Result<bool> {
        Ok(self.registers.read(COORDINATES)? != [0; 8])
    }

    fn release(&mut self, input: &mut Reporter) {
        self.slots = Slots::default();
        input.slots(&self.slots.0);
    }
}
