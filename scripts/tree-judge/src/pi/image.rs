// SPDX-License-Identifier: GPL-2.0

//! Reads the release of Linux from a kernel's image.

use anyhow::{Context, Result};
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;
use std::process::{Command, Stdio};

const BANNER: &[u8] = b"Linux version ";
/// How a compressed kernel starts, and the program that unpacks it.
const PACKERS: [(&[u8], &str); 2] = [(b"\x1f\x8b\x08", "gzip"), (b"\xfd7zXZ\0", "xz")];
/// No kernel is anywhere near this large, and none has this many false starts.
const MOST_BYTES: u64 = 256 << 20;
const MOST_STARTS: usize = 8;

fn places<'a>(bytes: &'a [u8], mark: &'a [u8]) -> impl Iterator<Item = usize> + 'a {
    (0..bytes.len()).filter(move |&at| bytes[at] == mark[0] && bytes[at..].starts_with(mark))
}

fn in_banner(bytes: &[u8]) -> Option<String> {
    places(bytes, BANNER).find_map(|at| {
        let rest = &bytes[at + BANNER.len()..];
        let (word, after) = rest.split_at(rest.iter().position(|byte| !byte.is_ascii_graphic())?);

        // A format string starts with the same words, and compressed data may hold a part of them.
        (word.first()?.is_ascii_digit() && after.starts_with(b" ("))
            .then(|| String::from_utf8_lossy(word).into())
    })
}

fn read_all(source: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();

    source.take(MOST_BYTES).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// What `program` makes of the file from `start` on. It complains of what follows, which is no fault.
fn unpack(path: &Path, start: usize, program: &str) -> Result<Vec<u8>> {
    let mut file = File::open(path)?;

    file.seek(SeekFrom::Start(start as u64))?;
    let mut child = Command::new(program)
        .arg("-dc")
        .stdin(file)
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .with_context(|| format!("cannot run {program}"))?;
    let bytes = read_all(child.stdout.take().context("no pipe")?);

    child.wait()?;
    bytes
}

/// The image may be plain, compressed as a whole, or a zImage that holds a compressed one.
pub fn release(path: &Path) -> Result<Option<String>> {
    let bytes = read_all(File::open(path)?)?;

    if let Some(release) = in_banner(&bytes) {
        return Ok(Some(release));
    }
    for (mark, program) in PACKERS {
        for start in places(&bytes, mark).take(MOST_STARTS) {
            if let Some(release) = in_banner(&unpack(path, start, program)?) {
                return Ok(Some(release));
            }
        }
    }
    Ok(None)
}
