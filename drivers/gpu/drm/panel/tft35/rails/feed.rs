// SPDX-License-Identifier: GPL-2.0

//! What the device tree says of the regulators behind a supply, since the regulator core does not
//! tell a consumer.
//!
//! It follows `fixed.c` and `gpio-regulator.c`. Any other regulator is taken to have a switch that
//! is its own.

use crate::abstractions::of::Node;
use kernel::prelude::*;

/// The property by which a regulator names the one that feeds it.
pub(crate) const PARENT: &CStr = c"vin-supply";
pub(crate) const ALWAYS_ON: &CStr = c"regulator-always-on";
pub(crate) const BOOT_ON: &CStr = c"regulator-boot-on";

/// The longest chain that is followed, in case the supplies form a loop.
const MOST_REGULATORS: usize = 8;

/// What turns a regulator on: the cells of its GPIO without the flags, or else its own phandle.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Switch([Option<u32>; 3]);

impl Switch {
    /// The line that the GPIO property `name` gives.
    pub(crate) fn of_line(node: &Node, name: &CStr) -> Self {
        let mut cells = node
            .cells(name)
            .take(node.cells(name).count().saturating_sub(1));

        Self([cells.next(), cells.next(), cells.next()])
    }

    /// The enabled nodes that name this line. Only GPIO controllers with two cells are searched.
    pub(crate) fn users(self) -> impl Iterator<Item = Node> {
        let is_gpio = |name: &[u8]| name.ends_with(b"gpio") || name.ends_with(b"gpios");

        Node::all().filter(move |node| {
            let is_named_in = |name| {
                let (controllers, lines) = (node.cells(name), node.cells(name).skip(1));

                (controllers.zip(lines).step_by(3))
                    .any(|(controller, line)| self.0 == [Some(controller), Some(line), None])
            };

            node.properties()
                .any(|(name, _)| is_gpio(name.to_bytes()) && is_named_in(name))
                && node.is_enabled()
        })
    }
}

/// The names under which a fixed or a GPIO regulator has its line.
fn line_names(regulator: &Node) -> Option<[&'static CStr; 2]> {
    let is = |prefix: &[u8]| {
        let compatibles = regulator.get(c"compatible").unwrap_or(&[]);

        compatibles
            .split(|&byte| byte == 0)
            .any(|name| name.starts_with(prefix))
    };

    // The prefix also matches `regulator-fixed-clock` and `-domain`, which can have a GPIO too.
    is(b"regulator-fixed")
        .then_some([c"gpios", c"gpio"])
        .or(is(b"regulator-gpio").then_some([c"enable-gpios", c"enable-gpio"]))
}

pub(crate) fn switch(regulator: &Node) -> Option<Switch> {
    let mut names = line_names(regulator).into_iter().flatten();
    let Some(name) = names.find(|name| regulator.has(name)) else {
        let is = |compatible| regulator.lists(c"compatible", compatible);

        return (!is(b"regulator-fixed") && !is(b"regulator-gpio"))
            .then(|| Switch([regulator.cells(c"phandle").next(), None, None]));
    };

    Some(Switch::of_line(regulator, name))
}

/// How long a regulator's node says that it takes to rise.
fn delay_us(regulator: &Node) -> u32 {
    let delay = |name| regulator.cells(name).next().filter(|&us| us > 0);

    delay(c"regulator-enable-ramp-delay")
        .or(line_names(regulator).and(delay(c"startup-delay-us")))
        .unwrap_or(0)
}

/// A regulator and those that feed it.
#[derive(Clone, Default)]
pub(crate) struct Feed(pub(crate) Option<Node>);

impl Feed {
    /// What `property` of `node` names, which may be nothing.
    pub(crate) fn of(node: &Node, property: &CStr) -> Self {
        Self(node.follow(property))
    }

    /// The regulators, nearest first, up to one that is always on.
    ///
    /// A regulator with no switch is always on only if its parent is. The core ignores its own
    /// `regulator-always-on`.
    pub(crate) fn regulators(&self) -> impl Iterator<Item = Node> {
        core::iter::successors(self.0.clone(), |regulator| regulator.follow(PARENT))
            .take(MOST_REGULATORS)
            .take_while(|regulator| !regulator.has(ALWAYS_ON) || switch(regulator).is_none())
    }

    /// The nearest regulator that has a switch. A supply with none is always live.
    pub(crate) fn switched(&self) -> Option<Node> {
        self.regulators()
            .find(|regulator| switch(regulator).is_some())
    }

    pub(crate) fn switch(&self) -> Option<Switch> {
        switch(&self.switched()?)
    }

    /// Whether enabling this supply turns `other` on too.
    pub(crate) fn raises(&self, other: &Self) -> bool {
        other.switch().is_some_and(|other| {
            self.regulators()
                .any(|regulator| switch(&regulator) == Some(other))
        })
    }

    /// How long the core waits after it has turned the nearest switch on.
    pub(crate) fn startup_us(&self) -> u32 {
        self.switched().as_ref().map_or(0, delay_us)
    }

    /// How long the regulators with no switch take to rise. The core never enables those, so it
    /// does not wait for them.
    pub(crate) fn switchless_rise_us(&self) -> u32 {
        self.regulators()
            .filter(|regulator| switch(regulator).is_none())
            .fold(0, |sum, regulator| sum.saturating_add(delay_us(&regulator)))
    }

    /// Every enabled regulator on the nearest switch. A consumer can only read the state of its own
    /// regulator.
    pub(crate) fn regulators_on_switch(&self) -> impl Iterator<Item = Node> {
        let own = self.switch();

        Node::all().filter(move |node| own.is_some() && switch(node) == own && node.is_enabled())
    }

    /// The enabled nodes whose supplies turn this one on.
    pub(crate) fn consumers(&self) -> impl Iterator<Item = Node> + '_ {
        Node::all().filter(|node| {
            let names = || node.properties().map(|(name, _)| name);
            let mut supplies = names().filter(|name| name.to_bytes().ends_with(b"-supply"));

            // Regulators are left out, since one only enables its supply on behalf of its own
            // consumers.
            !names().any(|name| name.to_bytes().starts_with(b"regulator-"))
                && supplies.any(|name| Self::of(node, name).raises(self))
                && node.is_enabled()
        })
    }
}
