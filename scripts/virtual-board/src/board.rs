// SPDX-License-Identifier: GPL-2.0

//! The board: carries each request of the guest to the chips, and their answers back.

mod status;

use crate::faults::Faults;
use crate::frame_buffer::FrameBuffer;
use crate::gpio::Line;
use crate::imx6ul::Imx6ul;
use crate::pl110;
use crate::waveform::Waveform;
use anyhow::Result;
use parking_lot::{Mutex, MutexGuard};
use std::sync::Arc;
use std::time::Instant;
use tree_judge::lines::{FIRST_ELECTRODE, IMX6UL_LINES, TOUCH_INTERRUPT};
use tree_judge::wiring::{Chips, WiredPanel};
use virtual_chips::diagram::Diagram;
use virtual_chips::panel::{datasheet::Output, pins, video::Video, Panel, Pin};
use virtual_chips::rules::{Log, SERIAL_BACKFEED, VIDEO_BACKFEED, VIDEO_FORMAT};
use virtual_chips::touch::ili210x;
use vm_memory::GuestMemoryMmap;

/// The registers that connect the panel's pins to their hosts, as in `dts/virtual/board.dtsi`.
const SERIAL_MUX: u64 = 0x5fe0_2000;
const VIDEO_MUX: u64 = SERIAL_MUX + 4;

/// The line of the serial data, which the guest can read while it does not drive it.
const SERIAL_DATA: usize = 1;

pub struct Board {
    start: Instant,
    pub log: Log,
    pub chips: Chips,
    pub lines: Vec<Line>,
    pub faults: Faults,
    pub waveform: Waveform,
    pub diagram: Diagram,
    pub memory: Option<Arc<GuestMemoryMmap>>,
    pub imx6ul: Option<Imx6ul>,
    /// What the SPI host drives on select, clock and data, connected or not.
    serial: [(Pin, bool); 3],
    serial_connected: bool,
    /// Bytes on the I2C wire, addresses included.
    i2c_bytes: usize,
    /// The script's exit status, once it has ended.
    pub script_status: Option<i32>,
}

/// The board as its threads share it.
#[derive(Clone)]
pub struct Shared(Arc<Mutex<Board>>);

impl Shared {
    pub fn new(board: Board) -> Self {
        Self(Arc::new(Mutex::new(board)))
    }

    /// Locks the board, and brings it up to the present.
    ///
    /// The guest waits for each request, so the video seen here is what it set up before that
    /// request, and no wait is measured shorter than the guest made it.
    pub fn now(&self) -> MutexGuard<'_, Board> {
        let mut board = self.0.lock();

        board.advance();
        board
    }
}

impl Board {
    pub fn new(chips: Chips, waveform: Waveform) -> Self {
        let mut lines: Vec<Line> = std::iter::repeat_with(Line::default)
            .take(IMX6UL_LINES)
            .collect();
        let panel = &chips.panels[0].chip;

        // A switch is off while nothing drives it, so one that is active low has a pull-up.
        for wire in chips.panels[0].nets.iter().flat_map(|(_, net)| &net.0) {
            lines[wire.line].input |= wire.inverted;
        }
        for &(line, level) in &chips.left_by_boot_loader {
            (lines[line].output, lines[line].value) = (true, level);
        }
        Self {
            start: Instant::now(),
            log: Log::default(),
            lines,
            faults: Faults::default(),
            waveform,
            diagram: Diagram::new(panel, &pins(panel.sheet)),
            memory: None,
            imx6ul: None,
            serial: [(Pin::Cs, true), (Pin::Sck, true), (Pin::Sda, false)],
            serial_connected: !chips.has_pin_mux,
            chips,
            i2c_bytes: 0,
            script_status: None,
        }
    }

    /// Takes the pins and the video from this SoC, whose time has just begun.
    pub fn attach_imx6ul(&mut self, soc: Imx6ul, memory: GuestMemoryMmap) {
        (self.start, self.imx6ul, self.memory) = (Instant::now(), Some(soc), Some(memory.into()));
    }

    pub fn panel(&self) -> &Panel {
        &self.chips.panels[0].chip
    }

    fn advance(&mut self) {
        // Taken first, so that it is before any write that the trace does not show yet.
        let now = self.start.elapsed();

        self.follow_imx6ul();
        let step = now.saturating_sub(self.log.now);
        self.log.now += step;

        for WiredPanel { chip, dark, .. } in &mut self.chips.panels {
            let shows = matches!(chip.output(self.log.now), Output::Picture { .. });

            if !chip.lit || !shows {
                *dark += step;
            }
        }

        let video = match (&self.imx6ul, self.memory.clone()) {
            (Some(soc), _) => soc.video(),
            (None, Some(memory)) => {
                let is_connected = |mux| pl110::register(&memory, mux)(0, 1) == 1;

                self.connect_serial(!self.chips.has_pin_mux || is_connected(SERIAL_MUX));
                pl110::video(&memory)
                    .filter(|_| !self.chips.releases_video || is_connected(VIDEO_MUX))
            }
            (None, None) => None,
        };
        self.set_video(video);
        for controller in &mut self.chips.controllers {
            controller.chip.tick(self.log.now);
        }
        if let Some((glass, adc)) = &mut self.chips.glass {
            glass.tick(&mut self.log);
            adc.tick(glass, &mut self.log);
        }
        self.update_interrupts();
    }

