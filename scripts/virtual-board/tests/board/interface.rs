// SPDX-License-Identifier: GPL-2.0

//! `scripts/board` as a user meets it.

use crate::harness::{Boot, PT, VL01};
use crate::results::Run;
use std::fs;
use std::process::Command;
use tree_judge::TOP;

/// Runs the command with an overlay file of these bytes. Gives its status and its complaints.
fn with_overlay(bytes: &[u8]) -> (Option<Run>, i32, String) {
    let dir = Boot::new(VL01).dir.join("my board, rev 2");
    let overlay = dir.join("my panel.dtso");

    fs::create_dir_all(&dir).unwrap();
    fs::write(&overlay, bytes).unwrap();
    fs::write(dir.join("pins.h"), "#define MIRRORED flip-horizontal\n").unwrap();
    let output = Command::new(format!("{TOP}/scripts/board"))
        .args([
            "run",
            "--panel",
            VL01,
            "--overlay",
            "my panel.dtso",
            "--out",
            ".",
        ])
        .current_dir(&dir)
        .output()
        .unwrap();
    let run = dir
        .join("report.json")
        .exists()
        .then(|| Run::read(dir, Default::default()));

    (
        run,
        output.status.code().unwrap(),
        String::from_utf8_lossy(&output.stderr).into(),
    )
}

#[test]
fn an_overlay_is_taken_as_people_save_it() {
    for body in [
        "&panel { MIRRORED; };",
        "/ { fragment@0 { target = <&panel>; __overlay__ { MIRRORED; }; }; };",
    ] {
        let text = format!("\u{feff}/dts-v1/;\r\n/plugin/;\r\n#include \"pins.h\"\r\n{body}");
        let (run, status, errors) = with_overlay(text.as_bytes());

        assert_eq!(status, 0, "{errors}");
        assert!(run.unwrap().commands().contains("36 40"));
    }
}

#[test]
fn a_mistake_is_reported_with_its_file_and_line() {
    for mistake in [
        "&panel { rotation = <90> };",
        "&pannel { };",
        "#include <no/such.h>",
        "&panel { backlight = <&nothing>; };",
    ] {
        let (run, status, errors) =
            with_overlay(format!("/dts-v1/;\r\n/plugin/;\r\n{mistake}").as_bytes());

        assert!(
            run.is_none() && status == 2 && errors.contains("my panel.dtso:3"),
            "{mistake}: {errors}"
        );
    }
}

#[test]
fn a_wrong_reset_polarity_fails_the_run() {
    let (run, status, errors) =
        with_overlay(b"&panel { reset-gpios = <&gpio 3 GPIO_ACTIVE_HIGH>; };");
    let violation = &run.unwrap().report["violations"][0];

    assert_eq!(status, 1, "{errors}");
    assert!(
        violation["rule"] == "reset-order"
            && violation["time"].is_number()
            && violation["seen"].is_string()
    );
}

#[test]
fn a_failed_script_a_splat_and_a_hang_each_fail_the_run() {
    let problems = |script, seconds| {
        Boot::new(PT)
            .args("--dark")
            .arg("timeout", seconds)
            .attempt(script)
            .problems
            .join("\n")
    };

    assert!(problems("exit 3", 120).contains("the script exited with 3"));
    assert!(problems("echo 'WARNING: planted' >/dev/kmsg", 120).contains("WARNING: planted"));
    assert!(problems("sleep 100", 5).contains("the guest was stopped after 5 s"));
}
