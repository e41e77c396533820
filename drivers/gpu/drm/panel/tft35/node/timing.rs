// SPDX-License-Identifier: GPL-2.0

//! A node's own timing, from `panel-timing` or `display-timings`.

use crate::{
    abstractions::display::{
        Axis,
        Timing, //
    },
    properties::Properties,
    video::Mode, //
};
use kernel::prelude::*;

const ONE: &CStr = c"panel-timing";
pub(super) const MANY: &CStr = c"display-timings";

/// The node that has the timing, and the name under which it was found.
pub(super) fn find<'a>(panel: &Properties<'a>) -> Option<(Properties<'a>, &'static CStr)> {
    if let Some(timing) = panel.child(ONE) {
        panel.skip_child(MANY, "since there is a panel-timing too; keep one of them");
        return Some((timing, ONE));
    }

    let Some(list) = panel.child(MANY) else {
        // Settings can give a timing to a panel whose node has none.
        return panel.setting(c"hactive").map(|_| (panel.clone(), ONE));
    };
    let native = if list.has(c"native-mode") {
        let named = list.node().follow(c"native-mode");

        list.node()
            .children()
            .find(|child| Some(child) == named.as_ref())
    } else {
        list.node().children().next()
    };
    let Some(native) = native else {
        list.warn(c"native-mode", fmt!("must name one of this node's timings"));
        panel.warn(MANY, fmt!("is ignored, for the reasons given with it"));
        return None;
    };

    // A panel is not told which mode its host has picked, so its registers can follow only one.
    for other in list.node().children().filter(|child| *child != native) {
        list.skip(other, "since only the native-mode is offered");
    }
    Some((list.enter(native, "display-timings"), MANY))
}

/// One cell, or the typical one of three.
fn figure(timing: &Properties<'_>, name: &'static CStr) -> Option<u32> {
    timing.require(name);
    match *timing.get(name)? {
        [a, b, c, d] | [_, _, _, _, a, b, c, d, _, _, _, _] => {
            Some(u32::from_be_bytes([a, b, c, d]))
        }
        ref bytes => {
            let length = bytes.len();

            timing.refuse(
                name,
                fmt!("is {length} bytes long, must be one number or three: least, typical, most"),
            );
            None
        }
    }
}

/// The mode that `node` gives, unless it breaks the limits of the nearest of the built-in `modes`.
pub(super) fn read(
    panel: &Properties<'_>,
    node: &Properties<'_>,
    name: &CStr,
    modes: &[Mode],
) -> Option<Mode> {
    let axis = |names: [&'static CStr; 4]| {
        let [active, front, sync, back] = names.map(|name| figure(node, name));

        Some(Axis::new(active?, front?, sync?, back?))
    };
    let clock_hz = figure(node, c"clock-frequency");
    let h = axis([c"hactive", c"hfront-porch", c"hsync-len", c"hback-porch"]);
    let v = axis([c"vactive", c"vfront-porch", c"vsync-len", c"vback-porch"]);

    // A panel with several standards tells them apart by their lines.
    let lines = v.map_or(0, |v| v.total());
    let nearest = modes
        .iter()
        .min_by_key(|mode| mode.timing.v.total().abs_diff(lines))?;
    let interlaced = nearest.timing.interlaced;

    for (flag, wanted) in [
        (c"interlaced", interlaced),
        (c"doublescan", false),
        (c"doubleclk", false),
    ] {
        if node.has(flag) != wanted {
            let verb = if wanted { "needs" } else { "cannot do" };
            panel.refuse(name, fmt!("this input format {verb} {flag}"));
        }
    }

    let timing = Timing {
        clock_hz: clock_hz?,
        h: h?,
        v: v?,
        interlaced,
    };
    let mut mode = Some(Mode { timing, ..*nearest });
    for breach in nearest.limits.breaches(&timing) {
        panel.refuse(name, fmt!("{breach}"));
        mode = None;
    }
    mode
}
