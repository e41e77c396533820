// SPDX-License-Identifier: GPL-2.0

//! Every kind of file is read rightly, or refused for its real cause.

use crate::layouts::{Layout, LAYOUTS, PACE, RATE, SAVES};
use crate::waveform::{session, zip, Capture, COMMANDS, GOOD};
use crate::{breaking, check_bytes, check_file, is_refused, judge, Checked};
use serde_json::json;
use std::fs;
use std::process::Command;
use tree_judge::tool::execute;

/// Requires the first command, and that it has come 61 ms and one word after reset.
#[track_caller]
fn is_early(bytes: impl AsRef<[u8]>, more: &str, what: &str) -> Checked {
    let checked = check_bytes(bytes, more).unwrap_or_else(|e| panic!("{what}: {e}"));
    let mut waits = checked.report["waits"].as_array().unwrap().iter();
    let wait = waits
        .find(|wait| wait["rule"] == "reset-recovery")
        .unwrap_or_else(|| panic!("{what}: {:?}", checked.verdict));

    assert_eq!(
        (checked.broken_rules(), &checked.report["commands"][0]),
        (vec!["reset-recovery"], &json!("01")),
        "{what}"
    );
    assert!(
        (wait["shortest"].as_f64().unwrap() - 0.06268).abs() < 21e-6,
        "{what}: {wait}"
    );
    checked
}

fn early() -> Capture {
    Capture::paced(&breaking("reset-recovery"), PACE)
}

#[test]
fn each_layout_gives_the_same() {
    for layout in &LAYOUTS {
        let good = check_bytes(layout.write(&Capture::paced(GOOD, PACE)), layout.options);

        assert_eq!(
            good.unwrap().says(0, &[]).report["commands"],
            json!(COMMANDS),
            "{}",
            layout.name
        );
        is_early(layout.write(&early()), layout.options, layout.name);
    }
}

#[test]
fn each_layout_survives_a_spreadsheet() {
    let capture = early().window(0, 70_000_000);

    for layout in &LAYOUTS {
        let text = layout.write(&capture);

        for (name, save) in SAVES {
            is_early(
                save(&text),
                layout.options,
                &format!("{} with {name}", layout.name),
            );
        }
    }
}

#[test]
fn the_instruments_own_names_can_be_mapped() {
    let tables = [
        ("Time [s],Channel 0,Channel 1", "vcc=channel0,vgh=Channel_1"),
        ("Time(s), 0, 1", "vcc=0,vgh=1"),
        ("Time(s),CH1V,CH2V", "vcc=CH1,vgh=CH2V"),
        (
            "Time (s),Channel 1 (V),Channel 2 (V)",
            "vcc=Channel1,vgh=Channel2(V)",
        ),
        (
            "Record Length,Analog:3\nVertical Scale,CH2:1.00,CH4:5.00\nSecond,Volt,Volt",
            "vcc=CH2,vgh=CH4",
        ),
        (
            "Record Length,Analog:3\nSecond,Volt,Volt",
            "vcc=CH1,vgh=CH2",
        ),
    ];

    for (head, map) in tables {
        let checked = judge(
            format!("{head}\n0,0,0\n0.1,0,1\n0.2,1,1\n"),
            &format!("--panel pt035tn01 --channel {map}"),
        );

        checked.says(1, &["at 100.000000ms: vgh rose before vcc"]);
    }
}

#[test]
fn negative_times_are_shown_as_the_file_has_them() {
    let capture = early().later(-100_000_000);

    for text in [capture.vcd(), LAYOUTS[0].write(&capture)] {
        let checked = is_early(text, "", "negative");

        checked.says(1, &["reset-recovery at -32.070000ms"]);
        assert_eq!(checked.report["violations"][0]["time"], -0.03207);
        assert!(
            checked.listing.contains("-0.032070 s  01")
                && checked.diagram.contains("at -0.032070 s")
        );
    }
}

