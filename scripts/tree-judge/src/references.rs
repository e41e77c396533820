// SPDX-License-Identifier: GPL-2.0

//! Follows every reference of a real board's parts, before a stand-in hides what it leads to.

mod numbers;

use crate::claims;
use crate::tree::Node;
use numbers::Kind;
use virtual_chips::verdict::Verdict;

/// What one node takes from another.
struct Reference<'a> {
    /// The property, as a message names it.
    name: &'a str,
    provider: Node<'a>,
    /// The line, channel or chip select that it takes, if the provider has several.
    number: Option<(Kind, Vec<u32>)>,
}

/// The references in one property, or `None` if it should lead to a provider and does not.
fn in_property<'a>(node: Node<'a>, name: &'a str) -> Option<Vec<Reference<'a>>> {
    let reference = |provider, number| Reference {
        name,
        provider,
        number,
    };
    let (kind, count) = match name {
        "pwms" => (Kind::Pwm, "#pwm-cells"),
        "io-channels" => (Kind::Adc, "#io-channel-cells"),
        _ if claims::is_gpio(name) => (Kind::Line, "#gpio-cells"),
        _ if name == "backlight" || name.ends_with("-supply") => {
            return Some(vec![reference(node.follow(name)?, None)]);
        }
        _ => return Some(Vec::new()),
    };
    let (entries, is_whole) = node.parse_specifiers(name, count);
    let numbered = |(provider, cells)| reference(provider, Some((kind, cells)));

    is_whole.then(|| entries.into_iter().map(numbered).collect())
}

/// The pin controllers of a node, and the pins of those that number them as their GPIO lines.
fn in_pin_groups(node: Node) -> impl Iterator<Item = Reference> {
    claims::groups(node).flat_map(|group| {
        let reference = move |name, number| Reference {
            name,
            provider: group.device(),
            number,
        };
        let pins = group.cells("brcm,pins").into_iter();

        pins.map(move |pin| reference("brcm,pins", Some((Kind::Line, vec![pin, 0]))))
            .chain([reference("its pin state", None)])
    })
}

/// The bus that our own part sits on, and its interrupt.
fn of_own_part(node: Node) -> impl Iterator<Item = Reference> {
    let bus = node
        .parent()
        .filter(|_| node.has("reg"))
        .map(|provider| Reference {
            name: "reg",
            provider,
            // Only the panels sit on SPI.
            number: (!node.is("auo,a035vl01-touch")).then(|| (Kind::Select, node.cells("reg"))),
        });
    let interrupt = node.interrupt().map(|(provider, cells)| Reference {
        name: "its interrupt",
        provider,
        number: provider
            .has("gpio-controller")
            .then_some((Kind::Line, cells)),
    });

    bus.into_iter().chain(interrupt)
}

struct Walk<'a, 'v> {
    /// Every node that has been reached, in order.
    nodes: Vec<Node<'a>>,
    /// The nodes that have had their problem, so that one fault makes one line.
    faulty: Vec<Node<'a>>,
    verdict: &'v mut Verdict,
}

impl<'a> Walk<'a, '_> {
    /// A device only exists once the drivers of the nodes above it have probed.
    fn reach(&mut self, node: Node<'a>) {
        // The children of a simple bus are made whether or not it has a driver.
        let matters = |above: &Node| {
            !above.path.is_empty() && (*above == node.device() || !above.is("simple-bus"))
        };

        for node in node.ancestors().filter(matters) {
            if !self.nodes.contains(&node) {
                self.nodes.push(node);
            }
        }
    }

    fn follow(
        &mut self,
        user: Node,
        Reference {
            name,
            provider,
            number,
        }: Reference<'a>,
    ) {
        let (start, device) = (format!("{}: {name}", user.path), provider.device());
        let is_bare = !device.has("compatible")
            || device.path.is_empty()
            || device.strings("compatible") == ["simple-bus"];
        let fault = match provider.ancestors().filter(|node| !node.is_okay()).last() {
            Some(off) => Some((off, "is disabled")),
            None => is_bare.then_some((provider, "has no compatible")),
        };

        if let Some((node, what)) = fault {
            if !self.faulty.contains(&node) {
                self.faulty.push(node);
                self.verdict
                    .problems
                    .push(format!("{start} needs {}, which {what}", node.path));
            }
            return;
        }
        if let Some((kind, cells)) = number {
            kind.check(&start, provider, &cells, self.verdict);
        }
        self.reach(provider);
    }
}

/// Judges what our own parts and the display host refer to, and what that refers to in turn.
///
/// Returns the nodes that need one of the kernel's drivers.
pub fn check<'a>(own: &[Node<'a>], host: Option<Node<'a>>, verdict: &mut Verdict) -> Vec<Node<'a>> {
    let mut walk = Walk {
        nodes: own.to_vec(),
        faulty: Vec::new(),
        verdict,
    };

    // A host that is disabled has had a problem of its own, which says more.
    for &node in own
        .iter()
        .chain(host.iter().filter(|host| host.is_enabled()))
    {
        walk.reach(node);
    }
    for index in 0.. {
        let Some(&node) = walk.nodes.get(index) else {
            break;
        };
        let mut references = Vec::new();

        for name in node.names() {
            match in_property(node, name) {
                Some(more) => references.extend(more),
                None => walk.verdict.problems.push(format!(
                    "{}: {name} leads to no provider, or has too few cells for it",
                    node.path
                )),
            }
        }
        references.extend(in_pin_groups(node));
        references.extend(of_own_part(node).filter(|_| index < own.len()));
        for reference in references {
            walk.follow(node, reference);
        }
    }
    walk.nodes.split_off(own.len())
}
