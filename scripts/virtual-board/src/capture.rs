// SPDX-License-Identifier: GPL-2.0

//! `scripts/board check`: judges a logic analyser's capture by the virtual chips that judge a run.

mod channels;
mod coverage;
mod input;

use crate::diagram::Diagram;
use crate::panel::{self, datasheet::Datasheet, Connections, Panel, Pin, Supply, PANELS};
use crate::rules::Log;
use crate::verdict::{prepare_folder, Verdict};
use anyhow::{ensure, Context, Result};
use channels::Channel;
use coverage::Coverage;
use input::Capture;
use serde_json::json;
use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

/// Later commands are judged and counted, but not listed.
const MOST_COMMANDS: usize = 10_000;

#[derive(clap::Parser)]
#[group(id = "check")]
pub struct Options {
    #[arg(long, value_parser = PANELS.map(Datasheet::name))]
    pub panel: String,
    /// A .vcd, .sr or .csv file
    pub capture: PathBuf,
    /// The channel that has a pin, if it is not named as in pins.vcd; ! marks one that is inverted
    #[arg(long, value_name = "PIN=[!]CHANNEL,...", value_delimiter = ',')]
    pub channel: Vec<String>,
    /// The analyser's rate, such as 24M, if the file does not say
    #[arg(long, value_name = "HZ", value_parser = input::parse_rate)]
    pub sample_rate: Option<f64>,
    /// The folder for the report and the diagram [default: the capture's name, with .check]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
}

impl Options {
    pub fn out(&self) -> PathBuf {
        self.out
            .clone()
            .unwrap_or_else(|| self.capture.with_extension("check"))
    }
}

/// Plays a capture to a virtual panel, one instant at a time.
struct Player {
    panel: Panel,
    log: Log,
    diagram: Diagram,
    coverage: Coverage,
    commands: Vec<(Duration, String)>,
    count: u64,
}

