// SPDX-License-Identifier: GPL-2.0

//! What the device tree says of the regulators behind a supply, which the core tells no consumer.

use crate::abstractions::of::Node;
use kernel::prelude::*;

/// The property by which a regulator names the one that feeds it.
pub(super) const PARENT: &CStr = c"vin-supply";

/// Ends a loop of supplies.
const MOST_REGULATORS: usize = 8;

/// What turns a regulator on: the cells of its GPIO without the flags, or else its own phandle.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Switch([Option<u32>; 3]);

fn switch(regulator: &Node) -> Option<Switch> {
    let line: &[&CStr] = if regulator.lists(c"compatible", b"regulator-fixed") {
        &[c"gpio", c"gpios"]
    } else if regulator.lists(c"compatible", b"regulator-gpio") {
        &[c"enable-gpio", c"enable-gpios"]
    } else {
        return Some(Switch([regulator.cells(c"phandle").next(), None, None]));
    };
    let name = line.iter().find(|name| regulator.get(name).is_some())?;
    let mut cells = regulator
        .cells(name)
        .take(regulator.cells(name).count().saturating_sub(1));

    Some(Switch([cells.next(), cells.next(), cells.next()]))
}

pub(super) fn has_switched_parent(regulator: &Node) -> bool {
    Feed::of(regulator, PARENT).switch().is_some()
}

/// A regulator and those that feed it.
#[derive(Clone, Default)]
pub(crate) struct Feed(Option<Node>);

impl Feed {
    /// What `property` of `node` names, which may be nothing.
    pub(crate) fn of(node: &Node, property: &CStr) -> Self {
        Self(node.follow(property))
    }

    pub(crate) fn exists(&self) -> bool {
        self.0.is_some()
    }

    /// The regulators, nearest first, up to one that is always on.
    pub(crate) fn regulators(&self) -> impl Iterator<Item = Node> {
        core::iter::successors(self.0.clone(), |regulator| regulator.follow(PARENT))
            .take(MOST_REGULATORS)
            .take_while(|regulator| regulator.get(c"regulator-always-on").is_none())
    }

    /// The nearest switch. A supply that has none is always live.
    pub(crate) fn switch(&self) -> Option<Switch> {
        self.regulators().find_map(|regulator| switch(&regulator))
    }

    /// Whether asking for this supply turns `other` on too.
    pub(crate) fn raises(&self, other: &Self) -> bool {
        other.switch().is_some_and(|other| {
            self.regulators()
                .any(|regulator| switch(&regulator) == Some(other))
        })
    }

    /// How long the core waits after it has turned the nearest switch on.
    pub(crate) fn startup_us(&self) -> u32 {
        let regulator = self
            .regulators()
            .find(|regulator| switch(regulator).is_some());
        let delay = |name| regulator.as_ref()?.cells(name).next().filter(|&us| us > 0);

        delay(c"regulator-enable-ramp-delay")
            .or(delay(c"startup-delay-us"))
            .unwrap_or(0)
    }

    /// The enabled nodes whose supplies turn this one on.
    pub(crate) fn consumers(&self) -> impl Iterator<Item = Node> + '_ {
        Node::all().filter(|node| {
            let mut supplies = node
                .properties()
                .filter(|(name, _)| name.to_bytes().ends_with(b"-supply"));

            // A regulator passes power on, and its own consumers are the ones that ask for it.
            let is_regulator = node
                .properties()
                .any(|(name, _)| name.to_bytes().starts_with(b"regulator-"));

            !is_regulator
                && supplies.any(|(name, _)| Self::of(node, name).raises(self))
                && node.is_enabled()
        })
    }
}
