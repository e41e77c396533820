// SPDX-License-Identifier: GPL-2.0

//! Finds pins that two enabled nodes claim.

mod controllers;
mod pads;

use super::tree::{Node, Tree};
use controllers::Layout;
use indexmap::{IndexMap, IndexSet};

/// A pin: its controller's path, and its number or name there.
pub type Claim<'a> = (&'a str, String);

/// How a node takes a pin.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Way {
    /// As a GPIO line or an interrupt.
    Line,
    /// Through a group that makes it a GPIO, whose line another node may then take.
    GpioGroup,
    /// Through any other group.
    Group,
}

/// A line of a GPIO or an interrupt controller, whose last cell holds flags.
pub fn line<'a>((gpio, cells): &(Node<'a>, Vec<u32>)) -> Claim<'a> {
    if let Some((controller, pad)) = pads::pad_of_line(*gpio, cells) {
        return (controller.path, pad);
    }
    let numbers = cells
        .iter()
        .take(cells.len().max(2) - 1)
        .map(u32::to_string);

    (gpio.path, numbers.collect::<Vec<_>>().join(" "))
}

/// The groups that a node selects: its default ones, or else those of every state that it names.
pub fn groups(node: Node) -> impl Iterator<Item = Node> {
    let states = node.strings("pinctrl-names");
    let default = states.iter().position(|&state| state == "default");

    (0..states.len())
        .filter(move |&index| default.is_none_or(|default| default == index))
        .flat_map(move |index| groups_of_state(node, index))
}

/// The groups of the state that has this place in `pinctrl-names`.
pub fn groups_of_state(node: Node, index: usize) -> impl Iterator<Item = Node> {
    let handles = node.cells(&format!("pinctrl-{index}")).into_iter();

    handles.filter_map(move |handle| node.tree.by_handle(handle))
}

/// How many pins a group has, if its controller's way of listing them is known.
pub fn pin_count(group: Node) -> Option<usize> {
    let layout = Layout::of(group.device())?;

    Some(
        group
            .descendants()
            .flat_map(|part| layout.pads(group.device(), part))
            .count(),
    )
}

/// Whether gpiolib would take a property of this name for a list of lines.
pub fn is_gpio(name: &str) -> bool {
    let last = name.rsplit('-').next();

    matches!(last, Some("gpio" | "gpios")) && !name.contains("nr-gpio")
}

fn lines(node: Node) -> Vec<Claim> {
    match node.parent().filter(|_| node.has("gpio-hog")) {
        Some(controller) => node
            .cells("gpios")
            .chunks(controller.cell("#gpio-cells").unwrap_or(2).max(1) as usize)
            .map(|cells| line(&(controller, cells.into())))
            .collect(),
        None => node
            .names()
            .filter(|name| is_gpio(name))
            .flat_map(|name| node.specifiers(name, "#gpio-cells"))
            .map(|entry| line(&entry))
            .collect(),
    }
}

fn pins_of(node: Node) -> Vec<(Claim, Way)> {
    let lines = lines(node);
    let mut others = IndexSet::new();

    for group in groups(node) {
        let controller = group.device();
        let Some(layout) = Layout::of(controller) else {
            continue;
        };

        for (pad, is_gpio) in group
            .descendants()
            .flat_map(|part| layout.pads(controller, part))
        {
            let way = if is_gpio { Way::GpioGroup } else { Way::Group };

            others.insert(((controller.path, pad), way));
        }
    }
    // A node may read the line that interrupts it.
    others.extend(
        node.interrupt()
            .filter(|(controller, _)| controller.has("gpio-controller"))
            .map(|entry| (line(&entry), Way::Line))
            .filter(|(pin, _)| !lines.contains(pin)),
    );
    lines
        .into_iter()
        .map(|pin| (pin, Way::Line))
        .chain(others)
        .collect()
}

/// Who claims each pin.
pub fn claims(tree: &Tree) -> IndexMap<Claim, Vec<(Node, Way)>> {
    let mut claims: IndexMap<Claim, Vec<_>> = IndexMap::new();

    for node in tree.enabled() {
        for (pin, way) in pins_of(node) {
            claims.entry(pin).or_default().push((node, way));
        }
    }
    claims
}

fn collide((a, a_way): (Node, Way), (b, b_way): (Node, Way)) -> bool {
    match (a_way, b_way) {
        // Fixed regulators can share their line.
        (Way::Line, Way::Line) => !(a.is("regulator-fixed") && b.is("regulator-fixed")),
        (Way::Line, Way::GpioGroup) | (Way::GpioGroup, Way::Line) => false,
        _ => a != b,
    }
}

/// A sentence for each pin that is claimed twice, once at least by a node that `matters`.
pub fn conflicts(tree: &Tree, matters: impl Fn(Node) -> bool) -> Vec<String> {
    let mut pins: IndexMap<(&str, String), Vec<String>> = IndexMap::new();

    for ((controller, pin), users) in claims(tree) {
        let mut rivals = IndexSet::new();

        for (index, &first) in users.iter().enumerate() {
            for &second in &users[index + 1..] {
                if collide(first, second) && (matters(first.0) || matters(second.0)) {
                    rivals.extend([first.0.path, second.0.path]);
                }
            }
        }
        let by = match Vec::from_iter(rivals)[..] {
            [] => continue,
            [only] => format!("{only} alone"),
            ref several => several.join(" and "),
        };
        pins.entry((controller, by)).or_default().push(pin);
    }
    pins.into_iter()
        .map(|((controller, users), mut pins)| {
            pins.sort_by_key(|pin| (pin.len(), pin.clone()));
            format!(
                "pins claimed twice: {} of {controller}, by {users}",
                pins.join(", ")
            )
        })
        .collect()
}

/// A sentence for each pin controller in use whose pins [`conflicts`] does not wholly compare.
pub fn uncompared(tree: &Tree) -> IndexSet<String> {
    let gap = |controller: Node| {
        let what = match Layout::of(controller) {
            Some(layout) if layout.has_gpios() => return None,
            Some(_) => "its pin groups are compared with each other, but not with GPIOs",
            None => "how its groups list pins is not known here, so they are not compared",
        };

        Some(format!("{}: {what}", controller.described()))
    };

    tree.enabled()
        .flat_map(groups)
        .map(Node::device)
        .filter_map(gap)
        .collect()
}
