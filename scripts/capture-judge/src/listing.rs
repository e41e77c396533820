// SPDX-License-Identifier: GPL-2.0

//! What a check prints, and its own part of `report.json`.

use super::coverage::Scope;
use super::volts::Property;
use super::Played;
use serde_json::{json, Value};
use std::io::{Result, Write};
use std::time::Duration;
use virtual_chips::panel::Pin;

impl Played {
    pub(super) fn name(&self, pin: Pin) -> &'static str {
        self.channels
            .iter()
            .find(|channel| channel.pin == pin)
            .map_or("", |channel| channel.name)
    }
}

pub fn print(played: &Played, properties: &[Property], to: &mut dyn Write) -> Result<()> {
    let (commands, log) = (&played.player.commands, &played.player.log);
    let glitches = played
        .player
        .glitches
        .listed
        .iter()
        .map(|&(time, pin, _)| (time, format!("(a glitch on {})", played.name(pin))));
    let mut lines: Vec<_> = commands.listed.iter().cloned().chain(glitches).collect();

    lines.sort_by_key(|line| line.0);
    writeln!(to, "Commands: {}", commands.count)?;
    for (time, line) in lines {
        writeln!(to, "  {:12.6} s  {line}", log.seconds(time))?;
    }
    if commands.unlisted() > 0 {
        writeln!(to, "  and {} more", commands.unlisted())?;
    }

    if !log.waits.is_empty() {
        writeln!(to, "Waits, with the shortest of each kind:")?;
        writeln!(
            to,
            "  {:>12}  {:>10}  {:>8}",
            "measured", "at least", "times"
        )?;
    }
    for wait in &log.waits {
        writeln!(
            to,
            "  {:>12.3?}  {:>10.2?}  {:>8}  {}",
            wait.shortest, wait.least, wait.count, wait.what
        )?;
    }

    let channels: Vec<_> = played.channels.iter().map(ToString::to_string).collect();
    writeln!(to, "Channels: {}", channels.join(", "))?;

    if !played.meters.is_empty() {
        writeln!(to, "Rails, with the longest ramps:")?;
        writeln!(
            to,
            "  {:6}  {:>9}  {:>14}  {:>11}  {:>11}  {:>15}",
            "", "measured", "allowed", "rise to 90%", "fall to 10%", "noise allowance"
        )?;
    }
    for meter in &played.meters {
        let [rise, fall] = [meter.rise, meter.fall]
            .map(|time| time.map_or("not seen".into(), |time| format!("{time:.2?}")));

        writeln!(
            to,
            "  {:6}  {:>7.2} V  {:>14}  {rise:>11}  {fall:>11}  {:>13.2} V",
            meter.rail.name,
            meter.level,
            meter.range(),
            meter.watch.noise
        )?;
    }

    if !properties.is_empty() {
        let rails = played.player.panel.sheet.rails.len();
        let note = if played.meters.len() < rails {
            ", unless a rail that was not measured is slower"
        } else {
            ""
        };

        writeln!(to, "For the panel's node in the device tree{note}:")?;
    }
    for Property {
        name,
        value,
        reason,
    } in properties
    {
        writeln!(to, "\t{name} = <{value}>; /* {reason} */")?;
    }
    Ok(())
}

pub fn report(played: &Played, scope: &Scope, properties: &[Property]) -> Value {
    let player = &played.player;
    let seconds = |time: Option<Duration>| time.map(|time| time.as_secs_f64());
    let glitches = player.glitches.listed.iter().map(|&(time, pin, length)| {
        let (time, length) = (player.log.seconds(time), length.as_secs_f64());

        json!({ "pin": played.name(pin), "time": time, "length": length })
    });
    let rails = played.meters.iter().map(|meter| {
        let rounded = |volts: f32| (f64::from(volts) * 1e3).round() / 1e3;
        let (name, volts, noise) = (
            meter.rail.name,
            rounded(meter.level),
            rounded(meter.watch.noise),
        );
        let (rise, fall) = (seconds(meter.rise), seconds(meter.fall));

        json!({ "name": name, "volts": volts, "rise": rise, "fall": fall, "noise": noise })
    });
    let commands = player
        .commands
        .listed
        .iter()
        .map(|(_, command)| command.as_str());
    let properties = properties
        .iter()
        .map(|property| (&property.name, property.value as u64));

    json!({
        "panel": player.panel.sheet.name(),
        "commands": commands.collect::<Value>(),
        "command_count": player.commands.count,
        "glitches": glitches.collect::<Value>(),
        "rails": rails.collect::<Value>(),
        "properties": properties.collect::<Value>(),
        "judged": scope.judged,
        "not_judged": scope.not_judged,
    })
}
