// SPDX-License-Identifier: GPL-2.0

//! `tft35ctl tune`. The driver checks every value, so no limit is repeated here.

use crate::keyboard::{Key, Keyboard};
use crate::overlay::{property, split, Overlay};
use crate::panel::{numbers, timing_words, Panel, FIGURES};
use crate::pattern::Pattern;
use crate::screen::Screen;
use anyhow::{ensure, Context, Result};
use std::path::Path;

const VCOM: &str = "auo,vcom-microvolt";
const VCOM_STEP_UV: i64 = 15_000;
const EDGE: &str = "pclk-sample";

/// What the arrow keys can change, and the picture by which to judge each.
const KNOBS: [(&str, Pattern); 6] = [
    (VCOM, Pattern::Flicker),
    ("flip-horizontal", Pattern::Border),
    ("flip-vertical", Pattern::Border),
    ("hback-porch", Pattern::Border),
    ("vback-porch", Pattern::Border),
    (EDGE, Pattern::Chequerboard),
];

/// Whether a setting belongs in the endpoint. The two syncs may also stand in a timing.
fn is_of_endpoint(name: &str) -> bool {
    [EDGE, "hsync-active", "vsync-active", "data-enable-active"].contains(&name)
}

/// Whether the display controller has to follow a setting, which takes a mode set.
fn is_of_video(setting: &str) -> bool {
    let (name, _) = split(setting);

    FIGURES.contains(&name) || is_of_endpoint(name)
}

/// A visit to the panel, whose settings can be taken back.
struct Trial {
    panel: Panel,
    screen: Screen,
    keyboard: Keyboard,
    /// The driver's settings at the start.
    before: Vec<String>,
}

impl Trial {
    /// Gives the driver `settings`, and shows `pattern` with them. A refusal leaves all as it was.
    fn set(&mut self, settings: &[String], pattern: Pattern) -> Result<()> {
        let mut words = Vec::new();

        // A timing is whole or absent, and the node may have none of its own.
        if settings
            .iter()
            .any(|setting| FIGURES.contains(&split(setting).0))
        {
            words = timing_words(
                self.panel
                    .timings()
                    .first()
                    .context("the panel has no timing")?,
            );
        }
        words.extend_from_slice(settings);
        self.panel.tune(&[&["try".into()], &words[..]].concat())?;
        if words.iter().any(|word| is_of_video(word)) {
            self.screen.turn_off()?;
        }
        self.panel.tune(&words)?;
        self.screen.show(pattern)
    }

    /// The value of a knob, if this panel has it. A flag's is 0 or 1.
    fn value(&self, name: &str) -> Option<i64> {
        if let Some(index) = FIGURES.iter().position(|figure| *figure == name) {
            return Some(self.panel.timings().first()?[index]);
        }
        let settings = self.panel.settings();
        let tuned = settings
            .iter()
            .map(|setting| split(setting))
            .find(|setting| setting.0 == name);

        match name {
            VCOM => numbers(&self.panel.line(&format!("{VCOM}=")))
                .first()
                .copied(),
            EDGE => Some(self.panel.line("sampled ").starts_with("rising").into()),
            _ => Some(
                tuned
                    .map_or(self.panel.node.has(name), |(_, value)| value != "off")
                    .into(),
            ),
        }
    }

    /// The settings that move a knob by one step, up or down.
    fn step(&self, name: &str, sign: i64) -> Vec<String> {
        let moved = |name: &str, by: i64| format!("{name}={}", self.value(name).unwrap_or(0) + by);
        let is_on = self.value(name) == Some(1);

        match name {
            VCOM => vec![moved(name, sign * VCOM_STEP_UV)],
            EDGE => vec![format!("{name}={}", u8::from(!is_on))],
            // The front porch makes up for it, so that the rates stay.
            _ if name.ends_with("porch") => vec![
                moved(name, sign),
                moved(&name.replace("back", "front"), -sign),
            ],
            _ => vec![format!("{name}={}", if is_on { "off" } else { "on" })],
        }
    }

