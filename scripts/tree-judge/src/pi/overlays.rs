// SPDX-License-Identifier: GPL-2.0

//! Finds the file that a `dtoverlay` line loads.

use super::config;
use super::line::{setting, Line};
use crate::tree::Tree;
use anyhow::{bail, ensure, Context, Result};
use std::path::PathBuf;

/// The `overlays` folder.
pub struct Overlays {
    card: PathBuf,
    prefix: String,
    platform: &'static str,
    map: Tree,
}

impl Overlays {
    pub fn new(card: PathBuf, lines: &[&Line], platform: &'static str) -> Result<Self> {
        let shared = setting(lines, "overlay_prefix").unwrap_or("overlays/");
        let own = format!("{}{shared}", setting(lines, "os_prefix").unwrap_or(""));
        let prefix = match config::find(&card, &format!("{own}README")) {
            Some(_) => own,
            None => shared.into(),
        };
        let map = config::find(&card, &format!("{prefix}overlay_map.dtb"))
            .map(|path| Tree::read(&path))
            .transpose()?;

        Ok(Self {
            card,
            prefix,
            platform,
            map: map.unwrap_or_default(),
        })
    }

    /// The overlay that the map gives this Pi for `name`, and the parameters that come with it.
    pub fn open<'a>(&'a self, name: &'a str) -> Result<(Tree, &'a str)> {
        let mapped = match self.map.node(&format!("/{name}")) {
            None => name,
            Some(entry) => {
                let text = |property| entry.strings(property).first().copied();

                if let Some(advice) = text("deprecated").filter(|_| !entry.has(self.platform)) {
                    bail!("overlay_map.dtb calls it deprecated: {advice}");
                }
                ensure!(
                    entry.has(self.platform) || entry.has("renamed"),
                    "overlay_map.dtb does not offer it for a {}",
                    self.platform
                );
                text(self.platform).or(text("renamed")).unwrap_or(name)
            }
        };
        let (name, parameters) = split_name(mapped);
        let file = format!("{}{name}.dtbo", self.prefix);
        let path =
            config::find(&self.card, &file).with_context(|| format!("there is no {file}"))?;

        Ok((Tree::read(&path)?, parameters))
    }
}

/// An overlay's name, and its parameters.
pub fn split_name(value: &str) -> (&str, &str) {
    value
        .split_once([',', ':'])
        .map_or((value, ""), |(name, rest)| (name.trim(), rest))
}
