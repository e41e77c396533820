// SPDX-License-Identifier: GPL-2.0

//! The wiring of the data lines, from the node's endpoint.

use super::PanelNode;
use crate::{
    abstractions::display::BusFormat,
    properties::Properties, //
};
use kernel::prelude::*;

pub(super) const PORTS: &CStr = c"ports";

/// The endpoint of `port`, or else of the first port in `ports`, and whether it is the latter.
pub(super) fn find_endpoint<'a>(panel: &Properties<'a>) -> Option<(Properties<'a>, bool)> {
    let (port, in_ports) = match panel.child(c"port") {
        Some(port) => {
            panel.skip_child(PORTS, "since there is a port too; keep one of them");
            (port, false)
        }
        None => (panel.child(PORTS)?.child(c"port")?, true),
    };
    let endpoint = port.child(c"endpoint")?;

    endpoint.allow(c"remote-endpoint");
    Some((endpoint, in_ports))
}

impl PanelNode<'_> {
    /// The bus format, and whether the syncs travel in the data as in BT.656.
    pub(crate) fn bus(&mut self, has_8_bit_input: bool) -> (BusFormat, bool) {
        self.read_or_drop_child(PORTS, &|this| this.read_bus(has_8_bit_input))
    }

    fn read_bus(&mut self, has_8_bit_input: bool) -> (BusFormat, bool) {
        const PARALLEL: i32 = 5;
        const BT656: i32 = 6;

        let (widths, types): (&[i32], &[i32]) = if has_8_bit_input {
            (&[24, 18, 16, 8], &[PARALLEL, BT656])
        } else {
            (&[24, 18, 16], &[PARALLEL])
        };
        let read = |name, allowed| self.endpoint.as_ref()?.one_of(name, allowed);
        let bt656 = read(c"bus-type", types) == Some(BT656);
        let width = if bt656 {
            read(c"bus-width", &[8]).unwrap_or(8)
        } else {
            read(c"bus-width", widths).unwrap_or(24)
        };
        self.needs_serial(c"bus-width", width == 8);
        let flag = |name, [narrow, wide]: [i32; 2]| {
            let set = self.properties.flag(name);

            if set && width != narrow && width != wide {
                self.properties.refuse(
                    name,
                    fmt!("needs a bus-width of {narrow} or {wide}, not {width}"),
                );
            }
            set
        };
        let padded = flag(self.vendor.padded_bus, [16, 18]);
        let bgr = flag(self.vendor.bgr_bus, [18, 24]);

        let format = match (width, padded, bgr) {
            (24, _, false) => BusFormat::Rgb888,
            (24, _, true) => BusFormat::Bgr888,
            (18, false, false) => BusFormat::Rgb666,
            (18, false, true) => BusFormat::Bgr666,
            (18, true, false) => BusFormat::Rgb666Padded,
            (18, true, true) => BusFormat::Bgr666Padded,
            (16, false, _) => BusFormat::Rgb565,
            (16, true, _) => BusFormat::Rgb565Padded,
            _ if bt656 => BusFormat::Uyvy,
            _ => BusFormat::Rgb888Serial,
        };
        (format, bt656)
    }
}
