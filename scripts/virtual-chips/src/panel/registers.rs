// SPDX-License-Identifier: GPL-2.0

//! A panel's registers, and the history of what was sent to them.

use std::collections::{BTreeMap, BTreeSet};

pub struct Registers {
    reset_values: &'static [(u8, &'static [u8])],
    values: BTreeMap<u8, Vec<u8>>,
    /// Those that a discharge has changed, and nothing has written since.
    pub scrambled: BTreeSet<u8>,
    /// Every command of the run, in hexadecimal.
    pub commands: Vec<String>,
}

pub fn hex(address: u8, data: &[u8]) -> String {
    data.iter().fold(format!("{address:02x}"), |text, byte| {
        format!("{text} {byte:02x}")
    })
}

impl Registers {
    pub fn new(reset_values: &'static [(u8, &'static [u8])]) -> Self {
        let mut this = Self {
            reset_values,
            values: BTreeMap::new(),
            scrambled: BTreeSet::new(),
            commands: Vec::new(),
        };

        this.reset();
        this
    }

    pub fn reset(&mut self) {
        self.values = self
            .reset_values
            .iter()
            .map(|&(address, data)| (address, data.to_vec()))
            .collect();
        self.scrambled.clear();
    }

    /// The data of a register, which is empty if there is no such register.
    pub fn get(&self, address: u8) -> &[u8] {
        self.values.get(&address).map_or(&[], Vec::as_slice)
    }

    /// One bit of a register's first byte.
    pub fn bit(&self, address: u8, bit: u8) -> bool {
        (self.get(address)[0] >> bit) & 1 == 1
    }

    /// Records a command, and stores its data if it has a register.
    pub fn write(&mut self, address: u8, data: &[u8]) {
        self.commands.push(hex(address, data));
        self.scrambled.remove(&address);
        if let Some(value) = self.values.get_mut(&address) {
            *value = data.to_vec();
        }
    }

    /// Changes every register, as a discharge might.
    pub fn scramble(&mut self) {
        for (&address, value) in &mut self.values {
            // The low bits stay, since that is where two of the chips keep their standby.
            value.iter_mut().for_each(|byte| *byte ^= 0x2c);
            self.scrambled.insert(address);
        }
    }

    pub fn dump(&self) -> String {
        let all: Vec<String> = self
            .values
            .iter()
            .map(|(&address, data)| hex(address, data))
            .collect();

        all.join(", ")
    }
}
