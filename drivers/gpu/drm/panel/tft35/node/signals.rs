// SPDX-License-Identifier: GPL-2.0

//! The polarities of the video signals, which the timing and the endpoint may both give.

use super::PanelNode;
use crate::{
    abstractions::display::Signals,
    video::SyncMode, //
};
use kernel::prelude::*;

/// The polarities that a panel can be made to take.
#[derive(Clone, Copy)]
pub(crate) struct Adjustable {
    /// Whether registers can invert both syncs and data enable.
    pub(crate) syncs: bool,
    pub(crate) clock_edge: bool,
    /// The edge on which it samples unless the node says otherwise.
    pub(crate) sample_rising: bool,
}

/// One polarity: its name in the timing, its name in the endpoint, and its two values in words.
struct Polarity {
    in_timing: &'static CStr,
    in_endpoint: &'static CStr,
    /// Whether a 1 in the timing is a 0 in the endpoint.
    timing_is_inverse: bool,
    /// What 0 and 1 mean in the endpoint.
    meaning: [&'static str; 2],
}

const fn level(in_timing: &'static CStr, in_endpoint: &'static CStr) -> Polarity {
    Polarity {
        in_timing,
        in_endpoint,
        timing_is_inverse: false,
        meaning: ["active low", "active high"],
    }
}

const HSYNC: Polarity = level(c"hsync-active", c"hsync-active");
const VSYNC: Polarity = level(c"vsync-active", c"vsync-active");
const DE: Polarity = level(c"de-active", c"data-enable-active");
/// `pixelclk-active` names the edge on which the host drives, `pclk-sample` the other one.
const EDGE: Polarity = Polarity {
    timing_is_inverse: true,
    meaning: ["sampled on the falling edge", "sampled on the rising edge"],
    ..level(c"pixelclk-active", c"pclk-sample")
};

impl Polarity {
    fn describe(&self, value: bool) -> &'static str {
        if value {
            self.meaning[1]
        } else {
            self.meaning[0]
        }
    }
}

impl PanelNode<'_> {
    pub(super) fn signals(&mut self, sync: SyncMode, adjustable: Adjustable) -> Signals {
        // Every panel starts with low syncs and a high data enable. Each model's page in the manual
        // gives the source of that.
        let mut level = |polarity, initial: bool| {
            let given = self.polarity(polarity, (!adjustable.syncs).then_some(initial));

            given.map_or(initial, |(name, high)| {
                self.needs_serial(name, high != initial);
                high
            })
        };
        let hsync_high = level(&HSYNC, false);
        let vsync_high = level(&VSYNC, false);
        let de_high = (sync != SyncMode::Hv).then(|| level(&DE, true));

        let timing = self.timing.as_ref().map(|(timing, _)| timing);
        for (node, name) in [
            (timing, DE.in_timing),
            (self.endpoint.as_ref(), DE.in_endpoint),
        ] {
            if let Some(node) = node.filter(|node| de_high.is_none() && node.has(name)) {
                node.warn(
                    name,
                    fmt!("has no effect, since the sync mode is hv; remove it"),
                );
            }
        }

        let fixed_edge = (!adjustable.clock_edge).then_some(adjustable.sample_rising);
        let sample_rising = self
            .polarity(&EDGE, fixed_edge)
            .map_or(adjustable.sample_rising, |(_, rising)| rising);
        if let Some(timing) = timing {
            let (name, wanted) = (c"syncclk-active", i32::from(!sample_rising));

            if let Some(value) = timing
                .one_of(name, &[0, 1])
                .filter(|&value| value != wanted)
            {
                timing.refuse(
                    name,
                    fmt!("is {value}, but the syncs share the data's clock edge; write {wanted}"),
                );
            }
        }

        Signals {
            hsync_high,
            vsync_high,
            de_high,
            sample_rising,
        }
    }

    /// The property that gives a polarity, if any does, and its value as the endpoint would write
    /// it.
    ///
    /// `fixed` is the only value of a panel that cannot change it.
    fn polarity(&self, polarity: &Polarity, fixed: Option<bool>) -> Option<(&'static CStr, bool)> {
        let timing = self.timing.as_ref().map(|(timing, _)| timing);
        let mut found: Option<(&'static CStr, bool)> = None;

        for (node, name, inverse) in [
            (timing, polarity.in_timing, polarity.timing_is_inverse),
            (self.endpoint.as_ref(), polarity.in_endpoint, false),
        ] {
            let Some((node, written)) =
                node.and_then(|node| Some((node, node.one_of(name, &[0, 1])?)))
            else {
                continue;
            };
            let value = (written == 1) != inverse;
            let (asked, other) = (polarity.describe(value), polarity.describe(!value));
            let refuse = |who: &str| {
                node.refuse(
                    name,
                    fmt!(
                        "{written} means {asked}, but {who} {other}; write {}",
                        1 - written
                    ),
                )
            };

            if fixed == Some(!value) {
                refuse("on this panel it is always");
            } else if found.is_some_and(|(_, earlier)| earlier != value) {
                refuse("the timing says");
            } else {
                found = Some((name, value));
            }
        }
        found
    }
}
