// SPDX-License-Identifier: GPL-2.0

//! Wires the chips to the GPIO lines.
//!
//! A rail hangs on its regulator whether or not the panel's node names it as the driver expects.
//! Otherwise the board would repeat the driver's reading, and with it the driver's mistakes.

mod compatibles;
mod interrupt;
pub mod net;
mod order;
mod rails;

use crate::lines::{ELECTRODES, TOUCH_INTERRUPT};
use crate::options::{Machine, Options};
use crate::tree::{Node, Tree};
use crate::{backlight, pin_states};
use anyhow::{ensure, Context, Result};
use net::{Net, Wire};
use std::time::Duration;
use virtual_chips::panel::{
    self, a035qn01, a035vl01, datasheet::Datasheet, video::Format, Panel, Pin,
};
use virtual_chips::touch::adc::{Adc, Kind};
use virtual_chips::touch::capacitive::{self, Controller};
use virtual_chips::touch::resistive::Glass;
use virtual_chips::verdict::Verdict;

const PEER_SELECT: usize = 18;
const PEER_INTERRUPT: usize = 20;

pub struct WiredPanel {
    pub chip: Panel,
    pub nets: Vec<(Pin, Net)>,
    /// For how long in all its glass has shown no picture.
    pub dark: Duration,
}

pub struct WiredController {
    pub chip: Controller,
    pub address: u16,
    pub interrupt: usize,
    pub supply: Net,
}

/// Everything on the board. The first panel and the first controller are the ones under test.
#[derive(Default)]
pub struct Chips {
    pub panels: Vec<WiredPanel>,
    pub controllers: Vec<WiredController>,
    pub glass: Option<(Glass, Adc)>,
    /// The address of the touch controller that a mainline driver polls.
    pub polled_peer: Option<u16>,
    /// Whether the first panel's serial pins go through the board's multiplexer.
    pub has_pin_mux: bool,
    /// Whether the first panel's pin states take the video off its pins while it has no power.
    pub releases_video: bool,
    /// How many of its data lines are wired.
    pub bus_width: Option<u32>,
    /// The lines that are driven from the start, and their levels.
    pub left_by_boot_loader: Vec<(usize, bool)>,
}

fn format(panel: Node) -> Option<Format> {
    let endpoint = panel.endpoint()?;

    Some(
        match (endpoint.cell("bus-type"), endpoint.cell("bus-width")) {
            (Some(6), _) => Format::Bt656,
            (_, Some(8)) if panel.has("innolux,ycbcr") => Format::Bt601,
            (_, Some(8)) => Format::SerialRgb,
            _ => Format::Parallel,
        },
    )
}

/// The serial pins: on the virtual board its first lines, and elsewhere those of the panel's bus.
fn serial_nets(panel: Node, machine: Machine, select: usize) -> Vec<(Pin, Net)> {
    let pins = [
        (Pin::Sck, "sck-gpios", 0, true),
        (Pin::Sda, "mosi-gpios", 1, false),
        (Pin::Cs, "cs-gpios", select, true),
    ];
    let net = |(pin, property, fixed, idle)| {
        let line = match machine {
            Machine::Virt => fixed,
            Machine::Imx6ulEvk => Wire::of(panel.parent()?, property)?.line,
        };

        Some((
            pin,
            Net::from(Some(Wire {
                line,
                inverted: false,
                idle,
            })),
        ))
    };

    pins.into_iter().filter_map(net).collect()
}

fn wire_panel(
    node: Node,
    sheet: &'static Datasheet,
    rails: Vec<rails::WiredRail>,
    serial: Vec<(Pin, Net)>,
) -> WiredPanel {
    // Reset has a pull-down. Its flags are not applied, so that wrong ones show.
    let reset = Net::from(Wire::of(node, "reset-gpios").map(|wire| Wire {
        inverted: false,
        ..wire
    }));
    let backlight = backlight::find(node)
        .map(Net::of_backlight)
        .unwrap_or_default();
    let connections = panel::Connections {
        supplies: rails.iter().map(|rail| rail.supply).collect(),
        reset: reset.is_switched(),
        backlight: backlight.is_switched(),
        format: format(node),
    };
    let rails = rails
        .into_iter()
        .enumerate()
        .map(|(index, rail)| (Pin::Rail(index), rail.net));

    WiredPanel {
        chip: Panel::new(sheet, connections),
        dark: Duration::ZERO,
        nets: serial
            .into_iter()
            .chain([(Pin::Reset, reset), (Pin::Backlight, backlight)])
            .chain(rails)
            .filter(|(_, net)| net.is_switched())
            .collect(),
    }
}

/// An ADS1015 where the tree has one, wired as `touch` says. Otherwise the board's own AD7991.
fn wire_adc(touch: Option<Node>) -> Adc {
    let channels = touch.map_or(Vec::new(), |touch| {
        touch.specifiers("io-channels", "#io-channel-cells")
    });
    let names = touch.map_or(Vec::new(), |touch| touch.strings("io-channel-names"));
    let Some((adc, _)) = channels.first().filter(|(adc, _)| adc.is("ti,ads1015")) else {
        return Adc::new(Kind::Ad7991, 0x28, [0, 1, 2, 3].map(Some));
    };
    // Its first four channels are differences, so a tree that uses those gets nonsense.
    let electrode = |input| {
        let (name, _) = names
            .iter()
            .zip(&channels)
            .find(|(_, (_, cells))| cells.first().is_some_and(|channel| channel % 4 == input))?;

        ELECTRODES.iter().position(|electrode| electrode == name)
    };

    Adc::new(
        Kind::Ads1015,
        adc.cell("reg").unwrap_or(0) as u16,
        [0, 1, 2, 3].map(electrode),
    )
}