impl Player {
    fn new(
        sheet: &'static Datasheet,
        pins: &[(Pin, &'static str)],
        first: &[(Pin, bool)],
        period: Duration,
    ) -> Self {
        let has = |wanted| pins.iter().any(|(pin, _)| *pin == wanted);
        // An analyser shows when a rail crosses its threshold, so there is no ramp to add.
        let supply = |index| Supply {
            switch: has(Pin::Rail(index)).then_some(index),
            ..Supply::default()
        };
        let connections = Connections {
            supplies: (0..sheet.rails.len()).map(supply).collect(),
            reset: has(Pin::Reset),
            backlight: has(Pin::Backlight),
            format: None,
        };
        let (mut panel, mut log) = (Panel::new(sheet, connections), Log::default());
        let coverage = Coverage::new(sheet, pins, period);

        first
            .iter()
            .for_each(|&(pin, level)| panel.preset(pin, level));
        panel.inherit(false);
        panel.unheard = !coverage.hears_commands();
        log.tolerance = period;
        Self {
            diagram: Diagram::new(&panel, pins),
            panel,
            log,
            coverage,
            commands: Vec::new(),
            count: 0,
        }
    }

    /// Edges in the same sample may have come in any order, and get the one that is in their favour.
    fn rank(&self, (pin, level): (Pin, bool)) -> i32 {
        match (pin, level) {
            (Pin::Rail(index), true) => self.panel.sheet.rails[index].stage.into(),
            (Pin::Reset, true) => 10,
            (Pin::Backlight, false) => 11,
            (Pin::Cs, false) => 12,
            (Pin::Sda, _) => 13,
            (Pin::Sck, _) => 14,
            (Pin::Cs, true) => 15,
            (Pin::Backlight, true) => 16,
            (Pin::Reset, false) => 17,
            (Pin::Rail(index), false) => 30 - i32::from(self.panel.sheet.rails[index].stage),
        }
    }

    fn play(&mut self, time: Duration, changes: &mut [(Pin, bool)]) {
        self.log.now = time;
        changes.sort_by_key(|&change| self.rank(change));

        for &mut (pin, level) in changes {
            if self.panel.level(pin) == level
                || (pin.is_serial() && !self.coverage.hears_commands())
            {
                continue;
            }
            self.coverage.observe(time, pin, level, &self.panel);
            self.panel.set(pin, level, &mut self.log);

            let command = self.panel.registers.commands.pop();
            self.diagram.record(time, pin, level, command.as_ref());
            self.count += u64::from(command.is_some());
            self.commands.extend(
                command
                    .filter(|_| self.commands.len() < MOST_COMMANDS)
                    .map(|command| (time, command)),
            );
        }
    }

    fn print(&self, to: &mut dyn Write) -> std::io::Result<()> {
        writeln!(to, "Commands: {}", self.count)?;
        for (time, command) in &self.commands {
            writeln!(to, "  {:12.6} s  {command}", time.as_secs_f64())?;
        }
        if self.count > self.commands.len() as u64 {
            writeln!(to, "  and {} more", self.count - self.commands.len() as u64)?;
        }

        writeln!(
            to,
            "Waits, with the shortest of each kind:\n  {:>12}  {:>10}  {:>8}",
            "measured", "at least", "times"
        )?;
        for wait in &self.log.waits {
            writeln!(
                to,
                "  {:>12.3?}  {:>10.2?}  {:>8}  {}",
                wait.shortest, wait.least, wait.count, wait.what
            )?;
        }
        Ok(())
    }
}

/// Judges the capture, and prints its commands and waits to `listing`.
pub fn check(options: &Options, listing: &mut dyn Write) -> Result<Verdict> {
    let (sheet, out) = (
        panel::by_name(&options.panel).context("no such panel")?,
        options.out(),
    );
    let name = options.capture.display();
    let mut verdict = Verdict::default();
    let mut capture = Capture::open(&options.capture, options.sample_rate)
        .with_context(|| format!("cannot read {name}"))?;

    prepare_folder(&out, &["report.json", "timing.svg"])?;
    let channels = channels::assign(sheet, &capture.channels, &options.channel, &mut verdict)?;
    let pins: Vec<(Pin, &str)> = channels
        .iter()
        .map(|channel| (channel.pin, channel.name))
        .collect();
    let (mut player, mut changes) = (None, Vec::new());
    let mut first: Vec<(Pin, bool)> = Vec::new();

    while let Some(time) = capture
        .next_instant(&mut verdict)
        .with_context(|| format!("cannot read {name}"))?
    {
        changes.clear();
        changes.extend(channels.iter().filter_map(|channel: &Channel| {
            Some((
                channel.pin,
                capture.level(channel.index)? != channel.inverted,
            ))
        }));

        match &mut player {
            // The first level of each channel is its state, and no edge.
            None if changes.len() < channels.len() => first.clone_from(&changes),
            None => player = Some(Player::new(sheet, &pins, &changes, capture.period)),
            Some(player) => player.play(time, &mut changes),
        }
    }
    let silent: Vec<&str> = pins
        .iter()
        .filter(|(pin, _)| first.iter().all(|(known, _)| known != pin))
        .map(|(_, name)| *name)
        .collect();
    let mut player =
        player.with_context(|| format!("{name} never gives a level for {}", silent.join(", ")))?;

    ensure!(player.coverage.edges > 0, "nothing that can be judged happens in {name}; start the capture before the display, and see that cs, sck and sda are all there");
    player.coverage.conclude(&mut player.log, &mut verdict);
    player.print(listing)?;
    player.diagram.save(&player.log, &out)?;

    let commands: Vec<&String> = player.commands.iter().map(|(_, command)| command).collect();
    verdict.report(
        &player.log,
        json!({ "panel": sheet.name(), "commands": commands, "command_count": player.count }),
        &out,
    )?;
    Ok(verdict)
}
