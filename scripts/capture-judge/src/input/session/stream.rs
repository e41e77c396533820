// SPDX-License-Identifier: GPL-2.0

//! Unpacks the samples of a session's channels.

use super::DAMAGED;
use crate::input::progress::{Progress, Watched};
use anyhow::{Context, Result};
use flate2::{read::DeflateDecoder, CrcReader};
use std::fs::File;
use std::io::{self, Read};
use std::os::unix::fs::FileExt;
use std::rc::Rc;

/// How many samples are unpacked at a time.
const BATCH: usize = 1 << 16;

/// Where one part lies in the file. `ZipArchive` reads one at a time, and we need one per channel.
pub struct Part {
    pub file: Rc<File>,
    pub start: u64,
    pub end: u64,
    pub deflated: bool,
    pub size: u64,
    pub crc: u32,
}

impl Read for Part {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let most = (self.end - self.start).min(buffer.len() as u64) as usize;

        self.file
            .read_at(&mut buffer[..most], self.start)
            .inspect(|&bytes| self.start += bytes as u64)
    }
}

/// The parts of all the logic channels, or of one analog channel, joined and unpacked.
struct Parts {
    waiting: std::vec::IntoIter<Part>,
    /// With the checksum that it must have.
    open: Option<(CrcReader<Box<dyn Read>>, u32)>,
}

impl Read for Parts {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if let Some((reader, crc)) = &mut self.open {
                match reader.read(buffer)? {
                    0 if reader.crc().sum() != *crc => {
                        return Err(io::Error::other("a checksum is wrong"))
                    }
                    0 => (),
                    bytes => return Ok(bytes),
                }
            }
            let Some(part) = self.waiting.next() else {
                return Ok(0);
            };
            let (size, crc) = (part.size, part.crc);
            let reader: Box<dyn Read> = if part.deflated {
                Box::new(DeflateDecoder::new(part).take(size))
            } else {
                Box::new(part)
            };

            self.open = Some((CrcReader::new(reader), crc));
        }
    }
}

/// Samples of `width` bytes each.
pub struct Stream {
    parts: Watched<Parts>,
    width: usize,
    buffer: Vec<u8>,
    at: usize,
}

impl Stream {
    pub fn new(parts: Vec<Part>, width: usize, progress: &Rc<Progress>) -> Self {
        let parts = Parts {
            waiting: parts.into_iter(),
            open: None,
        };

        Self {
            parts: progress.watch(parts),
            width,
            buffer: Vec::with_capacity(BATCH * width),
            at: 0,
        }
    }

    /// Whether there is another sample.
    fn fill(&mut self) -> Result<bool> {
        if self.at == self.buffer.len() {
            let mut batch = (&mut self.parts).take((BATCH * self.width) as u64);

            self.buffer.clear();
            let filled = batch.read_to_end(&mut self.buffer).context(DAMAGED)?;
            self.buffer.truncate(filled - filled % self.width);
            self.at = 0;
        }
        Ok(!self.buffer.is_empty())
    }

    pub fn next(&mut self) -> Result<Option<u64>> {
        if !self.fill()? {
            return Ok(None);
        }
        let bytes = &self.buffer[self.at..self.at + self.width];

        self.at += self.width;
        Ok(Some(
            bytes
                .iter()
                .rfold(0, |sum, &byte| (sum << 8) | u64::from(byte)),
        ))
    }

    /// Passes over most of the samples that have `levels` in the bits of `mask`, and counts them.
    pub fn skip(&mut self, levels: u64, mask: u64) -> Result<u64> {
        // As many whole samples as fit in 16 bytes are compared at once.
        let (count, mut skipped) = (16 / self.width, 0);
        let spread = |bits: u64| {
            (0..count).fold(0, |all: u128, _| {
                (all << (8 * self.width)) | u128::from(bits)
            })
        };
        let (levels, mask, stride) = (spread(levels), spread(mask), count * self.width);

        while self.fill()? {
            let mut rest = &self.buffer[self.at..];

            while let Some(block) = rest.first_chunk() {
                if u128::from_le_bytes(*block) & mask != levels {
                    break;
                }
                rest = &rest[stride..];
            }
            let at = self.buffer.len() - rest.len();
            skipped += (at - std::mem::replace(&mut self.at, at)) / self.width;
            if !rest.is_empty() {
                break;
            }
        }
        Ok(skipped as u64)
    }
}
