// SPDX-License-Identifier: GPL-2.0

//! The command line of `scripts/board`.

use clap::Parser;
use std::io::stdout;
use std::process::ExitCode;
use virtual_board::{capture, options, run::run};

/// Tries the drivers on a virtual board under QEMU, or judges a capture from a real one.
#[derive(Parser)]
#[command(name = "scripts/board", bin_name = "scripts/board")]
enum Command {
    /// Boots the board once.
    ///
    /// Exits with 0 if the script succeeded, no datasheet rule was broken and the kernel logged no
    /// warning splat; with 1 if not; and with 2 if the board could not be started.
    Run(options::Options),
    /// Judges a logic analyser's or an oscilloscope's capture by the same rules.
    ///
    /// Exits with 0 if no rule that could be judged was broken, with 1 if one was, and with 2 if the
    /// capture could not be read, or shows too little for a pass.
    Check(capture::Options),
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Run(options) => {
            run(&options).map(|verdict| (verdict, "picture", options.out.join("screen.png")))
        }
        Command::Check(options) => capture::check(&options, &mut stdout().lock())
            .map(|verdict| (verdict, "diagram", options.out().join("timing.svg"))),
    };

    match outcome {
        Ok((verdict, what, file)) => {
            verdict.print();
            println!("{}. The {what} is {}", verdict.summary(), file.display());
            ExitCode::from(verdict.exit_status())
        }
        Err(e) => {
            eprintln!("error: {e:#}");
            ExitCode::from(2)
        }
    }
}
