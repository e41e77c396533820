// SPDX-License-Identifier: GPL-2.0

//! Draws on the RGB565 frame buffer.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::FileExt;

pub struct Screen {
    file: File,
    width: i32,
    height: i32,
}

impl Screen {
    pub fn open() -> io::Result<Self> {
        let size = fs::read_to_string("/sys/class/graphics/fb0/virtual_size")?;
        let (width, height) = size.trim().split_once(',').unwrap_or_default();

        Ok(Self {
            file: File::options().write(true).open("/dev/fb0")?,
            width: width.parse().map_err(io::Error::other)?,
            height: height.parse().map_err(io::Error::other)?,
        })
    }

    /// Red and green above blue and grey, so that any flip shows.
    pub fn pattern(&self) -> io::Result<()> {
        let half = |left: u16, right: u16| {
            let row =
                [left, right].map(|colour| colour.to_le_bytes().repeat(self.width as usize / 2));

            row.concat().repeat(self.height as usize / 2)
        };

        self.file
            .write_all_at(&[half(0xf800, 0x07e0), half(0x001f, 0x4208)].concat(), 0)
    }

    /// A white line, five pixels wide.
    pub fn line(&self, from: (i32, i32), to: (i32, i32)) -> io::Result<()> {
        let steps = (to.0 - from.0).abs().max((to.1 - from.1).abs()) / 2 + 1;

        for step in 0..=steps {
            let x = (from.0 + (to.0 - from.0) * step / steps - 2).clamp(0, self.width - 5);
            let y = (from.1 + (to.1 - from.1) * step / steps - 2).clamp(0, self.height - 5);

            for row in y..y + 5 {
                self.file
                    .write_all_at(&[0xff; 10], (row * self.width + x) as u64 * 2)?;
            }
        }
        Ok(())
    }
}