    /// Follows the keys. Returns whether the user keeps the result.
    fn interact(&mut self) -> Result<bool> {
        ensure!(
            self.keyboard.is_terminal(),
            "with no setting, tune needs a terminal; over SSH, give ssh -t"
        );
        self.screen.show(Pattern::Border)?;

        let knobs: Vec<_> = KNOBS
            .into_iter()
            .filter(|(name, _)| self.value(name).is_some())
            .collect();
        let (mut index, mut shown) = (0, None);

        println!("Up and down choose a setting, and left and right change it. Enter keeps all, and q takes all back.");
        loop {
            let (name, pattern) = knobs[index];

            if shown.replace(pattern) != Some(pattern) {
                self.screen.show(pattern)?;
                println!("\n{}", pattern.advice());
            }
            println!("{name}: {}", self.value(name).unwrap_or(0));
            match self.keyboard.next()? {
                Key::Up => index = (index + knobs.len() - 1) % knobs.len(),
                Key::Down => index = (index + 1) % knobs.len(),
                key @ (Key::Left | Key::Right) => {
                    let settings = self.step(name, if key == Key::Left { -1 } else { 1 });

                    if let Err(e) = self.set(&settings, pattern) {
                        println!("Refused: {e:#}");
                    }
                }
                key => return Ok(key == Key::Enter),
            }
        }
    }

    /// Shows the picture with `settings`. Returns whether the user keeps them.
    fn propose(&mut self, settings: &[String]) -> Result<bool> {
        let has_edge = settings.iter().any(|setting| split(setting).0 == EDGE);
        let pattern = if has_edge {
            Pattern::Chequerboard
        } else {
            Pattern::Border
        };

        self.set(settings, pattern)?;
        println!(
            "{}\nEnter keeps this, and q takes it back.",
            pattern.advice()
        );
        self.keyboard.confirm()
    }

    /// Leaves the driver with the settings that were kept, but for those of the video. The console
    /// comes back in its old mode, and the panel's registers must agree with that.
    fn end(mut self, keep: bool) -> Result<()> {
        let now = self.panel.settings();
        let is_video_changed = now
            .iter()
            .any(|setting| is_of_video(setting) && !self.before.contains(setting));
        let mut words = vec!["reset".into()];

        words.extend(
            self.before
                .iter()
                .filter(|setting| !keep || is_of_video(setting))
                .cloned(),
        );
        words.extend(
            now.into_iter()
                .filter(|setting| keep && !is_of_video(setting)),
        );
        if is_video_changed {
            self.screen.turn_off()?;
        }
        self.panel.tune(&words)?;
        if is_video_changed && keep {
            println!("The console is back on the old timing and clock edge. The overlay has the new ones.");
        }
        Ok(())
    }
}

/// The overlay that gives a panel its present settings at boot.
fn overlay(panel: &Panel) -> Overlay {
    let (mut overlay, mut timing) = (Overlay::default(), String::new());
    let endpoint = panel.node.find("endpoint").unwrap_or(panel.node.clone());

    for setting in panel.settings() {
        match split(&setting).0 {
            name if FIGURES.contains(&name) => timing += &format!("\t\t{}\n", property(&setting)),
            name if is_of_endpoint(name) => overlay.add(&endpoint, &setting),
            _ => overlay.add(&panel.node, &setting),
        }
    }
    if !timing.is_empty() {
        overlay.add_line(&panel.node, format!("panel-timing {{\n{timing}\t}};"));
    }
    overlay
}

/// Returns whether the settings were kept.
pub fn run(settings: &[String], path: &Path) -> Result<bool> {
    let panel = Panel::find()?;

    // These only change registers, so whatever is on the screen can stay.
    if !settings.is_empty() && !settings.iter().any(|setting| is_of_video(setting)) {
        match panel.tune(settings)?.as_str() {
            "" => overlay(&panel).save(path)?,
            answer => println!("{answer}"),
        }
        return Ok(true);
    }

    let mut trial = Trial {
        before: panel.settings(),
        keyboard: Keyboard::new()?,
        screen: Screen::open()?,
        panel,
    };
    let keep = if settings.is_empty() {
        trial.interact()
    } else {
        trial.propose(settings)
    };
    let overlay = overlay(&trial.panel);

    trial.end(matches!(keep, Ok(true)))?;
    if keep? {
        return overlay.save(path).map(|()| true);
    }
    println!("All is as it was.");
    Ok(false)
}
