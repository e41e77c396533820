// SPDX-License-Identifier: GPL-2.0

//! The rails, the backlight and the video of a panel that has bound.
//!
//! It reads the display's state from debugfs, since opening and closing the card can set a mode.

use super::findings::Findings;
use crate::node::{self, Node};
use crate::panel::{numbers, timing_words, Panel, Timing, DEBUGFS};

fn is_panel(connector: &str) -> bool {
    connector.contains("DPI-") || connector.contains("Unknown-")
}

/// The mode that is being sent to the panel, from the `state` of a DRM device.
fn sent_mode(state: &str) -> Option<Timing> {
    // Each object has a heading, and its fields are indented below that.
    let objects = state.replace("\n\t", "\t");
    let field =
        |object: &str, name| Some(object.split_once(name)?.1.split('\t').next()?.to_owned());
    let connector = objects
        .lines()
        .find(|line| line.starts_with("connector[") && is_panel(line))?;
    let heading = format!("]: {}\t", field(connector, "\tcrtc=")?);
    let crtc = objects.lines().find(|line| {
        line.starts_with("crtc[") && line.contains(&heading) && line.contains("\tactive=1")
    })?;
    // Each axis has the end of its picture, the start and the end of its sync, and its total.
    let [_, khz, h0, h1, h2, h3, v0, v1, v2, v3, ..] = numbers(&field(crtc, "\tmode: ")?)[..]
    else {
        return None;
    };

    Some([
        khz * 1000,
        h0,
        h1 - h0,
        h2 - h1,
        h3 - h2,
        v0,
        v1 - v0,
        v2 - v1,
        v3 - v2,
    ])
}

/// The rate of the clock of `host` that lies near `asked_hz`, from `clk_summary`.
///
/// A clock's line has three counts and then its rate. Further consumers follow on lines of their own.
fn real_hz(summary: &str, host: &str, asked_hz: i64) -> Option<i64> {
    let mut rate = 0;
    let own = summary.lines().filter_map(|line| {
        rate = numbers(line).get(3).copied().unwrap_or(rate);
        line.split_whitespace()
            .any(|word| word == host)
            .then_some(rate)
    });

    own.min_by_key(|hz| hz.abs_diff(asked_hz))
        .filter(|hz| (hz - asked_hz).abs() < asked_hz / 4)
}

/// The display controller's name as a device.
fn host(panel: &Node) -> Option<String> {
    let output = panel.find("endpoint")?.follow("remote-endpoint")?;
    let device = output.ancestors().find_map(|node| node.device())?;

    Some(node::name(&device).into())
}

fn check_mode(panel: &Panel, mut sent: Timing, findings: &mut Findings) {
    let offered = panel.timings();
    let is_offered = offered
        .iter()
        .any(|timing| timing[1..] == sent[1..] && timing[0] / 1000 == sent[0] / 1000);
    let summary = node::text(format!("{DEBUGFS}/clk/clk_summary"));

    match host(&panel.node).and_then(|host| real_hz(&summary, &host, sent[0])) {
        Some(hz) => sent[0] = hz,
        None => findings.note(
            "the real pixel clock cannot be seen, so it is taken to be the mode's",
            "",
        ),
    }
    let words = timing_words(&sent);
    // The panel counts from the syncs, by figures that it has from its first mode.
    let starts = |timing: &Timing| (timing[3] + timing[4], timing[7] + timing[8]);
    let is_shifted = panel.line("sync mode: ") != "de"
        && !is_offered
        && offered.first().map(starts) != Some(starts(&sent));

    if let Err(e) = panel.tune(&[&["try".into()], &words[..]].concat()) {
        findings.problem(
            format!("the display controller sends a mode that this panel cannot take: {e:#}"),
            if is_offered { "It cannot make the pixel clock. Write a panel-timing with a clock that it can make." } else { "Remove video= from the kernel's command line, or stop the program that has set the mode." },
        );
    } else if is_shifted {
        findings.problem(
            "the display controller has changed the porches, so the picture is shifted",
            "Use the sync mode \"de\", or write its figures in a panel-timing.",
        );
    } else {
        findings.fine(format!(
            "the mode is within the limits: {}",
            words.join(" ")
        ));
    }
    if !is_offered {
        findings.note(
            "the panel has not offered this mode",
            "video= on the kernel's command line, or a program, has made it up.",
        );
    }
}

