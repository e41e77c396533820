// SPDX-License-Identifier: GPL-2.0

//! Whether the kernel has a driver for each device that the panel needs, and builds it.

mod kbuild;

use crate::pi::platform::platform;
use crate::text::{read_bytes, read_text};
use crate::tool::{execute, provide};
use crate::tree::Node;
use anyhow::{ensure, Result};
use kbuild::Ways;
use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::path::Path;
use std::process::Command;
use std::sync::OnceLock;
use virtual_chips::verdict::Verdict;

/// The files whose drivers match each name, as `scripts/setup/list-drivers` has found them.
fn list() -> Result<&'static HashMap<String, Vec<String>>> {
    static LIST: OnceLock<HashMap<String, Vec<String>>> = OnceLock::new();

    if let Some(list) = LIST.get() {
        return Ok(list);
    }
    let mut list: HashMap<String, Vec<String>> = HashMap::new();

    for line in fs::read_to_string(provide(&["drivers"])?.remove(0))?.lines() {
        let mut words = line.split(' ').map(String::from);

        list.entry(words.next().unwrap_or_default())
            .or_default()
            .extend(words);
    }
    Ok(LIST.get_or_init(|| list))
}

/// The files of the best match for a node. They are none if the source only mentions it.
fn files(node: Node) -> Result<Option<&'static Vec<String>>> {
    let (list, compatibles) = (list()?, node.strings("compatible"));
    // I2C and SPI also match the first compatible without its vendor.
    let alias = compatibles
        .first()
        .and_then(|first| first.rsplit(',').next());
    let alias = alias.map(|name| format!("*,{name}"));
    let names = compatibles.iter().copied().chain(alias.as_deref());

    Ok(names
        .filter_map(|name| list.get(name))
        .min_by_key(|files| files.is_empty()))
}

/// The options that are built in or are modules.
fn read_config(path: &Path) -> Result<BTreeSet<String>> {
    let text = match read_bytes(path)?[..] {
        [0x1f, 0x8b, ..] => {
            String::from_utf8(execute(Command::new("gzip").args(["-dc", "--"]).arg(path))?)?
        }
        _ => read_text(path)?,
    };
    let options: BTreeSet<String> = text
        .lines()
        .filter_map(|line| line.trim().split_once('='))
        .filter(|(name, value)| name.starts_with("CONFIG_") && ["y", "m"].contains(value))
        .map(|(name, _)| name.into())
        .collect();

    ensure!(
        !options.is_empty(),
        "--kernel-config: {} sets no CONFIG_ option; give a .config, or /proc/config.gz",
        path.display()
    );
    Ok(options)
}

fn describe(ways: &Ways) -> String {
    Vec::from_iter(ways.iter().map(|way| way.join(" and "))).join(" or ")
}

/// Whether the kernel finds this node's driver by its compatible.
fn needs_driver(node: &Node) -> bool {
    let is_enumerated = |name: &&str| name.starts_with("pci") || name.starts_with("usb");

    node.has("compatible") && !node.strings("compatible").iter().any(is_enumerated)
}

/// Whether Raspberry Pi's own kernel, whose source is not at hand, may have a driver for it.
fn is_raspberry_pis(node: Node) -> bool {
    let is_theirs = |name: &&str| name.starts_with("raspberrypi,") || name.starts_with("brcm,");

    // Mainline's trees have no parameters.
    platform(node.tree).is_some()
        && node.tree.node("/__overrides__").is_some()
        && node.strings("compatible").iter().any(is_theirs)
}

/// Judges `nodes` by the source at `linux`, and by the kernel's `config` if there is one.
pub fn check(
    nodes: &[Node],
    linux: &Path,
    config: Option<&Path>,
    verdict: &mut Verdict,
) -> Result<()> {
    let config = config
        .map(|path| read_config(path).map(|on| (path, on)))
        .transpose()?;
    let mut needed = BTreeSet::new();

    for node in nodes.iter().copied().filter(needs_driver) {
        let name = node.described();
        let Some(files) = files(node)? else {
            if is_raspberry_pis(node) {
                verdict.unchecked.push(format!("{name}: mainline has no driver, and whether Raspberry Pi's kernel has one is not judged"));
            } else {
                verdict.problems.push(format!("{name} has no driver in the kernel's source; mend its compatible, or set KERNEL_SRC to the source of the board's own kernel"));
            }
            continue;
        };
        let ways: Ways = files
            .iter()
            .flat_map(|file| kbuild::ways(linux, file))
            .collect();

        if ways.is_empty() {
            verdict.unchecked.push(format!(
                "{name}: the kernel's option for the driver is not known here"
            ));
        } else if let Some((path, on)) = &config {
            if !ways
                .iter()
                .any(|way| way.iter().all(|option| on.contains(option)))
            {
                verdict.problems.push(format!(
                    "{name} needs {}, which is off in {}",
                    describe(&ways),
                    path.display()
                ));
            }
        } else if !ways.iter().any(Vec::is_empty) {
            needed.insert(describe(&ways));
        }
    }
    if !needed.is_empty() {
        verdict.unchecked.push(format!(
            "the tree needs {}; give --kernel-config to have these options judged",
            Vec::from_iter(needed).join(", ")
        ));
    }
    Ok(())
}
