// SPDX-License-Identifier: GPL-2.0

//! Which of a capture's channels has which pin.

use virtual_chips::panel::{datasheet::Datasheet, pins, Pin};
use virtual_chips::verdict::Verdict;
use anyhow::{ensure, Context, Result};

/// The other names of each pin, the likeliest first.
const USUAL: [(&str, &str); 9] = [
    ("sck", "sclk spiclk spck scl clk clock"),
    ("sda", "mosi copi pico sdi spda din si data"),
    ("cs", "ss ssel spen chipselect select ce cs0 cs1 ce0 ce1"),
    ("reset", "rst res grb"),
    ("backlight", "bl bklt blk led blon blpwm"),
    ("vddio", "iovdd iovcc vccio vio vddi"),
    ("vdd", "vcc vci dvdd"),
    ("vcc", "vdd dvdd"),
    ("avdd", "avcc vdda"),
];

pub struct Channel {
    pub pin: Pin,
    /// The pin's name.
    pub name: &'static str,
    /// Its own name, and its place among the capture's channels.
    pub label: String,
    pub index: usize,
    pub inverted: bool,
    /// Whether it is on a rail itself, and not on the pin that enables it.
    pub on_rail: bool,
}

fn squeeze(name: &str) -> String {
    let name = name.to_lowercase().replace([' ', '_', '[', ']'], "");

    name.strip_suffix("(v)").unwrap_or(&name).into()
}

/// How far `label` is from the pin's own name, if it is a name of it, and whether it ends in "en".
fn distance(label: &str, pin: Pin, name: &str) -> Option<(usize, bool)> {
    let word = label
        .to_lowercase()
        .replace(|c: char| !c.is_alphanumeric(), "");
    let others = USUAL
        .iter()
        .filter(|usual| usual.0 == name)
        .flat_map(|usual| usual.1.split(' '));
    let (fronts, backs): (&[&str], &[&str]) = match pin {
        // These say that it is active low, which it is at the panel.
        Pin::Cs | Pin::Reset => (&["", "n", "x"], &["", "n", "b", "x", "l"]),
        Pin::Backlight | Pin::Rail(_) => (&[""], &["", "en", "enable"]),
        _ => (&[""], &[""]),
    };

    if squeeze(label) == name {
        return Some((0, false));
    }
    (1..)
        .zip([name].into_iter().chain(others))
        .find_map(|(rank, stem)| {
            ["", "spi", "spi0", "spi1", "lcd", "tft", "panel"]
                .iter()
                .find_map(|&owner| {
                    let rest = word.strip_prefix(owner)?;
                    let back = fronts
                        .iter()
                        .find_map(|front| rest.strip_prefix(front)?.strip_prefix(stem))?;
                    // LCD_CLK and LCD_DATA are video.
                    let is_video = ["clk", "clock", "data"].contains(&stem)
                        && !owner.is_empty()
                        && !owner.starts_with("spi");

                    (backs.contains(&back) && !is_video).then_some((rank, back.starts_with("en")))
                })
        })
}

/// Finds each pin by its entry in `mappings`, or else by its name.
pub fn assign(
    sheet: &Datasheet,
    labels: &[String],
    mappings: &[String],
    verdict: &mut Verdict,
) -> Result<Vec<Channel>> {
    let pins = pins(sheet);
    let all = labels.join(", ");
    let known = pins
        .iter()
        .map(|(_, name)| *name)
        .collect::<Vec<_>>()
        .join(", ");
    let channel = |(pin, name), index: usize, inverted: bool, is_enable: bool| Channel {
        pin,
        name,
        label: labels[index].clone(),
        index,
        inverted,
        on_rail: matches!(pin, Pin::Rail(_)) && !inverted && !is_enable,
    };
    let mut channels: Vec<Channel> = Vec::new();

    for mapping in mappings {
        let (wanted, label) = mapping
            .split_once('=')
            .with_context(|| format!("--channel {mapping}: write it as in reset=D3"))?;
        let (pin, (_, is_enable)) = pins
            .iter()
            .find_map(|&(pin, name)| Some(((pin, name), distance(wanted, pin, name)?)))
            .with_context(|| format!("--channel {mapping}: this panel's pins are {known}"))?;
        let own = label.trim_start_matches('!');
        // Of two names that differ only in case, the one as written wins. Rigol writes CH1V.
        let index = (labels.iter().position(|label| label == own))
            .or_else(|| {
                labels
                    .iter()
                    .position(|label| squeeze(label) == squeeze(own))
            })
            .or_else(|| {
                labels
                    .iter()
                    .position(|label| squeeze(label) + "v" == squeeze(own))
            })
            .with_context(|| format!("--channel {mapping}: the capture's channels are {all}"))?;

        ensure!(
            channels.iter().all(|channel| channel.pin != pin.0),
            "--channel: {} is given twice",
            pin.1
        );
        channels.push(channel(pin, index, label.starts_with('!'), is_enable));
    }

    let mapped = channels.len();
    let mut matches: Vec<_> = (labels.iter().enumerate())
        .flat_map(|(index, label)| {
            pins.iter()
                .filter_map(move |&pin| Some((distance(label, pin.0, pin.1)?, index, pin)))
        })
        .collect();
    // A rail tells more than its enable pin.
    matches.sort_by_key(|&((rank, is_enable), index, _)| (is_enable, rank, index));
    for ((_, is_enable), index, pin) in matches {
        if channels.iter().any(|channel| channel.index == index) {
            continue;
        }
        match channels.iter().position(|channel| channel.pin == pin.0) {
            None => channels.push(channel(pin, index, false, is_enable)),
            Some(rival) if rival >= mapped && !is_enable => verdict.warnings.push(format!(
                "{} and {} could both be {}; the first is used, unless --channel says otherwise",
                channels[rival].label, labels[index], pin.1
            )),
            Some(_) => (),
        }
    }
    ensure!(!channels.is_empty(), "none of the capture's channels ({all}) is named as one of this panel's pins ({known}); map them as in --channel reset={}", labels.first().map_or("D0".into(), |label| label.replace(' ', "")));

    let unused: Vec<&str> = (0..)
        .zip(labels)
        .filter(|(index, _)| channels.iter().all(|channel| channel.index != *index))
        .map(|(_, label)| label.as_str())
        .collect();
    if !unused.is_empty() {
        verdict.warnings.push(format!(
            "these channels are no pin of this panel, and are not used: {}",
            unused.join(", ")
        ));
    }
    Ok(channels)
}
