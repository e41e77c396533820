// SPDX-License-Identifier: GPL-2.0

//! An overlay's parameters, as the Raspberry Pi's firmware applies them.

use super::tree::{cells, Tree};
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
            let mut entries = table
                .trim_end_matches('}')
                .split(',')
                .filter(|entry| !entry.is_empty())
                .peekable();

            while let Some(entry) = entries.next() {
                let (name, value) = match entry.split_once('=') {
                    Some((name, "")) if !last && entries.peek().is_none() => {
                        (name, self.cell()?.to_string())
                    }
                    Some((name, value)) => (name, value.trim_matches('\'').into()),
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

fn number(value: &str) -> Result<u64> {
    let parsed = match value {
        "y" | "yes" | "on" | "true" | "down" => Ok(1),
        "n" | "no" | "off" | "false" => Ok(0),
        "up" => Ok(2),
        _ if value.starts_with("0x") => u64::from_str_radix(&value[2..], 16),
        _ if value.starts_with('0') => u64::from_str_radix(value, 8),
        _ => value.parse::<i64>().map(|number| number as u64),
    };

    parsed
        .ok()
        .with_context(|| format!("{value} is neither a number nor on or off"))
}

/// Wakes or puts to sleep the fragments in a list such as `+1-2=3!4`.
fn switch_fragments(overlay: &mut Tree, list: &str, value: &str) -> Result<()> {
    const SIGNS: [char; 4] = ['+', '-', '=', '!'];

    for (sign, index) in list.matches(SIGNS).zip(list.split(SIGNS).skip(1)) {
        let active = match sign {
            "+" | "-" => sign == "+",
            _ => (number(value)? != 0) == (sign == "="),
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
        overlay.nodes = std::mem::take(&mut overlay.nodes)
            .into_iter()
            .map(|(path, properties)| (path.replace(&from, &to), properties))
            .collect();
        for list in ["/__fixups__", "/__symbols__"] {
            for paths in overlay
                .nodes
                .get_mut(list)
                .into_iter()
                .flat_map(|node| node.values_mut())
            {
                *paths = String::from_utf8_lossy(paths)
                    .replace(&from, &to)
                    .into_bytes();
            }
        }
    }
    Ok(())
}

/// Drops the references that a property held, which would be patched into its new value.
fn forget_references(overlay: &mut Tree, path: &str, name: &str) {
    let place = format!("{path}:{name}:");

    overlay
        .nodes
        .get_mut(&format!("/__local_fixups__{path}"))
        .and_then(|node| node.shift_remove(name));
    if let Some(fixups) = overlay.nodes.get_mut("/__fixups__") {
        for places in fixups.values_mut() {
            *places = places
                .split_inclusive(|&byte| byte == 0)
                .filter(|own| !own.starts_with(place.as_bytes()))
                .flatten()
                .copied()
                .collect();
        }
        fixups.retain(|_, places| !places.is_empty());
    }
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

    let new = if let Some(width) = WIDTHS.iter().position(|&sign| kind.starts_with(sign)) {
        let (size, offset) = (1 << width, usize::from(kind[1..].parse::<u16>()?));

        old.resize(old.len().max(offset + size), 0);
        old[offset..][..size].copy_from_slice(&number(value)?.to_be_bytes()[8 - size..]);
        Some(old)
    } else {
        forget_references(overlay, path, name);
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
            _ if name == "status" && !matches!(value, "okay" | "disabled") => Some(
                if number(value)? != 0 {
                    &b"okay\0"[..]
                } else {
                    b"disabled\0"
                }
                .into(),
            ),
            _ => Some(format!("{value}\0").into_bytes()),
        }
    };

    match new {
        Some(new) => overlay.nodes[path].insert(name.into(), new),
        None => overlay.nodes[path].shift_remove(name),
    };
    Ok(())
}

/// Applies `name` or `name=value`.
pub fn set(overlay: &mut Tree, parameter: &str) -> Result<()> {
    let (name, given) = parameter.split_once('=').unwrap_or((parameter, "on"));
    let all = overlay
        .node("/__overrides__")
        .context("the overlay has no parameters")?;
    let Some(definition) = all.get(name).map(<[u8]>::to_vec) else {
        bail!(
            "the overlay has only {}",
            all.properties()
                .map(|(name, _)| name)
                .collect::<Vec<_>>()
                .join(", ")
        );
    };
    let mut targets = Targets(&definition);

    while !targets.0.is_empty() {
        let (handle, text) = (targets.cell()?, targets.text()?);

        if handle == 0 {
            switch_fragments(overlay, text, given)?;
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

        assign(overlay, &path, target, &value)?;
    }
    Ok(())
}
