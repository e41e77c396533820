// SPDX-License-Identifier: GPL-2.0

//! The words that `boardctl` takes.

use crate::faults::Bus;
use clap::{Parser, Subcommand, ValueEnum};

/// Controls the virtual board.
#[derive(Parser)]
#[command(
    name = "boardctl",
    no_binary_name = true,
    after_help = "In the guest: pattern, paint DEVICE, frames DEVICE"
)]
pub enum Command {
    /// Puts one or two fingers on the glass, or moves them
    Touch {
        x: u16,
        y: u16,
        #[arg(requires = "y2")]
        x2: Option<u16>,
        y2: Option<u16>,
    },
    /// Lifts every finger
    Release,
    /// Puts one finger on the glass for just this long
    Tap { x: u16, y: u16, milliseconds: u16 },
    /// Moves a finger COUNT times on the capacitive glass, HZ times a second or else as it is read
    Stream {
        count: u32,
        hz: Option<std::num::NonZeroU32>,
    },
    /// Changes the resistive glass
    Glass {
        property: GlassProperty,
        #[arg(value_parser = clap::value_parser!(u32).range(..=1_000_000))]
        value: u32,
    },
    /// Saves the glass as NAME.png
    Screenshot { name: String },
    /// Prints the red, green and blue that the glass shows at a point
    Pixel { x: u16, y: u16 },
    /// Prints one item of the board's state, or all
    Get { key: Option<String> },
    /// Fails unless each KEY=VALUE holds
    Expect {
        #[arg(required = true)]
        pairs: Vec<String>,
    },
    /// Waits up to five seconds for each KEY=VALUE to hold
    Await {
        #[arg(required = true)]
        pairs: Vec<String>,
    },
    /// Injects a fault
    #[command(subcommand)]
    Fault(Fault),
    /// Returns at once, and runs a command later
    After {
        milliseconds: u32,
        #[arg(required = true, allow_hyphen_values = true)]
        command: Vec<String>,
    },
    #[command(hide = true)]
    Done { status: i32 },
}

#[derive(Clone, Copy, ValueEnum)]
pub enum GlassProperty {
    XOhms,
    YOhms,
    ContactOhms,
    Noise,
    ChatterMs,
    SettlingUs,
    Mirrored,
    Swapped,
    Margin,
}

#[derive(Subcommand)]
pub enum Fault {
    /// Fails the NTH request from now on a bus, or all of them
    Fail {
        bus: Bus,
        nth: Option<std::num::NonZeroU64>,
        /// Lets the request have its effect all the same
        #[arg(long)]
        effect: bool,
    },
    /// Changes every register of the panel
    Scramble,
    /// Holds the touch interrupt at 0 or 1
    Stuck {
        #[arg(value_parser = clap::value_parser!(u8).range(..=1))]
        level: u8,
    },
    /// Interrupts the power of the touch controller
    Brownout,
    /// Makes every I2C read give random bytes
    Garbage { seed: u64 },
    /// Ends every fault, and prints how many requests have failed
    Clear,
}
