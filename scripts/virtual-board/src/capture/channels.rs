// SPDX-License-Identifier: GPL-2.0

//! Which of a capture's channels has which pin.

use crate::panel::{datasheet::Datasheet, pins, Pin};
use crate::verdict::Verdict;
use anyhow::{ensure, Context, Result};

pub struct Channel {
    pub pin: Pin,
    /// The pin's name.
    pub name: &'static str,
    /// Its place among the capture's channels.
    pub index: usize,
    pub inverted: bool,
}

/// Finds each pin by its entry in `mappings`, or else by its name.
pub fn assign(
    sheet: &Datasheet,
    names: &[String],
    mappings: &[String],
    verdict: &mut Verdict,
) -> Result<Vec<Channel>> {
    let pins = pins(sheet);
    let squeezed = |name: &str| name.to_lowercase().replace([' ', '_'], "");
    let find = |wanted: &str| {
        names
            .iter()
            .position(|name| squeezed(name) == squeezed(wanted))
    };
    let (all, known) = (
        names.join(", "),
        pins.iter()
            .map(|(_, name)| *name)
            .collect::<Vec<_>>()
            .join(", "),
    );
    let mut channels: Vec<Channel> = Vec::new();

    for mapping in mappings {
        let (wanted, channel) = mapping
            .split_once('=')
            .with_context(|| format!("--channel {mapping}: write it as in reset=D3"))?;
        let &(pin, name) = pins
            .iter()
            .find(|(_, name)| *name == squeezed(wanted))
            .with_context(|| format!("--channel {mapping}: this panel's pins are {known}"))?;
        let index = find(channel.trim_start_matches('!'))
            .with_context(|| format!("--channel {mapping}: the capture's channels are {all}"))?;

        ensure!(
            channels.iter().all(|channel| channel.pin != pin),
            "--channel: {name} is given twice"
        );
        channels.push(Channel {
            pin,
            name,
            index,
            inverted: channel.starts_with('!'),
        });
    }
    for (pin, name) in pins {
        if let Some(index) = find(name).filter(|&index| {
            channels
                .iter()
                .all(|channel| channel.pin != pin && channel.index != index)
        }) {
            channels.push(Channel {
                pin,
                name,
                index,
                inverted: false,
            });
        }
    }
    ensure!(!channels.is_empty(), "none of the capture's channels ({all}) is named as one of this panel's pins ({known}); map them as in --channel reset={}", names.first().map_or("D0", String::as_str));

    let unused: Vec<&str> = (0..)
        .zip(names)
        .filter(|(index, _)| channels.iter().all(|channel| channel.index != *index))
        .map(|(_, name)| name.as_str())
        .collect();
    if !unused.is_empty() {
        verdict.warnings.push(format!(
            "these channels are no pin of this panel, and are not used: {}",
            unused.join(", ")
        ));
    }
    Ok(channels)
}
