// SPDX-License-Identifier: GPL-2.0

//! Finds from the head of a table how its cells are separated, and what its columns are.
//!
//! No instrument is known by name. Each has a block of numbers, with up to two rows of headings
//! over it, and settings above or beside it.

use super::clock::{numbers_in, Clock, Heading, Hints, Line};
use super::header::{refuse_others, Header, Preamble};
use super::{close_gaps, is_number, reader, trim, value};
use crate::channels::Names;
use crate::input::{decode, printable, Timing, MOST_TEXT};
use anyhow::{anyhow, bail, ensure, Context, Result};
use csv::ByteRecord;
use std::cmp::Reverse;

/// How many rows are looked at.
const ROWS: usize = 1000;
const MOST_COLUMNS: usize = 1024;
/// Headings that only the table of a protocol decoder has.
const DECODED: [&str; 3] = ["Packet ID", "start_time", "Analyzer Name"];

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
    /// A warning of what had to be assumed.
    pub assumed: Option<String>,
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

    while cells.last().is_some_and(String::is_empty) {
        cells.pop();
    }
    cells
}

/// The first rows, as the separator splits them that finds the most numbers.
fn split(head: &[u8]) -> (u8, Vec<ByteRecord>) {
    let attempts = b",;\t| ".map(|separator| {
        let rows = reader(separator, head)
            .into_byte_records()
            .map_while(Result::ok)
            .map(|mut row| {
                close_gaps(separator, &mut row);
                row
            });

        (separator, rows.take(ROWS).collect::<Vec<_>>())
    });
    // Spaces also pad the cells between other separators, so they only win with more numbers.
    let score = |(separator, rows): &(u8, Vec<ByteRecord>)| {
        let scores = rows
            .iter()
            .rev()
            .take(8)
            .map(|row| (numbers(row), *separator != b' ', Reverse(cells(row).len())));

        Reverse(scores.max())
    };

    attempts.into_iter().min_by_key(score).unwrap_or_default()
}

/// The first row that is like the last ones, and the first column in which those have a number.
fn first_data(rows: &[ByteRecord]) -> Option<(usize, usize)> {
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
            .is_some_and(|cell| cell == b"X" || Heading::of(&decode(cell), true).is_some())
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
            (start - 1, key)
        }
        _ => (start, key),
    })
}

fn has_volts(rows: &[ByteRecord], columns: &[(usize, f64)]) -> bool {
    rows.iter().any(|row| {
        let mut values = columns
            .iter()
            .filter_map(|&(column, scale)| value(trim(row.get(column)?), scale));

        values.any(|value| value.fract().abs() > 0.0 || value.abs() > 1.0)
    })
}

/// The time between the rows, if they are samples. A spare clock spaces changes evenly too, but
/// only samples can repeat the row before them, or be in volts.
fn spacing(rows: &[ByteRecord], columns: &[(usize, f64)], clock: &Clock) -> Option<f64> {
    let times = clock.times(rows);
    let step = times.last()? / (times.len() - 1) as f64;
    let repeats = |pair: &[ByteRecord]| {
        columns
            .iter()
            .all(|&(column, _)| pair[0].get(column) == pair[1].get(column))
    };
    let are_samples =
        times.len() >= 16 && (rows.windows(2).any(repeats) || has_volts(rows, columns));

    (are_samples
        && times
            .windows(2)
            .all(|pair| (pair[1] - pair[0] - step).abs() < step / 2.0))
    .then_some(step)
}

/// The column of times: the one that the user names, or a heading does, or that rises evenly.
fn time_column(
    header: &Header,
    names: &Names,
    rows: &[ByteRecord],
    timing: &Timing,
) -> Result<Option<(usize, Heading)>> {
    let rises = |&column: &usize| {
        header.channel(column).1.is_none() && Line::through(&numbers_in(rows, column)).is_some()
    };
    let found = match &timing.time_column {
        Some(name) => {
            let column = names.0[names.find(name, "--time-column ")?].0 - 1;

            Some((
                column,
                header.heading(column).unwrap_or(Heading::Time(None)),
            ))
        }
        None => header.time()?.or_else(|| {
            let column = names.0.iter().map(|name| name.0 - 1).find(rises)?;

            Some((column, Heading::Time(None)))
        }),
    };

    ensure!(
        found.is_some() || timing.time_unit.is_none(),
        "--time-unit needs a column of times; give --time-column, one of {names}"
    );
    Ok(found.map(|(column, heading)| {
        (
            column,
            timing
                .time_unit
                .map_or(heading, |unit| Heading::Time(Some(unit))),
        )
    }))
}

