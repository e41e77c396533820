// SPDX-License-Identifier: GPL-2.0

//! The parameters of an overlay or of a tree, as the firmware applies them.

use crate::tree::{cells, is_name, Tree};
use anyhow::{bail, ensure, Context, Result};
use std::ffi::CStr;

/// What is left of a parameter's list of targets.
struct Targets<'a>(&'a [u8]);

impl<'a> Targets<'a> {
    fn cell(&mut self) -> Result<u32> {
        let (cell, rest) = self
            .0
            .split_at_checked(4)
            .context("its definition is cut short")?;

        self.0 = rest;
        Ok(cells(cell)[0])
    }

    fn text(&mut self) -> Result<&'a str> {
        let text = CStr::from_bytes_until_nul(self.0)
            .ok()
            .context("its definition is cut short")?;

        self.0 = &self.0[text.count_bytes() + 1..];
        Ok(text.to_str()?)
    }

    /// Looks `key` up in a table such as `a=1,b,=2}`. An entry that ends its string has a cell next.
    fn look_up(&mut self, mut table: &'a str, key: &str) -> Result<String> {
        let (mut found, mut default) = (None, None);

        loop {
            let last = table.ends_with('}');
            let mut is_quoted = false;
            let parts = |letter| {
                is_quoted ^= letter == '\'';
                letter == ',' && !is_quoted
            };
            let entries: Vec<&str> = match table.trim_end_matches('}') {
                "" => Vec::new(),
                text => text.split(parts).collect(),
            };
            let mut entries = entries.into_iter().peekable();

            while let Some(entry) = entries.next() {
                let (name, value) = match entry.split_once('=') {
                    Some((name, "")) if !last && entries.peek().is_none() => {
                        (name, self.cell()?.to_string())
                    }
                    Some((name, value)) => (name, value.trim_matches('\'').into()),
                    // An empty entry lets any other key through as it is.
                    None if entry.is_empty() => (entry, key.into()),
                    None => (entry, entry.into()),
                };

                match name {
                    _ if name == key => found = found.or(Some(value)),
                    "" => default = Some(value),
                    _ => (),
                }
            }
            if last || self.0.is_empty() {
                return found
                    .or(default)
                    .with_context(|| format!("{key} is not one of its values"));
            }
            table = self.text()?;
        }
    }
}

pub fn number(value: &str) -> Result<u64> {
    let parsed = match value {
        "y" | "yes" | "on" | "true" | "down" => Ok(1),
        "" | "n" | "no" | "off" | "false" => Ok(0),
        "up" => Ok(2),
        _ if value.to_lowercase().starts_with("0x") => u64::from_str_radix(&value[2..], 16),
        _ if value.starts_with('0') => u64::from_str_radix(value, 8),
        _ => value.parse::<i64>().map(|number| number as u64),
    };

    parsed
        .ok()
        .with_context(|| format!("{value} is neither a number nor on or off"))
}

/// Says what the firmware makes of a word that it does not know, and does not refuse either.
fn doubt(value: &str, meaning: &str) -> String {
    format!("the firmware takes \"{value}\" for {meaning}, since it does not know the word; write on or off")
}

/// Wakes or puts to sleep the fragments in a list such as `+1-2=3!4`.
fn switch_fragments(overlay: &mut Tree, list: &str, is_on: bool) -> Result<()> {
    const SIGNS: [char; 4] = ['+', '-', '=', '!'];

    for (sign, index) in list.matches(SIGNS).zip(list.split(SIGNS).skip(1)) {
        let active = match sign {
            "+" | "-" => sign == "+",
            _ => is_on == (sign == "="),
        };
        let [dormant, awake] =
            ["__dormant__", "__overlay__"].map(|state| format!("/fragment@{index}/{state}"));
        let (from, to) = if active {
            (dormant, awake)
        } else {
            (awake, dormant)
        };

        ensure!(
            overlay.node(&format!("/fragment@{index}")).is_some(),
            "there is no fragment@{index}"
        );
        rename(overlay, &from, &to);
    }
    Ok(())
}

/// Moves the node at `from`, if there is one, with those below it and their labels.
fn rename(tree: &mut Tree, from: &str, to: &str) {
    let moved = |path: &str| match path.strip_prefix(from) {
        Some(rest) if rest.is_empty() || rest.starts_with(['/', '\0']) => format!("{to}{rest}"),
        _ => path.into(),
    };

    tree.nodes = std::mem::take(&mut tree.nodes)
        .into_iter()
        .map(|(path, properties)| (moved(&path), properties))
        .collect();
    for path in tree
        .nodes
        .get_mut("/__symbols__")
        .into_iter()
        .flat_map(|node| node.values_mut())
    {
        *path = moved(&String::from_utf8_lossy(path)).into_bytes();
    }
    tree.index_handles();
}

