// SPDX-License-Identifier: GPL-2.0

//! One line of `config.txt`.

use super::filters::Outcome;
use std::fmt;

/// A line that can bear on the panel.
pub struct Line {
    /// Its file and its number.
    pub place: String,
    pub key: String,
    pub value: String,
    pub outcome: Outcome,
}

/// The value that the last line with this key gives.
pub fn setting<'a>(lines: &[&'a Line], key: &str) -> Option<&'a str> {
    Some(&lines.iter().rfind(|line| line.key == key)?.value)
}

impl Line {
    /// As the firmware wants it written.
    pub fn text(&self) -> String {
        let sign = if self.key == "include" { ' ' } else { '=' };

        format!("{}{sign}{}", self.key, self.value)
    }

    pub fn is_overlay(&self) -> bool {
        ["dtoverlay", "device_tree_overlay"].contains(&self.key.as_str())
    }

    pub fn is_parameter(&self) -> bool {
        ["dtparam", "device_tree_param"].contains(&self.key.as_str())
    }

    pub fn is_on(&self) -> bool {
        self.value != "0"
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}", self.place, self.text())
    }
}
