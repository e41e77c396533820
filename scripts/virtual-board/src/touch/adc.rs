// SPDX-License-Identifier: GPL-2.0

//! The ADCs that read resistive glass.

use super::resistive::Glass;
use crate::rules::Log;

/// What the GPIOs put on the plates.
const SUPPLY_VOLTS: f64 = 3.3;

pub enum Kind {
    /// Twelve bits, with the plates' supply for its reference.
    Ad7991,
    /// Twelve bits with a sign, over a range that has nothing to do with the supply.
    Ads1015,
}

pub struct Adc {
    kind: Kind,
    pub address: u16,
    /// The electrode on each input.
    inputs: [Option<usize>; 4],
    /// The AD7991's channel, or the ADS1015's register.
    pointer: usize,
    /// The ADS1015's result, configuration and two thresholds.
    registers: [u16; 4],
    pub readings: u64,
}

impl Adc {
    pub fn new(kind: Kind, address: u16, inputs: [Option<usize>; 4]) -> Self {
        Self {
            kind,
            address,
            inputs,
            pointer: 0,
            registers: [0, 0x8583, 0x8000, 0x7fff],
            readings: 0,
        }
    }

    pub fn write(&mut self, bytes: &[u8]) {
        match (&self.kind, bytes) {
            (Kind::Ad7991, [.., byte]) => {
                self.pointer = (byte >> 4)
                    .checked_ilog2()
                    .map_or(self.pointer, |channel| channel as usize)
            }
            (Kind::Ads1015, [pointer, data @ ..]) => {
                self.pointer = usize::from(pointer & 3);
                if let &[high, low] = data {
                    self.registers[self.pointer] = u16::from_be_bytes([high, low]);
                }
            }
            _ => (),
        }
    }

    pub fn read(&mut self, bytes: &mut [u8], glass: &mut Glass, log: &mut Log) {
        let mut input =
            |index: usize| self.inputs[index].map_or(0.0, |electrode| glass.sample(electrode, log));
        let (word, converted) = match self.kind {
            Kind::Ad7991 => (
                ((self.pointer as u16) << 12)
                    | (input(self.pointer) * 4095.0).clamp(0.0, 4095.0) as u16,
                true,
            ),
            Kind::Ads1015 if self.pointer != 0 => (self.registers[self.pointer], false),
            Kind::Ads1015 => {
                let field = |low: u16| usize::from((self.registers[1] >> low) & 7);
                let range_volts =
                    [6.144, 4.096, 2.048, 1.024, 0.512, 0.256, 0.256, 0.256][field(9)];
                let share = match field(12) {
                    0 => input(0) - input(1),
                    pair @ 1..=3 => input(pair - 1) - input(3),
                    single => input(single - 4),
                };
                let code = (share * SUPPLY_VOLTS / range_volts * 2048.0).clamp(-2048.0, 2047.0);

                (((code as i16) << 4) as u16, true)
            }
        };

        self.readings += u64::from(converted);
        bytes
            .iter_mut()
            .zip(word.to_be_bytes())
            .for_each(|(to, from)| *to = from);
    }
}
