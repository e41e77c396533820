// SPDX-License-Identifier: GPL-2.0

//! Reads a capture as a stream of rows, so that its length costs no memory.

mod number;
mod progress;
mod session;
mod table;
mod vcd;

use anyhow::{bail, ensure, Result};
use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use progress::Progress;
use std::borrow::Cow;
use std::fs::File;
use std::io::{Cursor, Read};
use std::path::Path;
use std::time::Duration;

/// The most data in a capture, once it is unpacked.
const MOST_BYTES: u64 = 64 << 30;
/// The most in a header, and in one row.
const MOST_TEXT: usize = 1 << 20;
const LONGEST_NAME: usize = 80;

/// How files start that are often mistaken for a capture, and what to do about each.
const FOREIGN: [(&[u8], &str); 10] = [
    (
        b"<SALEAE>",
        "it is Logic 2's binary export; choose File > Export Raw Data, and CSV",
    ),
    (
        b"RG0",
        "it is a Rigol oscilloscope's binary waveform; save it as CSV",
    ),
    (b"\x1f\x8b", "it is packed with gzip; unpack it first"),
    (b"\xfd7zXZ", "it is packed with xz; unpack it first"),
    (
        b"\xd0\xcf\x11\xe0",
        "it is a spreadsheet's own file; save it as CSV",
    ),
    (b"\x89PNG", PICTURE),
    (b"\xff\xd8\xff", PICTURE),
    (b"\xff\xfe\0\0", UTF_32),
    (b"\0\0\xfe\xff", UTF_32),
    (b"{", "it is JSON; export the capture as CSV or VCD"),
];
const PICTURE: &str = "it is a picture; save the waveform's data as CSV";
const UTF_32: &str = "it is in UTF-32; save it as UTF-8 or UTF-16";

/// What the user says about a capture's times.
#[derive(clap::Args)]
pub struct Timing {
    /// The instrument's rate, such as 24M, if the file does not say
    #[arg(long, value_name = "HZ", value_parser = number::parse_rate)]
    pub sample_rate: Option<f64>,
    /// A table's column of times, by its name or as in '#3'
    #[arg(long, value_name = "COLUMN")]
    pub time_column: Option<String>,
    /// The unit of a table's times: s, ms, us, ns or ps
    #[arg(long, value_name = "UNIT", value_parser = number::parse_time_unit)]
    pub time_unit: Option<i32>,
}

pub trait Source {
    fn channels(&self) -> &[String];

    /// The number by which the user can name a channel. In a table, it is that of its column.
    fn number(&self, channel: usize) -> usize {
        channel + 1
    }

    /// Chooses the channels that `next` gives, by their places. The others cost next to nothing.
    fn select(&mut self, channels: &[usize]) -> Result<()>;

    /// Updates each chosen channel to a level, 0 or 1, or to volts, and returns the time in
    /// nanoseconds. Times never fall. Rows in which nothing changes may be left out.
    fn next(&mut self, values: &mut [f32], warnings: &mut Vec<String>) -> Result<Option<i64>>;

    /// The time between two samples. Rows that are read later may still correct it.
    fn period(&self) -> Duration;

    /// How the file disagrees with `--sample-rate`, once it has been read.
    fn disagreement(&self) -> Option<String>;

    /// Which samples were left unread, once the others have been read.
    fn unread(&self) -> Option<String> {
        None
    }
}

