// SPDX-License-Identifier: GPL-2.0

//! Reads `config.txt` and the files that it includes.

use super::filters::{Filters, Outcome};
use super::line::Line;
use super::settings;
use crate::text::{folder_of, read_bytes, read_text};
use crate::tree::Tree;
use anyhow::{ensure, Result};
use std::path::{Path, PathBuf};
use virtual_chips::verdict::Verdict;

/// The firmware ignores the rest of a line.
const MOST_CHARACTERS: usize = 98;
/// Ends a loop of includes.
const MOST_FILES: usize = 64;

/// A file on the card. Its FAT knows no case, though the disk that holds a copy may.
pub fn find(card: &Path, name: &str) -> Option<PathBuf> {
    let step = |folder: PathBuf, part: &str| {
        if folder.join(part).exists() {
            return Some(folder.join(part));
        }
        let mut entries = folder.read_dir().ok()?.flatten();
        let entry = entries.find(|entry| entry.file_name().eq_ignore_ascii_case(part))?;

        Some(entry.path())
    };

    name.split('/')
        .try_fold(card.into(), step)
        .filter(|path| path.is_file())
}

struct Reader<'a> {
    card: PathBuf,
    filters: Filters,
    files: usize,
    lines: Vec<Line>,
    verdict: &'a mut Verdict,
}

impl Reader<'_> {
    fn file(&mut self, path: &Path, name: &str) -> Result<()> {
        let text = read_text(path)?;
        let first_counts = text.lines().next().is_some_and(|line| !is_comment(line));

        self.files += 1;
        match read_bytes(path)?[..] {
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => self.verdict.warnings.push(format!(
                "{name} is in UTF-16, which the firmware is not known to read; save it as ANSI"
            )),
            [0xef, 0xbb, 0xbf, ..] if first_counts => self.verdict.warnings.push(format!(
                "{name}:1: the firmware may take the byte-order mark for part of this line; save \
                 the file as ANSI"
            )),
            _ => (),
        }
        text.lines()
            .zip(1..)
            .filter(|(line, _)| !is_comment(line))
            .try_for_each(|(line, number)| self.line(line.trim_end(), format!("{name}:{number}")))
    }

    fn line(&mut self, whole: &str, place: String) -> Result<()> {
        let kept: String = whole.chars().take(MOST_CHARACTERS).collect();
        let written = kept.trim();

        if let Some((filter, _)) = written
            .strip_prefix('[')
            .and_then(|rest| rest.split_once(']'))
        {
            self.filters.set(filter, format!("[{filter}] at {place}"));
            return Ok(());
        }
        let code = written.split('#').next().unwrap_or_default();
        let (key, value) = code.split_once(['=', ' ', '\t']).unwrap_or((code, ""));
        let line = Line {
            place,
            key: key.to_lowercase(),
            value: value
                .trim_start_matches(['=', ' ', '\t'])
                .trim()
                .trim_matches('"')
                .into(),
            outcome: self.filters.outcome(),
        };
        let bears = line.is_overlay()
            || line.is_parameter()
            || line.key == "include"
            || settings::bears(&line.key);
        let mut warn = |what: &str| {
            self.verdict
                .warnings
                .push(format!("{}: {written}: {what}", line.place));
        };

        match &line.outcome {
            Outcome::LeftOut(_) => (),
            _ if !code.is_ascii() => warn("has a character that is not ASCII, perhaps from a web page; retype the line"),
            _ if !bears && is_slip(&line.key) => warn("is no setting or filter that is known here, so it is left out"),
            _ if !bears => (),
            Outcome::Unknown(filter) => self.verdict.unchecked.push(format!(
                "{line}: is not judged, since only the running Pi can tell whether {filter} holds"
            )),
            Outcome::Applies if kept != whole => warn(&format!(
                "is all that the firmware reads, since it stops after {MOST_CHARACTERS} characters; \
                 move parameters to dtparam lines below"
            )),
            Outcome::Applies if written != line.text() => {
                warn(&format!("the firmware may misread this; write just {}", line.text()));
            }
            Outcome::Applies => (),
        }
        if line.key == "include" && line.outcome == Outcome::Applies {
            return self.include(&line);
        }
        self.lines.extend(bears.then_some(line));
        Ok(())
    }

    fn include(&mut self, line: &Line) -> Result<()> {
        let Some(path) = find(&self.card, &line.value) else {
            self.verdict.warnings.push(format!(
                "{line}: is not judged, since there is no such file"
            ));
            return Ok(());
        };

        ensure!(
            self.files < MOST_FILES,
            "{line}: more than {MOST_FILES} files are included; does one include itself?"
        );
        self.file(&path, &line.value)
    }
}

fn is_comment(line: &str) -> bool {
    line.trim_start()
        .chars()
        .next()
        .is_none_or(|first| "#;".contains(first))
}

/// Whether an unknown key looks like an attempt at a filter, an overlay or a parameter.
fn is_slip(key: &str) -> bool {
    key.contains(['[', ']', '-'])
        || key.contains("overlay")
        || (key.starts_with("dt") && key != "dtdebug")
}

/// The lines that can bear on the panel of the Pi that `tree` describes, in their order.
pub fn read(config: &Path, tree: &Tree, verdict: &mut Verdict) -> Result<Vec<Line>> {
    let mut reader = Reader {
        card: folder_of(config),
        filters: Filters::new(tree),
        files: 0,
        lines: Vec::new(),
        verdict,
    };

    reader.file(
        config,
        &config.file_name().unwrap_or_default().to_string_lossy(),
    )?;
    Ok(reader.lines)
}
