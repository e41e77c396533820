// SPDX-License-Identifier: GPL-2.0

//! Text as editors save it, and as people paste it from a web page.

use anyhow::{bail, ensure, Context, Result};
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use virtual_chips::verdict::Verdict;

/// No tree, overlay or script is anywhere near this large.
pub const MOST_BYTES: u64 = 4 << 20;

/// The folder that holds a file, even one that is named without any.
pub fn folder_of(path: &Path) -> PathBuf {
    Path::new(".").join(path).with_file_name("")
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();

    File::open(path)
        .and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {}", path.display()))?;
    ensure!(
        bytes.len() as u64 <= MOST_BYTES,
        "{} is larger than {} MiB",
        path.display(),
        MOST_BYTES >> 20
    );
    Ok(bytes)
}

/// Reads a text file however an editor has saved it.
pub fn read_text(path: &Path) -> Result<String> {
    let bytes = read_bytes(path)?;
    let utf16 = |rest: &[u8], word: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(
            &rest
                .chunks_exact(2)
                .map(|pair| word([pair[0], pair[1]]))
                .collect::<Vec<_>>(),
        )
    };
    let text = match &bytes[..] {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => String::from_utf8_lossy(rest).into_owned(),
    };

    ensure!(
        !text.contains('\0'),
        "{} is not text in UTF-8, or in UTF-16 with a byte-order mark",
        path.display()
    );
    Ok(text.replace("\r\n", "\n").replace('\r', "\n") + "\n")
}

/// What a character that web pages and word processors put in stands for.
fn plain(letter: char) -> Option<&'static str> {
    Some(match letter {
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => "",
        '\u{2010}'..='\u{2013}' | '\u{2212}' => "-",
        '\u{201c}'..='\u{201e}' => "\"",
        _ if letter.is_whitespace() && !letter.is_ascii() => " ",
        _ => return None,
    })
}

/// Warns of the first pasted space in a script, which is left as it is.
pub fn warn_of_pasting(path: &Path, script: &str, verdict: &mut Verdict) {
    let is_blank = |letter| plain(letter).is_some_and(|plain| plain.trim().is_empty());

    if let Some(line) = script.lines().position(|line| line.contains(is_blank)) {
        verdict.warnings.push(format!(
            "{}:{}: has a pasted space, which the shell takes for part of a word",
            path.display(),
            line + 1
        ));
    }
}

/// Where a character of a source lies.
#[derive(Clone, Copy, PartialEq)]
enum Within {
    Code,
    /// Holds the quote that opened it.
    Text(char),
    Comment,
    LineComment,
}

/// Puts plain characters for pasted ones outside of comments and strings, and warns of the first.
pub fn unpaste(path: &Path, source: &str, verdict: &mut Verdict) -> String {
    let (mut result, mut within, mut last, mut first) = (String::new(), Within::Code, ' ', None);

    for letter in source.chars() {
        let is_quote = letter == '"' || plain(letter) == Some("\"");
        let before = within;

        within = match (within, last, letter) {
            (Within::Code, '/', '*') => Within::Comment,
            (Within::Code, '/', '/') => Within::LineComment,
            (Within::Code, ..) if is_quote => Within::Text(letter),
            (Within::Text(_), '\\', _) => within,
            (Within::Text(open), ..) if letter == '"' || (is_quote && open != '"') => Within::Code,
            (Within::Comment, '*', '/') | (Within::LineComment | Within::Text(_), _, '\n') => {
                Within::Code
            }
            _ => within,
        };
        match plain(letter).filter(|_| before == Within::Code || within == Within::Code) {
            Some(plain) => {
                first = first.or_else(|| Some((result.matches('\n').count() + 1, letter)));
                result += plain;
            }
            None => result.push(letter),
        }
        // A character that has just opened, closed or been escaped starts no pair.
        last = if within != before || last == '\\' {
            ' '
        } else {
            letter
        };
    }

    if let Some((line, letter)) = first {
        verdict.warnings.push(format!(
            "{}:{line}: U+{:04X} and any like it are taken as plain characters here; retype them, since dtc may stop there without a word",
            path.display(), u32::from(letter)));
    }
    result
}

/// Refuses preprocessed source that has a character at which dtc would stop without a word.
pub fn refuse_foreign(expanded: &str) -> Result<()> {
    let (mut file, mut number) = ("", 0);

    for line in expanded.lines() {
        let marker = line
            .strip_prefix("# ")
            .and_then(|rest| rest.split_once(' '));

        if let Some((next, name)) = marker.and_then(|(next, name)| Some((next.parse().ok()?, name)))
        {
            (file, number) = (name.split('"').nth(1).unwrap_or(name), next);
            continue;
        }
        // The preprocessor spells out such a character if it could be part of a name.
        let line = line.replace("\\\\", "").replace("\\\"", "");
        if line
            .split('"')
            .step_by(2)
            .any(|code| !code.is_ascii() || code.contains("\\U0"))
        {
            bail!("{file}:{number}: has a character that is not ASCII, perhaps from a web page; retype the line");
        }
        number += 1;
    }
    Ok(())
}
