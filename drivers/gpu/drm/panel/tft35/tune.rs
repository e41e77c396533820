// SPDX-License-Identifier: GPL-2.0

//! `tune` in debugfs: tries properties on a bound panel, with no reboot.
//!
//! The node is read again with the settings in place of its own properties, so they meet the same
//! parser and the same limits as at probe.

use crate::{
    node::PanelNode,
    panel::{
        Panel,
        State, //
    },
    properties::{
        setting::{
            number,
            Setting, //
        },
        Reader, //
    },
    sequencer::{
        Hardware,
        Moment,
        PowerLevel, //
    }, //
};
use kernel::{
    fmt,
    prelude::*,
    str::CString, //
};

/// The two parts of the file's text.
#[derive(Default)]
pub(crate) struct Tuning {
    /// The settings that are in force, one on each line.
    settings: KVec<u8>,
    /// What the last write has to say, in lines that start with `#`.
    answer: KVec<u8>,
}

impl Tuning {
    /// Adds a line to the answer. Without memory, the error code of the write has to do.
    fn say(&mut self, text: fmt::Arguments<'_>) {
        if let Ok(line) = CString::try_from_fmt(fmt!("# {text}\n")) {
            let _ = self.answer.extend_from_slice(line.to_bytes(), GFP_KERNEL);
        }
    }

    fn refuse(&mut self, error: Error, reason: fmt::Arguments<'_>) -> Error {
        self.say(reason);
        error
    }
}

fn as_text(bytes: &[u8]) -> &str {
    core::str::from_utf8(bytes).unwrap_or_default()
}

pub(crate) fn show(panel: &Panel, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let Tuning { settings, answer } = &panel.state.lock().tuning;

    f.write_str(as_text(settings))?;
    f.write_str(as_text(answer))
}

/// The lock on the state keeps a blank, a suspend and an unbind from coming in between.
pub(crate) fn store(panel: &Panel, text: &[u8]) -> Result {
    let state = &mut *panel.state.lock();

    state.tuning.answer.clear();
    if !text
        .iter()
        .all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace())
    {
        return Err(state
            .tuning
            .refuse(EINVAL, fmt!("only plain ASCII can be written here")));
    }
    match as_text(text).trim().split_once('=') {
        Some((command @ ("read" | "frame"), argument)) => use_port(state, command, argument),
        _ => apply(panel, state, as_text(text)),
    }
}

/// Carries out `read=ADDRESS` or `frame=BITS:VALUE`.
fn use_port(
    State {
        sequencer,
        circuit,
        tuning,
        ..
    }: &mut State,
    command: &str,
    argument: &str,
) -> Result {
    circuit.wait(Moment::Ready, 0);
    let Some(port) = circuit
        .port()
        .filter(|_| sequencer.level() != PowerLevel::Off)
    else {
        return Err(tuning.refuse(
            ENODEV,
            fmt!("{command}: needs a panel that has a serial port and is on"),
        ));
    };

    let (result, needs) = if command == "read" {
        let value = number(argument)
            .ok_or(EINVAL)
            .and_then(|address| port.read(address));

        (
            value.map(|value| tuning.say(fmt!("register {argument}: {value:02x}"))),
            "a PT035TN01 with spi-3wire, and an address in 0..63",
        )
    } else {
        let frame = argument
            .split_once(':')
            .and_then(|(bits, value)| number(bits).zip(number(value)));
        let sent = frame
            .ok_or(EINVAL)
            .and_then(|(bits, value)| port.send_raw(bits, value));

        (
            sent.map(|()| tuning.say(fmt!("sent {argument}"))),
            "an A035QN01, and BITS:VALUE with 1..32 bits that hold the value \
             and that the SPI host can send",
        )
    };
    result.map_err(|e| match e {
        EINVAL => tuning.refuse(e, fmt!("{command}={argument}: needs {needs}")),
        _ => e,
    })
}

/// Takes settings. Before them, `try` only checks them, and `reset` drops the earlier ones.
fn apply(panel: &Panel, state: &mut State, text: &str) -> Result {
    let State {
        sequencer,
        circuit,
        config,
        tuning,
        ..
    } = state;
    let mut words = text.split_ascii_whitespace().peekable();
    let is_trial = words.next_if_eq(&"try").is_some();
    let (mut earlier, mut settings) = (KVec::new(), KVec::<Setting<'_>>::new());

    if words.next_if_eq(&"reset").is_none() {
        earlier.extend_from_slice(&tuning.settings, GFP_KERNEL)?;
    }
    for word in Iterator::chain(as_text(&earlier).split_ascii_whitespace(), words) {
        let setting = Setting::parse(word).ok_or_else(|| {
            let kinds = "a number, a word, on, off or up to 16 bytes as in [00ff]";

            tuning.refuse(EINVAL, fmt!("{word}: the value must be {kinds}"))
        })?;

        settings.retain(|old| old.name != setting.name);
        settings.push(setting, GFP_KERNEL)?;
    }

    let mut reader = Reader::new(&panel.dev)?;
    reader.settings = &settings;
    let mut node = PanelNode::new(
        reader.properties(),
        panel.model.vendor,
        circuit.port().is_some(),
    );
    let (video, program) = (panel.model.configure)(&mut node)?;
    let mut verdict = reader.verdict();

    reader.for_each_objection(|text| verdict = Err(tuning.refuse(EINVAL, fmt!("{text}"))));
    for Setting { name, .. } in settings.iter().filter(|setting| !setting.is_used.get()) {
        verdict = Err(tuning.refuse(
            EINVAL,
            fmt!(
                "{}: is not a property that can be tuned on this panel",
                *name
            ),
        ));
    }
    verdict?;
    if video.format as u32 != config.video.format as u32 {
        return Err(tuning.refuse(EINVAL, fmt!("the wiring of the data lines cannot be tuned")));
    }
    if is_trial {
        return Ok(());
    }
    // The display controller only follows at a mode set, and the registers must agree with it.
    let is_lit = sequencer.level() == PowerLevel::On;
    if is_lit
        && (video.first.timing, video.signals) != (config.video.first.timing, config.video.signals)
    {
        return Err(tuning.refuse(
            EBUSY,
            fmt!("that changes the video signal, so turn the display off first"),
        ));
    }

    let mut lines = KVec::new();
    for setting in &settings {
        lines.extend_from_slice(setting.word.as_bytes(), GFP_KERNEL)?;
        lines.push(b'\n', GFP_KERNEL)?;
    }
    circuit.replace_program(program)?;
    (tuning.settings, config.video, config.refresh_ms) = (lines, video, node.refresh_ms);
    // The period of the refresh may have changed.
    panel.timer.kick();
    if is_lit {
        circuit.catch_up()?;
    }
    Ok(())
}
