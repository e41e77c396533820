// SPDX-License-Identifier: GPL-2.0

//! Finds from the head of a table how its cells are separated, and what its columns are.
//!
//! No instrument is known by name. Each has a preamble, up to two rows of headings, and numbers.

use super::clock::{Clock, Heading, Hints};
use super::header::{refuse_others, Header, Preamble};
use super::{is_number, reader, trim, value};
use crate::input::number::volt_unit;
use crate::input::{decode, printable, MOST_TEXT};
use anyhow::{bail, ensure, Context, Result};
use csv::ByteRecord;
use std::cmp::Reverse;

/// How many rows are looked at.
const ROWS: usize = 1000;
const MOST_COLUMNS: usize = 1024;

pub struct Layout {
    pub separator: u8,
    pub crlf: bool,
    /// How many rows come before the numbers.
    pub preamble: usize,
    /// How many cells a row has.
    pub width: usize,
    pub channels: Vec<String>,
    /// Each channel's column, and what its unit is in volts.
    pub columns: Vec<(usize, f64)>,
    pub clock: Clock,
    pub rate: Option<f64>,
    /// The nanoseconds between any two rows, for as long as each seems to be a sample.
    pub even: Option<f64>,
}

fn numbers(row: &ByteRecord) -> usize {
    row.iter().filter(|cell| is_number(cell)).count()
}

/// A row's cells, without the empty ones at its end.
fn cells(row: &ByteRecord) -> Vec<String> {
    let mut cells: Vec<String> = row.iter().map(|cell| decode(trim(cell)).into()).collect();

    cells.truncate(
        cells
            .iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1),
    );
    cells
}

/// The first rows, as the separator splits them that finds the most numbers.
fn split(head: &[u8]) -> (u8, Vec<ByteRecord>) {
    let attempts = b",;\t| ".map(|separator| {
        let rows = reader(separator, head)
            .into_byte_records()
            .map_while(Result::ok);

        (separator, rows.take(ROWS).collect::<Vec<_>>())
    });
    let score = |(_, rows): &(u8, Vec<ByteRecord>)| {
        let scores = rows
            .iter()
            .rev()
            .take(8)
            .map(|row| (numbers(row), Reverse(cells(row).len())));

        Reverse(scores.max())
    };

    attempts.into_iter().min_by_key(score).unwrap_or_default()
}

/// The place of the first row that is like the last ones.
fn first_data(rows: &[ByteRecord]) -> Option<usize> {
    let starts_with_number = |row: &&ByteRecord| {
        row.iter()
            .find(|cell| !trim(cell).is_empty())
            .is_some_and(is_number)
    };
    let last = rows
        .iter()
        .rev()
        .take(8)
        .filter(|row| starts_with_number(row) || numbers(row) > 2);
    let model = last.max_by_key(|row| numbers(row))?;
    let (key, count) = (model.iter().position(is_number)?, numbers(model));
    let start = rows
        .iter()
        .position(|row| row.get(key).is_some_and(is_number) && numbers(row) >= count.min(2))?;
    let is_heading = |row: &ByteRecord| {
        row.get(key)
            .is_some_and(|cell| Heading::of(&decode(cell), true).is_some())
    };

    // A first row whose time is spoilt is no header, and must be refused for what it is.
    Some(match &rows[..start] {
        [.., header, row]
            if is_heading(header)
                && !is_heading(row)
                && numbers(row) + 1 == count
                && row.len() == model.len()
                && count > 1 =>
        {
            start - 1
        }
        _ => start,
    })
}

