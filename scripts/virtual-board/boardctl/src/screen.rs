// SPDX-License-Identifier: GPL-2.0

//! Draws on the frame buffer, which is RGB565 or XRGB8888.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::FileExt;

pub struct Screen {
    file: File,
    width: i32,
    height: i32,
    /// In each pixel.
    bytes: usize,
}

impl Screen {
    pub fn open() -> io::Result<Self> {
        let size = fs::read_to_string("/sys/class/graphics/fb0/virtual_size")?;
        let (width, height) = size.trim().split_once(',').unwrap_or_default();
        let bits = fs::read_to_string("/sys/class/graphics/fb0/bits_per_pixel")?;

        Ok(Self {
            bytes: if bits.trim() == "32" { 4 } else { 2 },
            file: File::options().write(true).open("/dev/fb0")?,
            width: width.parse().map_err(io::Error::other)?,
            height: height.parse().map_err(io::Error::other)?,
        })
    }

    /// Red and green above blue and grey, so that any flip shows.
    pub fn pattern(&self) -> io::Result<()> {
        let pixel = |[red, green, blue]: [u8; 3]| match self.bytes {
            4 => vec![blue, green, red, 0],
            _ => vec![(green >> 2 << 5) | (blue >> 3), (red & 0xf8) | (green >> 5)],
        };
        let half = |colours: [[u8; 3]; 2]| {
            let row = colours.map(|colour| pixel(colour).repeat(self.width as usize / 2));

            row.concat().repeat(self.height as usize / 2)
        };
        let halves = [[[255, 0, 0], [0, 255, 0]], [[0, 0, 255], [64, 64, 64]]];

        self.file.write_all_at(&halves.map(half).concat(), 0)
    }

    /// A white line, five pixels wide.
    pub fn line(&self, from: (i32, i32), to: (i32, i32)) -> io::Result<()> {
        let steps = (to.0 - from.0).abs().max((to.1 - from.1).abs()) / 2 + 1;

        for step in 0..=steps {
            let x = (from.0 + (to.0 - from.0) * step / steps - 2).clamp(0, self.width - 5);
            let y = (from.1 + (to.1 - from.1) * step / steps - 2).clamp(0, self.height - 5);

            for row in y..y + 5 {
                let offset = (row * self.width + x) as usize * self.bytes;

                self.file
                    .write_all_at(&vec![0xff; 5 * self.bytes], offset as u64)?;
            }
        }
        Ok(())
    }
}
