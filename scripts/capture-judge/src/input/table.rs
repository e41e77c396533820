// SPDX-License-Identifier: GPL-2.0

//! Reads a table with a row for each sample, or for each change.

mod clock;
mod header;
mod layout;

use super::number::{time_unit, timestamp, volt_unit, Number};
use super::{
    decode, period_of, printable, warn_of_cut, warn_of_unknown, Rates, Source, Timing, MOST_TEXT,
};
use anyhow::{bail, ensure, Context, Result};
use csv::ByteRecord;
use layout::Layout;
use std::io::{Chain, Cursor, Read, Take};
use std::time::Duration;

fn reader<R: Read>(separator: u8, text: R) -> csv::Reader<R> {
    csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .buffer_capacity(1 << 16)
        .from_reader(text)
}

/// Takes runs of spaces between the cells as one, and keeps a unit such as "[s]" with its heading.
fn close_gaps(separator: u8, row: &mut ByteRecord) {
    if separator != b' ' {
        return;
    }
    let mut cells: Vec<Vec<u8>> = Vec::new();

    for cell in row.iter().filter(|cell| !cell.is_empty()) {
        match (cell[0], cells.last_mut()) {
            (b'[' | b'(', Some(heading)) => heading.extend(cell),
            _ => cells.push(cell.into()),
        }
    }
    row.clear();
    row.extend(cells);
}

/// Without its padding, and the quotes that padding hides from the `csv` crate.
fn trim(cell: &[u8]) -> &[u8] {
    match cell.trim_ascii() {
        [b'"', inner @ .., b'"'] | [0xc2, 0xa0, inner @ ..] | [inner @ .., 0xc2, 0xa0] => {
            inner.trim_ascii()
        }
        cell => cell,
    }
}

/// Whether a cell is a number, with or without a unit, or a time stamp.
fn is_number(cell: &[u8]) -> bool {
    let is_unit =
        |unit: &str| unit.is_empty() || time_unit(unit).is_some() || volt_unit(unit).is_some();

    Number::split(trim(cell))
        .is_some_and(|(_, unit)| is_unit(&decode(unit)) || timestamp(trim(cell)).is_some())
}

/// Whether a cell is a spreadsheet's error, such as #REF!, which starts like a comment.
fn is_error(cell: &[u8]) -> bool {
    matches!(cell, [b'#', name @ .., b'!' | b'?'] if !name.contains(&b' ')) || cell == b"#N/A"
}

/// A cell's level or volts, which are NaN for x and z. `scale` is its column's unit.
fn value(cell: &[u8], scale: f64) -> Option<f32> {
    let volts = match Number::split(cell) {
        Some((number, [])) => number.value() * scale,
        Some((number, unit)) => number.value() * volt_unit(&decode(unit))?,
        None => match &cell.to_ascii_lowercase()[..] {
            b"h" | b"high" | b"true" => 1.0,
            b"l" | b"low" | b"false" => 0.0,
            b"x" | b"z" | b"nan" => return Some(f32::NAN),
            _ => return None,
        },
    };

    Some(volts as f32).filter(|volts| volts.is_finite())
}

pub struct Table<R> {
    reader: csv::Reader<Take<Chain<Cursor<Vec<u8>>, R>>>,
    row: ByteRecord,
    layout: Layout,
    rates: Rates,
    /// Each chosen channel's place, and its value in the row that is being read.
    chosen: Vec<(usize, f32)>,
    last: Option<i64>,
    /// The least time between two rows.
    shortest: i64,
    /// The chosen channels that have changed at the time `last`, a bit each.
    changed: u64,
    /// Whether volts have changed while the time stood still, and the longest step after that.
    stalled: bool,
    rounding: i64,
    warned: bool,
}

impl<R: Read> Table<R> {
    pub fn open(head: Vec<u8>, rest: R, timing: &Timing) -> Result<Self> {
        let layout = Layout::find(&head, timing)?;
        let mut this = Self {
            reader: reader(layout.separator, Cursor::new(head).chain(rest).take(0)),
            row: ByteRecord::new(),
            rates: Rates {
                stated: layout.rate,
                given: timing.sample_rate,
            },
            layout,
            chosen: Vec::new(),
            last: None,
            shortest: i64::MAX,
            changed: 0,
            stalled: false,
            rounding: 0,
            warned: false,
        };

        for _ in 0..this.layout.preamble {
            this.read()?;
        }
        Ok(this)
    }

    fn line(&self) -> u64 {
        // The reader has not yet passed the LF of a CRLF, and counts no lone CR.
        let (start, end) = (self.row.position(), self.reader.position());
        let inner = self
            .row
            .as_slice()
            .iter()
            .filter(|&&byte| byte == b'\n')
            .count() as u64;

        start.map_or(0, |start| {
            (start.record() + 1)
                .max(
                    end.line()
                        .saturating_sub(inner + u64::from(!self.layout.crlf)),
                )
                .max(start.line())
        })
    }

    fn read(&mut self) -> Result<bool> {
        self.reader.get_mut().set_limit(MOST_TEXT as u64);
        let found = self.reader.read_byte_record(&mut self.row)?;

        ensure!(
            self.reader.get_ref().limit() > 0,
            "line {}: the row is past the limit of 1 MiB, or a quote is never closed",
            self.row.position().map_or(0, csv::Position::line)
        );
        close_gaps(self.layout.separator, &mut self.row);
        Ok(found)
    }

    fn numbers(&self) -> usize {
        self.row
            .iter()
            .filter_map(|cell| Number::plain(trim(cell)))
            .count()
    }

    fn is_blank_or_comment(&self) -> bool {
        let first = self.row.iter().map(trim).find(|cell| !cell.is_empty());

        first.is_none_or(|cell| {
            matches!(cell[0], b'#' | b';') && !is_error(cell) && self.numbers() == 0
        })
    }

