// SPDX-License-Identifier: GPL-2.0

//! The board: carries each request of the guest to the chips, and their answers back.

use crate::faults::{Bus, Faults};
use crate::gpio::{Line, LINES};
use crate::panel::datasheet::Output;
use crate::panel::{Panel, Pin};
use crate::rules::Log;
use crate::scanout;
use crate::waveform::Waveform;
use crate::wiring::{Chips, FIRST_ELECTRODE, TOUCH_INTERRUPT};
use parking_lot::{Mutex, MutexGuard};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;
use vm_memory::GuestMemoryMmap;

const ADC_ADDRESS: u16 = 0x28;

pub struct Board {
    start: Instant,
    pub log: Log,
    pub chips: Chips,
    pub lines: [Line; LINES],
    pub faults: Faults,
    pub waveform: Waveform,
    pub memory: Option<Arc<GuestMemoryMmap>>,
    /// Bytes on the I2C wire, addresses included.
    i2c_bytes: usize,
    /// The script's exit status, once it has ended.
    pub script_status: Option<i32>,
}

/// The board as its threads share it.
#[derive(Clone)]
pub struct Shared(Arc<Mutex<Board>>);

impl Shared {
    pub fn new(chips: Chips, waveform: Waveform) -> Self {
        Self(Arc::new(Mutex::new(Board {
            start: Instant::now(),
            log: Log::default(),
            chips,
            lines: Default::default(),
            faults: Faults::default(),
            waveform,
            memory: None,
            i2c_bytes: 0,
            script_status: None,
        })))
    }

    /// Locks the board, and brings it up to the present.
    ///
    /// The guest waits for each request, so the video seen here is what it set up before that
    /// request, and no wait is measured shorter than the guest made it.
    pub fn now(&self) -> MutexGuard<'_, Board> {
        let mut guard = self.0.lock();
        let board = &mut *guard;
        let video = board.memory.as_deref().and_then(scanout::video);

        board.log.now = board.log.now.max(board.start.elapsed());
        board.chips.panels[0].model.set_video(video, &mut board.log);
        for controller in &mut board.chips.controllers {
            controller.model.tick(board.log.now);
        }
        if let Some(glass) = &mut board.chips.glass {
            glass.tick(&mut board.log);
        }
        board.update_interrupts();
        guard
    }
}

impl Board {
    pub fn panel(&self) -> &Panel {
        &self.chips.panels[0].model
    }

    /// Waits out the edges that were played ahead of the clock.
    pub fn catch_up(&self) {
        std::thread::sleep(self.log.now.saturating_sub(self.start.elapsed()));
    }

    pub fn set_pin(&mut self, panel: usize, pin: Pin, level: bool) {
        let model = &mut self.chips.panels[panel].model;

        if model.level(pin) != level {
            model.set(pin, level, &mut self.log);
            if panel == 0 {
                self.waveform.record(self.log.now, pin, level);
            }
        }
    }

    /// The guest has changed the direction or the value of a line.
    pub fn line_changed(&mut self, line: usize) {
        let drive = self.lines[line].drive();

        for panel in 0..self.chips.panels.len() {
            for (pin, wire) in self.chips.panels[panel].wires.clone() {
                if wire.line == line {
                    self.set_pin(panel, pin, wire.level(drive));
                }
            }
        }
        for controller in &mut self.chips.controllers {
            if let Some(wire) = controller.supply.filter(|wire| wire.line == line) {
                controller.model.set_power(wire.level(drive));
            }
        }
        if let Some(glass) = &mut self.chips.glass {
            glass.drive(
                std::array::from_fn(|index| self.lines[FIRST_ELECTRODE + index].drive()),
                &mut self.log,
            );
        }
        self.update_interrupts();
    }

    pub fn update_interrupts(&mut self) {
        let controllers = self
            .chips
            .controllers
            .iter()
            .map(|controller| (controller.interrupt, controller.model.line()));

        for (line, level) in controllers.chain(
            self.chips
                .glass
                .as_ref()
                .map(|glass| (TOUCH_INTERRUPT, glass.line())),
        ) {
            self.lines[line].set_input(self.faults.stuck_line.unwrap_or(level));
        }
    }

    /// One I2C message. Returns whether a chip has acknowledged it.
    pub fn i2c(&mut self, address: u16, read: bool, bytes: &mut [u8]) -> bool {
        let controller = self
            .chips
            .controllers
            .iter_mut()
            .find(|controller| controller.address == address);
        let glass = self.chips.glass.as_mut().filter(|_| address == ADC_ADDRESS);
        let mut acknowledged = true;

        self.i2c_bytes += 1 + bytes.len();
        match (controller, glass) {
            (Some(controller), _) if read => acknowledged = controller.model.read(bytes),
            (Some(controller), _) => acknowledged = controller.model.write(bytes, &mut self.log),
            (_, Some(glass)) if read => glass.adc_read(bytes, &mut self.log),
            (_, Some(glass)) => glass.adc_write(bytes),
            _ => acknowledged = false,
        }
        if let (true, Some(random)) = (read, &mut self.faults.garbage) {
            random.fill(bytes);
        }
        self.update_interrupts();
        acknowledged
    }

    pub fn glass_shows(&self) -> &'static str {
        match self.panel().output(self.log.now) {
            _ if !self.panel().lit => "dark",
            Output::Blank => "blank",
            Output::Black => "black",
            Output::Picture { .. } => "picture",
        }
    }

    /// What `boardctl get` and `boardctl expect` know.
    pub fn status(&self) -> BTreeMap<&'static str, String> {
        let panel = self.panel();
        let power = if panel.powered() {
            "on"
        } else if panel.draws_power() {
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

        if let Some(controller) = self.chips.controllers.first() {
            status.insert("touch", controller.model.state().into());
            status.insert("touch-settings", controller.model.settings());
            status.insert(
                "collected",
                if controller.model.collected {
                    "yes"
                } else {
                    "no"
                }
                .into(),
            );
        }
        if let Some(glass) = &self.chips.glass {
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
