// SPDX-License-Identifier: GPL-2.0

//! Saves what the glass shows.

use crate::board::Board;
use anyhow::{ensure, Context, Result};
use std::fs::File;
use std::io::BufWriter;
use std::path::Path;
use virtual_chips::panel::datasheet::Output;
use virtual_chips::touch::Point;

pub struct Picture {
    size: (u32, u32),
    pixels: Vec<[u8; 3]>,
}

/// The number of a pixel, in reading order.
pub fn index((x, y): Point, (width, height): (u32, u32)) -> Result<usize> {
    let (x, y) = (u32::from(x), u32::from(y));

    ensure!(
        x < width && y < height,
        "({x}, {y}) is outside the {width}x{height} panel"
    );
    Ok((y * width + x) as usize)
}

/// Which of the `sent` columns or rows the glass shows at `place`, of the `count` that it has.
fn source(place: u32, count: u32, is_flipped: bool, sent: u32) -> u32 {
    let place = if is_flipped { count - 1 - place } else { place };

    place * sent / count
}

impl Picture {
    pub fn take(board: &Board) -> Result<Self> {
        let panel = board.panel();
        let size @ (width, height) = panel.sheet.size;
        let plain = |level| vec![[level; 3]; (width * height) as usize];

        let pixels = match (panel.output(board.log.now), &panel.video, &board.memory) {
            _ if !panel.lit => plain(0),
            (Output::Picture { flip_x, flip_y }, Some(video), Some(memory)) => {
                let sent = board
                    .frame_buffer(memory)?
                    .pixels(memory, video.h.active * video.v.active)?;
                // Scrambled registers are shown as a negative.
                let mask = if panel.registers.scrambled.is_empty() {
                    0
                } else {
                    0xff
                };
                let pixel = |index: u32| {
                    let x = source(index % width, width, flip_x, video.h.active);
                    let y = source(index / width, height, flip_y, video.v.active);

                    sent[(y * video.h.active + x) as usize].map(|part| part ^ mask)
                };

                (0..width * height).map(pixel).collect()
            }
            // Glass that is not driven lets the light through.
            (Output::Blank, ..) => plain(0xff),
            _ => plain(0),
        };
        Ok(Self { size, pixels })
    }

    pub fn at(&self, point: Point) -> Result<[u8; 3]> {
        Ok(self.pixels[index(point, self.size)?])
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        let file =
            File::create(path).with_context(|| format!("cannot write {}", path.display()))?;
        let mut encoder = png::Encoder::new(BufWriter::new(file), self.size.0, self.size.1);

        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.pixels.as_flattened())?;
        Ok(writer.finish()?)
    }
}