/// Gives the node at `path` another name.
fn christen(tree: &mut Tree, path: &str, name: &str) -> Result<()> {
    let (parent, _) = path.rsplit_once('/').context("the root has no name")?;
    let new = format!("{parent}/{name}");

    ensure!(is_name(name), "{name} cannot be a node's name");
    ensure!(
        new == path || tree.node(&new).is_none(),
        "there is a {name} already"
    );
    rename(tree, path, &new);
    Ok(())
}

/// Gives a value to a target such as `gpios:4`, `flag?` or `status`.
fn assign(overlay: &mut Tree, path: &str, target: &str, value: &str) -> Result<()> {
    const WIDTHS: [char; 4] = ['.', ';', ':', '#'];

    // A name may start with a hash.
    let end = target
        .get(1..)
        .and_then(|rest| rest.find(['.', ';', ':', '#', '?', '!', '[']))
        .map_or(target.len(), |at| at + 1);
    let (name, kind) = target.split_at(end);
    let mut old = overlay.nodes[path].get(name).cloned().unwrap_or_default();

    if name == "name" {
        return christen(overlay, path, value);
    }
    let new = if let Some(width) = WIDTHS.iter().position(|&sign| kind.starts_with(sign)) {
        let (size, offset) = (1 << width, usize::from(kind[1..].parse::<u16>()?));

        old.resize(old.len().max(offset + size), 0);
        old[offset..][..size].copy_from_slice(&number(value)?.to_be_bytes()[8 - size..]);
        Some(old)
    } else {
        match kind {
            "?" | "!" => ((number(value)? != 0) == (kind == "?")).then(Vec::new),
            "[" => {
                let digits: Vec<u8> = value.bytes().filter(|byte| !b": ".contains(byte)).collect();

                Some(
                    digits
                        .chunks(2)
                        .map(|pair| Ok(u8::from_str_radix(std::str::from_utf8(pair)?, 16)?))
                        .collect::<Result<_>>()?,
                )
            }
            _ => Some(format!("{value}\0").into_bytes()),
        }
    };

    // A node's address also goes into its name, and only there if it has no reg.
    let is_address = name == "reg" && kind.get(1..) == Some("0");
    match new {
        _ if is_address && !overlay.nodes[path].contains_key(name) => None,
        Some(new) => overlay.nodes[path].insert(name.into(), new),
        None => overlay.nodes[path].shift_remove(name),
    };
    match path.rsplit('/').next().and_then(|own| own.split_once('@')) {
        Some((stem, _)) if is_address => christen(
            overlay,
            path,
            &format!("{stem}@{:x}", number(value)? as u32),
        ),
        _ => Ok(()),
    }
}

/// Whether `name` or `name=value` is one of the parameters.
pub fn has(overlay: &Tree, parameter: &str) -> bool {
    let (name, _) = parameter.split_once('=').unwrap_or((parameter, ""));

    overlay
        .node("/__overrides__")
        .is_some_and(|all| all.has(name))
}

/// Applies `name` or `name=value`. Returns a warning if the value may not do what was meant.
pub fn set(overlay: &mut Tree, parameter: &str) -> Result<Option<String>> {
    let (name, given) = parameter.split_once('=').unwrap_or((parameter, "on"));
    let all = overlay
        .node("/__overrides__")
        .context("the overlay has no parameters")?;
    let Some(definition) = all.get(name).map(<[u8]>::to_vec) else {
        bail!(
            "the overlay has only {}",
            all.names().collect::<Vec<_>>().join(", ")
        );
    };
    let (mut targets, mut warning) = (Targets(&definition), None);

    while !targets.0.is_empty() {
        let (handle, text) = (targets.cell()?, targets.text()?);

        if handle == 0 {
            if number(given).is_err() && text.contains(['=', '!']) {
                warning = Some(doubt(given, "on"));
            }
            switch_fragments(overlay, text, number(given).ok() != Some(0))?;
            continue;
        }
        let path = overlay
            .by_handle(handle)
            .context("its target is not in the overlay")?
            .path
            .to_owned();
        let (target, rest) = text.split_at(text.find(['=', '{']).unwrap_or(text.len()));
        let value = match rest.split_at_checked(1) {
            None => given.into(),
            Some(("{", table)) => targets.look_up(table, given)?,
            Some((_, "")) if target.contains(['.', ';', ':']) => targets.cell()?.to_string(),
            Some((_, "")) if !targets.0.is_empty() => targets.text()?.into(),
            Some((_, literal)) => literal.into(),
        };

        let value = match (target, value.as_str()) {
            ("status", "y" | "yes" | "on" | "true" | "enable" | "1" | "okay" | "ok") => "okay",
            ("status", "n" | "no" | "off" | "false" | "0" | "disabled") => "disabled",
            // The firmware writes any other word as it is, and Linux takes that for disabled.
            ("status", other) => {
                warning = Some(doubt(other, "off"));
                "disabled"
            }
            (_, value) => value,
        };

        assign(overlay, &path, target, value)?;
    }
    Ok(warning)
}
