// SPDX-License-Identifier: GPL-2.0

//! What the doctor has found, and the kernel's log from which it finds some of it.

use rustix::fs::{open, Mode, OFlags};
use rustix::io::{read, Errno};
use std::fmt::{self, Display};

/// A line of the kernel's log.
pub struct Message {
    pub is_error: bool,
    pub text: String,
}

fn read_log() -> Vec<Message> {
    const LEAST_ERROR: u32 = 3;

    let Ok(file) = open(
        "/dev/kmsg",
        OFlags::RDONLY | OFlags::NONBLOCK,
        Mode::empty(),
    ) else {
        return Vec::new();
    };
    let (mut messages, mut record) = (Vec::new(), [0; 8192]);

    // Each read gives one record: its priority and other numbers, a semicolon, and its text.
    loop {
        let record = match read(&file, &mut record) {
            Ok(length @ 1..) => String::from_utf8_lossy(&record[..length]),
            // The next record has been overwritten.
            Err(Errno::PIPE) => continue,
            _ => return messages,
        };
        let priority = record
            .split(',')
            .next()
            .and_then(|word| word.parse::<u32>().ok());
        let text = record
            .split_once(';')
            .and_then(|(_, rest)| rest.lines().next());

        messages.extend(priority.zip(text).map(|(priority, text)| Message {
            is_error: priority % 8 <= LEAST_ERROR,
            text: text.into(),
        }));
    }
}

#[derive(PartialEq)]
enum Kind {
    Fine,
    /// Explains a symptom that the user may have, but is no fault by itself.
    Note,
    Problem,
}

pub struct Findings {
    pub log: Vec<Message>,
    /// Each with what was seen, and its cure.
    items: Vec<(Kind, String, String)>,
}

impl Findings {
    pub fn new() -> Self {
        Self {
            log: read_log(),
            items: Vec::new(),
        }
    }

    fn add(&mut self, kind: Kind, seen: impl Display, cure: impl Display) {
        let item = (kind, seen.to_string(), cure.to_string());

        if !self.items.contains(&item) {
            self.items.push(item);
        }
    }

    pub fn fine(&mut self, seen: impl Display) {
        self.add(Kind::Fine, seen, "");
    }

    pub fn note(&mut self, seen: impl Display, cure: impl Display) {
        self.add(Kind::Note, seen, cure);
    }

    pub fn problem(&mut self, seen: impl Display, cure: impl Display) {
        self.add(Kind::Problem, seen, cure);
    }

    pub fn is_healthy(&self) -> bool {
        self.items.iter().all(|(kind, ..)| *kind != Kind::Problem)
    }

    /// The last line of the log that has all of `parts`.
    pub fn logged(&self, parts: &[&str]) -> Option<String> {
        let mut texts = self.log.iter().map(|message| &message.text);

        texts
            .rfind(|text| parts.iter().all(|part| text.contains(part)))
            .cloned()
    }

    /// Passes on what `driver` has logged. Its messages say themselves what to do.
    pub fn quote(&mut self, driver: &str) {
        /// The driver goes on after these warnings, but the picture or the panel is lost.
        const GRAVE: [&str; 4] = [
            "the power order",
            "is marked active",
            "spi-cs-high",
            "the ADC clips",
        ];

        let own = self.log.iter().filter_map(|Message { is_error, text }| {
            let (_, said) = text
                .strip_prefix(driver)?
                .strip_prefix(' ')?
                .split_once(": ")?;
            let is_grave = *is_error || GRAVE.iter().any(|part| said.contains(part));

            Some((
                if is_grave { Kind::Problem } else { Kind::Note },
                format!("{driver} has logged: {said}"),
            ))
        });

        for (kind, seen) in own.collect::<Vec<_>>() {
            self.add(kind, seen, "");
        }
    }
}

impl Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (kind, seen, cure) in &self.items {
            let label = match kind {
                Kind::Fine => "ok",
                Kind::Note => "note",
                Kind::Problem => "PROBLEM",
            };

            writeln!(f, "{label:<8} {}", seen.replace('\n', "; "))?;
            if !cure.is_empty() {
                writeln!(f, "         {cure}")?;
            }
        }
        match self.items.iter().find(|(kind, ..)| *kind == Kind::Problem) {
            Some((_, seen, cure)) => writeln!(f, "\nThe first cause: {seen}\n{cure}"),
            None => writeln!(f, "\nNo fault was found. Software cannot see the wires, so try tft35ctl pattern next."),
        }
    }
}
