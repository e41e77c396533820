// SPDX-License-Identifier: GPL-2.0

//! The tree that a Raspberry Pi boots from its SD card, and the lines that it comes from.

use super::filters::Outcome;
use super::firmware::{each_parameter, Firmware};
use super::line::Line;
use super::overlays::Overlays;
use super::platform::platform;
use super::{config, kernel, settings};
use crate::text::folder_of;
use crate::tree::{Node, Tree};
use anyhow::{anyhow, Context, Result};
use std::path::{Path, PathBuf};
use virtual_chips::verdict::Verdict;

/// What `config.txt` has made of a tree.
pub struct Card {
    pub tree: Tree,
    /// The devices that the panel's overlay has added or changed.
    pub own: Vec<String>,
    folder: PathBuf,
    lines: Vec<Line>,
    /// Each line that has changed the tree, and the paths of the nodes.
    changes: Vec<(String, Vec<String>)>,
}

fn applying(lines: &[Line]) -> Vec<&Line> {
    lines
        .iter()
        .filter(|line| line.outcome == Outcome::Applies)
        .collect()
}

impl Card {
    pub fn load(config: &Path, base: &Tree, verdict: &mut Verdict) -> Result<Self> {
        let platform =
            platform(base).context("--config needs --dtb to be a Raspberry Pi's tree")?;
        let lines = config::read(config, base, verdict)?;
        let steps = applying(&lines);
        let overlays = Overlays::new(folder_of(config), &steps, platform)?;
        let Firmware {
            tree,
            changes,
            panel,
            ..
        } = Firmware::run(&steps, overlays, base, verdict)?;
        let own = changes
            .iter()
            .filter(|(line, _)| {
                panel
                    .as_ref()
                    .is_some_and(|(panel, _)| std::ptr::eq(*panel, *line))
            })
            .flat_map(|(_, paths)| paths.iter().filter_map(|path| tree.node(path)))
            .filter(|node| !node.path.starts_with("/__") && node.is_enabled())
            .map(|node| node.device().path.into())
            .collect();
        let changes = changes
            .into_iter()
            .map(|(line, paths)| (line.to_string(), paths))
            .collect();

        Ok(Self {
            tree,
            own,
            folder: folder_of(config),
            lines,
            changes,
        })
    }

    /// Adds to `error` each line that might have brought the panel, and why it has not.
    pub fn explain(&self, error: anyhow::Error, verdict: &Verdict) -> anyhow::Error {
        let filtered = self
            .lines
            .iter()
            .filter(|line| line.is_overlay() || line.key == "include");
        let reasons = filtered.filter_map(|line| match &line.outcome {
            Outcome::Applies => None,
            Outcome::LeftOut(filter) => Some(format!("{line}: {filter} leaves it out")),
            Outcome::Unknown(filter) => Some(format!(
                "{line}: only the running Pi can tell whether {filter} holds; try a copy without that filter"
            )),
        });
        let all: Vec<String> = [format!("{error:#}")]
            .into_iter()
            .chain(reasons)
            .chain(verdict.warnings.iter().cloned())
            .collect();

        anyhow!(all.join("\n  "))
    }

    /// Judges the lines that need the finished tree, and adds to each finding the lines behind it.
    pub fn judge(
        &self,
        panel: Node,
        matters: impl Fn(Node) -> bool,
        root: Option<&Path>,
        verdict: &mut Verdict,
    ) -> Result<()> {
        let lines = applying(&self.lines);
        let is_on = |compatibles| panel.tree.enabled().any(|node| node.is_any(compatibles));
        // The DPI of a Pi 5 is on RP1, and does not need vc4.
        let is_on_rp1 = is_on("raspberrypi,rp1dpi");
        let has_kms = is_on_rp1
            || (is_on("brcm,bcm2835-hvs brcm,bcm2711-hvs")
                && !is_on("raspberrypi,rpi-firmware-kms raspberrypi,rpi-firmware-kms-2711"));
        let shares_pwm = platform(panel.tree) == Some("bcm2835")
            && panel
                .follow("backlight")
                .is_some_and(|light| light.is("pwm-backlight"));

        kernel::check(&self.folder, &lines, panel.tree, root, verdict)?;
        settings::judge(&lines, panel, matters, verdict);
        if let Some(vec) = panel
            .tree
            .enabled()
            .find(|node| is_on_rp1 && node.is("raspberrypi,rp1vec"))
        {
            verdict.warnings.push(format!(
                "the composite output {} needs the PLL from which DPI makes the pixel clock; \
                 turn it off",
                vec.path
            ));
        }
        for line in lines {
            if line.is_overlay() && line.value.starts_with("vc4-fkms-v3d") && !has_kms {
                verdict.problems.push(format!(
                    "{line}: leaves the display to the firmware, which cannot use a panel's \
                     driver; write dtoverlay=vc4-kms-v3d in its place"
                ));
            }
            if line.is_parameter()
                && shares_pwm
                && each_parameter(&line.value).any(|word| ["audio", "audio=on"].contains(&word))
            {
                verdict.warnings.push(format!(
                    "{line}: analogue audio uses the backlight's PWM on this Pi, which is not judged"
                ));
            }
        }
        for finding in verdict.problems.iter_mut().chain(&mut verdict.warnings) {
            let words: Vec<&str> = finding.split([' ', ',', ';', ':']).collect();
            let mut cited: Vec<String> = self
                .changes
                .iter()
                .filter(|(_, paths)| {
                    paths
                        .iter()
                        .any(|path| !path.is_empty() && words.contains(&path.as_str()))
                })
                .map(|(line, _)| format!("\n  see {line}"))
                .collect();

            cited.dedup();
            *finding += &cited.concat();
        }
        verdict.unchecked.push(
            "config.txt is followed as Raspberry Pi documents it; the firmware's own changes to \
             the tree, and a HAT's overlay, are not tried"
                .into(),
        );
        Ok(())
    }
}
