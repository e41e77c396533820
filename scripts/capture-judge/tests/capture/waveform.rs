// SPDX-License-Identifier: GPL-2.0

//! What a logic analyser records of an A035VL01, as VCD or as a session. The benchmark uses it too.

use std::fmt::Write as _;
use std::io::{Cursor, Write};
use zip::write::{SimpleFileOptions, ZipWriter};

pub const PINS: [&str; 7] = ["vddio", "vdd", "reset", "backlight", "cs", "sck", "sda"];
const IDLE: u32 = 0b011_0000;

/// A start and a stop, with a little to spare: edges, waits in microseconds, and words.
pub const GOOD: &str =
    "100 +vddio 50 +vdd 5100 +reset 120100 :001 120100 :0c5 :180 :168 :011 120100 :029 50 \
     +backlight 9000 -backlight 50 :028 :010 70100 -reset 1100 -vdd 1100 -vddio 100";
pub const COMMANDS: [&str; 6] = ["01", "c5 80 68", "11", "29", "28", "10"];

pub fn pin(name: &str) -> usize {
    PINS.iter().position(|&pin| pin == name).unwrap()
}

#[derive(Clone)]
pub struct Capture {
    pub names: Vec<String>,
    /// A time in nanoseconds, and the channels' levels from then on, a bit each.
    pub rows: Vec<(i64, u32)>,
}

impl Capture {
    pub fn of(waveform: &str) -> Self {
        Self::paced(waveform, 4000)
    }

    /// With `pace` nanoseconds between the edges of a word. `:1a8/8` is a word of only 8 bits.
    pub fn paced(waveform: &str, pace: i64) -> Self {
        let (mut now, mut levels, mut rows) = (0, IDLE, vec![(0, IDLE)]);
        let mut set = |now, name: &str, level: bool| {
            levels = (levels & !(1 << pin(name))) | (u32::from(level) << pin(name));
            rows.push((now, levels));
        };

        for word in waveform.split_whitespace() {
            if let Ok(wait) = word.parse::<i64>() {
                now += wait * 1000;
            } else if let Some(word) = word.strip_prefix(':') {
                let (hex, bits) = word.split_once('/').unwrap_or((word, "9"));
                let value = u32::from_str_radix(hex, 16).unwrap();
                let bit = |bit: u32| {
                    [
                        ("sck", false),
                        ("sda", (value >> bit) & 1 == 1),
                        ("sck", true),
                    ]
                };
                let bits = (0..bits.parse().unwrap()).rev().flat_map(bit);

                for (name, level) in [("cs", false)]
                    .into_iter()
                    .chain(bits)
                    .chain([("cs", true)])
                {
                    now += pace;
                    set(now, name, level);
                }
            } else {
                set(now, &word[1..], word.starts_with('+'));
            }
        }
        rows.push((now + 100_000, levels));
        Self {
            names: PINS.map(String::from).into(),
            rows,
        }
        .tidy()
    }

    /// With one row for each time, and none that changes nothing but the last.
    fn tidy(mut self) -> Self {
        let end = self.end();

        self.rows.reverse();
        self.rows.dedup_by_key(|row| row.0);
        self.rows.reverse();
        self.rows
            .dedup_by(|row, before| row.1 == before.1 && row.0 != end);
        self
    }

    pub fn end(&self) -> i64 {
        self.rows.last().unwrap().0
    }

    pub fn at(&self, time: i64) -> u32 {
        self.rows[self.rows.partition_point(|row| row.0 <= time).max(1) - 1].1
    }

    pub fn map(mut self, change: impl Fn(u32) -> u32) -> Self {
        self.rows.iter_mut().for_each(|row| row.1 = change(row.1));
        self.tidy()
    }

    /// When a channel goes to `level`.
    pub fn edges(&self, name: &str, level: bool) -> Vec<i64> {
        let is = |row: (i64, u32)| (row.1 >> pin(name)) & 1 == u32::from(level);

        self.rows
            .windows(2)
            .filter(|pair| !is(pair[0]) && is(pair[1]))
            .map(|pair| pair[1].0)
            .collect()
    }

    /// Inverts a channel for a while.
    pub fn spike(mut self, channel: usize, from: i64, length: i64) -> Self {
        for time in [from, from + length] {
            self.rows.insert(
                self.rows.partition_point(|row| row.0 <= time),
                (time, self.at(time)),
            );
        }
        let during = self
            .rows
            .iter_mut()
            .filter(|row| (from..from + length).contains(&row.0));

        during.for_each(|row| row.1 ^= 1 << channel);
        self.tidy()
    }

    /// Adds a channel that changes every `step`.
    pub fn with_clock(mut self, step: i64) -> Self {
        let ticks: Vec<_> = (0..self.end() / step)
            .map(|tick| (tick * step, self.at(tick * step)))
            .collect();
        let channel = self.names.len();

        self.names.push(format!("spare{channel}"));
        self.rows.extend(ticks);
        self.rows.sort_by_key(|row| row.0);
        self.rows
            .iter_mut()
            .for_each(|row| row.1 |= ((row.0 / step % 2) as u32) << channel);
        self.tidy()
    }

