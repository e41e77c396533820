// SPDX-License-Identifier: GPL-2.0

//! The virtio I2C adapter.

use super::{Device, Request};
use crate::board::Board;
use crate::faults::Bus;

const HEADER: usize = 8;
const MORE_FOLLOW: u32 = 1;
const READ: u32 = 2;

#[derive(Default)]
pub struct I2c {
    /// Inside a transaction of several messages: whether it has gone well so far.
    transaction: Option<bool>,
}

impl Device for I2c {
    /// Requests of zero length, which the guest's driver insists on, and indirect descriptors,
    /// without which QEMU's queue is too short for two messages.
    const FEATURES: u64 = 1 | (1 << 28);

    fn handle(&mut self, _: u16, mut request: Request, board: &mut Board) {
        let (address, flags) = (request.field(0, 2) as u16 >> 1, request.field(4, 4));
        let mut answer = vec![0; request.room.saturating_sub(1)];
        let read = flags & READ != 0;
        let bytes = if read {
            &mut answer
        } else {
            request.input.get_mut(HEADER..).unwrap_or_default()
        };

        let ok = self
            .transaction
            .unwrap_or_else(|| !board.faults.strikes(Bus::I2c))
            && board.i2c(address, read, bytes);
        self.transaction = (flags & MORE_FOLLOW != 0).then_some(ok);
        answer.push((!ok).into());
        request.answer(&answer);
    }
}