impl Layout {
    pub fn find(head: &[u8], timing: &Timing) -> Result<Self> {
        let (separator, mut rows) = split(head);
        let top = decode(
            head.split(|byte| b"\r\n".contains(byte))
                .next()
                .unwrap_or_default(),
        );

        ensure!(
            !DECODED.iter().any(|heading| top.contains(heading)),
            "it is a protocol decoder's table; export the raw data of the channels"
        );
        // The last row may be half of one.
        if rows.len() > 3 && (head.len() == MOST_TEXT || !head.ends_with(b"\n")) {
            rows.pop();
        }
        let Some((mut start, key)) = first_data(&rows) else {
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

        let mut preamble = Preamble(rows[..start].iter().map(cells).collect());
        let mut header = Header::find(&preamble);
        // A single cell over several columns is a title.
        if header.width() == 1
            && numbers(&rows[start]) > 1
            && !matches!(header.heading(0), Some(Heading::Time(_)))
        {
            header = Header::default();
        }
        // What stands to the left of the numbers, under no heading, is more settings.
        let is_bare = header.width() == 0;
        let left = if is_bare { key } else { 0 };
        preamble.0.extend(
            rows[start..]
                .iter()
                .map(|row| cells(row).into_iter().take(left).collect()),
        );
        let listed = preamble.names();

        // Channels may be named with numbers.
        if cells(&rows[start]) == listed && start + 1 < rows.len() {
            start += 1;
        }
        let (rows, filled) = (&rows[start..], cells(&rows[start]).len());
        refuse_others(&preamble, &header)?;
        if is_bare {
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

        let labels: Vec<String> = (0..width)
            .map(|column| printable(header.name(column)))
            .collect();
        let names = Names(
            (left..width)
                .map(|column| (column + 1, &labels[column][..]))
                .collect(),
        );
        let (time, rate, mut assumed) = (
            time_column(&header, &names, rows, timing)?,
            preamble.rate(),
            None,
        );
        let hints = Hints {
            column: time.map(|(column, heading)| (column, heading, &labels[column][..])),
            unit: preamble.time_unit(),
            rate: rate.or(timing.sample_rate),
            scale: header.scale,
            by_sigrok: preamble.after("csv generated by libsigrok").is_some()
                && timing.time_unit.is_none(),
            rows,
        };
        let mut clock = Clock::choose(&hints, &mut assumed)
            .map_err(|e| anyhow!("{e}; its columns are {names}"))?;

        // Some oscilloscopes repeat the times in front of each channel.
        let times = time
            .map(|time| numbers_in(rows, time.0))
            .filter(|times| Line::through(times).is_some());
        let is_channel = |&column: &usize| {
            time.is_none_or(|time| time.0 != column)
                && times
                    .as_ref()
                    .is_none_or(|times| *times != numbers_in(rows, column))
        };
        let unit = |column| {
            header
                .channel(column)
                .1
                .or(preamble.volt_unit())
                .unwrap_or(1.0)
        };
        let columns: Vec<_> = (left..width)
            .filter(is_channel)
            .map(|column| (column, unit(column)))
            .collect();
        let is_analog = has_volts(rows, &columns);
        let name = |(number, &(column, _)): (usize, &(usize, f64))| match header.channel(column) {
            ("", _) if listed.len() == columns.len() => printable(&listed[number]),
            ("", unit)
                if unit.is_some()
                    || header.unit(column) == "Value"
                    || (is_analog && time.is_some()) =>
            {
                format!("CH{}", number + 1)
            }
            ("", _) if is_bare => column.to_string(),
            ("", _) => number.to_string(),
            (name, _) => printable(name),
        };

        columns
            .first()
            .context("it has no column beside that of the times")?;
        if is_analog {
            clock = clock.unrounded(rows);
        }
        Ok(Self {
            separator,
            crlf: head.windows(2).take(1 << 16).any(|pair| pair == b"\r\n"),
            preamble: start,
            width,
            channels: columns.iter().enumerate().map(name).collect(),
            even: spacing(rows, &columns, &clock).map(|step| {
                // A stated rate is more exact than rounded times.
                rate.map(|rate| 1e9 / rate)
                    .filter(|period| (period / step - 1.0).abs() < 0.005)
                    .unwrap_or(step)
            }),
            columns,
            clock,
            assumed,
            rate,
        })
    }
}
