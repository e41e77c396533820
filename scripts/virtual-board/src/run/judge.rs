// SPDX-License-Identifier: GPL-2.0

//! Turns what a boot has left into its verdict and its files.

use crate::board::Board;
use crate::options::Options;
use anyhow::{Context, Result};
use serde_json::json;
use std::fs;
use virtual_chips::verdict::Verdict;

/// How the kernel's complaints begin.
const SPLATS: [&str; 9] = [
    "WARNING:",
    "BUG:",
    "Oops",
    "Division by zero",
    "Internal error",
    "Kernel panic",
    "panicked at",
    "INFO: task",
    "nobody cared",
];

/// How the messages of our drivers begin.
const DRIVERS: [&str; 3] = ["panel-tft35 ", "auo-a035vl01-ts ", "resistive-4wire-touch "];

/// What the guest's init logs once the drivers have had their chance, and before the script.
const SCRIPT_BEGINS: &str = "board: the script begins";
const NOT_BOUND: &str = "board: the panel has not bound";
const TOUCH_NOT_BOUND: &str = "board: the touch screen has not bound";

/// What makes the SPI core ask for each bit of its mode.
const MODE_BITS: [(u32, &str); 3] = [
    (0x4, "spi-cs-high"),
    (0x8, "spi-lsb-first"),
    (0x10, "spi-3wire"),
];

/// A line of the kernel's log, without its time.
fn message_of(line: &str) -> Option<&str> {
    Some(line.split_once("] ")?.1.trim_end())
}

/// Quotes the SPI core if it has refused a device's mode. No driver is then ever tried.
fn refusal_of_mode(message: &str) -> Option<String> {
    let bits = u32::from_str_radix(message.split_once("unsupported mode bits ")?.1, 16).ok()?;
    let names: Vec<&str> = MODE_BITS
        .iter()
        .filter(|(bit, _)| bits & bit != 0)
        .map(|mode| mode.1)
        .collect();

    Some(if names.is_empty() {
        format!("the SPI core says \"{message}\": the host lacks the panel's mode")
    } else {
        format!("the SPI core says \"{message}\": the host lacks {}, so remove it from the node; the panel does not need it", names.join(" and "))
    })
}

/// What our drivers have said, each thing once, and why the panel has not bound if it has not.
fn quote_kernel(console: &str, verdict: &mut Verdict) {
    let messages = console.lines().filter_map(message_of);
    let is_ours = |message: &&str| DRIVERS.iter().any(|name| message.starts_with(name));
    let mut quoted: Vec<&str> = Vec::new();

    if let Some(deferred) = messages
        .clone()
        .find_map(|message| message.strip_prefix(NOT_BOUND))
    {
        quoted.extend(
            messages
                .clone()
                .take_while(|&message| message != SCRIPT_BEGINS)
                .filter(|message| message.starts_with(DRIVERS[0])),
        );

        let refusal = messages.clone().find_map(refusal_of_mode);
        let reasons: Vec<&str> = quoted
            .iter()
            .copied()
            .chain(refusal.as_deref())
            .chain([deferred.trim_matches([':', ' '])])
            .filter(|reason| !reason.is_empty())
            .collect();
        let reasons = if reasons.is_empty() {
            "no driver has taken its node; see its compatible and its status".into()
        } else {
            reasons.join("\n  ")
        };

        verdict
            .warnings
            .push(format!("the panel has not bound:\n  {reasons}"));
    }
    verdict.warnings.extend(
        messages
            .clone()
            .filter(|message| message.starts_with(TOUCH_NOT_BOUND))
            .map(|message| message.replace("board: ", "")),
    );
    // What the driver says of a stand-in is not true of the real board's SPI host.
    let has_stand_in = (verdict.unchecked.iter()).any(|line| line.contains("spi-gpio stands in"));

    for message in messages.filter(is_ours) {
        if !(quoted.contains(&message) || has_stand_in && message.contains("spi-gpio")) {
            quoted.push(message);
            verdict.warnings.push(format!("kernel: {message}"));
        }
    }
}

/// Says so if the regulator core has cut unused rails, 30 s after boot, before the drivers were ready.
fn early_clean_up(console: &str) -> Option<String> {
    let cut: Vec<&str> = console
        .lines()
        .take_while(|line| !line.contains(SCRIPT_BEGINS))
        .filter_map(|line| message_of(line)?.strip_suffix(": disabling"))
        .collect();

    (!cut.is_empty()).then(|| {
        format!(
            "this PC took over 30 s to load the drivers, so the regulator core turned off {} as \
             unused; that can break rules through no fault of the tree, so run again with less \
             load, or with --append regulator_ignore_unused",
            cut.join(", ")
        )
    })
}

pub fn judge(
    options: &Options,
    board: &mut Board,
    ended: bool,
    mut verdict: Verdict,
) -> Result<Verdict> {
    let console =
        String::from_utf8_lossy(&fs::read(options.board.out.join("console.log"))?).into_owned();
    // The kernel says this of every overlay that adds a property to an existing node.
    let splats: Vec<&str> = console
        .lines()
        .filter(|line| {
            SPLATS.iter().any(|splat| line.contains(splat))
                && !line.contains("OF: overlay: WARNING")
        })
        .collect();
    let problems = &mut verdict.problems;

    if ended {
        board
            .chips
            .panels
            .iter_mut()
            .for_each(|panel| panel.chip.finish(&mut board.log));
    } else {
        problems.push(format!(
            "the guest was stopped after {} s; see console.log, or raise --timeout",
            options.timeout
        ));
    }
    match board.script_status {
        Some(0) => (),
        Some(status) => problems.push(format!("the script exited with {status}; see script.log")),
        // The script has shut the guest down.
        None if console.contains("] reboot: ") => (),
        None => problems.push("the script did not finish".into()),
    }
    problems.extend(splats.iter().map(|line| format!("kernel: {line}")));
    problems.extend(
        console
            .lines()
            .filter(|line| line.contains("not ok "))
            .map(|line| format!("KUnit: {line}")),
    );
    quote_kernel(&console, &mut verdict);
    match early_clean_up(&console) {
        Some(cause) if board.log.violations.is_empty() => verdict.unchecked.push(cause),
        Some(cause) => {
            verdict.inconclusive = verdict.problems.is_empty();
            verdict.problems.insert(0, cause);
        }
        None => (),
    }

    board
        .waveform
        .finish(board.log.now)
        .context("cannot write pins.vcd")?;
    board.diagram.save(&board.log, &options.board.out)?;

    let report = json!({
        "panel": board.panel().sheet.name(),
        "script_status": board.script_status,
        "touch": board.status().remove("touch"),
        "timed_out": !ended,
        "splats": splats,
        "commands": board.panel().registers.commands,
    });
    verdict.report(&board.log, report, &options.board.out)?;
    Ok(verdict)
}