#[test]
fn a_spare_clock_is_not_taken_for_the_samples() {
    let capture = Capture::of(&breaking("reset-hold").replace("100 +vddio", "200000 +vddio"))
        .with_clock(100_000);
    let mut rows = LAYOUTS[0].write(&capture);

    judge(&rows, "").says(1, &["reset-hold", "6 commands"]);
    // Once its column is deleted, the first rows look like samples in every way.
    rows = rows
        .lines()
        .map(|row| row.rsplit_once(',').unwrap().0.to_owned() + "\n")
        .collect();
    judge(&rows, "").says(1, &["reset-hold", "6 commands"]);
}

#[test]
fn a_rate_that_disagrees_with_the_file_is_a_warning() {
    let write = |name| {
        LAYOUTS
            .iter()
            .find(|layout: &&Layout| layout.name == name)
            .unwrap()
            .write(&early())
            .into_bytes()
    };
    let cases = [
        (write("Logic 2"), "1k", "has times only 50\u{b5}s apart"),
        (write("DSView"), "1M", "has 50000 Hz"),
        (write("Logic 1.x with every sample"), "24M", "has 50000 Hz"),
        (write("sigrok-cli and PulseView"), "1k", "has 50000 Hz"),
        (early().session(RATE), "1k", "has 50000 Hz"),
        (
            format!("$comment 7/8 channels at 50 kHz $end\n{}", early().vcd()).into(),
            "1k",
            "has 50000 Hz",
        ),
    ];

    for (bytes, rate, text) in cases {
        is_early(&bytes, &format!("--sample-rate {rate}"), text)
            .says(1, &["disagrees with the file", text]);
        assert!(!judge(&bytes, "--sample-rate 50kHz").warns_of("disagrees"));
    }
}

#[test]
fn sessions_of_each_width_and_version_give_the_same() {
    for spares in [0, 2, 10, 18] {
        let mut capture = (0..spares).fold(early(), |capture, spare| {
            capture.with_clock(20_000_000 + spare * 1_000_000)
        });

        // The pins are in the last bytes of a sample.
        capture = capture
            .clone()
            .pick(&(0..capture.names.len()).rev().collect::<Vec<_>>());
        is_early(capture.session(1_000_000), "", "wide");
    }
    let metadata = early().metadata(RATE, &[]).replace('=', " = ");
    is_early(
        zip([
            ("metadata".into(), metadata.as_bytes()),
            ("logic-1".into(), &early().bytes(RATE)),
        ]),
        "",
        "version 1",
    );
}

#[test]
fn a_session_may_name_more_probes_than_its_samples_hold() {
    let metadata = early().metadata(RATE, &[]) + "\nprobe9=8\nprobe16=15\n";

    is_early(
        session(&metadata, &[("logic-1", &early().bytes(RATE))], 1 << 20),
        "",
        "narrow",
    );
}

#[test]
fn a_session_whose_channels_end_apart_does_not_pass() {
    let good = Capture::paced(GOOD, PACE);
    let (logic, spare) = (good.bytes(RATE), 3.3f32.to_le_bytes().repeat(15_000));
    let metadata = good.metadata(RATE, &["A0"]);
    let bytes = session(
        &metadata,
        &[("logic-1", &logic), ("analog-1-8", &spare)],
        1 << 20,
    );

    judge(bytes, "--channel vddio=A0").says(2, &["end before others, at 0.300000 s"]);
}

#[test]
fn sigroks_own_files_give_the_same() {
    let dir = tempfile::tempdir().unwrap();
    let capture = early().window(0, 70_000_000);
    // At this rate, sigrok's column of times runs 25% slow.
    let sources = [
        ("source.vcd", capture.vcd_in("10 us", 10_000_000_000).into()),
        ("source.sr", capture.session(375_000)),
    ];

    for (name, bytes) in sources {
        fs::write(dir.path().join(name), bytes).unwrap();
        for format in [
            "srzip",
            "vcd",
            "csv",
            "csv:time=true",
            "csv:label=channel",
            "csv:label=channel:time=true",
        ] {
            let path = dir.path().join(format!("{name}-{format}.txt"));

            execute(
                Command::new("sigrok-cli")
                    .arg("-i")
                    .arg(dir.path().join(name))
                    .args(["-O", format, "-o"])
                    .arg(&path),
            )
            .unwrap();
            let what = format!("{format} from {name}");
            is_early(fs::read(path).unwrap(), "", &what);
        }
    }
}

