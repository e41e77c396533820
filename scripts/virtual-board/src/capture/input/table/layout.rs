// SPDX-License-Identifier: GPL-2.0

//! Finds from the head of a table how its cells are separated, and what its columns are.
//!
//! No instrument is known by name. Each has a preamble, up to two rows of headings, and numbers.

use super::clock::{Clock, Heading, Hints};
use super::{reader, trim, value};
use crate::capture::input::number::{parse_rate, time_unit, timestamp, volt_unit, Number};
use crate::capture::input::{decode, printable, MOST_TEXT};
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

fn is_number(cell: &[u8]) -> bool {
    let is_unit =
        |unit: &str| unit.is_empty() || time_unit(unit).is_some() || volt_unit(unit).is_some();

    Number::split(trim(cell))
        .is_some_and(|(_, unit)| is_unit(&decode(unit)) || timestamp(trim(cell)).is_some())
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

/// The text before the numbers.
struct Preamble(Vec<Vec<String>>);

impl Preamble {
    /// What follows `key` in the first row that has it. A spreadsheet may have split the row anywhere.
    fn after(&self, key: &str) -> Option<String> {
        self.0.iter().find_map(|row| {
            let line = row.join("\t");
            let start = line.to_ascii_lowercase().find(key)?;

            Some(line[start + key.len()..].into())
        })
    }

    fn rate(&self) -> Option<f64> {
        let text = ["samplerate", "sample rate"]
            .iter()
            .find_map(|key| self.after(key))?;
        // Siglent puts the kind of channel in front.
        let mut fields = text.split(['\t', ':']).map(str::trim);

        fields.find_map(|field| parse_rate(field).ok())
    }

    /// The channels that sigrok lists in a comment, or that Siglent gives a scale for.
    fn names(&self) -> Vec<String> {
        let listed = self.after("channels (").and_then(|text| {
            let names = text.split_once("):")?.1.split([',', '\t']);

            Some(names.map(|name| name.trim().to_owned()).collect())
        });
        let scaled = || {
            let text = self.after("vertical scale")?;
            let words = text.split(|c: char| !c.is_alphanumeric());

            Some(
                words
                    .filter(|word| word.starts_with("CH"))
                    .map(String::from)
                    .collect(),
            )
        };

        listed.or_else(scaled).unwrap_or_default()
    }

    /// The rows that may be headings, the last one first.
    fn headings(&self) -> impl Iterator<Item = &Vec<String>> {
        self.0.iter().rev().filter(|row| {
            let line = row.concat();
            let is_comment = line.starts_with([';', '#']) || line.starts_with("META");
            // With ";" between the cells, a comment's mark is gone and its first cell is empty.
            let was_comment = row.first().is_some_and(String::is_empty) && line.contains(':');
            let has_time = row.len() > 1
                && row[..2]
                    .iter()
                    .any(|cell| !cell.contains(':') && Heading::of(cell, false).is_some());

            !line.is_empty() && (has_time || !(is_comment || was_comment))
        })
    }
}

/// The headings of the columns.
#[derive(Default)]
struct Header {
    names: Vec<String>,
    units: Vec<String>,
    /// The time of the first sample and that between two, in seconds, as Rigol gives them.
    scale: Option<(f64, f64)>,
}

impl Header {
    fn find(preamble: &Preamble) -> Self {
        let mut rows = preamble.headings().cloned();
        let (last, before) = (
            rows.next().unwrap_or_default(),
            rows.next().unwrap_or_default(),
        );
        let is_unit = |cell: &String| {
            let word = cell.trim_matches(['(', ')', '[', ']']).to_lowercase();

            volt_unit(&word).is_some() || ["logic", "value", "-"].contains(&&word[..])
        };
        let is_no_name = |cell: &String| {
            is_unit(cell)
                || cell.is_empty()
                || is_number(cell.as_bytes())
                || Heading::of(cell, true).is_some()
        };
        let is_units = last.iter().any(is_unit) && last.iter().skip(1).all(is_no_name);
        let names_them = before.first().is_some_and(String::is_empty)
            || before.iter().any(|cell| {
                ["x", "x-axis", "source", "time"].contains(&&*cell.to_lowercase())
                    || matches!(Heading::of(cell, false), Some(Heading::Time(Some(_))))
            });
        let mut this = match (is_units, names_them) {
            (true, true) => Self {
                names: before,
                units: last,
                scale: None,
            },
            (true, false) => Self {
                units: last,
                ..Self::default()
            },
            (false, _) => Self {
                names: last,
                ..Self::default()
            },
        };

        this.take_scale();
        this
    }

    /// Takes out the columns that only carry a figure: "Start" over a number, or "t0 = -0.01s".
    fn take_scale(&mut self) {
        let figure = |names: [&str; 2]| {
            self.names.iter().enumerate().find_map(|(column, cell)| {
                let under = self.units.get(column).map(|under| (&cell[..], &under[..]));
                let (name, text) = cell.split_once('=').or(under)?;
                let (number, unit) = Number::split(text.trim().as_bytes())?;
                let power = if unit.is_empty() {
                    9
                } else {
                    time_unit(&decode(unit))?
                };

                names
                    .contains(&&*name.trim().to_lowercase())
                    .then(|| (column, number.value() * 10f64.powi(power - 9)))
            })
        };

        if let (Some(start), Some(step)) = (figure(["start", "t0"]), figure(["increment", "tinc"]))
        {
            self.scale = Some((start.1, step.1)).filter(|_| step.1 > 0.0);
            self.names.truncate(start.0.min(step.0));
            self.units.truncate(start.0.min(step.0));
        }
    }

    fn width(&self) -> usize {
        self.names.len().max(self.units.len())
    }

    fn name(&self, column: usize) -> &str {
        self.names.get(column).map_or("", String::as_str)
    }

    fn unit(&self, column: usize) -> &str {
        self.units
            .get(column)
            .map_or("", |unit| unit.trim_matches(['(', ')', '[', ']']))
    }

    /// The column that gives the time, with its heading.
    fn time(&self) -> Result<Option<(usize, Heading, &str)>> {
        let heading = |column| {
            let texts = [self.unit(column), self.name(column)];

            texts
                .into_iter()
                .find_map(|text| Some((column, Heading::of(text, column == 0)?, text)))
        };
        let all: Vec<_> = (0..self.width()).filter_map(heading).collect();
        let mut with_unit = all
            .iter()
            .filter(|found| matches!(found.1, Heading::Time(Some(_))));
        let best = with_unit.next();

        if let (Some(first), Some(second)) = (best, with_unit.next()) {
            ensure!(
                second.0 == first.0 + 1,
                "its channels have separate columns of times; export them with one"
            );
        }
        Ok(best.or(all.first()).copied())
    }

    /// A channel's name without its unit, and that unit in volts.
    fn channel(&self, column: usize) -> (&str, f64) {
        let name = self.name(column);
        let own = name
            .strip_suffix([')', ']'])
            .and_then(|name| name.rsplit_once(['(', '[']));
        let own = own.and_then(|(name, unit)| Some((name.trim_end(), volt_unit(unit)?)));
        // Rigol writes CH1V.
        let bare = name.strip_suffix('V').filter(|name| {
            name.strip_prefix("CH")
                .is_some_and(|number| number.parse::<u8>().is_ok())
        });

        own.unwrap_or((
            bare.unwrap_or(name),
            volt_unit(self.unit(column)).unwrap_or(1.0),
        ))
    }
}

/// Refuses the tables that instruments write and that hold no usable samples.
fn refuse_others(preamble: &Preamble, header: &Header) -> Result<()> {
    let is_analog = |unit: &String| unit.ends_with("V DC");

    ensure!(
        !header
            .names
            .iter()
            .any(|name| ["Packet ID", "start_time"].contains(&&name[..])),
        "it is a protocol decoder's table; export the raw data of the channels"
    );
    ensure!(
        preamble.after("generated by libsigrok 0.5").is_none() || !(header.units.iter().any(is_analog) && header.units.iter().any(|unit| unit == "logic")),
        "libsigrok 0.5 garbles a table that has both logic and analog channels; save the session as .sr"
    );
    Ok(())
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
