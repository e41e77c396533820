// SPDX-License-Identifier: GPL-2.0

//! The conditional filters of `config.txt`, such as `[pi4]`.

use crate::tree::Tree;
use indexmap::IndexMap;

/// Each model's compatible after "raspberrypi,", its board type, and the filters that it passes.
const MODELS: [(&str, u32, &str); 22] = [
    ("model-a", 0x00, "pi1"),
    ("model-b", 0x01, "pi1"),
    ("model-b-rev2", 0x01, "pi1"),
    ("model-a-plus", 0x02, "pi1"),
    ("model-b-plus", 0x03, "pi1"),
    ("compute-module", 0x06, "pi1 cm1"),
    ("2-model-b", 0x04, "pi2"),
    ("2-model-b-rev2", 0x04, "pi2"),
    ("3-model-b", 0x08, "pi3"),
    ("3-model-b-plus", 0x0d, "pi3 pi3+"),
    ("3-model-a-plus", 0x0e, "pi3 pi3+"),
    ("3-compute-module", 0x0a, "pi3 cm3"),
    ("model-zero", 0x09, "pi0"),
    ("model-zero-w", 0x0c, "pi0 pi0w"),
    ("model-zero-2-w", 0x12, "pi0 pi0w pi02"),
    ("4-model-b", 0x11, "pi4"),
    ("400", 0x13, "pi4 pi400"),
    ("4-compute-module", 0x14, "pi4 cm4"),
    ("4-compute-module-s", 0x15, "pi4 cm4s"),
    ("5-model-b", 0x17, "pi5"),
    ("5-compute-module", 0x18, "pi5 cm5"),
    ("500", 0x19, "pi5 pi500"),
];

/// The model filters that none of those passes.
const OTHER_MODELS: [&str; 2] = ["cm0", "cm3+"];

/// What the filters in force make of a line. Each holds the filter that is to blame.
#[derive(Clone, PartialEq)]
pub enum Outcome {
    Applies,
    LeftOut(String),
    /// Only the running Pi can tell.
    Unknown(String),
}

pub struct Filters {
    /// The board type and the filters of this Pi.
    model: Option<(u32, &'static str)>,
    /// By kind: a filter replaces the last of its own kind, and adds to the others.
    in_force: IndexMap<String, Outcome>,
}

impl Filters {
    pub fn new(tree: &Tree) -> Self {
        let model = MODELS
            .into_iter()
            .find(|(name, ..)| tree.is_any(&format!("raspberrypi,{name}")));

        Self {
            model: model.map(|(_, board_type, filters)| (board_type, filters)),
            in_force: IndexMap::new(),
        }
    }

    fn model_passes(&self, filter: &str) -> Option<bool> {
        let (board_type, own) = self.model?;
        let has = |list: &str| list.split(' ').any(|name| name == filter);

        if let Some(number) = filter.strip_prefix("board-type=") {
            return Some(super::parameters::number(number).ok()? == u64::from(board_type));
        }
        (MODELS.iter().any(|(.., list)| has(list)) || OTHER_MODELS.contains(&filter))
            .then(|| has(own))
    }

    /// Takes the text between a filter's brackets, and the name under which to blame it.
    pub fn set(&mut self, filter: &str, blame: String) {
        let filter = filter.trim().to_lowercase();
        let word = filter.split(|letter: char| !letter.is_alphabetic()).next();
        let (kind, passes) = match word.unwrap_or_default() {
            _ if filter == "all" => return self.in_force.clear(),
            "pi" | "cm" | "board" => ("model", self.model_passes(&filter)),
            // An ordinary boot is no tryboot.
            kind @ ("none" | "tryboot") => (kind, Some(false)),
            // It only chooses the port for HDMI's own settings.
            "hdmi" => ("hdmi", Some(true)),
            kind => (kind, None),
        };
        let outcome = match passes {
            Some(true) => Outcome::Applies,
            Some(false) => Outcome::LeftOut(blame),
            None => Outcome::Unknown(blame),
        };

        self.in_force.insert(kind.into(), outcome);
    }

    pub fn outcome(&self) -> Outcome {
        let all = || self.in_force.values();

        all()
            .find(|outcome| matches!(outcome, Outcome::LeftOut(_)))
            .or(all().find(|outcome| matches!(outcome, Outcome::Unknown(_))))
            .map_or(Outcome::Applies, Outcome::clone)
    }
}
