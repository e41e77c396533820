// SPDX-License-Identifier: GPL-2.0

//! The options of `scripts/board run` that describe the board.

use anyhow::{Context, Result};
use clap::{value_parser, Arg, ArgAction, ArgMatches, Command};
use std::path::PathBuf;
use std::time::Duration;
use virtual_chips::panel::{datasheet::Datasheet, PANELS};
use virtual_chips::rules::us;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Machine {
    /// QEMU's "virt", with the emulator's own GPIO, SPI and I2C controllers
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

/// Each `--overlay` with its parameters. Only their order ties them, which no derive can express.
pub struct Overlays(pub Vec<(PathBuf, Vec<String>)>);

impl clap::Args for Overlays {
    fn augment_args(command: Command) -> Command {
        let repeated = |name| Arg::new(name).long(name).action(ArgAction::Append);

        command
            .arg(
                repeated("overlay")
                    .value_name("FILE")
                    .value_parser(value_parser!(PathBuf))
                    .help("An overlay, source or compiled, to go on top of the tree; several are applied in order"),
            )
            .arg(
                repeated("param")
                    .value_name("NAME[=VALUE],...")
                    .value_delimiter(',')
                    .requires("overlay")
                    .help("The parameters of the overlay before it, as after its name in a Raspberry Pi's config.txt"),
            )
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Overlays {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let places = |name| matches.indices_of(name).into_iter().flatten();
        let paths = matches.get_many::<PathBuf>("overlay").into_iter().flatten();
        let parameters = matches.get_many::<String>("param").into_iter().flatten();
        let mut overlays: Vec<_> = paths.map(|path| (path.clone(), Vec::new())).collect();

        for (parameter, place) in parameters.zip(places("param")) {
            // The first overlay also takes those that come before it.
            let index = places("overlay").skip(1).filter(|&own| own < place).count();

            if let Some((_, own)) = overlays.get_mut(index) {
                own.push(parameter.clone());
            }
        }
        Ok(Self(overlays))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|overlays| *self = overlays)
    }
}

#[derive(clap::Parser)]
#[group(id = "board")]
pub struct Options {
    /// The panel whose default tree to start from
    #[arg(long, value_parser = PANELS.map(Datasheet::name), required_unless_present_any = ["dtb", "machine"])]
    pub panel: Option<String>,
    /// The tree of a real board, such as a copy of /sys/firmware/fdt or a .dts, in place of that
    #[arg(long, value_name = "FILE", conflicts_with = "machine")]
    pub dtb: Option<PathBuf>,
    /// A Raspberry Pi's config.txt, with the overlays folder next to it. --dtb says which Pi it is
    #[arg(
        long,
        value_name = "config.txt",
        requires = "dtb",
        conflicts_with = "machine"
    )]
    pub config: Option<PathBuf>,
    /// The root partition of that Pi's card, in which the modules must be installed
    #[arg(long, value_name = "DIR", requires = "config")]
    pub root: Option<PathBuf>,
    /// The configuration of the real board's kernel, which must build each driver that the tree needs
    #[arg(long, value_name = "FILE", requires = "dtb")]
    pub kernel_config: Option<PathBuf>,
    #[command(flatten)]
    pub overlays: Overlays,
    #[arg(long, default_value = "virt")]
    pub machine: Machine,
    /// The folder for the picture, the waveform, the logs and the report
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Starts as a boot loader leaves a panel that it has lit
    #[arg(long)]
    pub lit: bool,
    /// Starts with every switch off, even those of regulators that are marked regulator-boot-on
    #[arg(long, conflicts_with = "lit")]
    pub cold: bool,
    /// The microseconds that a rail takes to rise and to fall
    #[arg(long, value_name = "RAIL=RISE,FALL", value_parser = parse_ramp)]
    pub ramp: Vec<Ramp>,
    /// Leaves dt-validate out
    #[arg(long)]
    pub no_validate: bool,
    /// Uses an SPI host with only these word sizes, in place of spi-gpio
    #[arg(long, value_name = "BITS,...", value_delimiter = ',', value_parser = value_parser!(u8).range(1..=32))]
    pub spi_words: Vec<u8>,
}
