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
    /// The messages so far of a transaction that has not ended, with their answers.
    pending: Vec<(Request, Vec<u8>)>,
    /// Whether that transaction is to fail.
    struck: bool,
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

        if self.pending.is_empty() {
            self.struck = board.faults.strikes(Bus::I2c);
        }
        let alive = self
            .pending
            .iter()
            .all(|(_, answer)| answer.last() == Some(&0));
        let sent =
            alive && (!self.struck || board.faults.with_effect) && board.i2c(address, read, bytes);

        answer.push((self.struck || !sent).into());
        self.pending.push((request, answer));

        // The guest waits for the answers in order, and frees every request at the first failure.
        // So the first message is answered last, when none is left that it could free too early.
        if flags & MORE_FOLLOW == 0 {
            Request::answer_all(self.pending.drain(..).rev());
        }
    }
}
