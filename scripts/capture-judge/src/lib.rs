// SPDX-License-Identifier: GPL-2.0

//! `scripts/board check`: judges an instrument's capture by the virtual chips that judge a run.
//!
//! Rows run from `input` through `events` and `sieve` to the `player`. `activity` and `coverage`
//! then say how far the verdict can be trusted.

mod activity;
mod channels;
mod coverage;
mod events;
mod input;
mod listing;
mod player;
mod sieve;
mod volts;

use activity::Activity;
use anyhow::{ensure, Context, Result};
use channels::Channel;
use events::Events;
use player::Player;
use sieve::Sieve;
use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;
use virtual_chips::panel::{self, datasheet::Datasheet, PANELS};
use virtual_chips::verdict::{prepare_folder, spare_inputs, Verdict};
use volts::{Meter, Survey};

const RESULTS: [&str; 2] = ["report.json", "timing.svg"];
/// No probe on a panel's board sees this many volts.
const ABSURD: f32 = 500.0;

/// Judges a logic analyser's or an oscilloscope's capture by the rules of the panel's datasheet.
///
/// Exits with 0 if no rule that could be judged was broken, with 1 if one was, and with 2 if the
/// capture could not be read, or shows too little for a pass.
#[derive(clap::Parser)]
pub struct Options {
    #[arg(long, value_parser = PANELS.map(Datasheet::name))]
    pub panel: String,
    /// A sigrok session, a VCD file, or a table such as CSV
    pub capture: PathBuf,
    /// A pin's channel, if it has none of the usual names; #3 is the third column, and ! inverts
    #[arg(long, value_name = "PIN=[!]CHANNEL,...", value_delimiter = ',')]
    pub channel: Vec<String>,
    /// What to multiply a channel by to get volts: 10 for a 10:1 probe, 0.001 for millivolts
    #[arg(long, value_name = "CHANNEL=FACTOR,...", value_delimiter = ',')]
    pub scale: Vec<String>,
    #[command(flatten)]
    pub timing: input::Timing,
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

/// What is only known of a capture once all of it has been read.
struct Scales {
    /// The time between two samples.
    period: Duration,
    /// For each channel that is in volts, what it has when it is on.
    levels: Vec<Option<f32>>,
    /// For each rail that is in volts, how far noise takes a sample.
    noises: Vec<f32>,
    /// For each channel, the first one that is on the same net.
    nets: Vec<usize>,
}

/// A capture that has been played to its end.
struct Played {
    channels: Vec<Channel>,
    player: Player,
    activity: Activity,
    /// A channel that has had no level until then, while others have moved.
    late: Option<(usize, Duration)>,
    /// What the file holds that could not be played.
    unread: Option<String>,
    meters: Vec<Meter>,
    verdict: Verdict,
}

enum Pass {
    Played(Box<Played>),
    /// The capture is in volts, or is not sampled as it seemed to be at first.
    Again(Scales),
}

/// Without `known` scales, takes the capture for logic levels, and surveys it meanwhile.
fn play(options: &Options, sheet: &'static Datasheet, known: Option<Scales>) -> Result<Pass> {
    let name = options.capture.display();
    let unreadable = || format!("cannot read {name}");
    let mut source = input::open(&options.capture, &options.timing).with_context(unreadable)?;
    let mut verdict = Verdict::default();
    let channels = channels::assign(sheet, &*source, &options.channel, &mut verdict)?;
    let factors = channels::factors(&channels, &*source, &options.scale)?;
    let places: Vec<usize> = channels.iter().map(|channel| channel.index).collect();
    source.select(&places).with_context(unreadable)?;
    if options.out().is_dir() {
        prepare_folder(&options.out(), &RESULTS)?;
    }

    let mut survey = known.is_none().then(|| Survey::new(sheet, &channels));
    let scales = known.unwrap_or_else(|| Survey::new(sheet, &channels).scales(source.period()));
    let mut values = vec![f32::NAN; channels.len()];
    let mut scaled = values.clone();
    let mut events = Events::new(sheet, &channels, &scales);
    let mut stages = None;

    while let Some(time) = source
        .next(&mut values, &mut verdict.warnings)
        .with_context(unreadable)?
    {
        let values = if options.scale.is_empty() {
            &values
        } else {
            for ((scaled, value), factor) in scaled.iter_mut().zip(&values).zip(&factors) {
                *scaled = (value * factor).clamp(f32::MIN, f32::MAX);
            }
            &scaled
        };

        if survey
            .as_mut()
            .is_some_and(|survey| survey.finds_volts(time, values))
        {
            continue;
        }
        events.push(time, values);
        if let Some((player, sieve, activity)) = &mut stages {
            events.drain(|event| feed(event, player, sieve, activity));
        } else if let Some(first) = events.first() {
            let player = Player::new(sheet, &channels, &scales, first, events.lead());

            stages = Some((
                player,
                Sieve::new(sheet, &channels, first, scales.period),
                Activity::new(sheet, &channels, first),
            ));
        }
    }

    if let Some(survey) =
        survey.filter(|survey| survey.has_volts() || source.period() != scales.period)
    {
        ensure!(
            options.capture.is_file(),
            "{name} has to be read twice, which a pipe cannot be; save it in a file"
        );
        let scales = survey.scales(source.period());

        for ((channel, level), factor) in channels.iter().zip(&scales.levels).zip(factors) {
            let level = level.filter(|_| channel.on_rail).unwrap_or(0.0);

            ensure!(
                level.abs() < ABSURD,
                "{0} has {level:.0} V in {name}, and from {ABSURD} V on the scale must be wrong; \
                 for millivolts, give --scale {0}={1}",
                channel.name,
                factor / 1e3
            );
        }
        return Ok(Pass::Again(scales));
    }
    let silent = channels
        .iter()
        .zip(&values)
        .filter(|(_, value)| value.is_nan());
    let silent: Vec<&str> = silent.map(|(channel, _)| channel.name).collect();
    ensure!(
        silent.is_empty(),
        "{name} never gives a level for {}",
        silent.join(", ")
    );
    let (mut player, mut sieve, mut activity) = stages.with_context(|| {
        format!("nothing that can be judged happens in {name}: it has only one sample")
    })?;

    events.finish();
    events.drain(|event| feed(event, &mut player, &mut sieve, &mut activity));
    sieve.flush(&mut player);
    player.finish();
    verdict.warnings.extend(source.disagreement());
    Ok(Pass::Played(Box::new(Played {
        channels,
        player,
        activity,
        late: events.late(),
        unread: source.unread(),
        meters: events.into_meters(),
        verdict,
    })))
}

fn feed(event: events::Event, player: &mut Player, sieve: &mut Sieve, activity: &mut Activity) {
    activity.observe(&event);
    sieve.push(event, player);
}

/// Judges the capture, and prints its commands and what was measured to `listing`.
pub fn check(options: &Options, listing: &mut dyn Write) -> Result<Verdict> {
    let sheet = panel::by_name(&options.panel).context("no such panel")?;
    let (out, mut known) = (options.out(), None);

    spare_inputs(&out, &RESULTS, [&options.capture])?;
    let mut played = loop {
        match play(options, sheet, known)? {
            Pass::Played(played) => break played,
            Pass::Again(scales) => known = Some(scales),
        }
    };

    let mut violations = std::mem::take(&mut played.player.log.violations);
    for meter in &mut played.meters {
        meter.finish(played.player.log.lead, &mut played.verdict.warnings);
        violations.extend_from_slice(&meter.log.violations);
        played
            .player
            .diagram
            .add_trace(meter.pin(), std::mem::take(&mut meter.trace));
    }
    violations.sort_by_key(|violation| violation.time);
    played.player.log.violations = violations;

    let scope = coverage::conclude(&mut played).with_context(|| {
        format!(
            "nothing that can be judged happens in {}",
            options.capture.display()
        )
    })?;
    let properties = volts::properties(sheet, &played.meters, &mut played.verdict);
    let report = listing::report(&played, &scope, &properties);

    prepare_folder(&out, &[])?;
    listing::print(&played, &properties, listing)?;
    played.player.diagram.save(&played.player.log, &out)?;
    played.verdict.report(&played.player.log, report, &out)?;
    Ok(played.verdict)
}
