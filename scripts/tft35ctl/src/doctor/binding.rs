// SPDX-License-Identifier: GPL-2.0

//! The steps from a node of the device tree to a bound driver.

use super::findings::Findings;
use crate::node::{self, Node};
use crate::panel::{numbers, COMPATIBLES, DEBUGFS};
use std::fs;
use std::path::{Path, PathBuf};

const OLDEST_LINUX: [i64; 2] = [6, 12];

pub fn release() -> String {
    node::text("/proc/sys/kernel/osrelease")
}

pub fn check_kernel(findings: &mut Findings) {
    let release = release();

    if numbers(&release.replace(['.', '-'], " "))[..] < OLDEST_LINUX[..] {
        findings.problem(
            format!("Linux {release} is too old"),
            "Install Linux 6.12 or later.",
        );
    } else {
        findings.fine(format!("Linux {release}"));
    }
}

/// Why the module of `driver` is not in the kernel, and the cure.
fn why_not_loaded(node: &Node, driver: &str, findings: &Findings) -> (String, String) {
    let first = node
        .strings("compatible")
        .into_iter()
        .next()
        .unwrap_or_default();
    let is_installed = node::text(format!("/lib/modules/{}/modules.dep", release()))
        .contains(&format!("{driver}.ko"));
    let module = format!("{}: ", driver.replace('-', "_"));
    let mismatch = [
        "version magic",
        "disagrees about",
        "Unknown symbol",
        "this_module section",
    ]
    .into_iter()
    .find_map(|part| findings.logged(&[&module, part]));

    if let Some(line) = mismatch {
        (
            format!("the module was built for another kernel ({line})"),
            "Build it again, against the running kernel's headers.".into(),
        )
    } else if !is_installed {
        (
            format!("the module {driver} is not installed for this kernel"),
            "Install it, and run depmod.".into(),
        )
    } else if driver == "panel-tft35" && node.has("reg") && !COMPATIBLES.contains(&first.as_str()) {
        (
            format!("SPI loads a module by the first compatible only, which is \"{first}\""),
            "Put the panel's own compatible first.".into(),
        )
    } else {
        (
            format!("the module {driver} is not loaded"),
            format!("Run modprobe {driver}."),
        )
    }
}

/// The device of `node`, or why `driver` does not have it and the cure.
fn find_device(
    node: &Node,
    driver: &str,
    findings: &Findings,
) -> Result<PathBuf, (String, String)> {
    let path = node.path();

    if let Some(disabled) = node.disabled_by() {
        return Err((
            format!("{} is disabled", disabled.path()),
            "Give it status = \"okay\".".into(),
        ));
    }
    let Some(device) = node.device() else {
        return Err(match findings.logged(&["unsupported mode"]) {
            Some(line) => (
                format!("the SPI host lacks a mode that {path} asks for ({line})"),
                "Remove spi-3wire and the other spi- flags from the node.".into(),
            ),
            None => (
                format!("{path} has no device, so its bus has no driver"),
                "Load the driver of the SPI or I2C controller above it.".into(),
            ),
        });
    };
    let is_loaded = node::entries("/sys/bus")
        .iter()
        .any(|bus| bus.join("drivers").join(driver).exists());
    let deferred = node::text(format!("{DEBUGFS}/devices_deferred"));
    let wait = deferred.lines().find_map(|line| {
        line.strip_prefix(node::name(&device))
            .filter(|rest| rest.is_empty() || rest.starts_with('\t'))
    });

    Err(match (node::driver(&device), wait) {
        (Some(own), _) if own == driver => return Ok(device),
        (Some(other), _) => (
            format!("{other} has taken {path}, and keeps no power order"),
            "Remove \"panel-dpi\" or the other fallback from its compatible.".into(),
        ),
        _ if !is_loaded => why_not_loaded(node, driver, findings),
        (None, Some(reason)) => (
            format!("{path} waits for another device: {}", reason.trim()),
            "Enable that device's node, and load its driver.".into(),
        ),
        (None, None) => (
            format!("{driver} has refused {path}, or has been unbound"),
            "Mend what it has logged, and boot again.".into(),
        ),
    })
}

/// Returns the device of `node`, if `driver` has bound to it.
pub fn check(node: &Node, driver: &str, findings: &mut Findings) -> Option<PathBuf> {
    let device = find_device(node, driver, findings);

    findings.quote(driver);
    match &device {
        Ok(_) => findings.fine(format!("{driver} has bound to {}", node.path())),
        Err((seen, cure)) => findings.problem(seen, cure),
    }
    if device.is_err() && driver == "panel-tft35" && Path::new("/sys/module/vc4").exists() {
        findings.note("vc4 waits for the panel, so HDMI stays dark too", "");
    }
    device.ok()
}

/// Names each process that keeps a module from being unloaded.
pub fn check_open_files(findings: &mut Findings) {
    for process in node::entries("/proc") {
        for file in node::entries(process.join("fd"))
            .iter()
            .flat_map(fs::read_link)
        {
            let folder = file
                .strip_prefix(DEBUGFS)
                .unwrap_or(Path::new(""))
                .to_string_lossy();

            if ["panel-tft35.", "auo-a035vl01-ts.", "resistive-4wire-touch."]
                .iter()
                .any(|ours| folder.starts_with(ours))
            {
                findings.note(
                    format!(
                        "process {} has {} open, so rmmod finds the module in use",
                        node::name(&process),
                        file.display()
                    ),
                    "End that process.",
                );
            }
        }
    }
}
