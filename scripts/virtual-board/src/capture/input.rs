// SPDX-License-Identifier: GPL-2.0

//! Reads a capture as a stream of instants, so that its length costs no memory.

mod sigrok;

use crate::verdict::Verdict;
use anyhow::{bail, ensure, Context, Result};
use std::collections::HashMap;
use std::fs::File;
use std::io::{BufRead, BufReader, ErrorKind, Read};
use std::path::Path;
use std::time::Duration;
use vcd::{Command, IdCode, Parser, ScopeItem, Value};

/// A header that is longer than this is no header.
const MOST_HEADER: u64 = 1 << 20;

/// A rate such as `24M`, `24 MHz` or `500000`.
pub fn parse_rate(text: &str) -> Result<f64> {
    let text = text.trim().trim_end_matches(['H', 'h', 'z']);
    let digits = text.trim_end_matches(char::is_alphabetic);
    let scale = match &text[digits.len()..] {
        "" => 1.0,
        "k" | "K" => 1e3,
        "M" | "m" => 1e6,
        "G" | "g" => 1e9,
        other => bail!("{other} is not one of k, M, G"),
    };
    let rate = digits.trim().parse::<f64>()? * scale;

    ensure!(
        (1.0..=1e12).contains(&rate),
        "{rate} is outside 1 Hz..1000 GHz"
    );
    Ok(rate)
}

pub struct Capture {
    parser: Parser<Box<dyn BufRead>>,
    converter: Option<sigrok::Converter>,
    pub channels: Vec<String>,
    /// The channels that each code stands for.
    codes: HashMap<IdCode, Vec<usize>>,
    levels: Vec<Option<bool>>,
    /// A tick's length in nanoseconds, as a fraction.
    tick: (u128, u128),
    /// The time between two samples.
    pub period: Duration,
    /// The instant whose changes come next, or `None` after the end.
    ticks: Option<u64>,
    warned_of_unknowns: bool,
}

/// Reads up to the end of the definitions, without what sigrok-cli and editors put in front.
fn read_header(source: &mut dyn BufRead) -> Result<String> {
    let (mut bytes, mut source) = (Vec::new(), source.take(MOST_HEADER));
    let has_ended = |text: &str| {
        text.split_once("$enddefinitions")
            .is_some_and(|(_, rest)| rest.contains("$end"))
    };

    while source.read_until(b'\n', &mut bytes)? > 0 {
        let tail = String::from_utf8_lossy(&bytes[bytes.len().saturating_sub(4096)..]);

        if has_ended(&tail) {
            let text = String::from_utf8_lossy(&bytes);
            return Ok(text[text.find('$').unwrap_or(0)..].into());
        }
    }
    bail!("it is no VCD file, or is cut short in its header; a name that ends in .sr or .csv is read as that")
}

/// Joins the words of each channel's name, since PulseView lets a name have spaces.
fn tidy(header: &str) -> String {
    let mut result = String::new();

    for part in header.split_inclusive("$end") {
        match part.split_whitespace().collect::<Vec<_>>()[..] {
            ["$var", kind, size, code, ref name @ .., "$end"] => {
                result += &format!(
                    "\n$var {kind} {size} {code} {} $end",
                    name.join("_").replace(['[', ']'], "")
                )
            }
            _ => result += part,
        }
    }
    result
}

