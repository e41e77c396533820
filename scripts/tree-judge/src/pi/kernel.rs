// SPDX-License-Identifier: GPL-2.0

//! Whether the drivers can run on the kernel of an SD card, and are installed for it.

use super::line::{setting, Line};
use super::platform::platform;
use super::{config, image};
use crate::tree::Tree;
use anyhow::{ensure, Context, Result};
use std::fs;
use std::path::Path;
use virtual_chips::verdict::Verdict;

/// The module that each touch screen needs beside the panel's.
const TOUCH_MODULES: [(&str, &str); 2] = [
    ("auo,a035vl01-touch", "auo-a035vl01-ts"),
    ("resistive-4wire-touch", "resistive-4wire-touch"),
];

/// The first version that a variable of `scripts/versions.sh` holds.
fn version_of(variable: &str) -> &'static str {
    let value = include_str!("../../../versions.sh")
        .lines()
        .find_map(|line| line.strip_prefix(variable)?.strip_prefix('='))
        .expect("versions.sh sets it");

    value
        .trim_start_matches('(')
        .split([' ', ')'])
        .next()
        .unwrap_or(value)
}

/// The first two numbers of a release, for comparing.
fn numbers(release: &str) -> Vec<u32> {
    let parts = release.split(|letter: char| !letter.is_ascii_digit());

    parts
        .take(2)
        .map(|part| part.parse().unwrap_or(0))
        .collect()
}

/// The files that the firmware tries to start, in order.
fn candidates(lines: &[&Line], tree: &Tree) -> Vec<String> {
    let is_64_bit = setting(lines, "arm_64bit").map(|value| value != "0");
    let names = match (setting(lines, "kernel"), platform(tree), is_64_bit) {
        (Some(name), ..) => vec![name],
        (_, Some("bcm2712"), _) => vec!["kernel_2712.img", "kernel8.img"],
        (_, Some("bcm2711"), Some(false)) => vec!["kernel7l.img"],
        (_, Some("bcm2711"), _) | (.., Some(true)) => vec!["kernel8.img"],
        _ => vec!["kernel7.img"],
    };
    // The firmware drops a prefix under which it finds no kernel, and gives none to a whole path.
    let prefix = setting(lines, "os_prefix").filter(|_| !names[0].starts_with('/'));

    prefix
        .into_iter()
        .chain([""])
        .flat_map(|prefix| names.iter().map(move |name| format!("{prefix}{name}")))
        .collect()
}

/// Fails for each module that `modprobe` would not find in the root partition.
fn check_modules(root: &Path, release: &str, modules: &[&str], verdict: &mut Verdict) {
    let folder = format!("lib/modules/{release}");
    let read = |file| fs::read_to_string(root.join(&folder).join(file));
    let Ok(loadable) = read("modules.dep") else {
        return verdict.problems.push(format!(
            "{} has no {folder}/modules.dep, so the card's kernel can load no module",
            root.display()
        ));
    };
    let all = loadable + &read("modules.builtin").unwrap_or_default();
    let installed: Vec<&str> = all
        .lines()
        .filter_map(|line| line.split_once(".ko")?.0.rsplit('/').next())
        .collect();

    for module in modules.iter().filter(|module| !installed.contains(module)) {
        verdict.problems.push(format!(
            "the module {module} is not installed for Linux {release} in {}; see Documentation/installation.rst",
            root.display()
        ));
    }
}

/// Judges the kernel that `lines` choose. `root` is where the card's root partition is mounted.
pub fn check(
    card: &Path,
    lines: &[&Line],
    tree: &Tree,
    root: Option<&Path>,
    verdict: &mut Verdict,
) -> Result<()> {
    let touch = TOUCH_MODULES
        .into_iter()
        .filter(|(compatible, _)| tree.enabled().any(|node| node.is(compatible)));
    let modules: Vec<&str> = ["panel-tft35"]
        .into_iter()
        .chain(touch.map(|(_, module)| module))
        .collect();
    let (names, oldest, newest) = (
        candidates(lines, tree),
        version_of("stable"),
        version_of("supported"),
    );

    if let Some(root) = root {
        ensure!(root.is_dir(), "--root: {} is no folder", root.display());
    }
    if platform(tree) == Some("bcm2835") && !tree.is_any("brcm,bcm2836 brcm,bcm2837") {
        verdict.problems.push("this Pi has an ARMv6 processor, for which Linux has no Rust, so the drivers cannot run on it".into());
        return Ok(());
    }
    let found = match names
        .iter()
        .find_map(|name| Some((name, config::find(card, name)?)))
    {
        Some((name, path)) => image::release(&path)
            .with_context(|| format!("cannot read {}", path.display()))?
            .map(|release| (name, release))
            .ok_or(format!("no version of Linux is found in {name}")),
        None => Err(format!("the card has no {}", names.join(" or "))),
    };
    let (name, release) = match found {
        Ok(found) => found,
        Err(why) => {
            verdict
                .problems
                .extend(root.map(|_| format!("--root cannot be judged, since {why}")));
            verdict.unchecked.push(format!(
                "{why}, so the kernel is not judged; it must be Linux {oldest} or later, and have {} installed",
                modules.join(" and ")
            ));
            return Ok(());
        }
    };

    if numbers(&release) < numbers(oldest) {
        verdict.problems.push(format!(
            "{name} is Linux {release}, but the drivers need {oldest} or later"
        ));
    } else if numbers(&release) > numbers(newest) {
        verdict.warnings.push(format!(
            "{name} is Linux {release}, which is untried; the newest that is supported is {newest}"
        ));
    }
    match root {
        Some(root) => check_modules(root, &release, &modules, verdict),
        None => verdict.unchecked.push(format!(
            "{} must be installed for Linux {release}; give --root to have that judged",
            modules.join(" and ")
        )),
    }
    Ok(())
}
