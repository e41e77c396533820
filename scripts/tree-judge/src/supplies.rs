// SPDX-License-Identifier: GPL-2.0

//! Follows a supply through the regulators that feed it.

use crate::tree::Node;

/// Ends a loop of supplies.
const MOST_REGULATORS: usize = 16;

/// Whether anything can turn this regulator's output off while it has its input.
pub fn has_switch(regulator: Node) -> bool {
    if regulator.is("regulator-gpio") {
        return regulator.gpio("enable-gpios").is_some();
    }
    regulator.gpio("gpios").is_some() || !regulator.is("regulator-fixed")
}

/// A regulator and those that feed it, up to one that the kernel keeps on.
///
/// It ignores `regulator-always-on` where there is no switch, and the output then follows the input.
pub fn chain(regulator: Option<Node>) -> impl Iterator<Item = Node> {
    std::iter::successors(regulator, |regulator| regulator.follow("vin-supply"))
        .take(MOST_REGULATORS)
        .take_while(|regulator| !(has_switch(*regulator) && regulator.has("regulator-always-on")))
}

/// Whether something can take the regulator's output away, be it on a line of the board or not.
pub fn can_be_off(regulator: Node) -> bool {
    chain(Some(regulator)).any(has_switch)
}
