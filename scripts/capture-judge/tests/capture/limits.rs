// SPDX-License-Identifier: GPL-2.0

//! Long captures, and files past a limit.

use crate::layouts::{seconds, LAYOUTS};
use crate::waveform::{session, Capture, COMMANDS, GOOD};
use crate::{check_file, is_refused};
use std::fs::{self, File};
use std::io::{BufRead, BufReader, BufWriter, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use tree_judge::tool::execute;

const PROGRAM: &str = env!("CARGO_BIN_EXE_tft35-check");
const CHECK: [&str; 2] = ["--panel", "a035vl01"];

/// The listing of a check that must pass with 24 MB, which is less than the file holds.
fn check_in_little_memory(path: &Path) -> String {
    let mut limited = Command::new("prlimit");

    limited.args(["--data=24000000", PROGRAM]).args(CHECK);
    String::from_utf8(execute(limited.arg(path)).unwrap()).unwrap()
}

#[test]
fn ten_million_edges_fit_in_little_memory() {
    let dir = tempfile::tempdir().unwrap();
    let (path, good) = (dir.path().join("long.vcd"), Capture::of(GOOD));
    let mut file = BufWriter::new(File::create(&path).unwrap());
    let (text, cycles) = (
        good.vcd_in("1 us", 1_000_000_000),
        10_000_000 / good.rows.len() + 1,
    );
    let (header, body) = text.split_at(text.find("#0").unwrap());
    let rows = body.lines().filter_map(|row| row[1..].split_once(' '));
    let rows: Vec<(usize, &str)> = rows
        .map(|(time, changes)| (time.parse().unwrap(), changes))
        .collect();

    file.write_all(header.as_bytes()).unwrap();
    for start in (0..cycles).map(|cycle| cycle * 500_000) {
        rows.iter()
            .for_each(|(time, changes)| writeln!(file, "#{} {changes}", start + time).unwrap());
    }
    drop(file);
    assert!(check_in_little_memory(&path)
        .starts_with(&format!("Commands: {}\n", cycles * COMMANDS.len())));
}

#[test]
fn long_sessions_and_tables_fit_in_little_memory() {
    let dir = tempfile::tempdir().unwrap();
    let (path, good) = (dir.path().join("long"), Capture::of(GOOD));

    // In one part, which must not be unpacked as a whole.
    fs::write(&path, good.session_in(80_000_000, usize::MAX)).unwrap();
    assert!(check_in_little_memory(&path).starts_with("Commands: 6\n"));

    // Volts with a ripple, so that every sample is a point of the trace.
    let mut file = BufWriter::new(File::create(&path).unwrap());
    writeln!(file, "Time [s],vdd").unwrap();
    (0..1_500_000).for_each(|row| {
        writeln!(
            file,
            "{},{}",
            seconds(row * 1000),
            ["3.200", "3.400"][row as usize / 2 % 2]
        )
        .unwrap()
    });
    drop(file);
    assert!(check_in_little_memory(&path).contains("3.30 V"));
}

#[test]
fn a_file_past_a_limit_is_refused() {
    let (dir, good) = (tempfile::tempdir().unwrap(), Capture::of(GOOD));
    let (path, long) = (dir.path().join("huge"), "1".repeat(3 << 20));
    let mut wide = good.clone();

    File::create(&path).unwrap().set_len(65 << 30).unwrap();
    assert!(check_file(&path, "")
        .err()
        .unwrap()
        .contains("it holds 65 GiB, and the limit is 64 GiB"));

    // A small session whose directory says that each of 17 parts has nearly 4 GiB.
    let mut bomb = session(&good.metadata(1000, &[]), &[("logic-1", &[0; 17])], 1);
    let entries: Vec<usize> = (0..bomb.len())
        .filter(|&at| bomb[at..].starts_with(b"PK\x01\x02"))
        .collect();
    entries[2..]
        .iter()
        .for_each(|at| bomb[at + 24..at + 28].copy_from_slice(&(u32::MAX - 1).to_le_bytes()));

    wide.names.resize(65, "spare".into());
    for (bytes, message) in [
        (bomb, "it holds 68 GiB"),
        (
            session(&wide.metadata(1000, &[]), &[], 1),
            "the limit of 64 channels",
        ),
        (
            format!("{}{long}\n", LAYOUTS[0].write(&good)).into(),
            "the row is past the limit of 1 MiB",
        ),
        (
            format!("{}{long}\n", good.vcd()).into(),
            "a word is past the limit of 1 MiB",
        ),
        (
            format!("$comment {long}").into(),
            "header is past the limit of 1 MiB",
        ),
        (
            "remark\n".repeat(2000).into(),
            "within the limit of 1000 rows",
        ),
        (
            ("0,".repeat(1024) + "0\n").into(),
            "1025 columns, and the limit is 1024",
        ),
        (
            format!("{}#99999999999999999999\n1!\n", good.vcd()).into(),
            "centuries",
        ),
    ] {
        is_refused(bytes, "", &[message]);
    }
}

#[test]
fn long_work_shows_progress() {
    let dir = tempfile::tempdir().unwrap();
    let mut check = Command::new(PROGRAM);
    check
        .args(CHECK)
        .args(["/dev/stdin", "--out"])
        .arg(dir.path());
    let mut child = check
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut input, mut errors) = (
        child.stdin.take().unwrap(),
        BufReader::new(child.stderr.take().unwrap()),
    );

    // The capture goes on until the check has spoken, or for a minute.
    let line = std::thread::scope(|scope| {
        let reader = scope.spawn(|| errors.by_ref().lines().next().unwrap().unwrap());

        input.write_all(Capture::of(GOOD).vcd().as_bytes()).unwrap();
        for _ in (0..1200).take_while(|_| !reader.is_finished()) {
            input.write_all(b"\n").unwrap();
            std::thread::sleep(std::time::Duration::from_millis(50));
        }
        drop(input);
        reader.join().unwrap()
    });
    let output = child.wait_with_output().unwrap();
    let last = String::from_utf8(output.stdout)
        .unwrap()
        .lines()
        .last()
        .map(String::from);

    assert!(line.starts_with("  Reading the capture: "), "{line}");
    assert!(output.status.success() && last.unwrap().contains(". Not judged: "));
}
