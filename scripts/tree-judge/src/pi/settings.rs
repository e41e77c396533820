// SPDX-License-Identifier: GPL-2.0

//! The lines of `config.txt` that reach the panel's pins by another way than the tree.

use super::line::{setting, Line};
use super::platform::platform;
use crate::claims::{self, Way};
use crate::hosts;
use crate::tree::Node;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use virtual_chips::verdict::Verdict;

const CONSOLE: RangeInclusive<u32> = 14..=15;
const JTAG: RangeInclusive<u32> = 22..=27;

/// Settings, and why they are not judged.
const UNJUDGED: [(&str, &str); 6] = [
    (
        "display_default_lcd dpi_group dpi_mode dpi_output_format dpi_timings",
        "it is for the firmware's own DPI output, and Linux takes the format and the timing from \
         the overlay",
    ),
    (
        "display_rotate display_lcd_rotate lcd_rotate",
        "it turns only the firmware's own picture; the overlay's parameter is rotate",
    ),
    (
        "camera_auto_detect display_auto_detect",
        "the firmware adds an overlay for whatever it detects",
    ),
    (
        "device_tree upstream_kernel",
        "it chooses the tree; give --dtb the one that it chooses",
    ),
    (
        "uart_2ndstage",
        "the firmware writes its log on GPIO 14 before Linux starts",
    ),
    (
        "enable_rp1_uart",
        "the firmware of a Pi 5 sets up the header's serial port before Linux starts",
    ),
];

fn why_unjudged(key: &str) -> Option<&'static str> {
    UNJUDGED
        .iter()
        .find(|(keys, _)| keys.split(' ').any(|name| name == key))
        .map(|(_, why)| *why)
}

/// Whether a setting can bear on the panel.
pub fn bears(key: &str) -> bool {
    why_unjudged(key).is_some()
        || [
            "arm_64bit",
            "enable_dpi_lcd",
            "enable_jtag_gpio",
            "enable_uart",
            "gpio",
            "kernel",
            "os_prefix",
            "overlay_prefix",
        ]
        .contains(&key)
}

/// The header's GPIOs that the panel and its parts use, and whether each carries video.
struct Pins(BTreeMap<u32, bool>);

impl Pins {
    fn of(panel: Node, matters: impl Fn(Node) -> bool) -> Self {
        let host = hosts::find(panel);
        let gpio = panel.tree.labelled("gpio").map(|node| node.path);
        let pins = claims::claims(panel.tree)
            .into_iter()
            .filter(|((controller, _), users)| {
                Some(*controller) == gpio && users.iter().any(|(user, _)| matters(*user))
            })
            .filter_map(|((_, pin), users)| {
                let is_video = host.is_some_and(|host| users.contains(&(host, Way::Group)));

                Some((pin.parse().ok()?, is_video))
            });

        Self(pins.collect())
    }

    /// Lists those that `is_chosen` takes, if there are any.
    fn list(&self, is_chosen: impl Fn(u32, bool) -> bool) -> Option<String> {
        let chosen = self
            .0
            .iter()
            .filter(|(&pin, &is_video)| is_chosen(pin, is_video));
        let pins: Vec<String> = chosen.map(|(pin, _)| pin.to_string()).collect();

        (!pins.is_empty()).then(|| format!("GPIO {}", pins.join(", ")))
    }

    fn within(&self, range: RangeInclusive<u32>) -> Option<String> {
        self.list(|pin, _| range.contains(&pin))
    }
}

/// The pins and the attributes of a value such as `0-9,12=a2,pn`.
fn parse_gpio(value: &str) -> Option<(Vec<RangeInclusive<u32>>, Vec<&str>)> {
    const ATTRIBUTES: &str = "ip op a0 a1 a2 a3 a4 a5 a6 a7 a8 dh dl pu pd pn np";

    let (pins, attributes) = value.split_once('=')?;
    let range = |text: &str| {
        let (first, last) = text.split_once('-').unwrap_or((text, text));

        Some(first.trim().parse().ok()?..=last.trim().parse().ok()?)
    };
    let attribute = |text: &str| ATTRIBUTES.split(' ').find(|name| *name == text.trim());

    Some((
        pins.split(',').map(range).collect::<Option<_>>()?,
        attributes
            .split(',')
            .map(attribute)
            .collect::<Option<_>>()?,
    ))
}

