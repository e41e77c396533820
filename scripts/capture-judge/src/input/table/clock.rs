// SPDX-License-Identifier: GPL-2.0

//! Where a table's rows get their times from.

use super::trim;
use crate::input::number::{time_unit, timestamp, Number};
use crate::input::{decode, printable};
use anyhow::{bail, ensure, Context, Result};
use csv::ByteRecord;

const NO_RATE: &str = "it has no column of times, and does not say at which rate it was sampled; \
    give --sample-rate, or --time-column and --time-unit";
/// Times of no unit that are closer than this are seconds. In any smaller unit, an instrument would
/// have gone on to the next smaller one.
const FINE: f64 = 0.99e-3;
/// Fewer rows than this may rise evenly by chance.
const LEAST_ROWS: usize = 16;

/// Values that lie on a rising line, as far as their digits can tell.
#[derive(Clone, Copy)]
pub struct Line {
    start: f64,
    step: f64,
    /// The least by which two of them differ. It is more than `step` if they are rounded.
    grain: f64,
}

impl Line {
    pub fn through(values: &[f64]) -> Option<Self> {
        let rises: Vec<usize> = (1..values.len())
            .filter(|&row| values[row] != values[row - 1])
            .collect();
        let &[first, _, .., last] = &rises[..] else {
            return None;
        };
        let gaps = rises.iter().map(|&row| values[row] - values[row - 1]);
        let (step, grain) = (
            (values[last] - values[first]) / (last - first) as f64,
            gaps.fold(f64::MAX, f64::min),
        );
        // A rounded value rises when the true one is half-way there.
        let start = values[first] - first as f64 * step - (grain - step).max(0.0) / 2.0;
        let fits = |(row, value): (usize, &f64)| (start + row as f64 * step - value).abs() <= grain;

        (values.len() >= LEAST_ROWS && grain > 0.0 && values.iter().enumerate().all(fits))
            .then_some(Self { start, step, grain })
    }
}

/// The plain numbers in a column.
pub fn numbers_in(rows: &[ByteRecord], column: usize) -> Vec<f64> {
    rows.iter()
        .filter_map(|row| Number::plain(cell(row, column)))
        .collect()
}

/// What a column's heading says that it holds, if that is not a channel.
#[derive(Clone, Copy, PartialEq)]
pub enum Heading {
    /// With the power of ten that makes nanoseconds, if it names a unit.
    Time(Option<i32>),
    Index,
}

impl Heading {
    pub fn of(text: &str, is_first: bool) -> Option<Self> {
        let text = text.to_lowercase();
        let words: Vec<&str> = text
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .collect();
        let (&first, &last) = (words.first()?, words.last()?);
        let is_time =
            ["t", "time", "timestamp"].contains(&first) || (is_first && text.contains("time"));
        let is_unit = text.ends_with([')', ']'])
            || words.ends_with(&["in", last])
            || (words.len() == 1 && (is_first || last.contains("second")));
        let counts = ["sample", "samples", "sequence", "counter", "index"].contains(&first);

        match time_unit(last)
            .or_else(|| time_unit(last.strip_prefix("time")?).filter(|_| last != "times"))
        {
            unit @ Some(_) if is_time || is_unit => Some(Self::Time(unit)),
            _ if is_time => Some(Self::Time(None)),
            _ => (is_first && counts).then_some(Self::Index),
        }
    }
}

/// What the head of a table says about time.
pub struct Hints<'a> {
    /// The column that is no channel, with its heading as written.
    pub column: Option<(usize, Heading, &'a str)>,
    /// The unit of the times, if the lines around the table give one.
    pub unit: Option<i32>,
    pub rate: Option<f64>,
    /// The time of the first sample and that between two, in seconds.
    pub scale: Option<(f64, f64)>,
    pub by_sigrok: bool,
    pub rows: &'a [ByteRecord],
}

#[derive(Clone)]
pub enum Clock {
    /// A column has the time, in this unit unless each cell has its own.
    Own { column: usize, unit: Option<i32> },
    /// A clock has too few digits for each sample to get its own time. All are in nanoseconds.
    Rounded { own: Box<Clock>, line: Line },
    /// A column has ISO 8601 times, which count from the first.
    Stamps { column: usize, origin: i64 },
    /// A column has the number of the sample. `start` and `step` are in nanoseconds.
    Index {
        column: usize,
        start: f64,
        step: f64,
    },
    /// Each row is a sample. If a column has times of no known unit, they must rise evenly.
    Count {
        next: f64,
        start: f64,
        step: f64,
        even: Option<(usize, f64, f64)>,
    },
}

fn cell(row: &ByteRecord, column: usize) -> &[u8] {
    row.get(column).map_or(&[], trim)
}

