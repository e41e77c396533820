// SPDX-License-Identifier: GPL-2.0

//! Writes `pins.vcd`.

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::Path;
use std::time::Duration;
use vcd::{IdCode, SimulationCommand, TimescaleUnit, Writer};
use virtual_chips::panel::{pins, Panel, Pin};

pub struct Waveform {
    writer: Writer<BufWriter<File>>,
    ids: Vec<(Pin, IdCode)>,
    tick_ns: u128,
    /// The first error, which is kept for `finish`.
    result: io::Result<()>,
}

impl Waveform {
    /// Viewers make one sample for each tick, so it is only `fine` where the edges need that.
    pub fn create(path: &Path, panel: &Panel, fine: bool) -> io::Result<Self> {
        let mut writer = Writer::new(BufWriter::new(File::create(path)?));
        let (count, unit, tick_ns) = if fine {
            (10, TimescaleUnit::NS, 10)
        } else {
            (1, TimescaleUnit::US, 1000)
        };
        let mut ids = Vec::new();

        writer.timescale(count, unit)?;
        writer.add_module("panel")?;
        for (pin, name) in pins(panel.sheet) {
            ids.push((pin, writer.add_wire(1, name)?));
        }
        writer.upscope()?;
        writer.enddefinitions()?;

        writer.timestamp(0)?;
        writer.begin(SimulationCommand::Dumpvars)?;
        for &(pin, id) in &ids {
            writer.change_scalar(id, panel.level(pin))?;
        }
        writer.end()?;
        Ok(Self {
            writer,
            ids,
            tick_ns,
            result: Ok(()),
        })
    }

    fn stamp(&mut self, time: Duration) -> io::Result<()> {
        self.writer
            .timestamp((time.as_nanos() / self.tick_ns) as u64)
    }

    pub fn record(&mut self, time: Duration, pin: Pin, level: bool) {
        if let (Ok(()), Some(&(_, id))) =
            (&self.result, self.ids.iter().find(|entry| entry.0 == pin))
        {
            self.result = self
                .stamp(time)
                .and_then(|()| self.writer.change_scalar(id, level));
        }
    }

    pub fn finish(&mut self, time: Duration) -> io::Result<()> {
        std::mem::replace(&mut self.result, Ok(()))?;
        self.stamp(time)?;
        self.writer.flush()
    }
}
