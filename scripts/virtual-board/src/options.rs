// SPDX-License-Identifier: GPL-2.0

//! The options of `scripts/board run`.

use crate::panel::{datasheet::Datasheet, PANELS};
use crate::rules::us;
use anyhow::{Context, Result};
use std::path::PathBuf;
use std::time::Duration;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Machine {
    /// QEMU's "virt", with the board's own GPIO, SPI and I2C controllers
    Virt,
    /// QEMU's i.MX6UL 14x14 EVK, with mainline's tree and drivers
    #[value(name = "imx6ul-evk")]
    Imx6ulEvk,
}

/// How long one rail takes to reach its voltage, and to lose it.
#[derive(Clone)]
pub struct Ramp {
    pub rail: String,
    pub rise: Duration,
    pub fall: Duration,
}

fn parse_ramp(text: &str) -> Result<Ramp> {
    let parts = text
        .split_once('=')
        .and_then(|(rail, times)| Some((rail, times.split_once(',')?)));
    let (rail, (rise, fall)) = parts.context("write it as in vgh=3000,20000")?;
    let time = |text: &str| text.trim().parse::<u32>().map(|count| us(count.into()));

    Ok(Ramp {
        rail: rail.into(),
        rise: time(rise)?,
        fall: time(fall)?,
    })
}

#[derive(clap::Parser)]
pub struct Options {
    /// The panel whose default tree to start from
    #[arg(long, value_parser = PANELS.map(Datasheet::name), required_unless_present_any = ["dtb", "machine"])]
    pub panel: Option<String>,
    /// The compiled tree of a real board, such as a copy of /sys/firmware/fdt, in place of that
    #[arg(long, value_name = "FILE.dtb", conflicts_with = "machine")]
    pub dtb: Option<PathBuf>,
    /// An overlay, source or compiled, to go on top of the tree
    #[arg(long, value_name = "FILE")]
    pub overlay: Option<PathBuf>,
    /// The overlay's parameters, as after its name in a Raspberry Pi's config.txt
    #[arg(
        long,
        value_name = "NAME[=VALUE],...",
        value_delimiter = ',',
        requires = "overlay"
    )]
    pub param: Vec<String>,
    #[arg(long, default_value = "virt")]
    pub machine: Machine,
    /// A shell script to run in the guest [default: show modetest's pattern]
    #[arg(long, value_name = "FILE.sh")]
    pub script: Option<PathBuf>,
    /// The folder for the picture, the waveform, the logs and the report
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Gives the script no frame buffer, so the display stays off unless it runs modetest
    #[arg(long)]
    pub dark: bool,
    /// Starts as a boot loader leaves a panel that it has lit
    #[arg(long)]
    pub lit: bool,
    /// The microseconds that a rail takes to rise and to fall
    #[arg(long, value_name = "RAIL=RISE,FALL", value_parser = parse_ramp)]
    pub ramp: Vec<Ramp>,
    /// Leaves dt-validate out
    #[arg(long)]
    pub no_validate: bool,
    /// Copies a file to /files in the guest
    #[arg(long)]
    pub file: Vec<PathBuf>,
    /// Uses an SPI host with only these word sizes, in place of spi-gpio
    #[arg(long, value_name = "BITS,...", value_delimiter = ',', value_parser = clap::value_parser!(u8).range(1..=32))]
    pub spi_words: Vec<u8>,
    /// arm has lock debugging, arm64 also KASAN, bench neither, and builtin the drivers built in;
    /// previous is the oldest supported Linux, and debian is Debian's own for arm64
    #[arg(long, default_value = "arm", value_parser = ["arm", "arm64", "bench", "builtin", "previous", "debian"])]
    pub kernel: String,
    /// Builds the modules with their KUnit suites, which run as they load
    #[arg(long)]
    pub kunit: bool,
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=2))]
    pub cpus: u8,
    /// More words for the kernel's command line
    #[arg(long, value_name = "WORDS")]
    pub append: Option<String>,
    /// Stops a guest that runs for longer
    #[arg(long, value_name = "SECONDS", default_value_t = 120)]
    pub timeout: u32,
}