fn check_video(panel: &Panel, findings: &mut Findings) {
    let connector = node::entries("/sys/class/drm")
        .into_iter()
        .find(|path| is_panel(node::name(path)));
    let Some(connector) = connector else {
        return findings.problem("no display controller has taken the panel", "Enable its node, load its driver, and see that its endpoint and the panel's name each other.");
    };
    let sent = node::entries(format!("{DEBUGFS}/dri"))
        .iter()
        .find_map(|card| sent_mode(&node::text(card.join("state"))));

    match sent {
        Some(sent) => check_mode(panel, sent, findings),
        None if node::text(connector.join("modes")).is_empty() => findings.problem(
            "the display controller has taken none of the panel's modes",
            "Write a panel-timing with a clock that it can make. If no program has asked it yet, try tft35ctl pattern.",
        ),
        None => findings.note("the display is off, so its mode is not checked", "Unblank the console, or run tft35ctl pattern in another terminal."),
    }
}

fn check_power(panel: &Panel, findings: &mut Findings) {
    let (state, rails) = (panel.line("state: "), panel.lines("rail "));
    let with = |word| {
        rails
            .iter()
            .filter(|rail| rail.contains(word))
            .cloned()
            .collect::<Vec<_>>()
            .join("; ")
    };

    match state.as_str() {
        "on" | "adopted" if !with("dead").is_empty() => findings.problem(format!("the panel is on, but a rail is not: {}", with("dead")), "Look for its other users in regulator/regulator_summary in debugfs."),
        "asleep" => findings.note("the rails stay on in this blank, on purpose", "The panel's power/autosuspend_delay_ms says for how long."),
        "off" if !with("held").is_empty() => findings.note(
            format!("the panel is off, but its rails stay on: {}", with("live")),
            "Another consumer holds the highest one. regulator/regulator_summary in debugfs names it.",
        ),
        _ => findings.fine(format!("the panel is {state}, and its rails agree")),
    }

    let backlight = panel.line("backlight: ");
    if backlight.contains("brightness 0 of") {
        findings.problem(
            format!("the backlight's brightness is 0: {backlight}"),
            "Raise it in /sys/class/backlight.",
        );
    } else if backlight == "none" {
        findings.note(
            "the panel names no backlight",
            "If the screen is black, name the light's node in the backlight property.",
        );
    } else {
        findings.fine(format!(
            "backlight: {backlight}. If the glass says otherwise, its polarity is wrong"
        ));
    }
}

pub fn check(panel: &Panel, findings: &mut Findings) {
    let delay = panel
        .node
        .device()
        .map(|device| node::text(device.join("power/autosuspend_delay_ms")));

    check_power(panel, findings);
    check_video(panel, findings);
    if delay.as_deref() == Some("0") {
        findings.note(
            "each blank and each mode set is a whole power cycle",
            "To make them quick, write a delay to the panel's power/autosuspend_delay_ms.",
        );
    }
    if panel.line("model: ") == "auo,a035qn01" && !panel.node.has("auo,black-time-ms") {
        findings.note(
            "this panel is black for over a second after each start",
            "With its serial port, auo,black-time-ms shortens that.",
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_real_clock_is_that_of_the_hosts_nearest_clock() {
        let summary = "core  1 1 0 250000000 0 0 50000 Y dpi core\n\
                       pix  1 1 0 31257631 0 0 50000 Y deviceless none\n\
                       \t dpi pixel\n\
                       other  1 1 0 27000000 0 0 50000 Y hdmi pixel\n";

        assert_eq!(real_hz(summary, "dpi", 27_000_000), Some(31_257_631));
        assert_eq!(real_hz(summary, "dpi", 6_400_000), None);
    }
}
