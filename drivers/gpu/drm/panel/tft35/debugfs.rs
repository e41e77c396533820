// SPDX-License-Identifier: GPL-2.0

//! The folder `panel-tft35.<device>` in debugfs, and its file `state`.

use crate::{
    abstractions::debugfs::Folder,
    panel::Panel,
    sequencer::PowerLevel,
    tune, //
};
use kernel::{
    device::Device,
    fmt,
    prelude::*,
    sync::Arc, //
};

pub(crate) fn create(dev: &Device, panel: &Arc<Panel>) -> Result<Folder<Panel>> {
    Folder::new(
        fmt!("panel-tft35.{}", dev.name()),
        panel,
        &[
            (c"state", show, None),
            (c"tune", tune::show, Some(tune::store)),
        ],
    )
}

fn show(panel: &Panel, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let state = panel.state.lock();
    let video = &state.config.video;
    let level = |high| if high { "high" } else { "low" };

    f.write_fmt(fmt!(
        "model: {}\nstate: {}\nbus format: 0x{:04x}\nsync mode: {}\n\
         signals: hsync {}, vsync {}, de {}, sampled {}\n",
        panel.model.compatible,
        match state.sequencer.level() {
            PowerLevel::Off => "off",
            PowerLevel::Prepared if state.sequencer.is_keeping() => "asleep",
            PowerLevel::Prepared => "prepared",
            PowerLevel::On if state.sequencer.is_adopted() => "adopted",
            PowerLevel::On => "on",
        },
        video.format as u32,
        video.sync.name(),
        level(video.signals.hsync_high),
        level(video.signals.vsync_high),
        video.signals.de_high.map_or("unused", level),
        if video.signals.sample_rising {
            "rising"
        } else {
            "falling"
        },
    ))?;

    if let Some(light) = state.circuit.backlight() {
        let level = light.level();
        let lit = if level.lit { "lit" } else { "dark" };

        f.write_fmt(fmt!("backlight: {}, {lit}, ", light.name()))?;
        f.write_fmt(fmt!("brightness {} of {}\n", level.brightness, level.most))?;
    } else {
        f.write_str("backlight: none\n")?;
    }

    for source in state.circuit.sources.iter() {
        let live = source
            .is_live()
            .map_or("unknown", |live| if live { "live" } else { "dead" });
        let held = if source.is_held() { ", held" } else { "" };

        f.write_fmt(fmt!("rail {}: {live}{held}\n", source.rail.name()))?;
    }

    for (index, mode) in video.modes().enumerate() {
        f.write_fmt(fmt!("timing: {} Hz", mode.timing.clock_hz))?;
        for (name, axis) in [("h", mode.timing.h), ("v", mode.timing.v)] {
            f.write_fmt(fmt!(", {name} {} front {}", axis.active, axis.front))?;
            f.write_fmt(fmt!(" sync {} back {}", axis.sync, axis.back))?;
        }
        f.write_str(if index == 0 { ", preferred\n" } else { "\n" })?;
    }

    for write in state.circuit.written() {
        f.write_fmt(fmt!("register {:02x}:", write.address))?;
        for byte in write.data() {
            f.write_fmt(fmt!(" {:02x}", *byte))?;
        }
        f.write_str(" #")?;
        (panel.model.describe)(write, f)?;
        f.write_str("\n")?;
    }
    Ok(())
}
