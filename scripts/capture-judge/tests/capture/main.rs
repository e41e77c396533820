// SPDX-License-Identifier: GPL-2.0

//! `scripts/board check`, on captures that are made here. `TFT35_SEED` picks other random ones.

#[path = "../../../tree-judge/tests/common/mod.rs"]
mod common;
mod doubt;
mod excursions;
mod formats;
mod layouts;
mod limits;
mod random;
mod tables;
mod volts;
mod waveform;

use capture_judge::{check, Options};
use clap::Parser;
use serde_json::{json, Value};
use std::fs;
use std::path::Path;
use virtual_chips::verdict::Verdict;
use waveform::{Capture, COMMANDS, GOOD};

/// Each is a change to `GOOD`, and the rule that it breaks.
const FAULTS: [(&str, &str, &str); 10] = [
    ("+vddio 50 +vdd", "+vdd 50 +vddio", "rail-order"),
    ("5100", "5000", "reset-hold"),
    ("+reset 120100", "+reset 61000", "reset-recovery"),
    (":011 120100", ":011 110000", "command-wait"),
    (" :168", "", "framing"),
    (":029 50 +backlight", "+backlight 50 :029", "backlight"),
    (" :010", "", "sleep-order"),
    ("70100", "69000", "sleep-wait"),
    ("-vdd 1100", "-vdd 900", "rail-wait"),
    ("5100", "5100 :029", "serial-unpowered"),
];

/// `GOOD`, with the fault that breaks `rule`.
fn breaking(rule: &str) -> String {
    let (from, to, _) = FAULTS.iter().find(|fault| fault.2 == rule).unwrap();

    GOOD.replacen(from, to, 1)
}

struct Checked {
    verdict: Verdict,
    listing: String,
    report: Value,
    diagram: String,
}

impl Checked {
    /// Each of them once.
    fn broken_rules(&self) -> Vec<&str> {
        let violations = self.report["violations"].as_array().unwrap().iter();
        let mut rules: Vec<_> = violations
            .map(|violation| violation["rule"].as_str().unwrap())
            .collect();

        rules.sort();
        rules.dedup();
        rules
    }

    fn warns_of(&self, text: &str) -> bool {
        self.verdict.warnings.concat().contains(text)
    }

    /// Requires that this rule is broken, and no other.
    #[track_caller]
    fn breaks(&self, rule: &str) {
        assert_eq!(self.broken_rules(), [rule]);
    }

    fn is_unchecked(&self, rule: &str, reason: &str) -> bool {
        self.verdict
            .unchecked
            .iter()
            .any(|line| line.contains(rule) && line.contains(reason))
    }

    /// Requires the exit status, and each of `texts` in a problem, a warning or the last line.
    #[track_caller]
    fn says(&self, status: u8, texts: &[&str]) -> &Self {
        let verdict = &self.verdict;
        let all = [
            verdict.problems.join("\n"),
            verdict.warnings.join("\n"),
            verdict.summary(),
        ]
        .join("\n");

        assert_eq!(
            (verdict.exit_status(), &self.report["passed"]),
            (status, &json!(status == 0)),
            "{all}"
        );
        for text in texts {
            assert!(all.contains(text), "no \"{text}\" in:\n{all}");
        }
        self
    }
}

/// The panel is an A035VL01, unless `more` names one.
fn check_file(path: &Path, more: &str) -> Result<Checked, String> {
    let panel = if more.contains("--panel") {
        ""
    } else {
        "--panel a035vl01"
    };
    let words = panel.split_whitespace().chain(more.split_whitespace());
    let options =
        Options::try_parse_from(["check", path.to_str().unwrap()].into_iter().chain(words))
            .map_err(|e| e.to_string())?;
    let mut listing = Vec::new();
    let verdict = check(&options, &mut listing).map_err(|e| format!("{e:#}"))?;
    let read = |name| fs::read_to_string(options.out().join(name)).unwrap();

    Ok(Checked {
        verdict,
        listing: String::from_utf8(listing).unwrap(),
        report: serde_json::from_str(&read("report.json")).unwrap(),
        diagram: read("timing.svg"),
    })
}

