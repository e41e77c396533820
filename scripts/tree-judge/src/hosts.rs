// SPDX-License-Identifier: GPL-2.0

//! Whether what feeds the panel on a real board is there, and can send it a picture.

mod known;

use super::tree::Node;
use known::{Host, BOOT_STRAPS, ENCODERS, HOSTS, RELAYS, ROCKCHIP_LVDS, SERIAL_PORTS};
use virtual_chips::panel::datasheet::Datasheet;
use virtual_chips::rules::ns;
use virtual_chips::verdict::Verdict;

/// Ends a loop of endpoints.
const MOST_RELAYS: usize = 8;

/// The node that feeds the panel: an endpoint, or one of the older kinds that need none.
fn output(panel: Node) -> Option<Node> {
    let names_it = |node: &Node| {
        ["nvidia,panel", "fsl,panel"]
            .iter()
            .any(|name| node.follow(name) == Some(panel))
    };

    panel
        .endpoint()
        .and_then(|endpoint| endpoint.follow("remote-endpoint"))
        .or_else(|| panel.tree.enabled().find(names_it))
        .or_else(|| panel.tree.nodes().find(names_it))
        .or_else(|| panel.parent().filter(|&bus| serial_signal(bus).is_some()))
}

/// The device that feeds the panel.
pub fn find(panel: Node) -> Option<Node> {
    output(panel).map(Node::device)
}

/// What `output` sends, if that is known not to be parallel video.
fn serial_signal(output: Node) -> Option<&'static str> {
    let device = output.device();
    let is_named = |node: Node, name| node.name().split('@').next() == Some(name);
    let port = output
        .parent()
        .filter(|&port| is_named(port, "port"))
        .map(|port| port.cell("reg").unwrap_or(0));

    if device.is_any(RELAYS) {
        return None;
    }
    if let Some((signal, _)) = ENCODERS.iter().find(|(_, list)| device.is_any(list)) {
        return Some(signal);
    }
    // The bindings fix these names, whoever has made the device.
    if is_named(device, "dsi") {
        Some("MIPI DSI")
    } else if device.children().any(|bus| is_named(bus, "aux-bus")) {
        Some("DisplayPort")
    } else if output
        .ancestors()
        .any(|node| is_named(node, "oldi-transmitters"))
        || (device.is_any(ROCKCHIP_LVDS) && device.strings("rockchip,output") != ["rgb"])
    {
        Some("LVDS")
    } else {
        SERIAL_PORTS
            .iter()
            .find(|(list, index, _)| device.is_any(list) && port == Some(*index))
            .map(|(.., signal)| *signal)
    }
}

/// A sentence for what is disabled of the devices that make the picture for `output`.
fn disabled(output: Node, relays: usize) -> Option<String> {
    let device = output.device();

    if let Some(node) = output.ancestors().find(|node| !node.is_okay()) {
        let node = if device.is_enabled() { node } else { device };

        return Some(format!("the display controller {} is disabled", node.path));
    }
    if device.is_any(RELAYS) && relays < MOST_RELAYS {
        let faults = device
            .descendants()
            .filter(|&endpoint| endpoint != output)
            .filter_map(|endpoint| endpoint.follow("remote-endpoint"))
            .map(|input| disabled(input, relays + 1));

        // One input that works is enough.
        return faults.collect::<Option<Vec<_>>>()?.into_iter().next();
    }

    let host = HOSTS.iter().find(|host| device.is_any(host.compatibles))?;
    let off: Vec<&str> = host
        .needs
        .iter()
        .filter(|list| !device.tree.enabled().any(|node| node.is_any(list)))
        .filter_map(|list| device.tree.nodes().find(|node| node.is_any(list)))
        .map(|node| node.path)
        .collect();
    let advice = match host.driver {
        "vc4" if off.len() == 1 && off[0].contains("pixelvalve") => {
            "; on a Pi 4, vc4-kms-v3d's parameter composite turns that off"
        }
        "vc4" => {
            "; config.txt needs the line dtoverlay=vc4-kms-v3d, for which --overlay takes \
             vc4-kms-v3d.dtbo, or on a Pi 4 vc4-kms-v3d-pi4.dtbo"
        }
        _ => "",
    };

    (!off.is_empty()).then(|| {
        format!(
            "the display controller is disabled: {} gives no picture without {}{advice}",
            host.driver,
            off.join(", ")
        )
    })
}

pub fn check(panel: Node, verdict: &mut Verdict) {
    let Some(output) = output(panel) else {
        return verdict.problems.push(format!(
            "{} has no endpoint that leads to a display controller",
            panel.path
        ));
    };
    let node = output.device();

    if let Some(signal) = serial_signal(output) {
        return verdict.problems.push(format!(
            "{} sends {signal} to {}, which takes only parallel video",
            node.described(),
            panel.path
        ));
    }
    if let Some(fault) = disabled(output, 0) {
        verdict.problems.push(fault);
    } else if panel.endpoint().is_some_and(|endpoint| {
        endpoint.follow("remote-endpoint") == Some(output)
            && output.follow("remote-endpoint") != Some(endpoint)
    }) {
        verdict.problems.push(format!(
            "the endpoint of {} does not lead back to the panel",
            node.path
        ));
    }

    if node.is_any(BOOT_STRAPS) {
        verdict.unchecked.push(format!(
            "{}: the SoC reads its boot straps from these data pins, and a panel with no power pulls \
             them down; put a buffer between them",
            node.path
        ));
    }

    match HOSTS.iter().find(|host| node.is_any(host.compatibles)) {
        Some(host) => check_format(panel, node, host, verdict),
        None => verdict.unchecked.push(format!(
            "{}: which formats this display controller can send is not known here",
            node.path
        )),
    }
}

/// Warns if nothing keeps the serial clock within the panel's limit.
pub fn check_serial_host(panel: Node, sheet: &Datasheet, verdict: &mut Verdict) {
    // Assumed: no SoC gets through the three GPIO calls of a bit in less time.
    const FASTEST_BIT: std::time::Duration = ns(100);

    if sheet.serial.cycle > FASTEST_BIT && panel.parent().is_some_and(|bus| bus.is("spi-gpio")) {
        verdict.warnings.push(format!(
            "spi-gpio has no delays, so a fast SoC can beat the serial clock's least period of {:?}; \
             use an SPI controller, as the parameter spi0 of our Pi overlays does",
            sheet.serial.cycle
        ));
    }
}

fn check_format(panel: Node, node: Node, host: &Host, verdict: &mut Verdict) {
    let flag = |suffix: &str| panel.names().find(|name| name.ends_with(suffix));
    let mut cannot = |what: &str| {
        verdict.problems.push(format!(
            "{} ({}) cannot send {what}",
            node.path, host.driver
        ))
    };
    let of_bus = |name| panel.endpoint()?.cell(name);

    if of_bus("bus-width") == Some(8) || of_bus("bus-type") == Some(6) {
        cannot("an 8-bit format; wire 16, 18 or 24 data lines");
    }
    for name in [",padded-bus", ",bgr-bus"]
        .into_iter()
        .filter_map(flag)
        .filter(|_| !host.rearranges)
    {
        cannot(&format!("the format that {name} asks for"));
    }

    if !host.keeps_packed_depth
        && matches!(of_bus("bus-width"), Some(16 | 18))
        && flag(",padded-bus").is_none()
    {
        verdict.warnings.push(format!(
            "{} loses bits of colour on 16 or 18 data lines that are not padded; wire the panel \
             for a padded format, such as rgb666-padhi",
            host.driver
        ));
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
