// SPDX-License-Identifier: GPL-2.0

//! Makes the `unchecked:` lines of a tree short enough to be read.

use indexmap::{IndexMap, IndexSet};

/// Starts a line about something that could destroy the panel.
pub const SAFETY: &str = "safety: ";

/// Joins the lines that say the same of different things, and puts those on safety first.
///
/// What a line says follows its last colon.
pub fn fold(lines: &[String]) -> Vec<String> {
    let mut groups: IndexMap<(&str, &str), IndexSet<&str>> = IndexMap::new();

    for line in lines {
        let (mark, line) = line
            .strip_prefix(SAFETY)
            .map_or(("", &line[..]), |rest| (SAFETY, rest));
        let (subject, what) = line.split_at(line.rfind(": ").unwrap_or(0));

        groups.entry((mark, what)).or_default().insert(subject);
    }
    groups
        .sorted_by(|(a, _), _, (b, _), _| a.is_empty().cmp(&b.is_empty()))
        .map(|((mark, what), subjects)| {
            format!("{mark}{}{what}", Vec::from_iter(subjects).join(", "))
        })
        .collect()
}