impl Capture {
    pub fn open(path: &Path, rate: Option<f64>) -> Result<Self> {
        let (mut converter, mut source): (_, Box<dyn BufRead>) =
            match sigrok::Converter::start(path, rate)? {
                Some((converter, output)) => (Some(converter), Box::new(BufReader::new(output))),
                None => (None, Box::new(BufReader::new(File::open(path)?))),
            };
        let text = read_header(&mut source).or_else(|e| {
            converter
                .take()
                .map_or(Ok(()), sigrok::Converter::finish)
                .and(Err(e))
        })?;
        let mut parser = Parser::new(
            Box::new(std::io::Cursor::new(tidy(&text)).chain(source)) as Box<dyn BufRead>
        );
        let header = parser.parse_header()?;
        let (count, unit) = header
            .timescale
            .filter(|scale| scale.0 > 0)
            .context("it has no time scale")?;
        let tick = (
            u128::from(count) * 1_000_000_000,
            u128::from(unit.divisor()),
        );

        // sigrok says at which rate it has sampled, and makes its ticks finer than that.
        let stated = text
            .split_once(" channels at ")
            .and_then(|(_, rest)| parse_rate(rest.split_once("Hz")?.0).ok());
        let period_ns = rate
            .or(stated)
            .map_or(0, |rate| (1e9 / rate).ceil() as u128)
            .max(tick.0.div_ceil(tick.1));
        let mut this = Self {
            parser,
            converter,
            channels: Vec::new(),
            codes: HashMap::new(),
            levels: Vec::new(),
            tick,
            period: Duration::from_nanos(period_ns.try_into()?),
            ticks: Some(0),
            warned_of_unknowns: false,
        };

        this.collect(&header.items);
        Ok(this)
    }

    fn collect(&mut self, items: &[ScopeItem]) {
        for item in items {
            match item {
                ScopeItem::Scope(scope) => self.collect(&scope.items),
                ScopeItem::Var(var) if var.size == 1 => {
                    self.codes
                        .entry(var.code)
                        .or_default()
                        .push(self.channels.len());
                    self.channels.push(var.reference.clone());
                    self.levels.push(None);
                }
                _ => (),
            }
        }
    }

    /// A channel's level after the last instant, once it has had one.
    pub fn level(&self, channel: usize) -> Option<bool> {
        self.levels[channel]
    }

    fn change(&mut self, code: IdCode, value: Value, verdict: &mut Verdict) {
        for &channel in self.codes.get(&code).into_iter().flatten() {
            match value {
                Value::V0 | Value::V1 => self.levels[channel] = Some(value == Value::V1),
                _ if self.levels[channel].is_none()
                    || std::mem::replace(&mut self.warned_of_unknowns, true) => {}
                _ => verdict.warnings.push(format!(
                    "{} is x or z at times; any such channel keeps its last level",
                    self.channels[channel]
                )),
            }
        }
    }

    /// Takes in all the changes of the next instant, and returns its time.
    pub fn next_instant(&mut self, verdict: &mut Verdict) -> Result<Option<Duration>> {
        let Some(now) = self.ticks else {
            return Ok(None);
        };

        self.ticks = loop {
            match self.parser.next() {
                Some(Ok(Command::Timestamp(next))) if next > now => break Some(next),
                Some(Ok(Command::Timestamp(next))) if next == now => (),
                Some(Ok(Command::ChangeScalar(code, value))) => self.change(code, value, verdict),
                Some(Ok(Command::ChangeVector(code, bits))) => {
                    self.change(code, bits.iter().last().unwrap_or(Value::X), verdict)
                }
                // A file that is cut short ends in half a time stamp or half a change.
                Some(broken @ (Ok(Command::Timestamp(_)) | Err(_))) => {
                    let line = self.parser.line();
                    let at_end = matches!(&broken, Err(e) if e.kind() == ErrorKind::UnexpectedEof)
                        || self.parser.next().is_none();

                    ensure!(
                        at_end,
                        "line {line}: {}",
                        broken.map_or_else(|e| e.to_string(), |_| "the time runs backwards".into())
                    );
                    verdict.warnings.push(format!(
                        "the capture is cut short in line {line}, and is judged up to there"
                    ));
                    break None;
                }
                Some(Ok(_)) => (),
                None => break None,
            }
        };
        if let Some(converter) = self.converter.take_if(|_| self.ticks.is_none()) {
            converter.finish()?;
        }
        let nanoseconds = u64::try_from(u128::from(now) * self.tick.0 / self.tick.1)
            .ok()
            .context("it lasts for centuries")?;
        Ok(Some(Duration::from_nanos(nanoseconds)))
    }
}