/// The file's name never says what it holds.
fn check_bytes(bytes: impl AsRef<[u8]>, more: &str) -> Result<Checked, String> {
    let dir = tempfile::tempdir().unwrap();

    fs::write(dir.path().join("capture.sr"), bytes).unwrap();
    check_file(&dir.path().join("capture.sr"), more)
}

#[track_caller]
fn judge(bytes: impl AsRef<[u8]>, more: &str) -> Checked {
    check_bytes(bytes, more).unwrap()
}

#[track_caller]
fn is_refused(bytes: impl AsRef<[u8]>, more: &str, parts: &[&str]) {
    let error = check_bytes(bytes, more).err().unwrap_or_default();

    assert!(
        parts.iter().all(|part| error.contains(part)),
        "{parts:?}: {error}"
    );
}

#[track_caller]
fn check_vcd(capture: &Capture, more: &str) -> Checked {
    judge(capture.vcd(), more)
}

#[test]
fn commands_and_waits_are_listed() {
    let checked = check_vcd(&Capture::of(GOOD), "");
    let line = checked
        .listing
        .lines()
        .find(|line| line.ends_with("of reset with power"))
        .unwrap();

    assert_eq!(checked.report["commands"], json!(COMMANDS));
    assert!(checked.report["passed"] == true && checked.report["format"] == 1);
    assert_eq!(
        line.split_whitespace().take(3).collect::<Vec<_>>(),
        ["5.100ms", "5.05ms", "1"]
    );
    assert!(
        checked.listing.contains("c5 80 68") && checked.is_unchecked("video-timing", "not read")
    );
    assert!(checked.diagram.contains("c5 11") && !checked.diagram.contains("stroke-dasharray"));
}

#[test]
fn the_last_line_says_what_was_judged() {
    let whole = Capture::of(GOOD);

    check_vcd(&whole, "").says(0, &[". Judged: power-up order, power-down order, reset, 6 commands, backlight. Not judged: voltages, rise time, video, touch"]);
    check_vcd(&whole.window(0, 300_000_000).pick(&[0, 1, 4, 5, 6]), "").says(0, &[". Judged: power-up order, 3 commands. Not judged: power-down order, voltages, rise time, reset, backlight, video"]);
}

#[test]
fn the_usual_names_need_no_map() {
    let mut capture = Capture::of(&breaking("reset-recovery"));

    for names in [
        "VDDIO VDD nRST BL CS# SCLK MOSI",
        "IOVCC VCI RESX LED_EN CSX SCL SDI",
        "vddio_en vdd-en /RESET lcd_bl SPI0_CE0_N spi_clk spi0.mosi",
        "Vio Vcc LCD_RST_N BL_EN ~SS Clock COPI",
    ] {
        capture.names = names.split(' ').map(String::from).collect();
        let checked = check_vcd(&capture, "");

        assert_eq!(checked.broken_rules(), ["reset-recovery"], "{names}");
        assert!(
            !checked.is_unchecked("", "no channel has")
                && checked.report["commands"] == json!(COMMANDS),
            "{names}"
        );
    }

    let mut rivals = Capture::of(GOOD)
        .with_clock(50_000_000)
        .with_clock(70_000_000);
    rivals
        .names
        .splice(5.., ["SCLK", "sda", "SCL", "LCD_CLK"].map(String::from));
    check_vcd(&rivals, "").says(
        0,
        &["SCLK and SCL could both be sck", "not used: SCL, LCD_CLK"],
    );
    check_vcd(&rivals, "--channel sck=scl").says(1, &["not used: SCLK, LCD_CLK"]);
}

#[test]
fn a_channels_name_stays_text() {
    let mut capture = Capture::of(GOOD);

    capture.names[2] = "<script>alert(1)</script>&\u{1b}".into();
    let checked = judge(
        layouts::LAYOUTS[0].write(&capture),
        "--channel reset=<script>alert(1)</script>&",
    );

    assert!(checked
        .diagram
        .contains("&lt;script&gt;alert(1)&lt;/script&gt;&amp;"));
    assert!(
        !checked.diagram.contains("<script")
            && !(checked.diagram + &checked.listing).contains('\u{1b}')
    );
}
