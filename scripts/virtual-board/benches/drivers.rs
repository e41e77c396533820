// SPDX-License-Identifier: GPL-2.0

//! Measures the drivers beside two C drivers, in the same boot. Run it with `make bench`.

use anyhow::{ensure, Result};
use clap::Parser;
use std::collections::BTreeSet;
use std::fs;
use virtual_board::run::{run, Options};
use virtual_board::TOP;

/// The waits of a start and of a stop in milliseconds, as the manual gives them.
const PANELS: [(&str, [f64; 2]); 3] = [
    ("a035vl01", [365.05, 72.0]),
    ("pt035tn01", [310.0, 0.0]),
    ("a035qn01", [1.0, 0.0]),
];
const PEER_WAITS: [f64; 2] = [150.102, 0.0];

/// What `guest.sh` has printed.
struct Output(String);

impl Output {
    /// The numbers of each line that starts with `kind`, under each heading `name`.
    fn rows(&self, name: &str, kind: &str) -> Vec<Vec<f64>> {
        let sections = self
            .0
            .split("= ")
            .filter_map(|section| section.strip_prefix(name)?.strip_prefix('\n'));
        let lines = sections
            .flat_map(str::lines)
            .filter_map(|line| line.strip_prefix(kind));

        lines
            .map(|line| {
                line.split(' ')
                    .filter_map(|word| word.parse().ok())
                    .collect()
            })
            .collect()
    }

    /// Milliseconds, bus time apart.
    fn times(&self, name: &str) -> Vec<f64> {
        self.rows(name, "time")
            .iter()
            .map(|row| (row[0] - row[1]) / 1e6)
            .collect()
    }

    /// I2C bytes and GPIO requests.
    fn traffic(&self, name: &str) -> [f64; 2] {
        let rows = self.rows(name, "counters");

        [0, 1].map(|column| rows[1][column] - rows[0][column])
    }

    /// Microseconds from the interrupt of each tap to its first event.
    fn latencies(&self, name: &str) -> Vec<f64> {
        let wakeups = self.rows(name, "wakeup");
        let frames = self.rows(name, "frame");
        // A frame with no position is a release.
        let presses = frames
            .split(|frame| frame.len() == 1)
            .filter_map(<[_]>::first);

        presses
            .filter_map(|frame| {
                Some(frame[0] - wakeups.iter().rfind(|wakeup| wakeup[0] <= frame[0])?[0])
            })
            .collect()
    }

    fn delivered(&self, name: &str) -> usize {
        let frames = self.rows(name, "frame");

        frames
            .iter()
            .filter_map(|frame| frame.get(1))
            .map(|&x| x as u32)
            .collect::<BTreeSet<_>>()
            .len()
    }
}

/// The median, and a text with the quartiles as well.
fn spread(values: impl IntoIterator<Item = f64>, digits: usize) -> (f64, String) {
    let mut values: Vec<f64> = values.into_iter().collect();

    values.sort_by(f64::total_cmp);
    let [low, median, high] = [1, 2, 3].map(|quarter| values[values.len() * quarter / 4]);
    (
        median,
        format!("{median:.digits$} ({low:.digits$}..{high:.digits$})"),
    )
}

fn boot(panel: &str) -> Result<Output> {
    let out = format!("{TOP}/out/bench/{panel}");
    let problems = run(&Options::parse_from([
        "bench",
        "--kernel=bench",
        "--timeout=400",
        &format!("--panel={panel}"),
        &format!("--overlay={TOP}/dts/virtual/peers.dtso"),
        &format!("--script={TOP}/scripts/virtual-board/benches/guest.sh"),
        &format!("--out={out}"),
    ]))?;

    ensure!(problems.is_empty(), "{problems:#?} in {out}");
    Ok(Output(fs::read_to_string(format!("{out}/script.log"))?))
}

fn print_panel(title: &str, output: &Output, node: &str, waits: [f64; 2]) {
    let times = output.times(node);
    let [start, stop] = [0, 1].map(|first| spread(times.iter().skip(first).step_by(2).copied(), 2));
    let (sum, waits) = (start.0 + stop.0, waits[0] + waits[1]);
    let probe = if node == "panel" {
        spread(output.times("probe"), 1).1
    } else {
        "-".into()
    };

    println!(
        "{title:<11}{:<25}{:<22}{waits:<8.2}{:<8.2}{:<7.3}{probe}",
        start.1,
        stop.1,
        1.02 * waits + 2.0,
        sum / waits
    );
}

fn print_touch(output: &Output, name: &str) {
    let latency = spread(output.latencies(&format!("{name} taps")), 0).1;
    let [slow, fast] = [60, 600].map(|hz| output.delivered(&format!("{name} {hz}")));
    let bytes = output.traffic(&format!("{name} 60"))[0] / slow as f64;

    println!(
        "{name:<12}{latency:<22}{bytes:<16.1}{:<15}{}",
        600 - slow,
        600 - fast
    );
}

fn main() -> Result<()> {
    let outputs = PANELS
        .iter()
        .map(|(panel, _)| boot(panel))
        .collect::<Result<Vec<_>>>()?;
    let (capacitive, resistive) = (&outputs[0], &outputs[2]);

    println!("Medians, with quartiles in brackets. Panels in ms, bus time apart:\n");
    println!(
        "           start                    stop                  waits   target  ratio  probe"
    );
    for ((panel, waits), output) in PANELS.iter().zip(&outputs) {
        print_panel(panel, output, "panel", *waits);
        print_panel("  nt39016", output, "peer_panel", PEER_WAITS);
    }

    println!(
        "\n            interrupt to evdev, us  bytes a report  lost at 60 Hz  at 600 Hz (of 600)"
    );
    print_touch(capacitive, "capacitive");
    print_touch(capacitive, "peer");

    println!("\nLit and open for 5 s, with no touch:\n");
    for (output, name, busy) in [
        (capacitive, "capacitive", "taps"),
        (capacitive, "peer", "taps"),
        (resistive, "resistive", "touch"),
    ] {
        let [bytes, requests] = output.traffic(&format!("{name} idle"));
        let wakeups = |when| output.rows(&format!("{name} {when}"), "wakeup").len();

        ensure!(
            wakeups(busy) > 0,
            "the trace does not show the wake-ups of {name}"
        );
        println!(
            "{name:<12}{} wake-ups, {bytes} I2C bytes, {requests} GPIO requests",
            wakeups("idle")
        );
    }
    Ok(())
}