    /// Takes the row's values into `chosen`, and returns its time.
    fn parse(&mut self, warnings: &mut Vec<String>) -> Result<i64> {
        let (row, layout) = (&self.row, &mut self.layout);

        ensure!(
            row.len() <= layout.width
                || row
                    .iter()
                    .skip(layout.width)
                    .all(|cell| trim(cell).is_empty()),
            "it has {} cells, and the header has {}",
            row.len(),
            layout.width
        );
        for (channel, old) in &mut self.chosen {
            let (name, (column, scale)) = (&layout.channels[*channel], layout.columns[*channel]);
            let cell = row
                .get(column)
                .with_context(|| format!("it has no cell for {name}"))?;

            match trim(cell) {
                b"0" => *old = 0.0,
                b"1" if scale == 1.0 => *old = 1.0,
                b"" => (),
                cell => match value(cell, scale) {
                    Some(new) if !new.is_nan() => *old = new,
                    Some(_) if old.is_nan() => (),
                    Some(_) => warn_of_unknown(name, &mut self.warned, warnings),
                    None => bail!(
                        "{name} is \"{}\", which is neither a level nor volts",
                        printable(&decode(cell))
                    ),
                },
            }
        }
        layout.clock.time(row)
    }

    /// A row that cannot be read must be a last one that is cut short, or a closing remark.
    fn end_at(&mut self, complaint: anyhow::Error, warnings: &mut Vec<String>) -> Result<()> {
        let line = self.line();
        let has_sample = |row: &ByteRecord| {
            row.iter()
                .map(trim)
                .any(|cell| is_number(cell) || is_error(cell))
        };
        let last = self.row.iter().next_back().map_or(&[][..], trim);
        let is_half_a_number =
            !last.is_empty() && !is_number(last) && is_number(&[last, b"0"].concat());
        let was_cut = self.row.len() < self.layout.width || is_half_a_number;
        let was_cut = was_cut
            && self
                .row
                .as_slice()
                .iter()
                .any(|byte| b"0123456789+-".contains(byte));
        let mut fatal = self.last.is_none() || (!was_cut && has_sample(&self.row));

        while !fatal && self.read()? {
            fatal = has_sample(&self.row) || self.hides_rows();
        }
        ensure!(!fatal, "line {line}: {complaint}");
        if was_cut {
            warn_of_cut(line, warnings);
        } else {
            warnings.push(format!(
                "the table is taken to end before line {line}: {complaint}"
            ));
        }
        Ok(())
    }

    fn hides_rows(&self) -> bool {
        let text = self.row.as_slice();

        text.contains(&b'\n') || text.contains(&b'\r')
    }

    /// Notes what the time from the row before says about the sampling.
    fn step(&mut self, step: i64, values: &[f32], warnings: &mut Vec<String>) -> Result<()> {
        let (mut changed, mut volts) = (0, false);

        for (slot, (&(_, new), &old)) in self.chosen.iter().zip(values).enumerate() {
            if new.to_bits() != old.to_bits() {
                changed |= 1 << slot;
                volts |= new != 0.0 && new != 1.0 || old != 0.0 && old != 1.0;
            }
        }
        ensure!(step >= 0, "line {}: the time runs backwards", self.line());
        if step > 0 {
            if std::mem::take(&mut self.stalled) {
                self.rounding = self.rounding.max(step);
            }
            self.layout.even = self
                .layout
                .even
                .filter(|even| (step as f64 / even - 1.0).abs() < 0.5);
            (self.shortest, self.changed) = (self.shortest.min(step), 0);
        } else if volts {
            if self.rounding == 0 && !self.stalled {
                warnings.push(format!("line {} has the time of the row before it; the times are rounded, and only judged that finely", self.line()));
            }
            self.stalled = true;
        } else {
            ensure!(
                self.changed & changed == 0,
                "line {}: a channel changes twice at one time, so the times have been rounded; give the instrument's own file, or save more digits",
                self.line()
            );
        }
        self.changed |= changed;
        Ok(())
    }
}

impl<R: Read> Source for Table<R> {
    fn channels(&self) -> &[String] {
        &self.layout.channels
    }

    fn number(&self, channel: usize) -> usize {
        self.layout.columns[channel].0 + 1
    }

    fn select(&mut self, channels: &[usize]) -> Result<()> {
        self.chosen = channels
            .iter()
            .map(|&channel| (channel, f32::NAN))
            .collect();
        Ok(())
    }

    fn next(&mut self, values: &mut [f32], warnings: &mut Vec<String>) -> Result<Option<i64>> {
        warnings.extend(self.layout.assumed.take());
        while self.read()? {
            ensure!(
                !self.hides_rows(),
                "line {}: a quote is not closed, and hides the rows after it",
                self.line()
            );
            let time = match self.parse(warnings) {
                Ok(time) => time,
                Err(_) if self.is_blank_or_comment() => continue,
                Err(complaint) => return self.end_at(complaint, warnings).map(|()| None),
            };

            if let Some(last) = self.last.replace(time) {
                self.step(time.saturating_sub(last), values, warnings)?;
            }
            for (old, &(_, new)) in values.iter_mut().zip(&self.chosen) {
                *old = new;
            }
            return Ok(Some(time));
        }
        Ok(None)
    }

    fn period(&self) -> Duration {
        let rate = self
            .rates
            .best()
            .filter(|&rate| Rates::allows(rate, self.shortest));
        let step = self.layout.even.or(rate.map(|rate| 1e9 / rate));

        period_of(step.unwrap_or(0.0).max(self.rounding as f64))
    }

    fn disagreement(&self) -> Option<String> {
        self.rates.disagreement(self.shortest, self.layout.even)
    }
}
