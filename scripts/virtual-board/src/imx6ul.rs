// SPDX-License-Identifier: GPL-2.0

//! Follows QEMU's i.MX6UL through a trace of every write that the guest makes to a register.
//!
//! One trace gives the GPIOs, the PWMs, the clocks and the display controller in their true order.

use crate::frame_buffer::FrameBuffer;
use anyhow::Result;
use std::collections::HashMap;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::time::{Duration, SystemTime, UNIX_EPOCH};
use tree_judge::lines::{first_imx6ul_line, GPIO_BANKS, PWMS};
use virtual_chips::panel::video::{Scan, Video};
use vm_memory::{FileOffset, GuestAddress, GuestMemoryMmap};

/// The names of the files that QEMU shares with us.
pub const MEMORY: &str = "memory";
pub const TRACE: &str = "trace";

const RAM: (u64, usize) = (0x8000_0000, 512 << 20);
const CCM: u32 = 0x020c_4000;
const ANALOG: u32 = 0x020c_8000;
const LCDIF: u32 = 0x021c_8000;
const IOMUXC: u32 = 0x020e_0000;
/// The multiplexer of the pad LCD_DATA00, which stands for all the video pins.
const VIDEO_MUX: u32 = IOMUXC + 0x118;

/// The registers that the kernel may leave as they are after reset.
const RESET_VALUES: [(u32, u32); 7] = [
    (VIDEO_MUX, 5),
    (CCM + 0x18, 0x26a2_0324),
    (CCM + 0x38, 0x0002_9b48),
    (ANALOG + 0xa0, 0x0001_100c),
    (ANALOG + 0xb0, 0x05f5_e100),
    (ANALOG + 0xc0, 0x10a2_4447),
    (ANALOG + 0x170, 0x0027_2727),
];

pub struct Imx6ul {
    trace: BufReader<File>,
    line: String,
    start: Duration,
    registers: HashMap<u32, u32>,
}

impl Imx6ul {
    /// Makes the files that QEMU will use. Time counts from now.
    pub fn new(work: &Path) -> Result<(Self, GuestMemoryMmap)> {
        let memory = File::create_new(work.join(MEMORY))?;

        memory.set_len(RAM.1 as u64)?;
        let this = Self {
            trace: BufReader::new(File::create_new(work.join(TRACE))?),
            line: String::new(),
            start: SystemTime::now().duration_since(UNIX_EPOCH)?,
            registers: RESET_VALUES.into(),
        };
        let region = (GuestAddress(RAM.0), RAM.1, Some(FileOffset::new(memory, 0)));

        Ok((this, GuestMemoryMmap::from_ranges_with_files([region])?))
    }

    /// Takes in the next write that bears on the panel, if one has come, and returns its time.
    pub fn step(&mut self) -> Option<Duration> {
        loop {
            self.trace.read_line(&mut self.line).ok()?;
            // QEMU is still writing the rest.
            if !self.line.ends_with('\n') {
                return None;
            }
            let write = self.parse();

            self.line.clear();
            if let Some((time, address, value)) = write {
                self.store(address, value);
                return Some(time);
            }
        }
    }

    fn parse(&self) -> Option<(Duration, u32, u32)> {
        const DAY: u64 = 24 * 3600;

        let number =
            |name| u32::from_str_radix(self.line.split_once(name)?.1.split(' ').next()?, 16).ok();
        let address = number(" addr 0x")?;
        let block = address & !0xfff;

        if first_imx6ul_line(block).is_none() && ![CCM, ANALOG, LCDIF, IOMUXC].contains(&block) {
            return None;
        }
        // The time of day is enough, since a run is shorter than a day.
        let clock = self.line.split_once('T')?.1.split_once('Z')?.0;
        let seconds = clock.split(':').try_fold(0.0, |sum, part| {
            Some(sum * 60.0 + part.parse::<f64>().ok()?)
        })?;
        let start =
            (self.start.as_secs() % DAY) as f64 + f64::from(self.start.subsec_micros()) / 1e6;

        Some((
            Duration::from_secs_f64((seconds - start).rem_euclid(DAY as f64)),
            address,
            number(" value 0x")?,
        ))
    }

