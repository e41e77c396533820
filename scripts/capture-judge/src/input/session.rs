// SPDX-License-Identifier: GPL-2.0

//! Reads a sigrok session: a zip file with a `metadata`, and the samples in numbered parts.

mod stream;

use super::number::parse_rate;
use super::progress::Progress;
use super::{check_size, decode, head, period_of, printable, Rates, Source, MOST_TEXT};
use anyhow::{bail, ensure, Context, Result};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::BufReader;
use std::rc::Rc;
use std::time::Duration;
use stream::{Part, Stream};
use zip::{CompressionMethod, ZipArchive};

const DAMAGED: &str = "it is a zip file, such as a sigrok session, but is cut short or damaged";

/// A file that other zip files have, and what to do about them.
const FOREIGN: [(&str, &str); 4] = [
    ("meta.json", "it is a project file of Saleae's Logic 2; open it there, and choose File > Export Raw Data, and CSV"),
    ("header", "it is a project file of DSView; open it there, and choose File > Export, and CSV or VCD"),
    ("xl/workbook.xml", "it is a spreadsheet's own file; save it as CSV"),
    ("content.xml", "it is a spreadsheet's own file; save it as CSV"),
];

#[derive(Clone, Copy)]
enum Place {
    Bit(u32),
    /// The number in the names of its parts.
    Analog(u32),
}

pub struct Session {
    file: Rc<File>,
    archive: ZipArchive<BufReader<File>>,
    channels: Vec<String>,
    places: Vec<Place>,
    /// The name of the logic channels' parts, and the bytes in each sample.
    layout: (String, usize),
    rates: Rates,
    rate: f64,
    logic: Option<Stream>,
    /// Each chosen logic channel's place among the values, and its bit.
    bits: Vec<(usize, u32)>,
    mask: u64,
    analog: Vec<(usize, Stream)>,
    levels: Option<u64>,
    index: u64,
    unread: Option<String>,
}

impl Session {
    pub fn open(file: File, given: Option<f64>) -> Result<Self> {
        ensure!(
            file.metadata()?.is_file(),
            "a zip file cannot be read from a pipe"
        );
        let mut archive = ZipArchive::new(BufReader::new(file.try_clone()?)).context(DAMAGED)?;

        if archive.index_for_name("metadata").is_none() {
            let known = FOREIGN
                .iter()
                .find(|(name, _)| archive.index_for_name(name).is_some());

            bail!(
                "{}",
                known.map_or(
                    "it is a zip file, but no sigrok session; unpack it first",
                    |known| known.1
                )
            );
        }
        let metadata =
            head(archive.by_name("metadata").context(DAMAGED)?, MOST_TEXT).context(DAMAGED)?;
        let metadata = decode(&metadata);
        ensure!(
            !metadata.contains("[device 2]"),
            "it holds two devices; save one at a time"
        );
        let keys: BTreeMap<&str, &str> = metadata
            .lines()
            .filter_map(|line| line.split_once('='))
            .map(|(key, value)| (key.trim(), value.trim()))
            .collect();

        let width = keys
            .get("unitsize")
            .map_or(Ok(1), |width| width.parse())
            .unwrap_or(0);
        let numbered = |prefix| -> BTreeMap<u32, &str> {
            let number = |key: &str| key.strip_prefix::<&str>(prefix)?.parse().ok();

            keys.iter()
                .filter_map(|(key, name)| Some((number(key)?, *name)))
                .collect()
        };
        let (mut logic, analog) = (numbered("probe"), numbered("analog"));
        ensure!(
            logic.is_empty() || (1..=8).contains(&width),
            "its samples have {width} bytes, outside 1..8, which is the limit of 64 channels"
        );
        // A device may name all of its probes, and record only the first eight.
        logic.retain(|&number, _| (1..=8 * width).contains(&(number as usize)));
        let (channels, places): (Vec<_>, _) = logic
            .iter()
            .map(|(number, name)| (printable(name), Place::Bit(number - 1)))
            .chain(
                analog
                    .iter()
                    .map(|(number, name)| (printable(name), Place::Analog(*number))),
            )
            .unzip();
        ensure!(!channels.is_empty(), "its metadata names no channel");

        let stated = keys
            .get("samplerate")
            .and_then(|rate| parse_rate(rate).ok());
        let rates = Rates { stated, given };
        Ok(Self {
            file: Rc::new(file),
            archive,
            channels,
            places,
            layout: (
                keys.get("capturefile").unwrap_or(&"logic-1").to_string(),
                width,
            ),
            rates,
            rate: rates
                .best()
                .context("it does not say at which rate it was sampled; give --sample-rate")?,
            logic: None,
            bits: Vec::new(),
            mask: 0,
            analog: Vec::new(),
            levels: None,
            index: 0,
            unread: None,
        })
    }

