// SPDX-License-Identifier: GPL-2.0

//! Reads from the kernel's makefiles which options build a file.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

/// One of these lists of options must be wholly on.
pub type Ways = BTreeSet<Vec<String>>;

/// Ends a loop of objects that are made of each other.
const MOST_STEPS: usize = 16;

/// Each list in the makefile of `folder` that holds `target`, as its name and its option.
///
/// `obj-$(CONFIG_A) += target` gives `obj` and `CONFIG_A`, and `big-y := target` gives only `big`.
fn lists(folder: &Path, target: &str) -> Vec<(String, Option<String>)> {
    let text = ["Kbuild", "Makefile"]
        .iter()
        .find_map(|name| fs::read_to_string(folder.join(name)).ok());
    let list = |line: &str| {
        let (left, right) = line.split('#').next()?.split_once('=')?;
        let left = left.trim_end_matches([':', '+']).trim();

        right.split_whitespace().find(|&word| word == target)?;
        Some(match left.split_once("-$(") {
            Some((name, rest)) => {
                let mut words =
                    rest.split(|letter: char| !letter.is_alphanumeric() && letter != '_');

                (
                    name.into(),
                    words
                        .find(|word| word.starts_with("CONFIG_"))
                        .map(String::from),
                )
            }
            None => (left.rsplit_once('-')?.0.into(), None),
        })
    };

    text.unwrap_or_default()
        .replace("\\\n", " ")
        .lines()
        .filter_map(list)
        .collect()
}

fn of_target(linux: &Path, folder: &Path, target: &str, steps: usize) -> Ways {
    let above = |target: &str| match (folder.parent(), folder.file_name()) {
        (Some(parent), Some(name)) => of_target(
            linux,
            parent,
            &format!("{}/{target}", name.to_string_lossy()),
            steps + 1,
        ),
        _ => Ways::new(),
    };
    let (lists, mut ways) = (lists(&linux.join(folder), target), Ways::new());

    if lists.is_empty() {
        return above(target);
    }
    for (name, option) in lists.into_iter().filter(|_| steps < MOST_STEPS) {
        let outer = match name.as_str() {
            // Kconfig makes an option depend on those of the folders above it.
            "obj" if option.is_some() || folder.parent().is_none() => Ways::from([Vec::new()]),
            "obj" => above(""),
            _ => of_target(linux, folder, &format!("{name}.o"), steps + 1),
        };

        ways.extend(
            outer
                .into_iter()
                .map(|way| way.into_iter().chain(option.clone()).collect()),
        );
    }
    ways
}

/// The ways to build `file`, a path below `linux`. There are none if the makefiles are not understood.
pub fn ways(linux: &Path, file: &str) -> Ways {
    let (folder, name) = file.rsplit_once('/').unwrap_or(("", file));
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);

    of_target(linux, folder.as_ref(), &format!("{stem}.o"), 0)
}
