// SPDX-License-Identifier: GPL-2.0

//! Wires the chips to the GPIO lines as the device tree says.

use crate::panel::datasheet::Datasheet;
use crate::panel::video::Bus;
use crate::panel::{self, Panel, Pin, Supply};
use crate::touch::capacitive::{self, Controller};
use crate::touch::resistive::Glass;
use anyhow::{Context, Result};
use fdt::node::FdtNode;
use fdt::Fdt;

/// The lines that no device tree can move.
pub const TOUCH_INTERRUPT: usize = 9;
pub const FIRST_ELECTRODE: usize = 11;
const PEER_SELECT: usize = 18;
const PEER_INTERRUPT: usize = 20;

/// A pin that follows a GPIO line.
#[derive(Clone, Copy)]
pub struct Wire {
    pub line: usize,
    inverted: bool,
    /// The pin's level while nothing drives the line.
    idle: bool,
}

impl Wire {
    fn plain(line: usize, idle: bool) -> Self {
        Self {
            line,
            inverted: false,
            idle,
        }
    }

    pub fn level(&self, drive: Option<bool>) -> bool {
        drive.map_or(self.idle, |level| level != self.inverted)
    }
}

pub struct WiredPanel {
    pub model: Panel,
    pub wires: Vec<(Pin, Wire)>,
}

pub struct WiredController {
    pub model: Controller,
    pub address: u16,
    pub interrupt: usize,
    pub supply: Option<Wire>,
}

/// Everything on the board. The first panel and the first controller are the ones under test.
pub struct Chips {
    pub panels: Vec<WiredPanel>,
    pub controllers: Vec<WiredController>,
    pub glass: Option<Glass>,
}

fn cell(node: FdtNode, name: &str, index: usize) -> Option<u32> {
    let bytes = node.property(name)?.value.chunks_exact(4).nth(index)?;

    Some(u32::from_be_bytes(bytes.try_into().ok()?))
}

fn line(node: FdtNode, name: &str) -> Option<usize> {
    cell(node, name, 1).map(|line| line as usize)
}

fn labelled<'a>(tree: &'a Fdt, label: &str) -> Option<FdtNode<'a, 'a>> {
    tree.find_node(tree.find_node("/__symbols__")?.property(label)?.as_str()?)
}

/// The switch and the voltage of `<name>-supply`.
fn supply(tree: &Fdt, node: FdtNode, name: &str) -> (Option<Wire>, Option<i32>) {
    let Some(regulator) =
        cell(node, &format!("{name}-supply"), 0).and_then(|handle| tree.find_phandle(handle))
    else {
        return (None, None);
    };
    let has = |name| regulator.property(name).is_some();
    let switch = line(regulator, "gpio")
        .or(line(regulator, "gpios"))
        .filter(|_| !has("regulator-always-on"));

    (
        switch.map(|line| Wire {
            line,
            inverted: !has("enable-active-high"),
            idle: false,
        }),
        cell(regulator, "regulator-min-microvolt", 0).map(|uv| uv as i32),
    )
}

fn bus(node: FdtNode) -> Option<Bus> {
    let endpoint = node
        .children()
        .find(|child| child.name == "port")?
        .children()
        .next()?;

    Some(
        match (
            cell(endpoint, "bus-type", 0),
            cell(endpoint, "bus-width", 0),
        ) {
            (Some(6), _) => Bus::Bt656,
            (_, Some(8)) if node.property("innolux,ycbcr").is_some() => Bus::Bt601,
            (_, Some(8)) => Bus::SerialRgb,
            _ => Bus::Parallel,
        },
    )
}

fn wire_panel(tree: &Fdt, node: FdtNode, sheet: &'static Datasheet, select: usize) -> WiredPanel {
    // Reset has a pull-down. Its flags are not applied, so that wrong ones show.
    let reset = line(node, "reset-gpios").map(|line| Wire::plain(line, false));
    let backlight = cell(node, "backlight", 0)
        .and_then(|handle| tree.find_phandle(handle))
        .and_then(|light| {
            Some(Wire {
                line: line(light, "gpios")?,
                inverted: cell(light, "gpios", 2)? & 1 == 1,
                idle: false,
            })
        });
    let mut wires = vec![
        (Pin::Sck, Some(Wire::plain(0, true))),
        (Pin::Sda, Some(Wire::plain(1, false))),
        (Pin::Cs, Some(Wire::plain(select, true))),
        (Pin::Reset, reset),
        (Pin::Backlight, backlight),
    ];
    let mut supplies = Vec::new();

    for (index, rail) in sheet.rails.iter().enumerate() {
        let (switch, microvolts) = supply(tree, node, rail.name);

        wires.push((Pin::Rail(index), switch));
        supplies.push(Supply {
            switch: switch.map(|wire| wire.line),
            microvolts,
        });
    }
    let wiring = panel::Wiring {
        supplies,
        reset: reset.is_some(),
        backlight: backlight.is_some(),
        bus: bus(node),
    };

    WiredPanel {
        model: Panel::new(sheet, wiring),
        wires: wires
            .into_iter()
            .filter_map(|(pin, wire)| Some((pin, wire?)))
            .collect(),
    }
}

pub fn wire(blob: &[u8], sheet: &'static Datasheet) -> Result<Chips> {
    let tree = Fdt::new(blob)
        .ok()
        .context("the device tree cannot be read")?;
    let node =
        labelled(&tree, "panel").context("the overlay leaves no node with the label 'panel'")?;
    let mut chips = Chips {
        panels: vec![wire_panel(&tree, node, sheet, 2)],
        controllers: Vec::new(),
        glass: std::ptr::eq(sheet, &panel::a035qn01::DATASHEET).then(Glass::default),
    };

    if std::ptr::eq(sheet, &panel::a035vl01::DATASHEET) {
        let supply = labelled(&tree, "touch").and_then(|node| supply(&tree, node, "vdd").0);
        let model = Controller::new(&capacitive::A035VL01, supply.is_none());

        chips.controllers.push(WiredController {
            model,
            address: 0x5c,
            interrupt: TOUCH_INTERRUPT,
            supply,
        });
    }
    if let Some(node) = labelled(&tree, "peer_panel") {
        let model = Controller::new(&capacitive::PIXCIR, true);

        chips.panels.push(wire_panel(
            &tree,
            node,
            &panel::nt39016::DATASHEET,
            PEER_SELECT,
        ));
        chips.controllers.push(WiredController {
            model,
            address: 0x5d,
            interrupt: PEER_INTERRUPT,
            supply: None,
        });
    }
    Ok(chips)
}
