// SPDX-License-Identifier: GPL-2.0

//! The program behind `scripts/board run`.

use clap::Parser;
use std::process::ExitCode;
use virtual_board::{options::Options, run::run};
use virtual_chips::verdict::conclude;

fn main() -> ExitCode {
    let options = Options::parse();
    let (what, file) = if options.no_boot {
        ("report", "report.json")
    } else {
        ("picture", "screen.png")
    };

    conclude(run(&options), what, &options.board.out.join(file))
}
