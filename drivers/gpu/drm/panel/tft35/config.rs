// SPDX-License-Identifier: GPL-2.0

//! Everything that probe takes from the device tree, checked.

use crate::{
    abstractions::display::Orientation,
    model::Model,
    node::PanelNode,
    program::Program,
    properties::Reader,
    rails::{
        unknown::refuse_unknown_switches,
        votes,
        wiring::Wiring, //
    },
    video::Video, //
};
use kernel::prelude::*;

/// What a bound panel keeps of its node.
#[derive(Clone, Copy)]
pub(crate) struct Config {
    pub(crate) video: Video,
    pub(crate) size_mm: (u16, u16),
    pub(crate) orientation: Orientation,
    pub(crate) refresh_ms: Option<u16>,
    /// Whether the boot loader is said to have started the panel.
    pub(crate) boot_on: bool,
}

impl Config {
    /// Reads the node. Even if a property has been refused, the result is good enough for a
    /// power-down.
    pub(crate) fn read(
        reader: &Reader<'_>,
        model: &Model,
        has_serial: bool,
    ) -> Result<(Self, Program, Wiring)> {
        let properties = reader.properties();
        let mut node = PanelNode::new(properties.clone(), model.vendor, has_serial);
        let (video, mut program) = (model.configure)(&mut node)?;
        let this = Self {
            video,
            size_mm: node.size_mm(model.size_mm),
            orientation: node.orientation(),
            refresh_ms: node.refresh_ms,
            boot_on: properties.flag(model.vendor.boot_on),
        };
        let mut wiring = Wiring::read(&properties, model)?;
        wiring.enable_is_taken = votes::check(&properties, &wiring.rails);

        // The refresh sequence is sent periodically, and once to a panel that has been adopted from
        // the boot loader. If a normal start writes no register, an adoption must not write any.
        if this.refresh_ms.is_none() && !(this.boot_on && program.writes_at_start()) {
            program.refresh = Default::default();
        }

        let knows_all_switches = refuse_unknown_switches(reader, model, &wiring.rails);
        #[cfg(lint)]
        crate::lint::check(reader, model, &node, &wiring, this.size_mm);
        // With a switch that the driver cannot control, even a power-down could be out of order.
        // So this refusal, unlike the others, ends probe before any rail is touched.
        knows_all_switches?;
        Ok((this, program, wiring))
    }
}
