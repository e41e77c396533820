// SPDX-License-Identifier: GPL-2.0

//! Which of a capture's channels has which pin.

use super::input::Source;
use anyhow::{bail, ensure, Context, Result};
use virtual_chips::panel::{datasheet::Datasheet, pins, Pin};
use virtual_chips::verdict::Verdict;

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

impl std::fmt::Display for Channel {
    fn fmt(&self, to: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(
            to,
            "{}={}{}",
            self.name,
            if self.inverted { "!" } else { "" },
            self.label
        )
    }
}

fn squeeze(name: &str) -> String {
    let name = name.to_lowercase().replace([' ', '_', '[', ']'], "");

    name.strip_suffix("(v)").unwrap_or(&name).into()
}

/// The number and the name of each channel, or of each column of a table.
pub struct Names<'a>(pub Vec<(usize, &'a str)>);

impl<'a> Names<'a> {
    fn of(source: &'a dyn Source) -> Self {
        let labels = source.channels().iter().enumerate();

        Self(
            labels
                .map(|(index, label)| (source.number(index), label.as_str()))
                .collect(),
        )
    }

    /// The place of the one that the user means by a name, or by a number as in `#2`.
    ///
    /// `option` is what stands in front of that name on the command line.
    pub fn find(&self, wanted: &str, option: &str) -> Result<usize> {
        // Of two names that differ only in case, the one as written wins. Rigol writes CH1V.
        let rank = |&(number, name): &(usize, &str)| {
            let (own, loose) = (squeeze(name), squeeze(wanted));
            let fits = [
                name == wanted,
                format!("#{number}") == wanted,
                own == loose,
                format!("{own}v") == loose,
                own.strip_prefix("ch") == Some(wanted),
            ];

            fits.iter().position(|&fits| fits)
        };
        let best = self.0.iter().filter_map(rank).min();
        let mut places = (0..self.0.len()).filter(|&place| rank(&self.0[place]) == best);
        let place = best
            .and(places.next())
            .with_context(|| format!("{option}{wanted}: the capture's channels are {self}"))?;

        ensure!(
            places.next().is_none(),
            "several channels are named {wanted}: the capture has {self}; \
             choose one by its number, as in {option}#{}",
            self.0[place].0
        );
        Ok(place)
    }
}

impl std::fmt::Display for Names<'_> {
    fn fmt(&self, to: &mut std::fmt::Formatter) -> std::fmt::Result {
        let each = self
            .0
            .iter()
            .map(|(number, name)| format!("#{number} {name}").trim_end().to_owned());

        to.write_str(&each.collect::<Vec<_>>().join(", "))
    }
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
    source: &dyn Source,
    mappings: &[String],
    verdict: &mut Verdict,
) -> Result<Vec<Channel>> {
    let pins = pins(sheet);
    let (labels, all) = (source.channels(), Names::of(source));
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
        let index = all.find(
            label.trim_start_matches('!'),
            &format!("--channel {wanted}="),
        )?;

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
            None => {
                // The search refuses a name that two channels share.
                let index = all.find(&labels[index], &format!("--channel {}=", pin.1))?;

                channels.push(channel(pin, index, false, is_enable));
            }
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

/// What each channel is multiplied by. An entry of `scales` names a channel or its pin.
pub fn factors(channels: &[Channel], source: &dyn Source, scales: &[String]) -> Result<Vec<f32>> {
    let mut factors = vec![None; channels.len()];

    for scale in scales {
        let (name, factor) = scale
            .rsplit_once('=')
            .and_then(|(name, factor)| Some((name, factor.parse::<f32>().ok()?)))
            .filter(|(_, factor)| factor.is_normal())
            .with_context(|| {
                format!("--scale {scale}: write it as in CH1=10, with a number other than 0")
            })?;
        let index = match channels
            .iter()
            .find(|channel| channel.name == squeeze(name))
        {
            Some(channel) => Some(channel.index),
            None => Names::of(source).find(name, "").ok(),
        };

        if channels.iter().all(|channel| Some(channel.index) != index) {
            let used: Vec<_> = channels.iter().map(Channel::to_string).collect();

            bail!(
                "--scale {scale}: the pins and channels in use are {}",
                used.join(", ")
            );
        }
        for (channel, old) in channels.iter().zip(&mut factors) {
            ensure!(
                Some(channel.index) != index || old.replace(factor).is_none(),
                "--scale: {} is given twice",
                channel.label
            );
        }
    }
    Ok(factors.iter().map(|factor| factor.unwrap_or(1.0)).collect())
}
