// SPDX-License-Identifier: GPL-2.0

//! The A035VL01's touch controller.

mod contacts;
#[cfg(lint)]
pub(crate) mod lint;
mod registers;
mod settings;
#[cfg(kunit)]
mod tests;

pub(crate) use settings::Settings;

use crate::{
    abstractions::{
        i2c::Registers,
        input::{
            Point,
            Reporter, //
        },
        regulator::Supply,
        retry::persist,
        time::{
            elapsed_us,
            Time, //
        }, //
    },
    sensor::{
        Sample,
        Sensor, //
    }, //
};
use contacts::Slots;
use kernel::{
    device::Bound,
    fmt,
    i2c::I2cClient,
    prelude::*, //
};
use registers::*;

/// The chip counts in panel pixels.
pub(crate) const SIZE: Point = [800, 480];

/// How often a polled chip's settings are read back.
const CHECK_US: u32 = 1_000_000;

/// The controller.
pub(crate) struct Chip {
    registers: Registers,
    supply: Option<Supply>,
    settings: Settings,
    slots: Slots,
    last_check: Time,
}

impl Chip {
    /// Takes the chip's resources. It makes no I2C transfer.
    pub(crate) fn new(client: &I2cClient<Bound>, mut settings: Settings) -> Result<Self> {
        let supply = settings
            .supply
            .take()
            .map(|node| Supply::get(client.as_ref(), &node, settings::SUPPLY, None));

        Ok(Self {
            registers: Registers::new(client)?,
            supply: supply.transpose()?,
            settings,
            slots: Slots::default(),
            last_check: Time::now(),
        })
    }

    /// Sets a polled chip up again if a loss of power has reset it. A chip with an interrupt needs
    /// no check: after a reset it interrupts with no touch, which the sampler notices.
    fn check_settings(&mut self) -> Result {
        if self.settings.interrupt.enable().into() || elapsed_us(self.last_check) < CHECK_US {
            return Ok(());
        }
        self.last_check = Time::now();

        let [interrupt, _width, power] = self.registers.read(INT_SETTING)?;
        let wanted = self.interrupt_setting(self.slots.touching());

        if interrupt & INT_SETTING_BITS == wanted.into()
            && power & POWER_MODE_BITS == self.settings.active.into()
        {
            return Ok(());
        }
        self.start()
    }

    /// The periodic mode would wake the host for nothing, so it is only used during a touch.
    fn interrupt_setting(&self, touching: bool) -> IntSetting {
        if self.settings.interrupt.mode() == INT_PERIODIC && !touching {
            self.settings.interrupt.with_const_mode::<INT_COORDINATE>()
        } else {
            self.settings.interrupt
        }
    }
}

impl Sensor for Chip {
    fn start(&mut self) -> Result {
        // No start-up time is given. A chip that does not answer yet is tried again.
        self.supply.as_mut().map_or(Ok(()), Supply::hold)?;
        self.registers
            .write(POWER_MODE, self.settings.active.into())?;
        for (register, value) in self.settings.optional {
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
        // only costs power.
        if self
            .supply
            .as_ref()
            .is_none_or(|supply| supply.is_enabled() != Ok(false))
        {
            for (register, value) in [
                (
                    INT_SETTING,
                    self.settings.interrupt.with_enable(false).into(),
                ),
                (POWER_MODE, self.settings.unused.into()),
            ] {
                let _ = persist(|| self.registers.write(register, value));
            }
        }
        if let Some(supply) = &mut self.supply {
            let _ = persist(|| supply.release());
        }
    }

    fn doze(&mut self) -> Result {
        self.registers.write(
            POWER_MODE,
            self.settings.active.with_const_mode::<SLEEP>().into(),
        )
    }

    fn sample(&mut self, input: &mut Reporter) -> Result<Sample> {
        self.check_settings()?;

        let corners = contacts::decode(self.registers.read(COORDINATES)?);
        let before = self.slots;

        self.slots
            .track(corners.map(|corner| corner.map(|point| self.settings.geometry.clamp(point))));
        input.report(&self.slots.0, 0);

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
        input.report(&self.slots.0, 0);
    }

    /// The level of each sensing channel.
    fn show_raw(&mut self, f: &mut fmt::Formatter<'_>) -> Result<fmt::Result> {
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
