// SPDX-License-Identifier: GPL-2.0

//! What a run does to the files that are already in its folder.

use clap::Parser;
use std::fs;
use virtual_board::{options::Options, run::run};

#[test]
fn a_run_that_cannot_start_removes_nothing_and_none_removes_its_input() {
    let dir = tempfile::tempdir().unwrap();
    let (out, own) = (dir.path().to_str().unwrap(), dir.path().join("pins.vcd"));

    fs::write(&own, "the user's").unwrap();
    for (more, text) in [
        (["--script", &format!("{out}/absent.sh")], "absent.sh"),
        (["--file", own.to_str().unwrap()], "is an input"),
    ] {
        // With this overlay, no run gets as far as building a kernel.
        let words = [
            "run",
            "--panel",
            "a035vl01",
            "--overlay",
            "absent.dtso",
            "--out",
            out,
        ];
        let error = run(&Options::parse_from(words.into_iter().chain(more))).unwrap_err();

        assert!(format!("{error:#}").contains(text), "{error:#}");
        assert_eq!(fs::read_to_string(&own).unwrap(), "the user's");
    }
}
