// SPDX-License-Identifier: GPL-2.0

//! The program behind `scripts/board check`.

use capture_judge::{check, Options};
use clap::Parser;
use std::process::ExitCode;
use virtual_chips::verdict::conclude;

fn main() -> ExitCode {
    let options = Options::parse();
    let outcome = check(&options, &mut std::io::stdout().lock());

    conclude(outcome, "diagram", &options.out().join("timing.svg"))
}
