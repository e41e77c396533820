// SPDX-License-Identifier: GPL-2.0

//! Measures the drivers beside two C drivers, in the same boot. Run it with `make bench`.

use anyhow::{ensure, Result};
use clap::Parser;
use std::collections::BTreeSet;
use std::fs;
use tree_judge::TOP;
use virtual_board::options::Options;
use virtual_board::run::run;
use virtual_chips::panel::by_name;

/// The waits of a start and of a stop in milliseconds, as the manual gives them.
type Waits = [f64; 2];

const PEER_WAITS: Waits = [150.102, 0.0];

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

    /// I2C bytes, GPIO requests and ADC readings.
    fn traffic(&self, name: &str) -> [f64; 3] {
        let rows = self.rows(name, "counters");

        [0, 1, 2].map(|column| rows[1][column] - rows[0][column])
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

/// What makes the board like a Raspberry Pi: no switched rail, no reset line and no interrupt.
fn plain_board(panel: &str) -> String {
    let rails = by_name(panel).map_or(&[][..], |sheet| sheet.rails);
    let mut text = String::from("&panel { /delete-property/ reset-gpios; };\n");

    for rail in rails {
        text += &format!(
            "/delete-node/ &reg_{0}; &panel {{ /delete-property/ {0}-supply; }};\n",
            rail.name
        );
    }
    if panel != "pt035tn01" {
        text += "&touch { /delete-property/ interrupts-extended; };\n";
    }
    text
}

fn boot(panel: &str, plain: bool) -> Result<Output> {
    let out = format!(
        "{TOP}/out/bench/{panel}{}",
        if plain { "-plain" } else { "" }
    );
    let changes = if plain {
        plain_board(panel)
    } else {
        String::new()
    };

    fs::create_dir_all(&out)?;
    fs::write(
        format!("{out}/bench.dtso"),
        fs::read_to_string(format!("{TOP}/dts/virtual/peers.dtso"))? + &changes,
    )?;
    let verdict = run(&Options::parse_from([
        "bench",
        "--kernel=bench",
        "--timeout=400",
        "--no-validate",
        &format!("--panel={panel}"),
        &format!("--overlay={out}/bench.dtso"),
        &format!("--script={TOP}/scripts/virtual-board/benches/guest.sh"),
        &format!("--out={out}"),
    ]))?;

    ensure!(
        verdict.problems.is_empty(),
        "{:#?} in {out}",
        verdict.problems
    );
    Ok(Output(fs::read_to_string(format!("{out}/script.log"))?))
}

fn print_panel(title: &str, output: &Output, heading: &str, waits: Waits) {
    let times = output.times(heading);
    let [start, stop] = [0, 1].map(|first| spread(times.iter().skip(first).step_by(2).copied(), 1));
    let probe = if heading == "panel" {
        spread(output.times("probe"), 1).1
    } else {
        "-".into()
    };

    println!(
        "{title:<17}{:<22}{:<19}{:<14}{:<7.3}{:<7.3}{probe}",
        start.1,
        stop.1,
        format!("{:.1} + {:.0}", waits[0], waits[1]),
        start.0 / waits[0],
        (start.0 + stop.0) / (waits[0] + waits[1]),
    );
}

fn print_touch(title: &str, output: &Output, name: &str, polled: bool) {
    let latency = if polled {
        "-".into()
    } else {
        spread(output.latencies(&format!("{name} taps")), 0).1
    };
    let [slow, fast] = [60, 600].map(|hz| output.delivered(&format!("{name} {hz}")));
    let bytes = output.traffic(&format!("{name} 60"))[0] / slow as f64;

    println!(
        "{title:<20}{latency:<25}{bytes:<16.1}{:<15}{}",
        600 - slow,
        600 - fast
    );
}

fn print_idle(title: &str, output: &Output, name: &str) -> Result<()> {
    let [bytes, requests, readings] = output.traffic(&format!("{name} idle"));
    let wakeups = |when| output.rows(&format!("{name} {when}"), "wakeup").len();

    ensure!(
        wakeups("taps") + wakeups("held") > 0,
        "the trace does not show the wake-ups of {name}"
    );
    println!(
        "{title:<20}{:<10}{bytes:<11}{requests:<15}{readings}",
        wakeups("idle")
    );
    Ok(())
}

fn main() -> Result<()> {
    let [vl01, pt, qn01] = ["a035vl01", "pt035tn01", "a035qn01"]
        .map(|panel| Ok::<_, anyhow::Error>([boot(panel, false)?, boot(panel, true)?]));
    let ([vl01, plain_vl01], [pt, plain_pt], [qn01, plain_qn01]) = (vl01?, pt?, qn01?);

    println!("Medians, with quartiles in brackets. Panels in ms, bus time apart:\n");
    println!(
        "{:<17}start                 stop               waits         start  both   probe",
        ""
    );
    print_panel("a035vl01", &vl01, "panel", [365.55, 81.0]);
    print_panel("  plain board", &plain_vl01, "panel", [240.0, 70.0]);
    print_panel("  rails kept", &vl01, "kept panel", [120.0, 70.0]);
    print_panel("pt035tn01", &pt, "panel", [330.0, 30.0]);
    print_panel("  plain board", &plain_pt, "panel", [150.0, 0.0]);
    print_panel("a035qn01", &qn01, "panel", [21.0, 30.0]);
    print_panel("nt39016", &vl01, "peer_panel", PEER_WAITS);

    println!(
        "\n{:<20}interrupt to evdev, us   bytes a report  lost at 60 Hz  at 600 Hz (of 600)",
        ""
    );
    let touch = [
        ("capacitive", &vl01, "capacitive", false),
        ("auo-pixcir-ts", &vl01, "pixcir", false),
        ("capacitive, polled", &plain_vl01, "capacitive", true),
        ("ili210x, polled", &plain_vl01, "ili210x", true),
    ];
    for (title, output, name, polled) in touch {
        print_touch(title, output, name, polled);
    }

    println!(
        "\n{:<20}reports a second  readings a report  50 ms taps missed  readings a second at rest",
        "Held for 5 s"
    );
    let resistive = [("resistive", &qn01), ("resistive, polled", &plain_qn01)];
    for (title, output) in resistive {
        let (frames, polls) = (
            output.rows("resistive held", "frame"),
            output.rows("resistive held", "wakeup"),
        );
        let seconds = (frames[frames.len() - 1][0] - frames[0][0]) / 1e6;
        let readings = output.traffic("resistive held")[2] / polls.len() as f64;

        let releases = output.rows("resistive short", "frame");
        let missed = 100 - releases.iter().filter(|frame| frame.len() == 1).count() as i32;
        let idle = output.rows("resistive idle", "wakeup");
        let at_rest = match &idle[..] {
            [first, .., last] => {
                output.traffic("resistive idle")[2] / idle.len() as f64
                    * (idle.len() - 1) as f64
                    * 1e6
                    / (last[0] - first[0])
            }
            _ => output.traffic("resistive idle")[2] / 5.0,
        };

        println!(
            "{title:<20}{:<18.1}{readings:<19.1}{:<19}{at_rest:.0}",
            (frames.len() - 1) as f64 / seconds,
            format!("{missed} of 100")
        );
    }

    println!(
        "\n{:<20}wake-ups  I2C bytes  GPIO requests  ADC readings",
        "Untouched for 5 s"
    );
    for (title, output, name, _) in touch {
        print_idle(title, output, name)?;
    }
    for (title, output) in resistive {
        print_idle(title, output, "resistive")?;
    }
    Ok(())
}
