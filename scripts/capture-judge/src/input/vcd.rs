// SPDX-License-Identifier: GPL-2.0

//! Reads a value change dump. The `vcd` crate takes neither negative times nor names with spaces.

use super::number::{parse_rate, time_unit, Number};
use super::{decode, period_of, printable, warn_of_cut, warn_of_unknown, Rates, Source, MOST_TEXT};
use anyhow::{bail, ensure, Context, Result};
use std::collections::BTreeSet;
use std::io::Read;
use std::ops::Range;
use std::time::Duration;

pub fn is_vcd(head: &[u8]) -> bool {
    let keywords = [
        "$date",
        "$version",
        "$comment",
        "$timescale",
        "$scope",
        "$var",
    ];

    decode(&head[..head.len().min(4096)]).lines().any(|line| {
        keywords
            .iter()
            .any(|word| line.trim_start().starts_with(word))
    })
}

/// The file's words, one at a time.
struct Words<R> {
    buffer: Vec<u8>,
    at: usize,
    rest: R,
    line: u64,
}

impl<R: Read> Words<R> {
    /// The place of the next word in `buffer`.
    fn next(&mut self) -> Result<Option<Range<usize>>> {
        loop {
            let bytes = &self.buffer[..];
            let mut start = self.at;

            // A file from DOS may end in a control character.
            while start < bytes.len() && bytes[start] <= b' ' {
                self.line += u64::from(bytes[start] == b'\n');
                start += 1;
            }
            let mut end = start;
            while end < bytes.len() && bytes[end] > b' ' {
                end += 1;
            }
            if end < bytes.len() {
                self.at = end;
                return Ok(Some(start..end));
            }

            ensure!(
                end - start < MOST_TEXT,
                "line {}: a word is past the limit of 1 MiB",
                self.line
            );
            self.buffer.drain(..start);
            self.at = 0;
            if (&mut self.rest)
                .take(1 << 16)
                .read_to_end(&mut self.buffer)?
                == 0
            {
                self.at = self.buffer.len();
                return Ok((self.at > 0).then_some(0..self.at));
            }
        }
    }
}

/// What one word, or two, of the body say.
enum Item {
    Time(i64),
    /// A code's place in the buffer, and its value unless that is x or z.
    Change(Range<usize>, Option<f32>),
    Other,
    Broken(String),
}

pub struct Vcd<R> {
    words: Words<R>,
    channels: Vec<String>,
    /// Each channel's code.
    codes: Vec<Vec<u8>>,
    /// Each chosen channel's place and code.
    chosen: Vec<(usize, Vec<u8>)>,
    /// A tick is this many times ten to that power of nanoseconds.
    tick: (i64, i32),
    rates: Rates,
    /// The time whose changes come next, in ticks.
    now: Option<i64>,
    shortest: i64,
    ended: bool,
    warned: bool,
}

impl<R: Read> Vcd<R> {
    pub fn open(head: Vec<u8>, rest: R, given: Option<f64>) -> Result<Self> {
        let find = |from: usize, word: &[u8]| {
            let place = head[from..]
                .windows(word.len())
                .position(|part| part == word);

            place.map(|place| from + place + word.len())
        };
        let Some(end) = find(0, b"$enddefinitions").and_then(|from| find(from, b"$end")) else {
            ensure!(
                head.len() < MOST_TEXT,
                "its VCD header is past the limit of 1 MiB"
            );
            bail!("it is a VCD file that is cut short in its header");
        };
        let header = decode(&head[..end]).into_owned();
        let (mut tick, mut variables) = (None, Vec::new());

        for part in header.split("$end") {
            // sigrok-cli and editors put other things in front.
            let words: Vec<&str> = part
                .split_whitespace()
                .skip_while(|word| !word.starts_with('$'))
                .collect();

            match words[..] {
                ["$timescale", ref scale @ ..] => tick = Some(parse_scale(&scale.concat())?),
                ["$var", kind, size, code, ref name @ ..] if size == "1" || kind == "real" => {
                    let name = name.join("_").replace(['[', ']'], "");

                    variables.push((printable(&name), Vec::from(code)));
                }
                _ => (),
            }
        }
        // A simulator lists a signal again in each scope that it passes through.
        let mut seen = BTreeSet::new();
        variables.retain(|variable| seen.insert(variable.clone()));
        // sigrok says at which rate it has sampled, and makes its ticks finer than that.
        let stated = header
            .split_once(" channels at ")
            .and_then(|(_, rest)| parse_rate(rest.split_once("Hz")?.0).ok());
        let (channels, codes): (Vec<_>, _) = variables.into_iter().unzip();

        ensure!(
            !channels.is_empty(),
            "it has no signal of one bit, and none in volts"
        );
        Ok(Self {
            words: Words {
                buffer: head,
                at: end,
                rest,
                line: header.lines().count() as u64,
            },
            channels,
            codes,
            chosen: Vec::new(),
            tick: tick.context("it has no time scale")?,
            rates: Rates { stated, given },
            now: None,
            shortest: i64::MAX,
            ended: false,
            warned: false,
        })
    }

