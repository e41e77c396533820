// SPDX-License-Identifier: GPL-2.0

//! `panel-tft35.<device>/state` in debugfs.

use crate::{
    abstractions::display::Axis,
    panel::Panel,
    sequencer::Level, //
};
use kernel::{
    debugfs::Scope,
    device::Device,
    fmt,
    prelude::*,
    str::CString,
    sync::Arc, //
};

pub(crate) fn create(dev: &Device, panel: Arc<Panel>) -> Result<Pin<KBox<Scope<Arc<Panel>>>>> {
    let name = CString::try_from_fmt(fmt!("panel-tft35.{}", dev.name()))?;
    let scope = Scope::dir(panel, &name, |panel, dir| {
        dir.read_callback_file(c"state", panel, &show)
    });

    KBox::pin_init(scope, GFP_KERNEL)
}

fn show(panel: &Arc<Panel>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let state = panel.state.lock();
    let video = &panel.video;
    let level = |high| if high { "high" } else { "low" };

    f.write_fmt(fmt!(
        "model: {}\nstate: {}\nbus format: 0x{:04x}\nsync mode: {}\n\
         signals: hsync {}, vsync {}, de {}, sampled {}\n",
        panel.model.compatible,
        match state.sequencer.level() {
            Level::Off => "off",
            Level::Prepared => "prepared",
            Level::On => "on",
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

    for mode in video.modes() {
        f.write_fmt(fmt!("timing: {} Hz", mode.timing.clock_hz))?;
        for (
            name,
            Axis {
                active,
                front,
                sync,
                back,
            },
        ) in [("h", mode.timing.h), ("v", mode.timing.v)]
        {
            f.write_fmt(fmt!(
                ", {name} {active} front {front} sync {sync} back {back}"
            ))?;
        }
        f.write_str(if mode.preferred {
            ", preferred\n"
        } else {
            "\n"
        })?;
    }

    for write in state.sequencer.written() {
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