/// The time between the rows, if they are samples. A spare clock spaces changes evenly too, but
/// only samples can repeat the row before them, or be in volts.
fn spacing(rows: &[ByteRecord], columns: &[(usize, f64)], mut clock: Clock) -> Option<f64> {
    let times: Vec<i64> = rows.iter().filter_map(|row| clock.time(row).ok()).collect();
    let step = (*times.last()? as f64 - times[0] as f64) / (times.len() - 1) as f64;
    let repeats = |pair: &[ByteRecord]| {
        columns
            .iter()
            .all(|&(column, _)| pair[0].get(column) == pair[1].get(column))
    };
    let has_volts = |row: &ByteRecord| {
        let mut values = columns
            .iter()
            .filter_map(|&(column, scale)| value(trim(row.get(column)?), scale));

        values.any(|value| value.fract().abs() > 0.0)
    };
    let are_samples =
        times.len() >= 16 && (rows.windows(2).any(repeats) || rows.iter().any(has_volts));

    (are_samples
        && step > 0.0
        && times
            .windows(2)
            .all(|pair| (pair[1] as f64 - pair[0] as f64 - step).abs() < step / 2.0))
    .then_some(step)
}

impl Layout {
    pub fn find(head: &[u8], given: Option<f64>) -> Result<Self> {
        let (separator, mut rows) = split(head);

        // The last row may be half of one.
        if rows.len() > 3 && (head.len() == MOST_TEXT || !head.ends_with(b"\n")) {
            rows.pop();
        }
        let Some(mut start) = first_data(&rows) else {
            ensure!(
                !decode(head).contains(" V DC\n"),
                "sigrok-cli has mixed its readings into the table; save the session as .sr"
            );
            ensure!(
                head.len() < MOST_TEXT && rows.len() < ROWS - 1,
                "it has no row of numbers within the limit of {ROWS} rows and 1 MiB"
            );
            bail!("it is no VCD file, no session of sigrok-cli or PulseView, and no table with rows of numbers");
        };

        let preamble = Preamble(rows[..start].iter().map(cells).collect());
        let (mut header, listed) = (Header::find(&preamble), preamble.names());
        // Channels may be named with numbers.
        if cells(&rows[start]) == listed && start + 1 < rows.len() {
            start += 1;
        }
        let (rows, filled) = (&rows[start..], cells(&rows[start]).len());
        refuse_others(&preamble, &header)?;
        if header.width() == 0 {
            header.names = vec![String::new(); filled];
        }
        let width = header.width();
        ensure!(
            width <= MOST_COLUMNS,
            "it has {width} columns, and the limit is {MOST_COLUMNS}"
        );
        ensure!(
            filled <= width,
            "its rows have {filled} cells, and the header has {width}{}",
            if separator == b',' {
                "; with decimal commas, separate the cells with semicolons"
            } else {
                ""
            }
        );

        let (time, rate) = (header.time()?, preamble.rate());
        let clock = Clock::choose(&Hints {
            column: time,
            rate: rate.or(given),
            scale: header.scale,
            by_sigrok: preamble.after("csv generated by libsigrok").is_some(),
            rows,
        })?;
        let is_channel = |&column: &usize| time.is_none_or(|time| time.0 != column);
        let places: Vec<usize> = (0..width).filter(is_channel).collect();
        let name = |(number, &column): (usize, &usize)| match header.channel(column).0 {
            "" if listed.len() == places.len() => printable(&listed[number]),
            "" if volt_unit(header.unit(column)).is_some() || header.unit(column) == "Value" => {
                format!("CH{}", number + 1)
            }
            "" => number.to_string(),
            name => printable(name),
        };
        let columns: Vec<_> = places
            .iter()
            .map(|&column| (column, header.channel(column).1))
            .collect();

        places
            .first()
            .context("it has no column beside that of the times")?;
        Ok(Self {
            separator,
            crlf: head.windows(2).take(1 << 16).any(|pair| pair == b"\r\n"),
            preamble: start,
            width,
            channels: places.iter().enumerate().map(name).collect(),
            even: spacing(rows, &columns, clock.clone()).map(|step| {
                // A stated rate is more exact than rounded times.
                rate.map(|rate| 1e9 / rate)
                    .filter(|period| (period / step - 1.0).abs() < 0.005)
                    .unwrap_or(step)
            }),
            columns,
            clock,
            rate,
        })
    }
}
