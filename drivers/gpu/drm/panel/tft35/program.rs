// SPDX-License-Identifier: GPL-2.0

//! Register writes, as data.

use crate::sequencer::Phase;
use kernel::{
    fmt,
    prelude::*, //
};

/// One command or register write.
#[derive(Clone, Copy)]
pub(crate) struct Write {
    pub(crate) address: u8,
    /// How long the panel needs before anything else happens.
    pub(crate) wait_ms: u16,
    len: u8,
    data: [u8; 16],
}

impl Write {
    pub(crate) fn data(&self) -> &[u8] {
        self.data.get(..self.len.into()).unwrap_or(&[])
    }

    /// Shows each of `fields` that lies in this register: an address, a mask and a name.
    pub(crate) fn describe(
        &self,
        fields: &[(u8, u8, &str)],
        f: &mut fmt::Formatter<'_>,
    ) -> fmt::Result {
        let [value, ..] = self.data;

        for &(address, mask, name) in fields {
            if address == self.address {
                let field = (value & mask).wrapping_shr(mask.trailing_zeros());
                f.write_fmt(fmt!(" {name}={field}"))?;
            }
        }
        Ok(())
    }
}

/// Writes in the order of sending.
#[derive(Default)]
pub(crate) struct Writes(KVec<Write>);

impl Writes {
    /// Appends writes, each an address and its data.
    pub(crate) fn write(&mut self, writes: &[(u8, &[u8])]) -> Result<&mut Self> {
        for &(address, bytes) in writes {
            let mut data = [0; 16];

            data.get_mut(..bytes.len())
                .ok_or(E2BIG)?
                .copy_from_slice(bytes);
            self.0.push(
                Write {
                    address,
                    wait_ms: 0,
                    len: bytes.len() as u8,
                    data,
                },
                GFP_KERNEL,
            )?;
        }
        Ok(self)
    }

    /// Makes whatever follows the last write wait.
    pub(crate) fn wait_ms(&mut self, ms: u16) -> &mut Self {
        if let Some(last) = self.0.last_mut() {
            last.wait_ms = ms;
        }
        self
    }
}

/// Everything that is ever sent to one panel.
#[derive(Default)]
pub(crate) struct Program {
    /// After reset. Video may not be running.
    pub(crate) init: Writes,
    /// Once video runs.
    pub(crate) start: Writes,
    /// While video still runs. It puts the panel to sleep.
    pub(crate) stop: Writes,
    /// Restores every register of a panel that is showing a picture, without blanking it.
    pub(crate) refresh: Writes,
}

impl Program {
    pub(crate) fn writes(&self, phase: Phase) -> &[Write] {
        match phase {
            Phase::Init => &self.init.0,
            Phase::Start => &self.start.0,
            Phase::Stop => &self.stop.0,
            Phase::Refresh => &self.refresh.0,
        }
    }

    /// Whether a normal start or stop writes any register.
    pub(crate) fn writes_at_start(&self) -> bool {
        self.len() > self.refresh.0.len()
    }

    /// The number of writes.
    pub(crate) fn len(&self) -> usize {
        self.init.0.len() + self.start.0.len() + self.stop.0.len() + self.refresh.0.len()
    }
}
