// SPDX-License-Identifier: GPL-2.0

//! The ADCs that read resistive glass.

use super::resistive::Glass;
use crate::rules::Log;
use std::time::Duration;

/// What the GPIOs put on the plates.
const SUPPLY_VOLTS: f64 = 3.3;

pub enum Kind {
    /// Twelve bits, with the plates' supply for its reference.
    Ad7991,
    /// Twelve bits with a sign, over a range that has nothing to do with the supply.
    Ads1015,
}

/// The conversion that an ADS1015 is busy with. The result is the mean of its input over that time.
#[derive(Default)]
struct Conversion {
    /// A write to the configuration only applies from the next conversion on.
    configuration: u16,
    start: Duration,
    /// The time up to which the input has been added up, and its integral in seconds.
    until: Duration,
    sum: f64,
}

impl Conversion {
    fn field(&self, low: u16) -> usize {
        usize::from((self.configuration >> low) & 7)
    }

    fn period(&self) -> Duration {
        Duration::from_secs(1) / [128, 250, 490, 920, 1600, 2400, 3300, 3300][self.field(5)]
    }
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
    conversion: Conversion,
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
            conversion: Conversion::default(),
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

    fn input(&self, index: usize, glass: &mut Glass, log: &mut Log) -> f64 {
        self.inputs[index].map_or(0.0, |electrode| glass.sample(electrode, log))
    }

    /// An ADS1015 converts all the time, whether or not anybody reads it. The board calls this before
    /// each change of the glass.
    pub fn tick(&mut self, glass: &mut Glass, log: &mut Log) {
        const POWERED_DOWN: u16 = 1 << 8;

        if matches!(self.kind, Kind::Ad7991) || self.registers[1] & POWERED_DOWN != 0 {
            return self.begin_conversion(log.now);
        }
        while self.conversion.until < log.now {
            let mut input = |index| self.input(index, glass, log);
            let share = match self.conversion.field(12) {
                0 => input(0) - input(1),
                pair @ 1..=3 => input(pair - 1) - input(3),
                single => input(single - 4),
            };
            let this = &mut self.conversion;
            let end = this.start + this.period();

            this.sum += share * (end.min(log.now) - this.until).as_secs_f64();
            this.until = end.min(log.now);
            if this.until == end {
                let range_volts =
                    [6.144, 4.096, 2.048, 1.024, 0.512, 0.256, 0.256, 0.256][this.field(9)];
                let volts = this.sum / this.period().as_secs_f64() * SUPPLY_VOLTS;
                let code = (volts / range_volts * 2048.0).clamp(-2048.0, 2047.0);

                self.registers[0] = ((code as i16) << 4) as u16;
                self.begin_conversion(end);
            }
        }
    }

    fn begin_conversion(&mut self, start: Duration) {
        self.conversion = Conversion {
            configuration: self.registers[1],
            start,
            until: start,
            sum: 0.0,
        };
    }

    pub fn read(&mut self, bytes: &mut [u8], glass: &mut Glass, log: &mut Log) {
        let (word, is_reading) = match self.kind {
            Kind::Ad7991 => {
                let code = (self.input(self.pointer, glass, log) * 4095.0).clamp(0.0, 4095.0);

                (((self.pointer as u16) << 12) | code as u16, true)
            }
            Kind::Ads1015 => (self.registers[self.pointer], self.pointer == 0),
        };

        self.readings += u64::from(is_reading);
        bytes
            .iter_mut()
            .zip(word.to_be_bytes())
            .for_each(|(to, from)| *to = from);
    }
}