/// Chooses the reader by what the file holds.
pub fn open(path: &Path, timing: &Timing) -> Result<Box<dyn Source>> {
    let rate = || {
        ensure!(
            timing.time_column.is_none() && timing.time_unit.is_none(),
            "--time-column and --time-unit are only for a table, and it is none"
        );
        Ok(timing.sample_rate)
    };
    let mut file = File::open(path)?;
    let size = file.metadata()?.len();

    check_size(size)?;
    let start = head(&mut file, 16)?;
    if start.starts_with(b"PK\x03\x04") || start.starts_with(b"PK\x05\x06") {
        return Ok(Box::new(session::Session::open(file, rate()?)?));
    }
    if let Some((_, advice)) = FOREIGN.iter().find(|(magic, _)| start.starts_with(magic)) {
        bail!("{advice}");
    }

    // Without a byte-order mark, UTF-16 still shows in its zeroes.
    let encoding = match start[..] {
        [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    };
    let mut text = DecodeReaderBytesBuilder::new()
        .encoding(encoding)
        .utf8_passthru(true)
        .strip_bom(true)
        .build(Cursor::new(start).chain(Progress::new(size).watch(file)));
    let head = head(&mut text, MOST_TEXT)?;

    ensure!(!head.trim_ascii().is_empty(), "it is empty");
    ensure!(
        !head[..head.len().min(256)].contains(&0),
        "it is a binary file of an unknown kind; export the capture as CSV or VCD"
    );
    Ok(if vcd::is_vcd(&head) {
        Box::new(vcd::Vcd::open(head, text, rate()?)?)
    } else {
        Box::new(table::Table::open(head, text, timing)?)
    })
}

fn head(from: impl Read, most: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();

    from.take(most as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn check_size(bytes: u64) -> Result<()> {
    ensure!(
        bytes <= MOST_BYTES,
        "it holds {} GiB, and the limit is {} GiB; capture less time, or export only the changes",
        bytes.div_ceil(1 << 30),
        MOST_BYTES >> 30
    );
    Ok(())
}

/// Only names and units can be outside ASCII, so a wrong guess at the code page changes no number.
fn decode(bytes: &[u8]) -> Cow<'_, str> {
    std::str::from_utf8(bytes).map_or_else(
        |_| WINDOWS_1252.decode_without_bom_handling(bytes).0,
        Cow::Borrowed,
    )
}

/// Text from a file, made fit for a terminal and for XML.
fn printable(text: &str) -> String {
    let harmless = |c: char| match c {
        '\u{fffe}' | '\u{ffff}' => ' ',
        _ if c.is_control() => ' ',
        _ => c,
    };

    text.trim()
        .chars()
        .take(LONGEST_NAME)
        .map(harmless)
        .collect()
}

fn period_of(nanoseconds: f64) -> Duration {
    // Rounded up, but not for the last bits of a division.
    Duration::from_nanos(((nanoseconds - 0.01).ceil() as u64).max(1))
}

/// The sample rate as the file states it, and as the user gives it.
#[derive(Clone, Copy)]
struct Rates {
    stated: Option<f64>,
    given: Option<f64>,
}

impl Rates {
    fn best(self) -> Option<f64> {
        self.stated.or(self.given)
    }

    /// Whether two rows that are `step` nanoseconds apart can come from samples at `rate`.
    fn allows(rate: f64, step: i64) -> bool {
        step as f64 * rate > 0.7e9
    }

    /// `shortest` is the least time between two rows, and `even` that between all of them.
    fn disagreement(self, shortest: i64, even: Option<f64>) -> Option<String> {
        let given = self.given?;
        let differs = |rate: &f64| (rate / given - 1.0).abs() > 0.005;
        let reason = match self.stated.or(even.map(|step| 1e9 / step)) {
            Some(own) => format!("has {:.0} Hz; that is used", Some(own).filter(differs)?),
            None if Self::allows(given, shortest) => return None,
            None => format!(
                "has times only {:?} apart; its own times are used",
                Duration::from_nanos(shortest.unsigned_abs())
            ),
        };

        Some(format!(
            "--sample-rate {given} disagrees with the file, which {reason}"
        ))
    }
}

/// Warns, once, that a channel has no level.
fn warn_of_unknown(name: &str, warned: &mut bool, warnings: &mut Vec<String>) {
    if !std::mem::replace(warned, true) {
        warnings.push(format!(
            "{name} is x or z at times; any such channel keeps its last level"
        ));
    }
}

fn warn_of_cut(line: u64, warnings: &mut Vec<String>) {
    warnings.push(format!(
        "the capture is cut short in line {line}, and is judged up to there"
    ));
}
