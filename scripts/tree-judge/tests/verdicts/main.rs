// SPDX-License-Identifier: GPL-2.0

//! What the board says of real boards' trees before it boots them.

#[path = "../common/mod.rs"]
mod common;
mod mainline;
mod pi;
mod rails;
mod references;
mod sweep;

use clap::Parser;
use tree_judge::examine;
use tree_judge::options::Options;
use tree_judge::tree::Tree;
use tree_judge::wiring::Chips;
use virtual_chips::verdict::Verdict;

/// Takes the options of `scripts/board run`. A word that starts with `./` is a file of the test.
fn examined(words: &str) -> anyhow::Result<(Verdict, Tree, Chips)> {
    let dir = common::work_dir();
    let words = format!("board --out ./out {words}");
    let words = words
        .split_whitespace()
        .map(|word| match word.strip_prefix("./") {
            Some(file) => dir.join(file),
            None => word.into(),
        });

    let (work, mut verdict) = (tempfile::tempdir()?, Verdict::default());

    std::fs::create_dir_all(dir.join("out"))?;
    let (composed, chips) = examine(&Options::try_parse_from(words)?, work.path(), &mut verdict)?;
    Ok((verdict, composed.described.0, chips))
}

fn try_options(words: &str) -> anyhow::Result<(Verdict, Tree)> {
    examined(words).map(|(verdict, tree, _)| (verdict, tree))
}

#[track_caller]
fn verdict_of(words: &str) -> Verdict {
    examined(words).unwrap().0
}

/// Writes a file of the test.
fn write(file: &str, text: impl AsRef<[u8]>) {
    std::fs::write(common::work_dir().join(file), text).unwrap();
}

/// Compiles a mainline board, with more source after its own, to a file of the test.
fn write_board(file: &str, board: &str, more: &str) {
    let dir = common::work_dir();

    common::mainline_with(board, more, &dir)
        .write(&dir.join(file))
        .unwrap();
}

#[track_caller]
fn refusal(words: &str) -> String {
    format!("{:#}", try_options(words).err().expect("it is not refused"))
}

/// There must be as many lines as texts, and each text must be in one of them.
#[track_caller]
fn assert_lines(lines: &[String], texts: &[&str]) {
    assert_has(lines, texts);
    assert_eq!(lines.len(), texts.len(), "{lines:#?}");
}

#[track_caller]
fn assert_has(lines: &[String], texts: &[&str]) {
    for text in texts {
        assert!(
            lines.iter().any(|line| line.contains(text)),
            "no '{text}' in {lines:#?}"
        );
    }
}
