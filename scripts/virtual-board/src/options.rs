// SPDX-License-Identifier: GPL-2.0

//! The options of `scripts/board run`.

use clap::builder::PossibleValue;
use clap::value_parser;
use std::path::PathBuf;

/// The name and the description of each kernel.
fn kernels() -> Vec<PossibleValue> {
    let rows = include_str!("../../setup/kernels.list").lines();

    rows.filter(|row| !row.starts_with('#'))
        .filter_map(|row| {
            Some(PossibleValue::new(row.split_once('\t')?.0).help(row.rsplit_once('\t')?.1))
        })
        .collect()
}

/// Boots the emulator once.
///
/// Exits with 0 if the script succeeded, no datasheet rule was broken and the kernel logged no
/// warning splat; with 1 if not; and with 2 if the emulator could not be started.
#[derive(clap::Parser)]
pub struct Options {
    #[command(flatten)]
    pub board: tree_judge::options::Options,
    /// Only judges the tree, which takes seconds and needs no kernel
    #[arg(long, conflicts_with_all = ["script", "dark", "file", "kernel", "kunit", "cpus", "append", "timeout", "qemu"])]
    pub no_boot: bool,
    /// A shell script to run in the guest [default: show modetest's pattern]
    #[arg(long, value_name = "FILE.sh")]
    pub script: Option<PathBuf>,
    /// Gives the script no frame buffer, so the display stays off unless it runs modetest
    #[arg(long)]
    pub dark: bool,
    /// Copies a file to /files in the guest
    #[arg(long)]
    pub file: Vec<PathBuf>,
    /// The kernel to boot
    #[arg(long, default_value = "arm", value_parser = kernels())]
    pub kernel: String,
    /// Builds the modules with their KUnit suites, which run as they load
    #[arg(long)]
    pub kunit: bool,
    #[arg(long, default_value_t = 1, value_parser = value_parser!(u8).range(1..=2))]
    pub cpus: u8,
    /// More words for the kernel's command line
    #[arg(long, value_name = "WORDS")]
    pub append: Option<String>,
    /// Stops a guest that runs for longer
    #[arg(long, value_name = "SECONDS", default_value_t = 120)]
    pub timeout: u32,
    /// More words for QEMU's command line
    #[arg(last = true, value_name = "WORD")]
    pub qemu: Vec<String>,
}
