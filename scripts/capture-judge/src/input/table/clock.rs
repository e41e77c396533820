// SPDX-License-Identifier: GPL-2.0

//! Where a table's rows get their times from.

use super::trim;
use crate::input::number::{time_unit, timestamp, Number};
use crate::input::{decode, printable};
use anyhow::{bail, ensure, Context, Result};
use csv::ByteRecord;

const NO_RATE: &str =
    "it has no column of times, and does not say at which rate it was sampled; give --sample-rate";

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
    pub fn choose(hints: &Hints) -> Result<Self> {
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
        let numbers: Vec<f64> = hints
            .rows
            .iter()
            .filter_map(|row| Number::plain(cell(row, column)))
            .collect();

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

        Ok(match (heading, scale, &numbers[..]) {
            (Heading::Time(unit @ Some(_)), ..) | (Heading::Time(unit), _, []) => {
                Self::Own { column, unit }
            }
            (Heading::Index, Some((start, step)), _) => Self::Index {
                column,
                start,
                step,
            },
            (Heading::Index, None, _) => bail!("{NO_RATE}"),
            (_, Some(scale), &[first, .., last]) => count(
                scale,
                Some((column, first, (last - first) / (numbers.len() - 1) as f64)),
            ),
            _ => bail!(
                "the column \"{}\" has no known unit; name it as in \"Time [s]\", \
                 or give --sample-rate if each row is a sample",
                printable(name)
            ),
        })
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
                        "the rows are not evenly spaced, so their times need a unit"
                    );
                }
                *next += 1.0;
                whole(start + step * (*next - 1.0))
            }
        }
        .context("its time is centuries away")
    }
}