impl Chips {
    fn wire_touch(&mut self, tree: &Tree, sheet: &Datasheet) {
        let touch = tree.labelled("touch");
        let is = |compatible| touch.is_some_and(|touch| touch.is(compatible));

        if is("resistive-4wire-touch") || std::ptr::eq(sheet, &a035qn01::DATASHEET) {
            let mut glass = Glass::default();

            glass.size = sheet.size;
            self.glass = Some((glass, wire_adc(touch)));
        } else if sheet.size == a035vl01::DATASHEET.size {
            let supply = Net::of_supply(touch.and_then(|touch| touch.follow("vdd-supply")));
            let chip = Controller::new(&capacitive::A035VL01, !supply.is_switched());

            self.controllers.push(WiredController {
                chip,
                address: 0x5c,
                interrupt: TOUCH_INTERRUPT,
                supply,
            });
        }
    }

    fn wire_peers(&mut self, tree: &Tree) {
        let Some(node) = tree.labelled("peer_panel") else {
            return;
        };
        let sheet = &panel::nt39016::DATASHEET;
        let chip = Controller::new(&capacitive::PIXCIR, true);

        self.panels.push(wire_panel(
            node,
            sheet,
            rails::wire(node, sheet, &[]),
            serial_nets(node, Machine::Virt, PEER_SELECT),
        ));
        self.controllers.push(WiredController {
            chip,
            address: 0x5d,
            interrupt: PEER_INTERRUPT,
            supply: Net::default(),
        });
        self.polled_peer = tree
            .labelled("peer_polled")
            .and_then(|node| node.cell("reg"))
            .map(|address| address as u16);
    }

    /// Sets what the boot loader has turned on: each boot-on regulator unless the start is cold, and
    /// with `--lit` all of each panel.
    fn boot(&mut self, panel: Node, &Options { lit, cold, .. }: &Options) {
        let regulators = panel
            .tree
            .nodes()
            .filter(|node| node.has("regulator-boot-on") && !cold);
        let mut wires: Vec<Wire> = regulators
            .flat_map(|node| Net::of_supply(Some(node)).0)
            .collect();

        if lit {
            wires.extend(Net::of_module(panel).0);
        }
        for WiredPanel { chip, nets, .. } in &mut self.panels {
            let nets = nets.iter().filter(|(pin, _)| !pin.is_serial());

            if lit {
                wires.extend(nets.clone().flat_map(|(_, net)| &net.0));
            }
            for (pin, net) in nets {
                chip.preset(*pin, net.0.iter().all(|wire| wires.contains(wire)));
            }
            if lit {
                chip.inherit(true);
            }
        }
        if self.has_pin_mux {
            for pin in [Pin::Cs, Pin::Sck] {
                self.panels[0].chip.preset(pin, false);
            }
        }
        self.left_by_boot_loader = wires
            .iter()
            .map(|wire| (wire.line, !wire.inverted))
            .collect();
    }
}

pub fn wire(
    tree: &Tree,
    panel: (&str, &'static Datasheet),
    options: &Options,
    verdict: &mut Verdict,
) -> Result<Chips> {
    let (node, sheet) = (
        tree.node(panel.0).context("the tree has lost its panel")?,
        panel.1,
    );

    for ramp in &options.ramp {
        let names: Vec<&str> = sheet.rails.iter().map(|rail| rail.name).collect();

        ensure!(
            names.contains(&ramp.rail.as_str()),
            "--ramp: {} is not one of {}",
            ramp.rail,
            names.join(", ")
        );
    }
    let rails = rails::wire(node, sheet, &options.ramp);
    let mut chips = Chips {
        has_pin_mux: options.machine == Machine::Virt
            && node.strings("pinctrl-names").contains(&"sleep"),
        releases_video: pin_states::releases_video(node),
        bus_width: node
            .endpoint()
            .map(|endpoint| endpoint.cell("bus-width").unwrap_or(24)),
        ..Chips::default()
    };

    if rails[0].net.is_switched()
        && node.has("reg")
        && !node.strings("pinctrl-names").contains(&"sleep")
    {
        verdict.warnings.push(format!(
            "the serial pins will feed the panel while {} is off; give its node \"default\" and \"sleep\" pin states", sheet.rails[0].name));
    }
    if rails[0].net.is_switched() && !chips.releases_video {
        verdict.warnings.push(format!(
            "the video pins can feed the panel while {} is off; move them from the display \
             controller's pin state to the panel's \"default\", \"sleep\" and \"init\" states",
            sheet.rails[0].name
        ));
    }
    order::check_shared_switches(&rails, sheet, verdict);
    chips.panels.push(wire_panel(
        node,
        sheet,
        rails,
        serial_nets(node, options.machine, 2),
    ));
    rails::list_unseen(node, verdict);
    backlight::warn_of_unnamed(node, verdict);
    order::check(node, sheet, verdict);
    order::check_cold_start(node, sheet, options.cold, verdict);
    compatibles::warn_of_other_names(node, sheet, verdict);
    if options.machine == Machine::Virt {
        rails::warn_of_unnamed(node, &chips.panels[0].nets, verdict);
        chips.wire_touch(tree, sheet);
        chips.wire_peers(tree);
        interrupt::warn_if_dead(tree, verdict);
    }
    chips.boot(node, options);
    Ok(chips)
}
