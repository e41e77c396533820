// SPDX-License-Identifier: GPL-2.0

//! `scripts/board check`, on captures that are made here. `TFT35_SEED` picks other random ones.

mod common;

use clap::Parser;
use fastrand::Rng;
use std::fmt::Write as _;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;
use virtual_board::capture::{check, Options};
use virtual_board::tool::execute;
use virtual_board::verdict::Verdict;

const PINS: [&str; 7] = ["vddio", "vdd", "reset", "backlight", "cs", "sck", "sda"];
const IDLE: [bool; 7] = [false, false, false, false, true, true, false];

/// An A035VL01's start and stop, with a little to spare: edges, waits in microseconds, and words.
const GOOD: &str =
    "100 +vddio 50 +vdd 5100 +reset 120100 :001 120100 :0c5 :180 :168 :011 120100 :029 50 \
                    +backlight 9000 -backlight 50 :028 :010 70100 -reset 1100 -vdd 1100 -vddio 100";
const COMMANDS: [&str; 6] = ["01", "c5 80 68", "11", "29", "28", "10"];

/// Each edge: its time in microseconds, its pin and its level.
fn edges(waveform: &str) -> Vec<(u64, usize, bool)> {
    let (mut now, mut edges) = (0, Vec::new());
    let pin = |name: &str| PINS.iter().position(|&pin| pin == name).unwrap();

    for word in waveform.split_whitespace() {
        if let Ok(wait) = word.trim_start_matches('+').parse::<u64>() {
            now += wait;
        } else if let Some(hex) = word.strip_prefix(':') {
            let bit = |bit: u32| {
                [
                    ("sck", false),
                    (
                        "sda",
                        (u32::from_str_radix(hex, 16).unwrap() >> bit) & 1 == 1,
                    ),
                    ("sck", true),
                ]
            };

            for (name, level) in [("cs", false)]
                .into_iter()
                .chain((0..9).rev().flat_map(bit))
                .chain([("cs", true)])
            {
                now += 4;
                edges.push((now, pin(name), level));
            }
        } else {
            edges.push((now, pin(&word[1..]), word.starts_with('+')));
        }
    }
    edges
}

/// What an analyser has recorded, and how it is written down.
struct Capture {
    edges: Vec<(u64, usize, bool)>,
    pins: Vec<usize>,
    names: Vec<String>,
    window: (u64, u64),
    scale: (&'static str, u64),
}

impl Capture {
    fn of(waveform: &str) -> Self {
        Self {
            edges: edges(waveform),
            pins: (0..7).collect(),
            names: PINS.map(String::from).into(),
            window: (0, u64::MAX),
            scale: ("1 us", 1),
        }
    }

    fn vcd(&self) -> String {
        let mut text = format!("$timescale {} $end\n$scope module top $end\n", self.scale.0);
        let code = |pin: usize| char::from(b'!' + pin as u8);

        self.pins.iter().for_each(|&pin| {
            writeln!(text, "$var wire 1 {} {} $end", code(pin), self.names[pin]).unwrap()
        });
        text += "$upscope $end\n$enddefinitions $end\n#0";
        for &pin in &self.pins {
            let before = self
                .edges
                .iter()
                .rfind(|edge| edge.1 == pin && edge.0 <= self.window.0);

            write!(
                text,
                " {}{}",
                u8::from(before.map_or(IDLE[pin], |edge| edge.2)),
                code(pin)
            )
            .unwrap();
        }
        for &(time, pin, level) in self.edges.iter().filter(|edge| {
            self.pins.contains(&edge.1) && edge.0 > self.window.0 && edge.0 <= self.window.1
        }) {
            write!(
                text,
                "\n#{} {}{}",
                (time - self.window.0) * self.scale.1,
                u8::from(level),
                code(pin)
            )
            .unwrap();
        }
        text + "\n"
    }
}

struct Checked {
    verdict: Verdict,
    listing: String,
    report: serde_json::Value,
    diagram: String,
}

impl Checked {
    fn broken_rules(&self) -> Vec<&str> {
        self.report["violations"]
            .as_array()
            .unwrap()
            .iter()
            .map(|violation| violation["rule"].as_str().unwrap())
            .collect()
    }