    /// A tree that does not try to release the video pins has had a warning, and breaks no rule.
    fn set_video(&mut self, video: Option<Video>) {
        let chip = &mut self.chips.panels[0].chip;

        self.log.require(
            video.is_none() || chip.level(Pin::Rail(0)) || !self.chips.releases_video,
            VIDEO_BACKFEED,
            "the video pins were driven while the logic rail was off",
        );
        chip.set_video(video, &mut self.log);
    }

    fn follow_imx6ul(&mut self) {
        let Some(mut soc) = self.imx6ul.take() else {
            return;
        };

        while let Some(time) = soc.step() {
            self.log.now = self.log.now.max(time);
            self.set_video(soc.video());

            for number in 0..self.lines.len() {
                let (line, drive) = (&mut self.lines[number], soc.drive(number));

                if line.drive() != drive {
                    (line.output, line.value) = (drive.is_some(), drive == Some(true));
                    self.line_changed(number);
                }
            }
            if let (Some(_), Some(wired)) = (soc.video(), self.chips.bus_width) {
                let sent = soc.bus_width();

                self.log.require(
                    sent == wired,
                    VIDEO_FORMAT,
                    format_args!("the host drives {sent} data lines, but {wired} are wired"),
                );
            }
        }
        self.imx6ul = Some(soc);
    }

    /// The frame buffer that is being sent.
    pub fn frame_buffer(&self, memory: &GuestMemoryMmap) -> Result<FrameBuffer> {
        self.imx6ul
            .as_ref()
            .map_or_else(|| pl110::frame_buffer(memory), |soc| Ok(soc.frame_buffer()))
    }

    /// Waits out the edges that were played ahead of the clock.
    pub fn catch_up(&self) {
        std::thread::sleep(self.log.now.saturating_sub(self.start.elapsed()));
    }

    fn set_pin(&mut self, panel: usize, pin: Pin, level: bool) {
        let chip = &mut self.chips.panels[panel].chip;
        let commands = chip.registers.commands.len();

        if chip.level(pin) == level {
            return;
        }
        chip.set(pin, level, &mut self.log);
        if panel == 0 {
            self.waveform.record(self.log.now, pin, level);
            self.diagram.record(
                self.log.now,
                pin,
                level,
                chip.registers.commands.get(commands),
            );

            let feeds = pin == Pin::Rail(0) && self.chips.has_pin_mux && self.serial_connected;
            self.log.require(
                !feeds,
                SERIAL_BACKFEED,
                "the serial pins were driven while the logic rail was off",
            );
        }
    }

    /// The SPI host moves one of its pins.
    pub fn drive_serial(&mut self, pin: Pin, level: bool) {
        self.serial
            .iter_mut()
            .filter(|(own, _)| *own == pin)
            .for_each(|(_, own)| *own = level);
        self.set_pin(0, pin, level && self.serial_connected);
        self.lines[SERIAL_DATA].input = self.panel().data_out() == Some(true);
    }

    /// Pins that are not connected to their host are pulled down.
    fn connect_serial(&mut self, connected: bool) {
        self.serial_connected = connected;
        for (pin, level) in self.serial {
            self.drive_serial(pin, level);
        }
    }

    /// The guest has changed the direction or the value of a line.
    pub fn line_changed(&mut self, line: usize) {
        for panel in 0..self.chips.panels.len() {
            let nets = self.chips.panels[panel]
                .nets
                .iter()
                .filter(|(_, net)| net.has(line));
            let levels: Vec<(Pin, bool)> = nets
                .map(|(pin, net)| (*pin, net.level(|line| self.lines[line].drive())))
                .collect();

            for (pin, level) in levels {
                if panel == 0 && pin.is_serial() {
                    self.drive_serial(pin, level);
                } else {
                    self.set_pin(panel, pin, level);
                }
            }
        }
        for controller in &mut self.chips.controllers {
            controller
                .chip
                .set_power(controller.supply.level(|line| self.lines[line].drive()));
        }
        if let Some((glass, _)) = &mut self.chips.glass {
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
            .map(|controller| (controller.interrupt, controller.chip.line()));
        let glass = self
            .chips
            .glass
            .as_ref()
            .map(|(glass, _)| (TOUCH_INTERRUPT, glass.line()));

        for (line, level) in controllers.chain(glass) {
            self.lines[line].set_input(self.faults.stuck_line.unwrap_or(level));
        }
    }

    /// One I2C message. Returns whether a chip has acknowledged it.
    pub fn i2c(&mut self, address: u16, read: bool, bytes: &mut [u8]) -> bool {
        let fingers = self
            .chips
            .controllers
            .first()
            .filter(|_| Some(address) == self.chips.polled_peer)
            .map(|first| first.chip.fingers.clone());
        let controller = self
            .chips
            .controllers
            .iter_mut()
            .find(|controller| controller.address == address);
        let glass = self
            .chips
            .glass
            .as_mut()
            .filter(|(_, adc)| adc.address == address);
        let mut acknowledged = true;

        self.i2c_bytes += 1 + bytes.len();
        match (controller, glass, fingers) {
            (Some(controller), ..) if read => acknowledged = controller.chip.read(bytes),
            (Some(controller), ..) => acknowledged = controller.chip.write(bytes, &mut self.log),
            (_, Some((glass, adc)), _) if read => adc.read(bytes, glass, &mut self.log),
            (_, Some((_, adc)), _) => adc.write(bytes),
            (.., Some(fingers)) if read => ili210x::read(&fingers, bytes),
            (.., peer) => acknowledged = peer.is_some(),
        }
        if let (true, Some(random)) = (read, &mut self.faults.garbage) {
            random.fill(bytes);
        }
        self.update_interrupts();
        acknowledged
    }
}
