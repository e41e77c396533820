// SPDX-License-Identifier: GPL-2.0

//! The virtio SPI host. It turns each transfer into edges, at the speed that the guest asks for.

use super::{Device, Request};
use crate::board::Board;
use crate::faults::Bus;
use std::time::Duration;
use virtual_chips::panel::Pin;
use virtual_chips::rules::ns;

const HEADER: usize = 32;
const MOST_HZ: u32 = 50_000_000;
const CPOL: u32 = 2;
const TRANSFER_ERROR: u8 = 2;

pub struct Spi {
    /// The sizes of word that it can send.
    pub words: Vec<u8>,
}

fn play(request: &Request, board: &mut Board) {
    let bits = request.field(1, 1).clamp(1, 32);
    let idle = request.field(8, 4) & CPOL != 0;
    let hz = Some(request.field(12, 4))
        .filter(|hz| (1..MOST_HZ).contains(hz))
        .unwrap_or(MOST_HZ);
    let half_cycle = ns(500_000_000u64.div_ceil(hz.into()));
    let [setup, hold, inactive] = [20, 24, 28].map(|offset| ns(request.field(offset, 4).into()));
    let size = bits.div_ceil(8).next_power_of_two() as usize;
    let mut edge = |pin, level, wait: Duration| {
        board.drive_serial(pin, level);
        board.log.now += wait;
    };

    edge(Pin::Sck, idle, half_cycle);
    edge(Pin::Cs, false, setup.max(half_cycle));
    for offset in (HEADER..request.input.len()).step_by(size) {
        for bit in (0..bits).rev() {
            edge(Pin::Sck, !idle, Duration::ZERO);
            edge(
                Pin::Sda,
                (request.field(offset, size) >> bit) & 1 == 1,
                half_cycle,
            );
            edge(Pin::Sck, idle, half_cycle);
        }
    }
    edge(Pin::Sck, idle, hold);
    edge(Pin::Cs, true, inactive);
    board.catch_up();
}

impl Device for Spi {
    fn config(&self) -> Vec<u8> {
        let words = self
            .words
            .iter()
            .fold(0, |mask, bits| mask | (1 << (bits - 1)));
        // One select, the word sizes, both phases and polarities, the speed, and four delays.
        let fields: [u32; 8] = [1, words, 0b1111, MOST_HZ, 0, u32::MAX, u32::MAX, u32::MAX];

        fields.map(u32::to_le_bytes).concat()
    }

    fn handle(&mut self, _: u16, request: Request, board: &mut Board) {
        let mut answer = vec![0; request.room.saturating_sub(1)];

        let fails = board.faults.strikes(Bus::Spi);

        if !fails || board.faults.with_effect {
            play(&request, board);
        }
        if fails {
            board.chips.panels[0].chip.abandon_command();
        }
        answer.push(if fails { TRANSFER_ERROR } else { 0 });
        request.answer(&answer);
    }
}
