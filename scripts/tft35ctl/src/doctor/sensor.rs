// SPDX-License-Identifier: GPL-2.0

//! The touch screen.

use super::binding;
use super::findings::Findings;
use crate::node::{self, Node};
use crate::panel::numbers;
use crate::touch::{Touch, FLAGS, RESISTIVE};

/// How often the interrupt of one of our touch screens has fired, if there is one.
fn interrupts() -> Option<i64> {
    let list = node::entries("/sys/kernel/irq");
    let own = list.iter().find(|irq| {
        let name = node::text(irq.join("actions"));

        name.starts_with("AUO A035VL01") || name.starts_with("Four-wire")
    })?;

    Some(numbers(&node::text(own.join("per_cpu_count"))).iter().sum())
}

fn check_running(touch: &Touch, findings: &mut Findings) {
    let raw = touch.raw();
    let line = |start| raw.lines().find_map(|line| line.strip_prefix(start));

    if let Some(error) = line("cannot read: ") {
        findings.problem(
            format!("the touch chip does not answer: {error}"),
            "Check its supply, its address and the bus's pull-ups.",
        );
    } else if let Some(reason) = line("off: ") {
        findings.note(
            format!("the touch screen is not checked, since {reason}"),
            "",
        );
    } else if let Some(fault) = line("wiring: ").filter(|&wiring| wiring != "ok") {
        findings.problem(
            fault,
            "Compare the wires with the node's GPIOs and io-channels.",
        );
    } else if line("levels: ") == Some("0 0") {
        findings.problem(
            "the glass's ADC does not answer",
            "Check its supply, its address and the bus's pull-ups.",
        );
    } else {
        findings.fine("the touch screen answers");
    }
    if let Some(count) = line("dropped: ").filter(|&count| count != "0") {
        findings.note(
            format!("{count} measurements of the glass were too unsteady to use"),
            "A few at each press are normal. If the touch jumps, raise settling-time-us or touchscreen-average-samples.",
        );
    }
}

pub fn check(touch: Option<&Node>, panel: Option<&Node>, findings: &mut Findings) {
    let Some(node) = touch.filter(|node| node.disabled_by().is_none()) else {
        return findings.fine("the device tree enables none of our touch screens");
    };
    let is_resistive = node
        .strings("compatible")
        .iter()
        .any(|name| name == RESISTIVE);
    let Some(device) = binding::check(
        node,
        if is_resistive {
            RESISTIVE
        } else {
            "auo-a035vl01-ts"
        },
        findings,
    ) else {
        return;
    };

    if interrupts() == Some(0) {
        findings.note("the touch screen's interrupt has never fired", "If you have touched it while a program was reading it, remove interrupts from its node, so that it is polled.");
    }
    match Touch::open(&device) {
        Ok(touch) => check_running(&touch, findings),
        Err(e) => findings.problem(format!("{e:#}"), ""),
    }
    if is_resistive && !node.has("x-edge-readings") {
        findings.note(
            "the glass is not calibrated, so touches may be offset",
            "Run tft35ctl calibrate.",
        );
    }
    if panel
        .and_then(|panel| panel.cell("rotation"))
        .is_some_and(|angle| angle != 0)
        && FLAGS.iter().any(|flag| node.has(flag))
    {
        findings.note("the panel has a rotation, and the touch screen's axes are turned too", "A desktop turns each touch a second time. tft35ctl calibrate finds the right flags for one.");
    }
}
