// SPDX-License-Identifier: GPL-2.0

//! The command line of `scripts/board`.

use clap::Parser;
use std::process::ExitCode;
use virtual_board::run::{run, Options};

/// Tries the drivers on a virtual board under QEMU.
#[derive(Parser)]
#[command(name = "scripts/board", bin_name = "scripts/board")]
enum Command {
    /// Boots the board once.
    ///
    /// Exits with 0 if the script succeeded, no datasheet rule was broken and the kernel logged no
    /// warning splat; with 1 if not; and with 2 if the board could not be started.
    Run(Options),
}

fn main() -> ExitCode {
    let Command::Run(options) = Command::parse();

    match run(&options) {
        Ok(problems) => {
            for problem in &problems {
                eprintln!("{problem}");
            }
            let verdict = if problems.is_empty() {
                "Passed"
            } else {
                "FAILED"
            };
            println!(
                "{verdict}. The picture is {}",
                options.out.join("screen.png").display()
            );
            ExitCode::from(u8::from(!problems.is_empty()))
        }
        Err(e) => {
            eprintln!("error: {e:#}");
            ExitCode::from(2)
        }
    }
}
