// SPDX-License-Identifier: GPL-2.0

//! The GPIO lines that together turn something on.

use crate::lines::{first_imx6ul_line, LINES};
use crate::supplies::chain;
use crate::tree::Node;

/// A connection to one line.
#[derive(Clone, Copy, PartialEq)]
pub struct Wire {
    pub line: usize,
    pub inverted: bool,
    /// Whether it counts as on while nothing drives the line.
    pub idle: bool,
}

/// The first line of a GPIO or PWM controller.
fn first_line(controller: Node) -> Option<usize> {
    if controller.is("virtio,device29") {
        return Some(0);
    }
    controller.cell("reg").and_then(first_imx6ul_line)
}

impl Wire {
    /// The line that a GPIO property names, with its polarity.
    pub fn of(node: Node, property: &str) -> Option<Self> {
        let (controller, cells) = node.gpio(property)?;
        let offset = cells
            .first()
            .map(|&offset| offset as usize)
            .filter(|&offset| offset < LINES)?;

        Some(Self {
            line: first_line(controller)? + offset,
            inverted: cells.get(1).is_some_and(|flags| flags & 1 == 1),
            idle: false,
        })
    }

    /// A regulator's own switch.
    pub fn of_regulator(regulator: Node) -> Option<Self> {
        let wire =
            Self::of(regulator, "gpios").filter(|_| !regulator.has("regulator-always-on"))?;

        Some(Self {
            inverted: !regulator.has("enable-active-high"),
            ..wire
        })
    }

    /// The pin of a backlight's PWM. The LEDs light while an inverted one is low.
    fn of_pwm(light: Node) -> Option<Self> {
        let (pwm, cells) = light.specifier("pwms", "#pwm-cells")?;
        let line = Self::of(pwm, "gpios").map(|wire| wire.line);

        Some(Self {
            line: line.or(first_line(pwm))?,
            inverted: cells.get(2).is_some_and(|flags| flags & 1 == 1),
            idle: false,
        })
    }
}

/// On while all of its wires are, nearest first. One with none is always on.
#[derive(Clone, Default)]
pub struct Net(pub Vec<Wire>);

impl From<Option<Wire>> for Net {
    fn from(wire: Option<Wire>) -> Self {
        Self(wire.into_iter().collect())
    }
}

impl Net {
    /// The switches of a regulator and of those that feed it.
    pub fn of_supply(regulator: Option<Node>) -> Self {
        Self(chain(regulator).filter_map(Wire::of_regulator).collect())
    }

    /// The switches of a whole module, which panel-simple's binding has too.
    pub fn of_module(panel: Node) -> Self {
        let power = Self::of_supply(panel.follow("power-supply"));

        Self(
            Wire::of(panel, "enable-gpios")
                .into_iter()
                .chain(power.0)
                .collect(),
        )
    }

    pub fn of_backlight(light: Node) -> Self {
        let own = [
            Wire::of(light, "gpios"),
            Wire::of(light, "enable-gpios"),
            Wire::of_pwm(light),
        ];

        Self(
            own.into_iter()
                .flatten()
                .chain(Self::of_supply(light.follow("power-supply")).0)
                .collect(),
        )
    }

    pub fn is_switched(&self) -> bool {
        !self.0.is_empty()
    }

    pub fn has(&self, line: usize) -> bool {
        self.0.iter().any(|wire| wire.line == line)
    }

    /// `drive` gives the level of each line that is driven.
    pub fn level(&self, drive: impl Fn(usize) -> Option<bool>) -> bool {
        self.0
            .iter()
            .all(|wire| drive(wire.line).map_or(wire.idle, |level| level != wire.inverted))
    }
}
