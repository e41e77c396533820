// SPDX-License-Identifier: GPL-2.0

//! A panel's supplies, which only ever switch in order.

use crate::abstractions::{
    regulator::Supply,
    time::sleep_us, //
};
use kernel::{
    device::Device,
    prelude::*, //
};

/// One supply, with the datasheet's name and operating range.
pub(crate) struct Rail {
    name: &'static CStr,
    min_uv: i32,
    max_uv: i32,
}

impl Rail {
    pub(crate) const fn new(name: &'static CStr, min_mv: i32, max_mv: i32) -> Self {
        Self {
            name,
            min_uv: min_mv * 1000,
            max_uv: max_mv * 1000,
        }
    }

    /// Whether a regulator that reports `uv` may feed this rail.
    ///
    /// Most regulator drivers cannot report a negative voltage, and give its magnitude.
    pub(crate) fn accepts(&self, uv: i32) -> bool {
        let uv = if self.max_uv < 0 && uv > 0 { -uv } else { uv };

        (self.min_uv..=self.max_uv).contains(&uv)
    }
}

/// Tries a step of a power-down up to three times, since giving up on it has a price.
pub(crate) fn persist(step: &mut dyn FnMut() -> Result) -> Result {
    step().or_else(|_| step()).or_else(|_| step())
}

/// The rails that the board lets us switch.
///
/// # Invariants
///
/// The first `up` of `supplies` are on, and the others off.
pub(crate) struct Rails {
    supplies: KVec<(&'static Rail, Supply)>,
    up: usize,
}

impl Rails {
    /// Gets the supplies during probe, and checks their voltages.
    pub(crate) fn get(dev: &Device, rails: &'static [Rail]) -> Result<Self> {
        let mut this = Self {
            supplies: KVec::new(),
            up: 0,
        };

        for rail in rails {
            if let Some(supply) = Supply::get(dev, rail.name)? {
                this.supplies.push((rail, supply), GFP_KERNEL)?;
            }
        }
        this.check(dev)?;
        Ok(this)
    }

    fn check(&self, dev: &Device) -> Result {
        for (rail, supply) in &self.supplies {
            if let Some(uv) = supply.microvolts().filter(|&uv| !rail.accepts(uv)) {
                dev_err!(
                    dev,
                    "{}-supply: {} uV is outside {}..{}\n",
                    rail.name,
                    uv,
                    rail.min_uv,
                    rail.max_uv
                );
                return Err(ERANGE);
            }
        }
        Ok(())
    }

    /// Turns the rails on in order. After an error, the caller must [`Self::lower`] them.
    pub(crate) fn raise(&mut self, dev: &Device) -> Result {
        // Another consumer may have changed a voltage since probe.
        self.check(dev)?;

        while let Some((rail, supply)) = self.supplies.get_mut(self.up) {
            supply
                .set(true)
                .inspect_err(|e| dev_err!(dev, "cannot turn {} on: {:?}\n", rail.name, e))?;
            self.up += 1;
        }
        Ok(())
    }

    /// Turns the rails off in reverse order, `gap_us` before each.
    ///
    /// A rail that will not go down keeps those below it up: a powered panel is safer than one
    /// with its gate voltage and no logic supply.
    pub(crate) fn lower(&mut self, dev: &Device, gap_us: u32) {
        while let Some((rail, supply)) = self.supplies.get_mut(self.up.wrapping_sub(1)) {
            if gap_us > 0 {
                sleep_us(gap_us);
            }
            if let Err(e) = persist(&mut || supply.set(false)) {
                dev_err!(
                    dev,
                    "cannot turn {} off, so the rails below it stay on: {:?}\n",
                    rail.name,
                    e
                );
                return;
            }
            self.up -= 1;
        }
    }
}

impl Drop for Rails {
    fn drop(&mut self) {
        // Dropping a supply turns it off, and that would be out of order.
        if self.up > 0 {
            core::mem::forget(core::mem::take(&mut self.supplies));
        }
    }
}
