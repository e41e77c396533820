// SPDX-License-Identifier: GPL-2.0

//! A frame buffer in the guest's memory.

use anyhow::Result;
use vm_memory::{Bytes, GuestAddress, GuestMemoryMmap};

pub struct FrameBuffer {
    pub address: u32,
    /// The bytes of a pixel.
    pub size: usize,
    /// The bits of each colour, from the lowest up.
    pub widths: [u32; 3],
    pub red_is_low: bool,
}

impl FrameBuffer {
    /// The first `count` pixels, as red, green and blue.
    pub fn pixels(&self, memory: &GuestMemoryMmap, count: u32) -> Result<Vec<[u8; 3]>> {
        let mut bytes = vec![0; self.size * count as usize];

        memory.read_slice(&mut bytes, GuestAddress(self.address.into()))?;
        Ok(bytes
            .chunks(self.size)
            .map(|pixel| self.decode(pixel))
            .collect())
    }

    fn decode(&self, pixel: &[u8]) -> [u8; 3] {
        let mut value = pixel
            .iter()
            .rev()
            .fold(0, |value, &byte| (value << 8) | u32::from(byte));
        let [low, green, high] = self.widths.map(|width| {
            let most = (1 << width) - 1;
            let part = (value & most) * 255 / most;

            value >>= width;
            part as u8
        });

        if self.red_is_low {
            [low, green, high]
        } else {
            [high, green, low]
        }
    }
}
