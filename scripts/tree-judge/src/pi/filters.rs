// SPDX-License-Identifier: GPL-2.0

//! The conditional filters of `config.txt`, such as `[pi4]`.

use crate::tree::Tree;
use indexmap::IndexMap;

/// Each model: the trees that it boots, its board type, and the filters that it passes.
///
/// A tree is named by its compatible after "raspberrypi,". Some models boot that of another.
const MODELS: [(&str, u32, &str); 23] = [
    ("model-a model-b model-b-rev2", 0x00, "pi1"),
    ("model-b model-b-rev2", 0x01, "pi1"),
    ("model-a-plus model-b-plus", 0x02, "pi1"),
    ("model-b-plus", 0x03, "pi1"),
    ("compute-module", 0x06, "pi1 cm1"),
    ("2-model-b 2-model-b-rev2", 0x04, "pi2"),
    ("3-model-b", 0x08, "pi3"),
    ("3-model-b-plus", 0x0d, "pi3 pi3+"),
    ("3-model-a-plus 3-model-b-plus", 0x0e, "pi3 pi3+"),
    ("3-compute-module", 0x0a, "pi3 cm3"),
    (
        "3-plus-compute-module 3-compute-module",
        0x10,
        "pi3 pi3+ cm3+",
    ),
    ("model-zero", 0x09, "pi0"),
    ("model-zero-w", 0x0c, "pi0 pi0w"),
    ("model-zero-2-w", 0x12, "pi0 pi0w pi02"),
    ("0-compute-module", 0x1b, "pi0 pi0w pi02 cm0"),
    ("4-model-b", 0x11, "pi4"),
    ("400", 0x13, "pi4 pi400"),
    ("4-compute-module", 0x14, "pi4 cm4"),
    ("4-compute-module-s 4s-compute-module", 0x15, "pi4 cm4s"),
    ("5-model-b", 0x17, "pi5"),
    ("5-compute-module", 0x18, "pi5 cm5"),
    ("5-compute-module", 0x1a, "pi5 cm5"),
    ("500", 0x19, "pi5 pi500"),
];

/// What the filters in force make of a line. Each holds the filter that is to blame.
#[derive(Clone, PartialEq)]
pub enum Outcome {
    Applies,
    LeftOut(String),
    /// Only the running Pi can tell.
    Unknown(String),
}

pub struct Filters {
    /// The board type and the filters of each model that this Pi may be.
    models: Vec<(u32, &'static str)>,
    /// By kind: a filter replaces the last of its own kind, and adds to the others.
    in_force: IndexMap<String, Outcome>,
}

impl Filters {
    pub fn new(tree: &Tree) -> Self {
        let is_this = |name| tree.is_any(&format!("raspberrypi,{name}"));
        let models = MODELS
            .into_iter()
            .filter(|(trees, ..)| trees.split(' ').any(is_this));

        Self {
            models: models
                .map(|(_, board_type, filters)| (board_type, filters))
                .collect(),
            in_force: IndexMap::new(),
        }
    }

    /// Has no answer for a filter that is not known, or on which the models differ.
    fn model_passes(&self, filter: &str) -> Option<bool> {
        let has = |list: &str| list.split(' ').any(|name| name == filter);
        let passes = |&(board_type, own): &(u32, &str)| match filter.strip_prefix("board-type=") {
            Some(number) => Some(super::parameters::number(number).ok()? == u64::from(board_type)),
            None => MODELS.iter().any(|(.., list)| has(list)).then(|| has(own)),
        };

        self.models
            .iter()
            .map(passes)
            .reduce(|a, b| a.filter(|_| a == b))?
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