    /// Only these channels, in this order.
    pub fn pick(mut self, channels: &[usize]) -> Self {
        self.names = channels
            .iter()
            .map(|&channel| self.names[channel].clone())
            .collect();
        self.map(|levels| {
            channels.iter().rfold(0, |picked, channel| {
                (picked << 1) | ((levels >> channel) & 1)
            })
        })
    }

    pub fn window(mut self, from: i64, to: i64) -> Self {
        let first = (from, self.at(from));

        self.rows.retain(|row| row.0 > from && row.0 <= to);
        self.rows.insert(0, first);
        self.later(-from)
    }

    pub fn later(mut self, by: i64) -> Self {
        self.rows.iter_mut().for_each(|row| row.0 += by);
        self
    }

    /// Each run of equal samples at `rate`: its levels, and how many it has.
    pub fn runs(&self, rate: i64) -> impl Iterator<Item = (u32, usize)> + '_ {
        let sample = move |time: i64| {
            ((time - self.rows[0].0) as u128 * rate as u128).div_ceil(1_000_000_000) as usize
        };

        self.rows
            .windows(2)
            .map(move |pair| (pair[0].1, sample(pair[1].0) - sample(pair[0].0)))
    }

    pub fn samples(&self, rate: i64) -> impl Iterator<Item = u32> + '_ {
        self.runs(rate)
            .flat_map(|(levels, count)| std::iter::repeat_n(levels, count))
    }

    /// With ticks of `femtoseconds`, which `scale` spells.
    pub fn vcd_in(&self, scale: &str, femtoseconds: i64) -> String {
        let mut text = format!("$timescale {scale} $end\n$scope module top $end\n");
        let code = |channel: usize| char::from(b'!' + channel as u8);
        let mut last = !self.rows[0].1;

        for (channel, name) in self.names.iter().enumerate() {
            writeln!(text, "$var wire 1 {} {name} $end", code(channel)).unwrap();
        }
        text += "$upscope $end\n$enddefinitions $end\n";
        for &(time, levels) in &self.rows {
            write!(text, "#{}", time * 1_000_000 / femtoseconds).unwrap();
            for channel in
                (0..self.names.len()).filter(|channel| ((levels ^ last) >> channel) & 1 == 1)
            {
                write!(text, " {}{}", (levels >> channel) & 1, code(channel)).unwrap();
            }
            text += "\n";
            last = levels;
        }
        text
    }

    pub fn vcd(&self) -> String {
        self.vcd_in("1 ns", 1_000_000)
    }

    /// A session's metadata, with `analog` channels after the logic ones.
    pub fn metadata(&self, rate: i64, analog: &[&str]) -> String {
        let count = self.names.len();
        let mut text = format!(
            "[global]\nsigrok version=0.5.2\n\n[device 1]\ncapturefile=logic-1\ntotal probes={count}\n\
             samplerate={rate} Hz\ntotal analog={}\n",
            analog.len()
        );

        (1..)
            .zip(&self.names)
            .for_each(|(number, name)| writeln!(text, "probe{number}={name}").unwrap());
        (count + 1..)
            .zip(analog)
            .for_each(|(number, name)| writeln!(text, "analog{number}={name}").unwrap());
        text + &format!("unitsize={}\n", count.div_ceil(8))
    }

    pub fn bytes(&self, rate: i64) -> Vec<u8> {
        let (width, mut bytes) = (self.names.len().div_ceil(8), Vec::new());

        for (levels, count) in self.runs(rate) {
            bytes.extend_from_slice(&levels.to_le_bytes()[..width].repeat(count));
        }
        bytes
    }

    /// As a session, in parts of `size` bytes.
    pub fn session_in(&self, rate: i64, size: usize) -> Vec<u8> {
        let logic = self.bytes(rate);

        session(&self.metadata(rate, &[]), &[("logic-1", &logic)], size)
    }

    pub fn session(&self, rate: i64) -> Vec<u8> {
        self.session_in(rate, 4000)
    }
}

pub fn zip<'a>(files: impl IntoIterator<Item = (String, &'a [u8])>) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));

    for (name, bytes) in files {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// A sigrok session, with each stream in parts of `size` bytes.
pub fn session(metadata: &str, streams: &[(&str, &[u8])], size: usize) -> Vec<u8> {
    let parts = streams.iter().flat_map(|(stem, bytes)| {
        (1..)
            .zip(bytes.chunks(size))
            .map(move |(number, part)| (format!("{stem}-{number}"), part))
    });

    zip([
        ("version".into(), &b"2"[..]),
        ("metadata".into(), metadata.as_bytes()),
    ]
    .into_iter()
    .chain(parts))
}
