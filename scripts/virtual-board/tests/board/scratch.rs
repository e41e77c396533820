// SPDX-License-Identifier: GPL-2.0

//! The board's temporary files.

use crate::harness::Boot;
use std::fs;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::time::{Duration, Instant};
use tree_judge::tool::execute;

#[test]
fn an_interrupted_run_leaves_none() {
    let dir = Boot::bare().dir;
    let (temporary, pipe) = (tempfile::tempdir_in(&dir).unwrap(), dir.join("pipe"));
    let count = || fs::read_dir(&temporary).unwrap().count();

    _ = fs::remove_file(&pipe);
    execute(Command::new("mkfifo").arg(&pipe)).unwrap();
    for signal in ["TERM", "KILL"] {
        let mut board = Command::new(env!("CARGO_BIN_EXE_virtual-board"))
            .args(["--panel", "a035qn01", "--script", "pipe", "--out", "out"])
            .current_dir(&dir)
            .env("TMPDIR", temporary.path())
            .process_group(0)
            .spawn()
            .unwrap();
        // This returns once the board reads its script, and keeps the board waiting there.
        let _script = fs::File::create(&pipe).unwrap();

        assert_eq!(count(), 1);
        // A terminal sends its signals to the whole group too.
        execute(Command::new("kill").args(["-s", signal, "--", &format!("-{}", board.id())]))
            .unwrap();
        assert!(!board.wait().unwrap().success());

        let start = Instant::now();
        while count() > 0 {
            assert!(start.elapsed().as_secs() < 20, "{signal} leaves a folder");
            std::thread::sleep(Duration::from_millis(10));
        }
    }
}