    /// The parts `stem-1`, `stem-2` and so on, or in the first version of the format `stem` alone.
    fn parts(&mut self, stem: &str) -> Result<Vec<Part>> {
        let (mut parts, prefix) = (Vec::new(), format!("{stem}-"));
        let count = self
            .archive
            .file_names()
            .filter(|name| name.starts_with(&prefix))
            .count();
        let names = (1..=count).map(|number| format!("{prefix}{number}"));

        for name in names.chain((count == 0).then(|| stem.into())) {
            let index = self
                .archive
                .index_for_name(&name)
                .with_context(|| format!("it lacks the samples in {}", printable(&name)))?;
            let entry = self.archive.by_index_raw(index).context(DAMAGED)?;
            let (method, start) = (entry.compression(), entry.data_start().context(DAMAGED)?);

            ensure!(
                !entry.encrypted()
                    && [CompressionMethod::STORE, CompressionMethod::DEFLATE].contains(&method),
                "its samples are encrypted, or packed in a way that sigrok does not use"
            );
            parts.push(Part {
                file: self.file.clone(),
                start,
                end: start.saturating_add(entry.compressed_size()),
                deflated: method == CompressionMethod::DEFLATE,
                size: entry.size().max(if method == CompressionMethod::STORE {
                    entry.compressed_size()
                } else {
                    0
                }),
                crc: entry.crc32(),
            });
        }
        Ok(parts)
    }
}

impl Source for Session {
    fn channels(&self) -> &[String] {
        &self.channels
    }

    fn select(&mut self, channels: &[usize]) -> Result<()> {
        let mut wanted = Vec::new();

        for (slot, &channel) in channels.iter().enumerate() {
            match self.places[channel] {
                Place::Bit(bit) => {
                    self.bits.push((slot, bit));
                    self.mask |= 1 << bit;
                }
                Place::Analog(number) => {
                    wanted.push((Some(slot), 4, self.parts(&format!("analog-1-{number}"))?))
                }
            }
        }
        if self.mask != 0 {
            let (stem, width) = self.layout.clone();

            wanted.push((None, width, self.parts(&stem)?));
        }

        let parts = wanted.iter().flat_map(|(_, _, parts)| parts);
        let total = parts.fold(0, |sum, part| part.size.saturating_add(sum));
        check_size(total)?;
        let progress = Progress::new(total);
        for (slot, width, parts) in wanted {
            let stream = Stream::new(parts, width, &progress);

            match slot {
                Some(slot) => self.analog.push((slot, stream)),
                None => self.logic = Some(stream),
            }
        }
        Ok(())
    }

    fn next(&mut self, values: &mut [f32], _: &mut Vec<String>) -> Result<Option<i64>> {
        let streams = self.analog.len() + usize::from(self.logic.is_some());
        let mut ended = 0;

        if let Some(logic) = &mut self.logic {
            let unchanged = self.levels.filter(|_| self.analog.is_empty());

            self.levels = loop {
                // Edges come in bursts, so the next few samples are tried before a search.
                if let Some(levels) = unchanged.filter(|_| self.index % 16 == 0) {
                    self.index += logic.skip(levels, self.mask)?;
                }
                match logic.next()?.map(|sample| sample & self.mask) {
                    levels @ Some(_) if levels == unchanged => self.index += 1,
                    levels => break levels,
                }
            };
            match self.levels {
                Some(levels) => self
                    .bits
                    .iter()
                    .for_each(|&(slot, bit)| values[slot] = ((levels >> bit) & 1) as f32),
                None => ended += 1,
            }
        }
        for (slot, stream) in &mut self.analog {
            match stream.next()?.map(|bits| f32::from_bits(bits as u32)) {
                Some(volts) if volts.is_finite() => values[*slot] = volts,
                Some(_) => (),
                None => ended += 1,
            }
        }

        let time = self.index as f64 * 1e9 / self.rate;
        if (1..streams).contains(&ended) {
            self.unread = Some(format!(
                "some channels end before others, at {:.6} s; the later samples are not judged",
                time / 1e9
            ));
        }
        self.index += 1;
        Ok((ended == 0).then_some(time.round() as i64))
    }

    fn period(&self) -> Duration {
        period_of(1e9 / self.rate)
    }

    fn disagreement(&self) -> Option<String> {
        self.rates.disagreement(i64::MAX, None)
    }

    fn unread(&self) -> Option<String> {
        self.unread.clone()
    }
}