    fn store(&mut self, address: u32, value: u32) {
        // These blocks follow each register with three that set, clear and toggle its bits.
        let alias = if [ANALOG, LCDIF].contains(&(address & !0xfff)) {
            address & 0xc
        } else {
            0
        };
        let register = self.registers.entry(address - alias).or_default();

        *register = match alias {
            0 => value,
            4 => *register | value,
            8 => *register & !value,
            _ => *register ^ value,
        };
    }

    fn field(&self, address: u32, low: u32, width: u32) -> u32 {
        (self.registers.get(&address).unwrap_or(&0) >> low) & (u32::MAX >> (32 - width))
    }

    /// The level that the SoC puts on a line. A PWM with any pulses counts as at their level.
    pub fn drive(&self, line: usize) -> Option<bool> {
        let (bank, bit) = (line / 32, line as u32 % 32);

        match GPIO_BANKS.get(bank) {
            Some(&base) => {
                (self.field(base + 4, bit, 1) == 1).then(|| self.field(base, bit, 1) == 1)
            }
            None => self.pwm(*PWMS.get(bit as usize)?),
        }
    }

    /// A PWM that is disabled is low whatever its polarity. One that is not set up is not judged.
    fn pwm(&self, base: u32) -> Option<bool> {
        let [enabled, in_reset, inverted] = [0, 3, 18].map(|bit| self.field(base, bit, 1) == 1);

        (self.registers.contains_key(&base) && !in_reset)
            .then(|| enabled && (self.field(base + 0xc, 0, 16) > 0) != inverted)
    }

    /// The video PLL through its dividers, which is the path that the EVK's tree chooses.
    fn pixel_hz(&self) -> f64 {
        let fraction = f64::from(self.field(ANALOG + 0xb0, 0, 30))
            / f64::from(self.field(ANALOG + 0xc0, 0, 30).max(1));
        let dividers = [4, 2, 1, 1][self.field(ANALOG + 0xa0, 19, 2) as usize]
            * [1, 2, 1, 4][self.field(ANALOG + 0x170, 30, 2) as usize]
            * (self.field(CCM + 0x38, 12, 3) + 1)
            * (self.field(CCM + 0x18, 23, 3) + 1);

        24e6 * (f64::from(self.field(ANALOG + 0xa0, 0, 7)) + fraction) / f64::from(dividers)
    }

    /// The signal, if the display controller runs in its dot clock mode and has its pins.
    pub fn video(&self) -> Option<Video> {
        let lcdif = |offset, low, width| self.field(LCDIF + offset, low, width);
        let scan = |active: u32, sync: u32, lead: u32, total: u32| Scan {
            active,
            sync,
            back: lead.saturating_sub(sync),
            front: total.saturating_sub(lead + active),
        };

        (lcdif(0, 0, 1) & lcdif(0, 17, 1) == 1 && self.field(VIDEO_MUX, 0, 4) == 0).then(|| Video {
            pixel_hz: self.pixel_hz(),
            h: scan(
                lcdif(0x30, 0, 16),
                lcdif(0x90, 18, 14),
                lcdif(0xa0, 16, 12),
                lcdif(0x90, 0, 18),
            ),
            v: scan(
                lcdif(0x30, 16, 16),
                lcdif(0x70, 0, 18),
                lcdif(0xa0, 0, 16),
                lcdif(0x80, 0, 32),
            ),
            active_high: [26, 27, 24].map(|bit| lcdif(0x70, bit, 1) == 1),
            sample_rising: lcdif(0x70, 25, 1) == 0,
        })
    }

    /// How many data lines the display controller drives.
    pub fn bus_width(&self) -> u32 {
        [16, 8, 18, 24][self.field(LCDIF, 10, 2) as usize]
    }

    /// The buffer of the next frame, so that a page flip shows at once.
    pub fn frame_buffer(&self) -> FrameBuffer {
        let (size, widths) = if self.field(LCDIF, 8, 2) == 0 {
            (2, [5, 6, 5])
        } else {
            (4, [8; 3])
        };

        FrameBuffer {
            address: self.field(LCDIF + 0x50, 0, 32),
            size,
            widths,
            red_is_low: false,
        }
    }
}
