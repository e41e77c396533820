// SPDX-License-Identifier: GPL-2.0

//! What `boardctl get` and `boardctl expect` know.

use super::Board;
use crate::faults::Bus;
use crate::panel::{datasheet::Output, Pin};
use std::collections::BTreeMap;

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
        let panel = self.panel();
        let power = if panel.rails.all_on() {
            "on"
        } else if panel.rails.draw_power() {
            "partial"
        } else {
            "off"
        };
        let mut status = BTreeMap::from([
            ("power", power.into()),
            (
                "reset",
                if panel.reset_high {
                    "released"
                } else {
                    "asserted"
                }
                .into(),
            ),
            (
                "serial-pins",
                if self.serial_connected {
                    "driven"
                } else {
                    "released"
                }
                .into(),
            ),
            (
                "sck",
                if panel.level(Pin::Sck) { "high" } else { "low" }.into(),
            ),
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
            (
                "gpio-requests",
                self.faults.requests[Bus::Gpio as usize].to_string(),
            ),
            (
                "i2c-transactions",
                self.faults.requests[Bus::I2c as usize].to_string(),
            ),
            ("i2c-bytes", self.i2c_bytes.to_string()),
            ("violations", self.log.violations.len().to_string()),
        ]);

        for (index, rail) in panel.sheet.rails.iter().enumerate() {
            status.insert(
                rail.name,
                if panel.level(Pin::Rail(index)) {
                    "on"
                } else {
                    "off"
                }
                .into(),
            );
        }
        for (key, panel) in ["dark-us", "peer-dark-us"]
            .into_iter()
            .zip(&self.chips.panels)
        {
            status.insert(key, panel.dark.as_micros().to_string());
        }
        if let Some(controller) = self.chips.controllers.first() {
            status.insert("touch", controller.chip.state().into());
            status.insert("touch-settings", controller.chip.settings());
            status.insert(
                "collected",
                if controller.chip.collected {
                    "yes"
                } else {
                    "no"
                }
                .into(),
            );
        }
        if let Some(soc) = &self.imx6ul {
            status.insert("bus-width", soc.bus_width().to_string());
            status.insert("frame", format!("{:#x}", soc.frame_buffer().address));
        }
        if let Some((glass, adc)) = &self.chips.glass {
            status.insert("adc-readings", adc.readings.to_string());
            status.insert("y-drives", glass.y_drives.to_string());
            status.insert(
                "touch",
                if glass.is_driven() { "active" } else { "off" }.into(),
            );
            status.insert(
                "idle-current-us",
                glass.idle_current.as_micros().to_string(),
            );
        }
        status
    }
}
