// SPDX-License-Identifier: GPL-2.0

//! Brings a panel and its touch screen up on the bench, with no reboot.

mod calibrate;
mod doctor;
mod fit;
mod keyboard;
mod node;
mod overlay;
mod panel;
mod pattern;
mod screen;
mod touch;
mod tune;

use anyhow::{ensure, Result};
use clap::Parser;
use keyboard::Keyboard;
use pattern::Pattern;
use screen::Screen;
use std::path::PathBuf;
use std::process::ExitCode;

/// Brings a panel of panel-tft35 and its touch screen up on the bench, with no reboot.
#[derive(Parser)]
enum Command {
    /// Looks for the reason why the panel or its touch screen does not work
    ///
    /// Exits with 1 if it has found one, and otherwise with 0.
    Doctor {
        /// Also writes a file to attach to a bug report. It holds nothing personal.
        #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = "tft35-report.txt")]
        report: Option<PathBuf>,
    },
    /// Shows a test picture until you press Enter, and says what a good one looks like
    Pattern { name: Pattern },
    /// Sets properties on the running panel, and writes an overlay that keeps them
    ///
    /// With no setting, the arrow keys change VCOM, the flips, the porches and the clock edge.
    Tune {
        /// A property by its name in the device tree. A flag takes on or off, and bytes are written as
        /// [0004...].
        #[arg(value_name = "NAME=VALUE")]
        settings: Vec<String>,
        /// The overlay to write
        #[arg(long, value_name = "FILE", default_value = "tft35-tune.dtso")]
        overlay: PathBuf,
    },
    /// Has you tap five crosses, and writes an overlay that lines the touch screen up with the picture
    Calibrate {
        /// The overlay to write
        #[arg(long, value_name = "FILE", default_value = "tft35-touch.dtso")]
        overlay: PathBuf,
    },
}

fn show(pattern: Pattern) -> Result<()> {
    let (keyboard, mut screen) = (Keyboard::new()?, Screen::open()?);

    screen.show(pattern)?;
    println!("{}\nPress Enter to end.", pattern.advice());
    keyboard.confirm().map(drop)
}

/// Returns whether the command has got what it was for.
fn run(command: Command) -> Result<bool> {
    ensure!(
        rustix::process::geteuid().is_root(),
        "only root can reach the panel's driver; run this again with sudo"
    );
    match command {
        Command::Doctor { report } => doctor::run(report.as_deref()),
        Command::Pattern { name } => show(name).map(|()| true),
        Command::Tune { settings, overlay } => tune::run(&settings, &overlay),
        Command::Calibrate { overlay } => calibrate::run(&overlay),
    }
}

fn main() -> ExitCode {
    match run(Command::parse()) {
        Ok(true) => return ExitCode::SUCCESS,
        Ok(false) => (),
        Err(e) => eprintln!("tft35ctl: {e:#}"),
    }
    ExitCode::FAILURE
}
