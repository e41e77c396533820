// SPDX-License-Identifier: GPL-2.0

//! What `boardctl get` and `boardctl expect` know.

use super::Board;
use crate::faults::Bus;
use std::collections::BTreeMap;
use tree_judge::wiring::WiredController;
use virtual_chips::panel::{datasheet::Output, Pin};

/// Keys, and their values.
type Items = Vec<(&'static str, String)>;

fn either(condition: bool, yes: &str, no: &str) -> String {
    if condition { yes } else { no }.into()
}

impl Board {
    pub fn glass_shows(&self) -> &'static str {
        match self.panel().output(self.log.now) {
            _ if !self.panel().lit => "dark",
            Output::Blank => "blank",
            Output::Black => "black",
            Output::Picture { .. } => "picture",
        }
    }

    pub fn status(&self) -> BTreeMap<&'static str, String> {
        [self.panel_status(), self.bus_status(), self.touch_status()]
            .into_iter()
            .flatten()
            .collect()
    }

    fn panel_status(&self) -> Items {
        let panel = self.panel();
        let power = if panel.rails.all_on() {
            "on"
        } else if panel.rails.draw_power() {
            "partial"
        } else {
            "off"
        };
        let mut items = vec![
            ("power", power.into()),
            ("reset", either(panel.reset_high, "released", "asserted")),
            (
                "serial-pins",
                either(self.serial_connected, "driven", "released"),
            ),
            ("sck", either(panel.level(Pin::Sck), "high", "low")),
            (
                "size",
                format!("{} {}", panel.sheet.size.0, panel.sheet.size.1),
            ),
            ("glass", self.glass_shows().into()),
            (
                "video",
                panel.video.map_or("off".into(), |video| video.to_string()),
            ),
            ("registers", panel.registers.dump()),
            ("scrambled", panel.registers.scrambled.len().to_string()),
            ("commands", panel.registers.commands.len().to_string()),
            ("violations", self.log.violations.len().to_string()),
        ];

        for (index, rail) in panel.sheet.rails.iter().enumerate() {
            items.push((
                rail.name,
                either(panel.level(Pin::Rail(index)), "on", "off"),
            ));
        }
        for (key, panel) in ["dark-us", "peer-dark-us"]
            .into_iter()
            .zip(&self.chips.panels)
        {
            items.push((key, panel.dark.as_micros().to_string()));
        }
        items
    }

    fn bus_status(&self) -> Items {
        let requests = |bus: Bus| self.faults.requests[bus as usize].to_string();
        let mut items = vec![
            ("gpio-requests", requests(Bus::Gpio)),
            ("i2c-transactions", requests(Bus::I2c)),
            ("i2c-bytes", self.i2c_bytes.to_string()),
        ];

        if let Some(soc) = &self.imx6ul {
            items.push(("bus-width", soc.bus_width().to_string()));
            items.push(("frame", format!("{:#x}", soc.frame_buffer().address)));
        }
        items
    }

    fn touch_status(&self) -> Items {
        let mut items = Vec::new();

        if let Some(WiredController { chip, .. }) = self.chips.controllers.first() {
            items.extend([
                ("touch", chip.state().into()),
                ("touch-settings", chip.settings()),
                ("collected", either(chip.collected, "yes", "no")),
            ]);
        }
        if let Some((glass, adc)) = &self.chips.glass {
            items.extend([
                ("adc-readings", adc.readings.to_string()),
                ("y-drives", glass.y_drives.to_string()),
                ("touch", either(glass.is_driven(), "active", "off")),
                (
                    "idle-current-us",
                    glass.idle_current.as_micros().to_string(),
                ),
            ]);
        }
        items
    }
}
