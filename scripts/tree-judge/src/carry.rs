// SPDX-License-Identifier: GPL-2.0

//! Carries a real board's panel and touch screen to the virtual board, with all that they refer to.
//!
//! Nodes are copied as they are written, mistakes and all. Only their references change.

mod parts;

pub use parts::is_touch;

use super::claims::{self, Claim};
use super::tree::{property_source, Node};
use super::{hosts, pin_states};
use crate::backlight;
use crate::lines::{ELECTRODES, FIRST_ELECTRODE, TOUCH_INTERRUPT};
use crate::unchecked::SAFETY;
use anyhow::{Context, Result};
use std::fmt::Write;
use virtual_chips::verdict::Verdict;

/// The lines that have no fixed job.
const FREE_LINES: [usize; 23] = [
    3, 4, 5, 6, 7, 8, 10, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31,
];

pub struct Carried {
    pub source: String,
    /// The nodes of the real tree that it was made from.
    pub paths: Vec<String>,
}

struct Carrier<'a, 'v> {
    panel: Node<'a>,
    /// The parts that have been carried, each under the label `part_<index>`.
    parts: Vec<Node<'a>>,
    /// The supplies that are being carried, each feeding the one before.
    chain: Vec<Node<'a>>,
    /// The virtual line of each real one. A stand-in's has no real one.
    lines: Vec<(Option<Claim<'a>>, usize)>,
    /// What goes after the panel, at the top level of the source.
    rest: String,
    verdict: &'v mut Verdict,
}

/// The last cell of a line's specifier, unless that is the line's number.
fn flags(cells: &[u32]) -> u32 {
    *cells.iter().skip(1).next_back().unwrap_or(&0)
}

impl<'a> Carrier<'a, '_> {
    fn unchecked(&mut self, node: Node, what: &str) {
        self.verdict
            .unchecked
            .push(format!("{}: {what}", node.described()));
    }

    /// As [`Self::unchecked`], for what could destroy the panel.
    fn unchecked_hazard(&mut self, node: Node, what: &str) {
        self.verdict
            .unchecked
            .push(format!("{SAFETY}{}: {what}", node.described()));
    }

    /// The virtual line that a real one has been given, if it has one.
    fn known_line(&self, real: &Claim) -> Option<usize> {
        let (_, line) = self.lines.iter().find(|own| own.0.as_ref() == Some(real))?;

        Some(*line)
    }

    fn line(&mut self, real: Option<Claim<'a>>) -> Result<usize> {
        if let Some(line) = real.as_ref().and_then(|real| self.known_line(real)) {
            return Ok(line);
        }
        let is_free = |line: &usize| self.lines.iter().all(|(_, taken)| taken != line);
        let line = FREE_LINES.into_iter().find(is_free).with_context(|| {
            format!(
                "the panel and its parts need more than {} GPIOs",
                FREE_LINES.len()
            )
        })?;

        self.lines.push((real, line));
        Ok(line)
    }