    fn nanoseconds(&self, ticks: i64) -> Option<i64> {
        let (count, scale) = (self.tick.0, 10i64.pow(self.tick.1.unsigned_abs()));

        if self.tick.1 >= 0 {
            ticks.checked_mul(count)?.checked_mul(scale)
        } else {
            (i128::from(ticks) * i128::from(count) / i128::from(scale))
                .try_into()
                .ok()
        }
    }

    fn item(&mut self) -> Result<Option<Item>> {
        let Some(place) = self.words.next()? else {
            return Ok(None);
        };
        // VHDL adds the weak levels L and H, and U, W and - for an unknown one.
        let level = |digit: &u8| match digit.to_ascii_lowercase() {
            b'0' | b'l' => Some(0.0),
            b'1' | b'h' => Some(1.0),
            _ => None,
        };
        let (word, line) = (&self.words.buffer[place.clone()], self.words.line);
        let broken = || {
            Item::Broken(format!(
                "\"{}\" is neither a time nor a change",
                printable(&decode(word))
            ))
        };

        Ok(Some(match word {
            [b'#', ticks @ ..] => match Number::split(ticks) {
                Some((ticks, [])) => Item::Time(ticks.scaled(0).context("it lasts for centuries")?),
                _ => broken(),
            },
            [digit, _, ..] if b"01xXzZlLhHuUwW-".contains(digit) => {
                Item::Change(place.start + 1..place.end, level(digit))
            }
            [kind @ (b'b' | b'B' | b'r' | b'R' | b's' | b'S'), value @ ..] => {
                let value = match kind.to_ascii_lowercase() {
                    b'b' => value.last().and_then(level),
                    _ => Number::plain(value)
                        .map(|volts| volts as f32)
                        .filter(|volts| volts.is_finite()),
                };

                match self.words.next()? {
                    Some(code) => Item::Change(code, value),
                    None => Item::Broken("a value has no signal".into()),
                }
            }
            b"$comment" => loop {
                match self.words.next()? {
                    Some(word) if &self.words.buffer[word.clone()] == b"$end" => break Item::Other,
                    Some(_) => (),
                    None => bail!("line {line}: a comment has no end, and hides the rest"),
                }
            },
            b"$dumpvars" | b"$dumpall" | b"$dumpon" | b"$dumpoff" | b"$end" => Item::Other,
            _ => broken(),
        }))
    }
}

fn parse_scale(text: &str) -> Result<(i64, i32)> {
    Number::split(text.as_bytes())
        .and_then(|(count, unit)| {
            Some((count.scaled(0)?, time_unit(&decode(unit))?, count.value()))
        })
        .filter(|&(count, _, exact)| count > 0 && count as f64 == exact)
        .map(|(count, power, _)| (count, power))
        .with_context(|| {
            format!(
                "its time scale, \"{}\", is not one such as 10 ns",
                printable(text)
            )
        })
}

impl<R: Read> Source for Vcd<R> {
    fn channels(&self) -> &[String] {
        &self.channels
    }

    fn select(&mut self, channels: &[usize]) -> Result<()> {
        self.chosen = channels
            .iter()
            .map(|&channel| (channel, self.codes[channel].clone()))
            .collect();
        Ok(())
    }

    fn next(&mut self, values: &mut [f32], warnings: &mut Vec<String>) -> Result<Option<i64>> {
        let (mut changed, mut now) = (false, self.now.unwrap_or(0));

        while !self.ended {
            let complaint = match self.item()? {
                Some(Item::Time(next)) if self.now.is_some_and(|now| next < now) => {
                    "the time runs backwards".into()
                }
                Some(Item::Time(next)) => {
                    let last = self.now.replace(next);

                    if last.is_some_and(|last| last < next) {
                        self.shortest = self.shortest.min(next.saturating_sub(now));
                    }
                    if changed && next > now {
                        break;
                    }
                    now = next;
                    continue;
                }
                Some(Item::Change(code, value)) => {
                    let code = &self.words.buffer[code];

                    for ((channel, own), old) in self.chosen.iter().zip(&mut *values) {
                        if own[0] != code[0] || own != code {
                            continue;
                        }
                        match value {
                            Some(value) => (*old, changed) = (value, true),
                            None if old.is_nan() => (),
                            None => warn_of_unknown(
                                &self.channels[*channel],
                                &mut self.warned,
                                warnings,
                            ),
                        }
                    }
                    continue;
                }
                Some(Item::Other) => continue,
                Some(Item::Broken(complaint)) => complaint,
                None => {
                    self.ended = true;
                    break;
                }
            };

            // A file that is cut short ends in half a time stamp or half a change.
            let line = self.words.line;
            ensure!(self.words.next()?.is_none(), "line {line}: {complaint}");
            warn_of_cut(line, warnings);
            self.ended = true;
        }
        changed
            .then(|| self.nanoseconds(now).context("it lasts for centuries"))
            .transpose()
    }

    fn period(&self) -> Duration {
        let tick = self.tick.0 as f64 * 10f64.powi(self.tick.1);

        period_of(self.rates.best().map_or(tick, |rate| tick.max(1e9 / rate)))
    }

    fn disagreement(&self) -> Option<String> {
        self.rates
            .disagreement(self.nanoseconds(self.shortest).unwrap_or(i64::MAX), None)
    }
}
