// SPDX-License-Identifier: GPL-2.0

//! `tft35ctl doctor`: follows the chain from the kernel to the touch screen, and names what is wrong.

mod binding;
mod findings;
mod picture;
mod report;
mod sensor;

use crate::node::Node;
use crate::panel::{self, require_debugfs, Panel};
use crate::touch;
use anyhow::Result;
use findings::Findings;
use std::path::Path;

/// Returns whether nothing is wrong.
pub fn run(report: Option<&Path>) -> Result<bool> {
    let mut findings = Findings::new();
    let panel = Node::compatible(&panel::COMPATIBLES).into_iter().next();

    binding::check_kernel(&mut findings);
    if let Err(e) = require_debugfs() {
        findings.problem(e, "Without it, the panel's state cannot be checked.");
    }
    match &panel {
        Some(node) => {
            let device = binding::check(node, "panel-tft35", &mut findings);

            if let Some(panel) = device.as_deref().and_then(Panel::of) {
                picture::check(&panel, &mut findings);
            }
        }
        None => findings.problem(
            "the device tree has none of our panels",
            "Apply the panel's overlay, and see in the boot loader's log that it was applied.",
        ),
    }
    sensor::check(
        Node::compatible(&touch::COMPATIBLES).first(),
        panel.as_ref(),
        &mut findings,
    );
    binding::check_open_files(&mut findings);

    print!("{findings}");
    if let Some(path) = report {
        report::write(path, &findings)?;
    }
    Ok(findings.is_healthy())
}