#[test]
fn a_simulators_vcd_is_read() {
    let header = "$var wire 8 ab bus [7:0] $end\n$var wire 1 !! spare $end\n$upscope";
    let body = "$dumpvars x! z\" bxx ab $end $comment #9 1! $end\n#0 b101 ab U!! W!! -!! 1!!";
    let text = early()
        .vcd()
        .replace("$upscope", header)
        .replacen("#0", body, 1)
        .replace(" 1#", " b1 #")
        .replace(" 1%", " H%")
        .replace(" 0%", " L%");

    is_early(
        text.replace("#100000 ", "#99999 x$ #100000 "),
        "",
        "simulator",
    )
    .says(1, &["backlight is x or z"]);
}

#[test]
fn a_channel_that_starts_without_a_level_hides_nothing() {
    let text = early().vcd();

    is_early(
        text.replacen("0$ 1% 1& 0'", "z$ z% z& z'", 1),
        "",
        "floating",
    );
    judge(text.replacen(" 0#", " x#", 1), "").says(2, &["reset has no level until 5.250000ms"]);
}

#[test]
fn a_file_that_is_cut_short_is_judged_up_to_there() {
    let (table, vcd) = (LAYOUTS[0].write(&early()), early().vcd());
    let last = |text: &str| format!("cut short in line {}", text.lines().count());

    is_early(&table[..table.len() - 6], "", "table").says(1, &[&last(&table)]);
    is_early(&vcd[..vcd.len() - 3], "", "VCD").says(1, &[&last(&vcd)]);
    is_early(table + "Total,of,these,rows\n", "", "remark").says(1, &["taken to end before line"]);
}

