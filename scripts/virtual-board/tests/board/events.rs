// SPDX-License-Identifier: GPL-2.0

//! Reads the output of evtest.

use std::collections::BTreeMap;

/// The value of each axis and button at one `SYN_REPORT`. Multi-touch axes end in their slot.
#[derive(Clone, Default, Debug)]
pub struct Frame(BTreeMap<String, i32>);

impl Frame {
    pub fn get(&self, code: &str) -> i32 {
        self.0.get(code).copied().unwrap_or(0)
    }

    /// Where a program that knows nothing of slots sees the finger.
    pub fn pointer(&self) -> Option<(i32, i32)> {
        (self.get("BTN_TOUCH") == 1).then(|| (self.get("ABS_X"), self.get("ABS_Y")))
    }

    /// Each slot as "id@x,y", or "-".
    pub fn slots(&self) -> String {
        let slot = |slot| match self.0.get(&format!("ABS_MT_TRACKING_ID{slot}")) {
            None | Some(-1) => "-".into(),
            Some(id) => format!(
                "{id}@{},{}",
                self.get(&format!("ABS_MT_POSITION_X{slot}")),
                self.get(&format!("ABS_MT_POSITION_Y{slot}"))
            ),
        };

        [0, 1].map(slot).join(" ")
    }
}

pub fn frames(log: &str) -> Vec<Frame> {
    let (mut state, mut frames) = (Frame::default(), Vec::new());

    for line in log.lines().filter(|line| line.starts_with("Event: ")) {
        let Some((code, value)) = line
            .rsplit_once('(')
            .and_then(|(_, rest)| rest.split_once("), value "))
        else {
            assert!(line.contains("SYN_REPORT"), "{line}");
            frames.push(state.clone());
            continue;
        };
        let per_slot = code.starts_with("ABS_MT_") && code != "ABS_MT_SLOT";
        let code = if per_slot {
            format!("{code}{}", state.get("ABS_MT_SLOT"))
        } else {
            code.into()
        };

        state.0.insert(code, value.parse().unwrap());
    }
    frames
}

/// The frames of each touch, from its press to the last one before its release.
pub fn strokes(log: &str) -> Vec<Vec<Frame>> {
    let frames = frames(log);

    assert!(
        frames.last().is_none_or(|frame| frame.pointer().is_none()),
        "a contact stays down"
    );
    frames
        .split(|frame| frame.pointer().is_none())
        .filter(|stroke| !stroke.is_empty())
        .map(Vec::from)
        .collect()
}

/// The output of each of `Boot::cases`.
pub fn cases(log: &str) -> Vec<&str> {
    log.split("case ").skip(1).collect()
}
