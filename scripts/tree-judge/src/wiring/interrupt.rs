// SPDX-License-Identifier: GPL-2.0

//! Finds a touch interrupt that can never fire. No driver can tell that from an untouched glass.

use super::net::Wire;
use crate::carry::is_touch;
use crate::lines::{ELECTRODES, FIRST_ELECTRODE, TOUCH_INTERRUPT};
use crate::tree::{Node, Tree};
use virtual_chips::verdict::Verdict;

/// The line of the resistor that lifts X+, and with it the interrupt.
const PULL_UP: usize = FIRST_ELECTRODE + ELECTRODES.len();

/// The controller on which a node's interrupt starts, and the cells that it has there.
fn source(node: Node) -> Option<(Node, Vec<u32>)> {
    let (controller, cells) = node.interrupt()?;

    // This one only passes a line on.
    if Some(controller) == node.tree.labelled("lazy_irq") {
        return controller.interrupt().or(Some((controller, cells)));
    }
    Some((controller, cells))
}

/// What keeps a touch from raising the interrupt that `touch` names.
fn fault(touch: Node) -> Option<String> {
    let (controller, cells) = source(touch)?;
    let advice =
        format!("write <&gpio {TOUCH_INTERRUPT} ...>, or remove it so that the driver polls");

    if !controller.is("virtio,device29") {
        let path = controller.path;

        return Some(format!(
            "is on {path}, which the touch screen does not drive; {advice}"
        ));
    }
    let line = *cells.first()? as usize;
    let line_of = |name: &str| Some(Wire::of(touch, &format!("{name}-gpios"))?.line);

    // The driver sees this for itself, says so, and polls.
    if ELECTRODES
        .iter()
        .chain(&["pullup"])
        .any(|name| line_of(name) == Some(line))
    {
        return None;
    }
    if line != TOUCH_INTERRUPT {
        return Some(format!(
            "is on line {line}, which the touch screen does not drive; {advice}"
        ));
    }
    line_of("pullup")
        .filter(|&line| line != PULL_UP)
        .map(|line| {
            format!("has its pull-up on line {PULL_UP}, but pullup-gpios names line {line}")
        })
}

pub fn warn_if_dead(tree: &Tree, verdict: &mut Verdict) {
    let screens = tree.enabled().filter(|&node| is_touch(node));

    verdict.warnings.extend(screens.filter_map(|touch| {
        Some(format!(
            "{} will miss touches: its interrupt {}",
            touch.path,
            fault(touch)?
        ))
    }));
}
