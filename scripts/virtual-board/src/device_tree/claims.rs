// SPDX-License-Identifier: GPL-2.0

//! Finds pins that two enabled nodes claim.

use super::tree::{Node, Tree};
use std::collections::{BTreeMap, BTreeSet};

/// A pin: its controller's path, and its number or name there.
pub type Claim<'a> = (&'a str, String);

/// A line of a GPIO or an interrupt controller, whose last cell holds flags.
pub fn line<'a>((controller, cells): &(Node<'a>, Vec<u32>)) -> Claim<'a> {
    let numbers = cells
        .iter()
        .take(cells.len().max(2) - 1)
        .map(u32::to_string);

    (controller.path, numbers.collect::<Vec<_>>().join(" "))
}

/// The pads that one node of a pin group sets.
fn pads(part: Node) -> Vec<String> {
    // A Raspberry Pi numbers pads and GPIOs alike, and a group that keeps its pins GPIOs only pulls.
    let functions = part.cells("brcm,function");
    let keeps_gpio = |index: usize| {
        functions
            .get(index)
            .or(functions.first())
            .is_none_or(|&function| function < 2)
    };
    let broadcom = part
        .cells("brcm,pins")
        .into_iter()
        .enumerate()
        .filter(|&(index, _)| !keeps_gpio(index))
        .map(|(_, pin)| pin.to_string());
    let is_muxed = part
        .strings("function")
        .first()
        .is_some_and(|function| !function.starts_with("gpio"));
    let named = part
        .strings("pins")
        .into_iter()
        .filter(|_| is_muxed)
        .map(|name| name.trim_start_matches("gpio").into());

    let single = part.device().cell("#pinctrl-cells").unwrap_or(1) as usize + 1;
    let strided = [("pinctrl-single,pins", single), ("fsl,pins", 6)]
        .into_iter()
        .flat_map(|(list, stride)| part.cells(list).into_iter().step_by(stride))
        .map(|pad| format!("pad {pad:#x}"));
    let rockchip: Vec<String> = part
        .cells("rockchip,pins")
        .chunks_exact(4)
        .map(|pin| format!("pad {} {}", pin[0], pin[1]))
        .collect();

    broadcom
        .chain(named)
        .chain(strided)
        .chain(rockchip)
        .collect()
}

fn pins_of(node: Node) -> Vec<Claim> {
    let is_gpio = |name: &&str| {
        (name.ends_with("gpios") || name.ends_with("gpio"))
            && !name.contains("nr-gpio")
            && *name != "ngpios"
    };
    let mut pins: Vec<Claim> = match node.parent().filter(|_| node.has("gpio-hog")) {
        Some(controller) => vec![line(&(controller, node.cells("gpios")))],
        None => node
            .properties()
            .map(|(name, _)| name)
            .filter(is_gpio)
            .flat_map(|name| node.specifiers(name, "#gpio-cells"))
            .map(|entry| line(&entry))
            .collect(),
    };
    let groups = node
        .cells("pinctrl-0")
        .into_iter()
        .filter_map(|handle| node.tree.by_handle(handle));
    let muxed = groups.flat_map(|group| {
        group
            .descendants()
            .flat_map(pads)
            .map(move |pad| (group.device().path, pad))
    });
    let interrupt = node
        .interrupt()
        .filter(|(controller, _)| controller.has("gpio-controller"));

    // A node may mux a line that it uses, and read the one that interrupts it.
    let others: BTreeSet<Claim> = muxed
        .chain(interrupt.map(|entry| line(&entry)))
        .filter(|pin| !pins.contains(pin))
        .collect();
    pins.extend(others);
    pins
}

/// Who claims each pin.
pub fn claims(tree: &Tree) -> BTreeMap<Claim, Vec<Node>> {
    let mut claims: BTreeMap<Claim, Vec<Node>> = BTreeMap::new();

    for node in tree.enabled() {
        pins_of(node)
            .into_iter()
            .for_each(|pin| claims.entry(pin).or_default().push(node));
    }
    claims
}

/// A sentence for each pin that is claimed twice, once at least by a node that `matters`.
pub fn conflicts(tree: &Tree, matters: impl Fn(Node) -> bool) -> Vec<String> {
    let mut pins: BTreeMap<(&str, String), Vec<String>> = BTreeMap::new();

    for ((controller, pin), users) in claims(tree) {
        // Fixed regulators can share their line.
        if users.len() > 1
            && users.iter().any(|&user| matters(user))
            && !users.iter().all(|user| user.is("regulator-fixed"))
        {
            let users: Vec<&str> = users.iter().map(|user| user.path).collect();

            pins.entry((controller, users.join(" and ")))
                .or_default()
                .push(pin);
        }
    }
    pins.iter()
        .map(|((controller, users), pins)| {
            format!(
                "pins claimed twice: {} of {controller}, by {users}",
                pins.join(", ")
            )
        })
        .collect()
}