#[test]
fn a_file_that_cannot_be_judged_says_why() {
    let good = Capture::of(GOOD);
    let (vcd, sr, metadata) = (good.vcd(), good.session(RATE), good.metadata(RATE, &[]));
    let holding = |name: &str| zip([(name.into(), &b"x"[..])]);
    let text = |text: &str| text.as_bytes().to_vec();
    let cases = [
        (text(""), "it is empty"),
        (text("hello\n"), "it is no VCD file"),
        (
            vec![1, 2, 3, 0, 0, 0, 9],
            "a binary file of an unknown kind",
        ),
        (
            text("<SALEAE>\0\0\0\0"),
            "Logic 2's binary export; choose File > Export Raw Data",
        ),
        (holding("meta.json"), "project file of Saleae's Logic 2"),
        (holding("header"), "project file of DSView"),
        (holding("xl/workbook.xml"), "save it as CSV"),
        (holding("a.csv"), "no sigrok session; unpack it"),
        (b"\x1f\x8b\x08".into(), "gzip"),
        (sr[..sr.len() / 2].into(), "cut short or damaged"),
        (session(&metadata, &[], 1), "lacks the samples in logic-1"),
        (
            session(&metadata.replace("samplerate", "x"), &[], 1),
            "give --sample-rate",
        ),
        (text("vdd,reset\n0,0\n1,0\n"), "give --sample-rate"),
        (text("Sample,vdd\n0,0\n9,1\n"), "give --sample-rate"),
        (text("Time,vdd\n0,0\n0.5,1\n"), "\"Time\" has no known unit"),
        (
            text("Sample Rate,500.0\nSecond,Volt\n"),
            "no table with rows of numbers",
        ),
        (
            text("Time [s],vdd\nn/a,0\n1,1\n2,0\n"),
            "line 2: \"n/a\" is no time",
        ),
        (
            text("X,vdd\nn/a,0\n1,1\n2,0\n"),
            "its columns are #1 X, #2 vdd",
        ),
        (text("Time [s],vdd\n"), "no table with rows of numbers"),
        (
            text("Time [s],vdd\n0,0,0\n0,5,1\n"),
            "with decimal commas, separate",
        ),
        (
            text("Time [s],vdd\r\n0,0\r\n2,1\r\n1,0\r\n"),
            "line 4: the time runs backwards",
        ),
        (
            text("Time [s],vdd\n0,0\n\n1,on\n2,0\n"),
            "line 4: vdd is \"on\"",
        ),
        (
            text("Time [s],vdd\r0,0\r#REF!,1\r2,0\r"),
            "line 3: \"#REF!\" is no time",
        ),
        (
            text("Time [s],vdd\n0,0\n1.21E-01,1\n1.21E-01,0\n1,1\n"),
            "line 4: a channel changes twice at one time",
        ),
        (
            text("Time [s],Packet ID,MOSI,MISO\n0,0,0x1A,0x00\n"),
            "protocol decoder's table",
        ),
        (
            text("Time [s], Analyzer Name, Decoded Protocol Result\n0.5,SPI,MISO: 7\n"),
            "protocol decoder's table",
        ),
        (
            text(&vcd.replace("#150000 ", "$comment #150000 ")),
            "a comment has no end",
        ),
        (
            text("Time[s], vdd, Time[s], reset\n0,0,0,0\n"),
            "separate columns of times",
        ),
        (
            text("; CSV generated by libsigrok 0.5.2\nlogic,V DC\n1,3.3\n"),
            "save the session as .sr",
        ),
        (
            text("Time [s],D0\n0,0\n1,1\n"),
            "map them as in --channel reset=D0",
        ),
        (
            text("Time [s],vdd,cs\n0,0,\n1,1,\n"),
            "never gives a level for cs",
        ),
        (
            text("Time [s],vdd,reset\n0,1,1\n1,1,1\n"),
            "nothing that can be judged",
        ),
        (text(&vcd[..100]), "cut short in its header"),
        (
            text(&vcd.replace("$timescale 1 ns $end", "")),
            "no time scale",
        ),
        (
            text(&vcd.replace("#150000 ", "#15 ")),
            "line 14: the time runs backwards",
        ),
    ];

    for (bytes, message) in cases {
        is_refused(bytes, "", &[message]);
    }
    for (text, options, message) in [
        (&vcd[..], "--channel vgh=vdd", "this panel's pins are"),
        (&vcd, "--channel vdd=D9", "the capture's channels are"),
        (
            "Time,vdd\n0,0\n1,1\n9,0\n10,1\n",
            "--sample-rate 1k",
            "not evenly spaced",
        ),
    ] {
        is_refused(text, options, &[message]);
    }
}

#[test]
fn a_refusal_leaves_no_older_report() {
    let dir = tempfile::tempdir().unwrap();
    let path = dir.path().join("a.vcd");

    fs::write(&path, Capture::of(GOOD).vcd()).unwrap();
    check_file(&path, "").unwrap();
    fs::write(&path, "Time [s],vdd\n0,0\n2,1\n1,0\n").unwrap();
    assert!(check_file(&path, "").is_err() && !dir.path().join("a.check/report.json").exists());
}

#[test]
fn a_check_that_cannot_start_removes_nothing_and_none_removes_its_input() {
    let dir = tempfile::tempdir().unwrap();
    let (path, report) = (dir.path().join("a.vcd"), dir.path().join("report.json"));
    let (vcd, out) = (
        Capture::of(GOOD).vcd(),
        format!("--out {}/.", dir.path().display()),
    );

    fs::write(&path, &vcd).unwrap();
    fs::write(&report, &vcd).unwrap();
    for (capture, more, text) in [
        (&dir.path().join("absent.vcd"), "", "cannot read"),
        (&path, "--channel vdd=D9", "the capture's channels are"),
        (&report, "", "is an input"),
    ] {
        let error = check_file(capture, &format!("{out} {more}"))
            .err()
            .unwrap_or_default();

        assert!(error.contains(text), "{error}");
        assert_eq!(fs::read_to_string(&report).unwrap(), vcd);
    }
}
