// SPDX-License-Identifier: GPL-2.0

//! Which lines, channels or chip selects a provider has, as far as its node says.

use crate::tree::Node;
use std::collections::BTreeSet;
use virtual_chips::verdict::Verdict;

/// The kernel counts a GPIO chip's lines in 16 bits. This also bounds the work for a damaged tree.
const MOST: u32 = 1 << 16;

#[derive(Clone, Copy)]
pub enum Kind {
    Line,
    Pwm,
    Adc,
    Select,
}

type Numbers = BTreeSet<u32>;

fn span(first: u32, count: u32) -> std::ops::Range<u32> {
    first..first.saturating_add(count).min(MOST)
}

fn lines(controller: Node) -> Option<Numbers> {
    // With other counts of cells, the first is a bank and the ranges have another form.
    controller.cell("#gpio-cells").filter(|&count| count == 2)?;

    let (count, ranges) = (controller.cell("ngpios"), controller.cells("gpio-ranges"));
    // A range of no pins stands for a group whose size only the driver knows.
    let are_known = !ranges.is_empty() && ranges.chunks_exact(4).all(|range| range[3] != 0);
    let mut lines: Numbers = if are_known {
        ranges
            .chunks_exact(4)
            .flat_map(|range| span(range[1], range[3]))
            .collect()
    } else {
        span(0, count?).collect()
    };

    lines.retain(|&line| count.is_none_or(|count| line < count));
    for range in controller.cells("gpio-reserved-ranges").chunks_exact(2) {
        lines.retain(|line| !span(range[0], range[1]).contains(line));
    }
    Some(lines)
}

fn channels(adc: Node) -> Option<Numbers> {
    // This driver always has eight channels, and takes only their settings from the children.
    if adc.is_any("ti,ads1015 ti,ads1115 ti,tla2024") {
        return Some((0..8).collect());
    }
    let children = adc.children().filter(|child| child.is_okay());
    let declared: Numbers = children.filter_map(|child| child.cell("reg")).collect();

    (!declared.is_empty()).then_some(declared)
}

/// The SPI core gives a bus at least as many selects as it has lines for.
fn selects(bus: Node, wanted: u32) -> Option<Numbers> {
    let lines = bus.specifiers("cs-gpios", "#gpio-cells").len() as u32;
    let count = bus.cell("num-cs").or(bus.cell("num-chipselects"));

    (count.is_some() || wanted < lines).then(|| span(0, lines.max(count.unwrap_or(0))).collect())
}

/// Writes the numbers as in `0..11, 14`.
fn runs(numbers: Numbers) -> String {
    let numbers = Vec::from_iter(numbers);
    let runs = numbers.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}..{last}"),
        _ => run[0].to_string(),
    });

    Vec::from_iter(runs).join(", ")
}

impl Kind {
    /// Judges the cells of a reference, which the words in `start` name.
    pub fn check(self, start: &str, provider: Node, cells: &[u32], verdict: &mut Verdict) {
        let Some(&number) = cells.first() else {
            return;
        };
        let (noun, known) = match self {
            Self::Line => ("line", lines(provider)),
            Self::Pwm => ("channel", None),
            Self::Adc => ("channel", channels(provider)),
            Self::Select => ("chip select", selects(provider, number)),
        };

        match known {
            Some(known) if known.contains(&number) => (),
            Some(known) => verdict.problems.push(format!(
                "{start} names {noun} {number} of {}, which has {}",
                provider.path,
                if known.is_empty() {
                    "none".into()
                } else {
                    format!("only {}", runs(known))
                }
            )),
            None => verdict.unchecked.push(format!(
                "{}: the tree does not say which {noun}s exist, so those in use are not judged",
                provider.described()
            )),
        }
    }
}
