// SPDX-License-Identifier: GPL-2.0

//! What the mainline drivers of real display controllers can send.

use super::tree::Node;
use crate::verdict::Verdict;

struct Host {
    driver: &'static str,
    /// How one of its compatibles starts, and a part of the rest.
    compatible: (&'static str, &'static str),
    /// Whether it has the padded and the BGR layouts. None of these has the 8-bit formats.
    rearranges: bool,
    sets_clock_edge: bool,
    passes_rotation: bool,
}

const fn host(driver: &'static str, vendor: &'static str, part: &'static str) -> Host {
    Host {
        driver,
        compatible: (vendor, part),
        rearranges: false,
        sets_clock_edge: true,
        passes_rotation: true,
    }
}

const HOSTS: [Host; 8] = [
    Host {
        rearranges: true,
        ..host("vc4", "brcm,", "-dpi")
    },
    host("mxsfb", "fsl,", "-lcdif"),
    Host {
        sets_clock_edge: false,
        ..host("tilcdc", "ti,", "-tilcdc")
    },
    host("ltdc", "st,", "-ltdc"),
    host("tidss", "ti,", "-dss"),
    host("atmel-hlcdc", "atmel,", "hlcdc"),
    host("rockchip", "rockchip,", "-vop"),
    Host {
        passes_rotation: false,
        ..host("sun4i", "allwinner,", "-tcon")
    },
];

/// The device at the other end of the panel's endpoint.
pub fn find(panel: Node) -> Option<Node> {
    Some(panel.endpoint()?.follow("remote-endpoint")?.device())
}

pub fn check(panel: Node, verdict: &mut Verdict) {
    let (Some(endpoint), Some(node)) = (panel.endpoint(), find(panel)) else {
        return verdict.problems.push(format!(
            "{} has no endpoint that leads to a display controller",
            panel.path
        ));
    };
    let back = endpoint
        .follow("remote-endpoint")
        .and_then(|remote| remote.follow("remote-endpoint"));

    if !node.is_enabled() {
        verdict
            .problems
            .push(format!("the display controller {} is disabled", node.path));
    } else if back != Some(endpoint) {
        verdict.problems.push(format!(
            "the endpoint of {} does not lead back to the panel",
            node.path
        ));
    }

    let is = |host: &&Host| {
        node.strings("compatible")
            .iter()
            .any(|name| name.starts_with(host.compatible.0) && name.contains(host.compatible.1))
    };
    let Some(host) = HOSTS.iter().find(is) else {
        return verdict.unchecked.push(format!(
            "{}: which formats this display controller can send is not known here",
            node.path
        ));
    };
    let flag = |suffix: &str| {
        panel
            .properties()
            .map(|(name, _)| name)
            .find(|name| name.ends_with(suffix))
    };
    let mut cannot = |what: &str| {
        verdict.problems.push(format!(
            "{} ({}) cannot send {what}",
            node.path, host.driver
        ))
    };

    if endpoint.cell("bus-width") == Some(8) || endpoint.cell("bus-type") == Some(6) {
        cannot("an 8-bit format; wire 16, 18 or 24 data lines");
    }
    for name in [",padded-bus", ",bgr-bus"]
        .into_iter()
        .filter_map(flag)
        .filter(|_| !host.rearranges)
    {
        cannot(&format!("the format that {name} asks for"));
    }

    if !host.sets_clock_edge
        && panel
            .descendants()
            .any(|node| node.has("pclk-sample") || node.has("pixelclk-active"))
    {
        verdict.warnings.push(format!(
            "{} does not set the clock edge that the panel's node asks for",
            host.driver
        ));
    }
    if !host.passes_rotation && panel.has("rotation") {
        verdict.warnings.push(format!(
            "{} does not pass rotation on to user space",
            host.driver
        ));
    }
}