/// Linux sets each pin afresh when its driver probes, so such a line fails nothing.
///
/// `dpi` is the attribute that gives a pin to DPI.
fn judge_gpio(line: &Line, pins: &Pins, dpi: &str, verdict: &mut Verdict) {
    let Some((ranges, attributes)) = parse_gpio(&line.value) else {
        return verdict.warnings.push(format!(
            "{line}: is not judged, since it is not of the form gpio=0-9,12=a2,pn"
        ));
    };
    let is_named = |pin| ranges.iter().any(|range| range.contains(&pin));
    let is_output = attributes.contains(&"op");
    let function = attributes.iter().rfind(|name| name.starts_with('a'));
    let is_driven =
        |is_video: bool| is_output || function.is_some_and(|&name| name != dpi || !is_video);

    if let Some(list) = pins.list(|pin, is_video| is_named(pin) && is_driven(is_video)) {
        verdict.warnings.push(format!(
            "{line}: drives {list} until Linux takes over for the panel, which is not judged; \
             leave the panel's pins out of this line"
        ));
    } else if let Some(list) = pins.list(|pin, _| is_named(pin)) {
        verdict.unchecked.push(format!(
            "{line}: Linux sets the function of {list} itself; their pulls, and what they carry \
             before that, are not judged"
        ));
    }
}

/// The firmware gives the console its pins, so the tree's own list of them is empty.
fn hidden_console<'a>(panel: Node<'a>, lines: &[&Line]) -> Option<Node<'a>> {
    let tree = panel.tree;
    let console = tree.node(tree.node("/aliases")?.strings("serial0").first()?)?;
    let is_on = setting(lines, "enable_uart").map_or(console.is("arm,pl011"), |value| value != "0");
    let is_hidden = claims::groups(console).any(|group| group.get("brcm,pins") == Some(&[]));

    (is_on && is_hidden && console.is_enabled()).then_some(console)
}

/// Judges or names each of `lines`, which all apply, for the parts that `matters` takes.
pub fn judge(lines: &[&Line], panel: Node, matters: impl Fn(Node) -> bool, verdict: &mut Verdict) {
    let pins = Pins::of(panel, matters);
    let has_rp1 = platform(panel.tree) == Some("bcm2712");

    for (index, line) in lines.iter().enumerate() {
        let is_last = !lines[index + 1..].iter().any(|later| later.key == line.key);

        match line.key.as_str() {
            "gpio" => judge_gpio(line, &pins, if has_rp1 { "a1" } else { "a2" }, verdict),
            _ if !is_last || !line.is_on() => (),
            "enable_dpi_lcd" => verdict.warnings.push(format!(
                "{line}: has the firmware send its own video before Linux has started the panel, \
                 which is not judged; remove it"
            )),
            // RP1's pins have no JTAG function.
            "enable_jtag_gpio" if !has_rp1 => verdict.warnings.extend(pins.within(JTAG).map(|list| {
                format!("{line}: puts JTAG on {list} until Linux takes over for the panel, which is not judged; remove it")
            })),
            "enable_uart" => verdict.unchecked.extend(pins.within(CONSOLE).map(|list| {
                format!("{line}: is not judged, and the firmware may put the serial console on {list}, which the panel uses")
            })),
            key => verdict
                .unchecked
                .extend(why_unjudged(key).map(|why| format!("{line}: is not judged, since {why}"))),
        }
    }
    if let Some((console, list)) = hidden_console(panel, lines).zip(pins.within(CONSOLE)) {
        verdict.warnings.push(format!(
            "the firmware may give {list} to the serial console {}, though the panel uses them; \
             write enable_uart=0",
            console.path
        ));
    }
}