    /// The cells of a virtual line in place of a real one, with the same polarity.
    fn gpio(&mut self, entry: &(Node<'a>, Vec<u32>)) -> Result<String> {
        let flags = flags(&entry.1) & 1;

        self.unchecked_hazard(entry.0, "the emulator's GPIO controller stands in, so pulls, drive and levels at boot are not tried");
        Ok(format!(
            "<&gpio {} {flags}>",
            self.line(Some(claims::line(entry)))?
        ))
    }

    /// One property in source form, or nothing if it stays behind.
    fn property(&mut self, node: Node<'a>, name: &str, value: &[u8]) -> Result<Option<String>> {
        let target = node.follow(name);
        let is_supply = name.ends_with("-supply")
            || (name.to_lowercase().contains("sup") && target.is_some_and(parts::is_regulator));
        let is_gpio = name.ends_with("gpios") || name.ends_with("gpio");
        let reference = |text: String| Ok(Some(format!("{name} = {text};")));

        match (name, target) {
            ("phandle" | "linux,phandle" | "interrupt-parent", _) => Ok(None),
            _ if name == "pinctrl-names"
                || name
                    .strip_prefix("pinctrl-")
                    .is_some_and(|state| state.parse::<u8>().is_ok()) =>
            {
                self.unchecked(node, "its pin settings are not tried");
                Ok(None)
            }
            _ if ["clocks", "power-domains", "resets"].contains(&name)
                || name.starts_with("assigned-clock") =>
            {
                self.unchecked(node, &format!("{name} is left out"));
                Ok(None)
            }
            (_, Some(regulator)) if is_supply => {
                reference(format!("<&{}>", self.supply(regulator)?))
            }
            ("backlight", Some(light)) => reference(format!("<&{}>", self.backlight(light)?)),
            ("pwms", Some(_)) => reference(self.pwm(node)?),
            ("io-channels", Some(_)) => reference(self.channels(node)?),
            ("panel", Some(panel)) if panel == self.panel => reference("<&panel>".into()),
            ("remote-endpoint", _) if Some(node) == self.panel.endpoint() => {
                reference("<&display_out>".into())
            }
            ("remote-endpoint", _) => Ok(None),
            ("native-mode", Some(timing)) if timing.parent() == Some(node) => {
                reference("<&native_mode>".into())
            }
            ("interrupts" | "interrupts-extended", _) => Ok(self.interrupt(node)),
            _ if is_gpio && node.gpio(name).is_some() => {
                let entries = node
                    .specifiers(name, "#gpio-cells")
                    .iter()
                    .map(|entry| self.gpio(entry))
                    .collect::<Result<Vec<_>>>()?;

                reference(entries.join(", "))
            }
            // A reference that leads nowhere must not lead to one of the virtual board's nodes.
            _ if is_supply
                || is_gpio
                || ["backlight", "panel", "native-mode", "pwms", "io-channels"].contains(&name) =>
            {
                reference("<0xfffffffe>".into())
            }
            _ => Ok(Some(property_source(name, value))),
        }
    }

    fn interrupt(&mut self, node: Node<'a>) -> Option<String> {
        let Some(entry) = node.interrupt().filter(|_| parts::is_touch(node)) else {
            self.unchecked(node, "its interrupt is left out");
            return None;
        };
        let real = claims::line(&entry);
        let line = self.known_line(&real).unwrap_or(TOUCH_INTERRUPT);
        let trigger = flags(&entry.1) & 0xf;

        self.unchecked(
            entry.0,
            "the emulator's interrupt line stands in, so whether it can wake the system is not tried",
        );
        Some(format!("interrupts-extended = <&gpio {line} {trigger}>;"))
    }

    /// The properties and children of `node`, in source form.
    fn body(&mut self, node: Node<'a>) -> Result<String> {
        let mut text = String::new();

        for (name, value) in node.properties() {
            if let Some(line) = self.property(node, name, value)? {
                writeln!(text, "{line}")?;
            }
        }
        for child in node.children() {
            let label = match () {
                () if Some(child) == self.panel.endpoint() => "panel_in: ",
                () if Some(child) == node.follow("native-mode")
                    && !text.contains("native_mode:") =>
                {
                    "native_mode: "
                }
                () => "",
            };

            text += &block(&format!("{label}{}", child.name()), &self.body(child)?);
        }
        Ok(text)
    }

    fn touch(&mut self, node: Node<'a>) -> Result<()> {
        let lines = ELECTRODES
            .iter()
            .chain(&["pullup"])
            .map(|name| node.gpio(&format!("{name}-gpios")));

        self.parts.push(node);
        self.lines.extend(
            lines
                .zip(FIRST_ELECTRODE..)
                .map(|(entry, line)| (entry.as_ref().map(claims::line), line)),
        );

        let body = self.body(node)?;
        match node.parent().filter(|_| node.has("reg")) {
            Some(bus) => {
                self.unchecked(
                    bus,
                    "the emulator's I2C adapter stands in, so its speed and pull-ups are not tried",
                );
                self.rest += &block(
                    "&touch_i2c",
                    &block(&format!("touch: {}", node.name()), &body),
                );
            }
            None => self.rest += &block("/", &block("touch: touchscreen", &body)),
        }
        Ok(())
    }

    fn panel(&mut self) -> Result<String> {
        let node = self.panel;
        let mut body = self.body(node)?;
        let states = node.strings("pinctrl-names");

        if states.contains(&"default") && states.contains(&"sleep") {
            let has_video = pin_states::releases_video(node);
            let state = |(index, name): (usize, &&str)| {
                let is_driven =
                    pin_states::groups(node, name) == pin_states::groups(node, "default");
                let kind = if is_driven { "driven" } else { "released" };
                let video = if has_video {
                    format!(", <&video_{kind}>")
                } else {
                    String::new()
                };

                format!("pinctrl-{index} = <&serial_{kind}>{video};\n")
            };

            body = format!(
                "pinctrl-names = \"{}\";\n{}{body}",
                states.join("\", \""),
                states.iter().enumerate().map(state).collect::<String>()
            );
        }
        if let Some(host) = hosts::find(node) {
            self.unchecked(host, "the emulator's display controller stands in, so its clock, its own order of calls and its suspend are not tried");
        }
        // The stand-in finds its panel only through an endpoint.
        if node.endpoint().is_none() {
            self.rest +=
                "&panel { port { panel_in: endpoint { remote-endpoint = <&display_out>; }; }; };\n";
        }

        let Some(bus) = node.parent().filter(|_| node.has("reg")) else {
            return Ok(block("/", &block("panel: panel", &body)));
        };
        if !bus.is("spi-gpio") {
            self.unchecked(bus, "spi-gpio stands in, so its word sizes and its timing are not tried; see --spi-words");
        }
        // The board has only the first select.
        Ok(block("&panel_spi", &block("panel: panel@0", &body)) + "&panel { reg = <0>; };\n")
    }
}

/// A node in source form.
fn block(head: &str, body: &str) -> String {
    format!(
        "{head} {{\n{}}};\n",
        body.lines()
            .flat_map(|line| ["\t", line, "\n"])
            .collect::<String>()
    )
}

pub fn carry(panel: Node, verdict: &mut Verdict) -> Result<Carried> {
    // Such a light stays behind, since nothing refers to it.
    backlight::warn_of_unnamed(panel, verdict);

    let mut carrier = Carrier {
        panel,
        parts: vec![panel],
        chain: Vec::new(),
        lines: Vec::new(),
        rest: String::new(),
        verdict,
    };
    let mut screens = panel.tree.enabled().filter(|&node| parts::is_touch(node));

    // The touch screen needs certain lines of the board, so it picks before the other parts.
    if let Some(touch) = screens.next() {
        carrier.touch(touch)?;
    }
    for other in screens.chain(
        panel
            .tree
            .enabled()
            .filter(|&node| node.name().starts_with("touchscreen") && !parts::is_touch(node)),
    ) {
        carrier.unchecked(other, "this touch screen is not carried");
    }
    let text = carrier.panel()?;
    carrier.name_other_consumers();

    Ok(Carried {
        source: format!("/dts-v1/;\n#include <board.dtsi>\n/delete-node/ &panel;\n/delete-node/ &backlight;\n{text}{}", carrier.rest),
        paths: carrier.parts.iter().map(|node| node.path.into()).collect(),
    })
}
