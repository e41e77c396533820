// SPDX-License-Identifier: GPL-2.0

//! Times `scripts/board check` beside sigrok-cli's SPI decoder. Run it with `make bench`.

// The tests use the rest.
#[allow(dead_code)]
#[path = "../tests/capture/waveform.rs"]
mod waveform;

use anyhow::{ensure, Context, Result};
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use tree_judge::tool::execute;
use tree_judge::TOP;
use waveform::{session, Capture, COMMANDS, GOOD};

const RATE: i64 = 24_000_000;
const ROUNDS: usize = 7;
/// The words in `GOOD`.
const WORDS: usize = 8;
const CHECK: [&str; 2] = ["--panel", "a035vl01"];
const DECODER: &str = "spi:clk=sck:mosi=sda:cs=cs:cpol=1:cpha=1:wordsize=9";

/// A start and a stop in each two seconds, and an eighth channel that is idle or has 6 MHz.
fn write_session(path: &Path, cycles: usize, has_clock: bool) -> Result<()> {
    let mut capture = Capture::paced(GOOD, 500);

    capture.names.push("spare".into());
    capture
        .rows
        .push((2_000_000_000, capture.at(capture.end())));
    let mut bytes = capture.bytes(RATE);
    if has_clock {
        bytes
            .chunks_mut(2)
            .step_by(2)
            .flatten()
            .for_each(|sample| *sample |= 0x80);
    }
    // sigrok's own parts have this size.
    let packed = session(
        &capture.metadata(RATE, &[]),
        &[("logic-1", &bytes.repeat(cycles))],
        4 << 20,
    );
    Ok(fs::write(path, packed)?)
}

/// The seconds of CPU that the children of this process have used, in steps of 10 ms.
fn children_cpu() -> Result<f64> {
    let stat = fs::read_to_string("/proc/self/stat")?;
    let fields = stat
        .rsplit(')')
        .next()
        .unwrap_or_default()
        .split_whitespace();

    fields
        .skip(13)
        .take(2)
        .map(|ticks| Ok(ticks.parse::<f64>()? / 100.0))
        .sum()
}

/// The wall time and the CPU time of a command, whose output must show that it did the work.
fn time(command: &mut Command, is_right: impl Fn(&str) -> bool) -> Result<[f64; 2]> {
    let (cpu, start) = (children_cpu()?, Instant::now());
    let output = String::from_utf8(execute(command)?)?;
    let times = [start.elapsed().as_secs_f64(), children_cpu()? - cpu];

    ensure!(is_right(&output), "{command:?} has printed:\n{output}");
    Ok(times)
}

/// The most memory that the program holds for a capture, in MiB.
fn peak_memory(path: &Path) -> Result<f64> {
    let mut check = Command::new(env!("CARGO_BIN_EXE_tft35-check"));
    let mut child = check
        .args(CHECK)
        .arg(path)
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()?;
    let mut peak = None;

    while child.try_wait()?.is_none() {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id()))?;
        let kilobytes = status
            .split_once("VmHWM:")
            .and_then(|(_, rest)| rest.split_whitespace().next());

        peak = kilobytes.and_then(|text| text.parse::<f64>().ok()).or(peak);
        std::thread::sleep(Duration::from_micros(200));
    }
    ensure!(
        child.wait()?.success(),
        "the check of {} has failed",
        path.display()
    );
    Ok(peak.context("the check has ended too soon to be measured")? / 1024.0)
}

fn main() -> Result<()> {
    let dir = tempfile::tempdir()?;
    let path = dir.path().join("capture.sr");

    println!("\n2 s at 24 MHz, medians of {ROUNDS} turns each");
    println!(
        "{:14}{:>24}{:>24}{:>18}",
        "", "wall time, s", "CPU time, s", "memory, MiB"
    );
    println!(
        "{:14}{}{:>10}{:>8}",
        "Spare channel",
        "   check  sigrok   ratio".repeat(2),
        "2 s",
        "20 s"
    );
    for (name, has_clock) in [("idle", false), ("6 MHz", true)] {
        let (mut ours, mut theirs) = (
            Command::new(format!("{TOP}/scripts/board")),
            Command::new("sigrok-cli"),
        );
        let mut rounds = Vec::new();

        write_session(&path, 1, has_clock)?;
        // As a user starts it, from outside the private root. sigrok-cli is spared that.
        ours.arg("check").args(CHECK).arg(&path);
        theirs
            .args(["-P", DECODER, "-A", "spi=mosi-data", "-i"])
            .arg(&path);
        // The first turn only fills the caches.
        for _ in 0..=ROUNDS {
            rounds.push([
                time(&mut ours, |text| {
                    text.starts_with(&format!("Commands: {}\n", COMMANDS.len()))
                })?,
                time(&mut theirs, |text| text.lines().count() == WORDS)?,
            ]);
        }

        print!("{name:14}");
        for clock in [0, 1] {
            let [ours, theirs] = [0, 1].map(|program| {
                let mut times: Vec<f64> = rounds[1..]
                    .iter()
                    .map(|round| round[program][clock])
                    .collect();

                times.sort_by(f64::total_cmp);
                times[ROUNDS / 2]
            });

            print!("{ours:8.2}{theirs:8.2}{:8.2}", ours / theirs);
        }
        let short = peak_memory(&path)?;
        write_session(&path, 10, has_clock)?;
        println!("{short:10.1}{:8.1}", peak_memory(&path)?);
    }
    Ok(())
}