    fn is_unchecked(&self, rule: &str, reason: &str) -> bool {
        self.verdict
            .unchecked
            .iter()
            .any(|line| line.contains(rule) && line.contains(reason))
    }
}

fn check_file(path: &Path, more: &str) -> Result<Checked, String> {
    let options = Options::parse_from(
        ["check", "--panel", "a035vl01", path.to_str().unwrap()]
            .into_iter()
            .chain(more.split_whitespace()),
    );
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

fn check_bytes(name: &str, bytes: impl AsRef<[u8]>, more: &str) -> Result<Checked, String> {
    let dir = tempfile::tempdir().unwrap();

    fs::write(dir.path().join(name), bytes).unwrap();
    check_file(&dir.path().join(name), more)
}

fn check_vcd(capture: &Capture, more: &str) -> Checked {
    check_bytes("capture.vcd", capture.vcd(), more).unwrap()
}

#[test]
fn commands_and_waits_are_listed() {
    let checked = check_vcd(&Capture::of(GOOD), "");
    let line = checked
        .listing
        .lines()
        .find(|line| line.ends_with("of reset with power"))
        .unwrap();

    assert_eq!(checked.report["commands"], serde_json::json!(COMMANDS));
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

/// Each is a change to `GOOD`, and the rule that it breaks.
const FAULTS: [(&str, &str, &str); 9] = [
    ("+vddio 50 +vdd", "+vdd 50 +vddio", "rail-order"),
    ("5100", "5000", "reset-hold"),
    ("+reset 120100", "+reset 119000", "reset-recovery"),
    (":011 120100", ":011 119000", "command-wait"),
    (" :168", "", "framing"),
    (":029 50 +backlight", "+backlight 50 :029", "backlight"),
    (" :010", "", "sleep-order"),
    ("70100", "69000", "sleep-wait"),
    ("-vdd 1100", "-vdd 900", "rail-wait"),
];

#[test]
fn the_verdict_depends_on_neither_time_scale_nor_names_nor_polarity() {
    let mut random = Rng::with_seed(common::seed());

    for (from, to, rule) in [("", "", "")].into_iter().chain(FAULTS).cycle().take(100) {
        let mut capture = Capture::of(&GOOD.replacen(from, to, 1));
        let (moved, inverted) = (random.usize(..4), random.bool());

        capture.scale = random
            .choice([
                ("1 us", 1),
                ("100ns", 10),
                ("10 ns", 100),
                ("100 ps", 10_000),
                ("1 fs", 1_000_000_000),
            ])
            .unwrap();
        random.shuffle(&mut capture.pins);
        capture.names[moved] = "Channel 7".into();
        capture.names[4] = "CS".into();

        let mut text = capture.vcd();
        if inverted {
            let code = char::from(b'!' + moved as u8);
            text = text
                .replace(&format!(" 0{code}"), " @")
                .replace(&format!(" 1{code}"), &format!(" 0{code}"))
                .replace(" @", &format!(" 1{code}"));
        }
        let mapping = format!(
            "--channel {}={}channel7",
            PINS[moved],
            if inverted { "!" } else { "" }
        );
        let checked = check_bytes(
            "capture.vcd",
            text.replace('\n', random.choice(["\n", "\r\n"]).unwrap()),
            &mapping,
        )
        .unwrap();

        assert_eq!(checked.broken_rules().concat(), rule, "{from} -> {to}");
        assert_eq!(
            checked.diagram.contains(&format!("1. {rule} at")),
            !rule.is_empty()
        );
    }
}

#[test]
fn any_part_of_a_good_capture_passes_and_says_what_it_lacks() {
    let mut random = Rng::with_seed(common::seed());
    let mut judged = 0;

    for _ in 0..1000 {
        let mut capture = Capture::of(GOOD);
        let mut ends = [(); 2]
            .map(|()| capture.edges[random.usize(..capture.edges.len())].0 - random.u64(..2));

        ends.sort();
        capture.window = (
            if random.u8(..4) == 0 { 0 } else { ends[0] },
            if random.bool() { u64::MAX } else { ends[1] },
        );
        capture.pins.retain(|_| random.u8(..5) > 0);
        match check_bytes("capture.vcd", capture.vcd(), "") {
            Ok(checked) => {
                judged += 1;
                assert!(
                    checked.verdict.problems.is_empty(),
                    "{:?} of {:?}: {:?}",
                    capture.window,
                    capture.pins,
                    checked.verdict.problems
                );
                assert!((0..7)
                    .filter(|pin| !capture.pins.contains(pin))
                    .all(|pin| checked.is_unchecked("no channel has", PINS[pin])));
            }
            Err(e) => assert!(
                e.contains("nothing that can be judged") || capture.pins.is_empty(),
                "{e}"
            ),
        }
    }
    assert!(judged > 700);
}

#[test]
fn a_rate_that_is_too_low_judges_nothing_that_it_cannot_see() {
    let short = Capture::of(&GOOD.replace("5100", "5000"));
    let coarse = check_vcd(&short, "--sample-rate 10k");

    assert_eq!(
        check_vcd(&short, "--sample-rate 1MHz").broken_rules(),
        ["reset-hold"]
    );
    assert!(coarse.broken_rules().is_empty());
    assert!(
        coarse.is_unchecked("reset-hold", "within one sample")
            && coarse.is_unchecked("framing", "too few for this serial clock")
    );
}

#[test]
fn sigroks_own_files_give_the_same() {
    let dir = tempfile::tempdir().unwrap();
    let source = dir.path().join("source.vcd");

    fs::write(
        &source,
        Capture::of(&GOOD.replace("70100", "69000")).vcd() + "#500000\n",
    )
    .unwrap();
    for (name, format) in [
        ("a.sr", "srzip"),
        ("b.vcd", "vcd"),
        ("c.csv", "csv:label=channel"),
        ("d.CSV", "csv:label=channel:time=true"),
    ] {
        let path = dir.path().join(name);

        execute(
            Command::new("sigrok-cli")
                .arg("-i")
                .arg(&source)
                .args(["-O", format, "-o"])
                .arg(&path),
        )
        .unwrap();
        let checked = check_file(&path, "").unwrap();

        assert_eq!(
            (checked.broken_rules(), &checked.report["commands"]),
            (vec!["sleep-wait"], &serde_json::json!(COMMANDS)),
            "{name}"
        );
    }
}

#[test]
fn a_file_that_cannot_be_judged_says_why() {
    let good = Capture::of(GOOD).vcd();
    let cases = [
        ("a.vcd", "hello\n", "", "it is no VCD file"),
        ("a.sr", "hello\n", "", "sigrok-cli"),
        ("a.csv", "vdd,reset\n0,0\n1,0\n", "", "give --sample-rate"),
        (
            "a.csv",
            "Time [s],vdd\n0,0\n0.001,1\n0.5,0\n",
            "",
            "its rows are changes",
        ),
        (
            "a.vcd",
            &good.replace("$timescale 1 us $end", ""),
            "",
            "no time scale",
        ),
        (
            "a.vcd",
            &good.replace("#150 ", "#15 "),
            "",
            "the time runs backwards",
        ),
        ("a.vcd", &good, "--channel vgh=vdd", "this panel's pins are"),
        (
            "a.vcd",
            &good,
            "--channel vdd=D9",
            "the capture's channels are",
        ),
    ];

    for (name, text, more, message) in cases {
        let error = check_bytes(name, text, more).err().unwrap_or_default();

        assert!(error.contains(message), "{message}: {error}");
    }
}

#[test]
fn a_file_that_is_cut_or_damaged_never_panics() {
    let (good, mut random) = (
        Capture::of(GOOD).vcd().into_bytes(),
        Rng::with_seed(common::seed()),
    );
    let body = good.len() / 4;

    for _ in 0..500 {
        let mut bytes = good.clone();
        let cut = check_bytes("a.vcd", &good[..random.usize(body..good.len())], "");

        assert_eq!(cut.unwrap().verdict.problems, [""; 0]);
        (0..3).for_each(|_| {
            bytes[random.usize(..good.len())] = random.choice(*b"#$01xb 9\n\xff").unwrap()
        });
        let _ = check_bytes("a.vcd", bytes, "");
    }
}

#[test]
fn ten_million_edges_fit_in_little_memory() {
    let dir = tempfile::tempdir().unwrap();
    let path = dir.path().join("long.vcd");
    let mut file = BufWriter::new(File::create(&path).unwrap());
    let (cycle, mut count) = (edges(GOOD), 0);

    file.write_all(Capture::of("").vcd().as_bytes()).unwrap();
    for start in (0..).step_by(500_000).take(10_000_000 / cycle.len() + 1) {
        cycle.iter().for_each(|&(time, pin, level)| {
            writeln!(
                file,
                "#{} {}{}",
                start + time,
                u8::from(level),
                char::from(b'!' + pin as u8)
            )
            .unwrap()
        });
        count += COMMANDS.len();
    }
    drop(file);

    // The file is several times as large as that.
    let mut limited = Command::new("prlimit");
    let output = execute(
        limited
            .args([
                "--data=24000000",
                env!("CARGO_BIN_EXE_virtual-board"),
                "check",
                "--panel",
                "a035vl01",
            ])
            .arg(path),
    )
    .unwrap();
    assert!(String::from_utf8(output)
        .unwrap()
        .starts_with(&format!("Commands: {count}\n")));
}
