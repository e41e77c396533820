// SPDX-License-Identifier: GPL-2.0

//! A bound panel, through its driver's files in debugfs.

use crate::node::{self, Node};
use anyhow::{bail, ensure, Context, Result};
use std::fs;
use std::path::{Path, PathBuf};

pub const DEBUGFS: &str = "/sys/kernel/debug";

pub const COMPATIBLES: [&str; 4] = [
    "auo,a035qn01",
    "auo,a035vl01",
    "innolux,pt035tn01",
    "pimoroni,hyperpixel",
];

/// The figures of a timing, in the order in which `state` has them.
pub const FIGURES: [&str; 9] = [
    "clock-frequency",
    "hactive",
    "hfront-porch",
    "hsync-len",
    "hback-porch",
    "vactive",
    "vfront-porch",
    "vsync-len",
    "vback-porch",
];

/// The values of [`FIGURES`].
pub type Timing = [i64; 9];

/// A timing in the words that `tune` takes.
pub fn timing_words(timing: &Timing) -> Vec<String> {
    FIGURES
        .iter()
        .zip(timing)
        .map(|(name, value)| format!("{name}={value}"))
        .collect()
}

/// The words of a text that are numbers.
pub fn numbers(text: &str) -> Vec<i64> {
    text.split([' ', ',', '\t'])
        .filter_map(|word| word.parse().ok())
        .collect()
}

pub fn require_debugfs() -> Result<()> {
    ensure!(
        !node::entries(DEBUGFS).is_empty(),
        "debugfs is not mounted; run mount -t debugfs none {DEBUGFS}, on a kernel that has CONFIG_DEBUG_FS"
    );
    Ok(())
}

pub struct Panel {
    pub node: Node,
    folder: PathBuf,
}

impl Panel {
    /// The panel of this device in sysfs, if our driver has it.
    pub fn of(device: &Path) -> Option<Self> {
        let folder = Path::new(DEBUGFS).join(format!("panel-tft35.{}", node::name(device)));

        Some(Self {
            node: Node::of(device).filter(|_| folder.exists())?,
            folder,
        })
    }

    /// The first panel that has bound.
    pub fn find() -> Result<Self> {
        require_debugfs()?;
        Node::compatible(&COMPATIBLES)
            .iter()
            .find_map(|node| Self::of(&node.device()?))
            .context("no panel has bound; tft35ctl doctor says why")
    }

    pub fn file(&self, name: &str) -> String {
        node::text(self.folder.join(name))
    }

    /// What follows `start` in each line of `state` that has it.
    pub fn lines(&self, start: &str) -> Vec<String> {
        let state = self.file("state");

        state
            .lines()
            .filter_map(|line| Some(line.split_once(start)?.1.into()))
            .collect()
    }

    /// The same for the first such line, or nothing.
    pub fn line(&self, start: &str) -> String {
        self.lines(start).into_iter().next().unwrap_or_default()
    }

    /// The modes on offer, the preferred one first.
    pub fn timings(&self) -> Vec<Timing> {
        self.lines("timing: ")
            .iter()
            .filter_map(|line| numbers(line).try_into().ok())
            .collect()
    }

    /// The settings that have been tuned since the panel was bound.
    pub fn settings(&self) -> Vec<String> {
        self.file("tune")
            .lines()
            .filter(|line| !line.starts_with('#'))
            .map(String::from)
            .collect()
    }

    /// Hands `words` to the driver, and returns its answer. A refusal is an error with its reasons.
    pub fn tune(&self, words: &[String]) -> Result<String> {
        let path = self.folder.join("tune");

        ensure!(
            path.exists(),
            "this panel-tft35 module has no tune file; install a newer one"
        );
        let result = fs::write(path, words.join(" "));
        let text = self.file("tune");
        let answer: Vec<&str> = text
            .lines()
            .filter_map(|line| line.strip_prefix("# "))
            .collect();

        match result {
            Ok(()) => Ok(answer.join("\n")),
            Err(e) if answer.is_empty() => Err(e).context("the driver has refused that"),
            Err(_) => bail!("{}", answer.join("\n")),
        }
    }
}