impl Clock {
    /// `assumed` gets what had to be assumed.
    pub fn choose(hints: &Hints, assumed: &mut Option<String>) -> Result<Self> {
        let scale = hints.scale.or(hints.rate.map(|rate| (0.0, 1.0 / rate)));
        let scale = scale.map(|(start, step)| (start * 1e9, step * 1e9));
        let count = |(start, step), even| Self::Count {
            next: 0.0,
            start,
            step,
            even,
        };
        let Some((column, heading, name)) = hints.column else {
            return Ok(count(scale.context(NO_RATE)?, None));
        };
        let first = cell(&hints.rows[0], column);
        let numbers = numbers_in(hints.rows, column);

        if let Some(origin) = timestamp(first) {
            return Ok(Self::Stamps { column, origin });
        }
        // sigrok's unit is the largest that holds a sample. Up to 0.5.2 it adds a period that is
        // rounded down for each sample, 41 ns at 24 MHz, or nothing if the rate came late.
        if let (true, Some(rate), Some((start, step))) = (hints.by_sigrok, hints.rate, scale) {
            let power = (0..5)
                .map(|step| 3 * step)
                .find(|&power| 10f64.powi(power) >= rate)
                .unwrap_or(12);
            let period = (10f64.powi(power) / rate).floor();

            if numbers.iter().all(|&time| time == 0.0) {
                return Ok(count((start, step), None));
            } else if heading != Heading::Index && numbers.iter().all(|time| time % period == 0.0) {
                return Ok(Self::Index {
                    column,
                    start,
                    step: step / period,
                });
            } else if heading == Heading::Time(None) {
                return Ok(Self::Own {
                    column,
                    unit: Some(9 - power),
                });
            }
        }

        let own = |unit| Ok(Self::Own { column, unit });
        let step = match (heading, &numbers[..]) {
            (Heading::Index, _) => {
                let (start, step) = scale.context(NO_RATE)?;

                return Ok(Self::Index {
                    column,
                    start,
                    step,
                });
            }
            (Heading::Time(unit @ Some(_)), _) | (Heading::Time(unit), []) => return own(unit),
            _ if hints.unit.is_some() => return own(hints.unit),
            (_, [first, .., last]) => (last - first) / (numbers.len() - 1) as f64,
            _ => f64::NAN,
        };
        // The rate tells the unit if it agrees with the times in one. Whole numbers may be ticks.
        let agrees = |(_, period): &(f64, f64)| {
            numbers.iter().all(|time| time.fract() == 0.0)
                || [1.0, 1e3, 1e6, 1e9]
                    .iter()
                    .any(|unit| (step * unit / period - 1.0).abs() < 0.005)
        };

        if Line::through(&numbers).is_some_and(|line| line.step < FINE) {
            *assumed = Some(format!(
                "the times in column #{} have no unit, and are taken as seconds; \
                 give --time-unit if they are not",
                column + 1
            ));
            own(Some(9))
        } else if let Some(scale) = scale.filter(|scale| step > 0.0 && agrees(scale)) {
            Ok(count(scale, Some((column, numbers[0], step))))
        } else {
            bail!(
                "the column \"{}\" has no known unit; give --time-unit, \
                 or give --sample-rate if it only counts the samples",
                printable(name)
            )
        }
    }

    /// The times of the first rows.
    pub fn times(&self, rows: &[ByteRecord]) -> Vec<f64> {
        let mut clock = self.clone();
        let times: Vec<i64> = rows.iter().filter_map(|row| clock.time(row).ok()).collect();

        times
            .iter()
            .map(|&time| time.saturating_sub(times[0]) as f64)
            .collect()
    }

    /// Spreads samples evenly whose times are rounded so far that they repeat.
    pub fn unrounded(self, rows: &[ByteRecord]) -> Self {
        match (
            Line::through(&self.times(rows)),
            self.clone().time(&rows[0]),
        ) {
            (Some(line), Ok(first)) if line.grain > line.step * 1.01 => Self::Rounded {
                own: Box::new(self),
                line: Line {
                    start: line.start + first as f64,
                    ..line
                },
            },
            _ => self,
        }
    }

    /// The time of the next row, in nanoseconds.
    pub fn time(&mut self, row: &ByteRecord) -> Result<i64> {
        let text = |column| printable(&decode(cell(row, column)));
        let no_time = |column| format!("\"{}\" is no time", text(column));
        let whole = |time: f64| Some(time.round() as i64).filter(|_| time.abs() < 9e18);

        match *self {
            Self::Own { column, unit } => {
                let (number, own) =
                    Number::split(cell(row, column)).with_context(|| no_time(column))?;
                let unit = if own.is_empty() {
                    unit
                } else {
                    time_unit(&decode(own))
                };

                number.scaled(unit.with_context(|| no_time(column))?)
            }
            Self::Rounded {
                ref mut own,
                ref mut line,
            } => {
                // The file's own time still bounds each one, so that no error adds up.
                let (own, slack) = (own.time(row)? as f64, line.grain / 2.0 + line.step);
                let time = line.start.clamp(own - slack, own + slack);

                line.start = time + line.step;
                whole(time)
            }
            Self::Stamps { column, origin } => timestamp(cell(row, column))
                .with_context(|| no_time(column))?
                .checked_sub(origin),
            Self::Index {
                column,
                start,
                step,
            } => {
                let index = Number::plain(cell(row, column)).filter(|index| index.fract() == 0.0);
                let index = index.with_context(|| format!("\"{}\" is no index", text(column)))?;

                whole(start + step * index)
            }
            Self::Count {
                ref mut next,
                start,
                step,
                ref mut even,
            } => {
                ensure!(row.iter().any(|cell| !trim(cell).is_empty()), "it is empty");
                if let Some((column, last, usual)) = even {
                    let own =
                        Number::plain(cell(row, *column)).with_context(|| no_time(*column))?;
                    let gap = own - std::mem::replace(last, own);

                    ensure!(
                        *next == 0.0 || (gap - *usual).abs() <= *usual / 2.0,
                        "the rows are not evenly spaced, so their times need a unit; \
                         give --time-unit"
                    );
                }
                *next += 1.0;
                whole(start + step * (*next - 1.0))
            }
        }
        .context("its time is centuries away")
    }
}
