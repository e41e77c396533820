// SPDX-License-Identifier: GPL-2.0

//! The virtio GPIO controller.

use super::{Device, Request};
use crate::board::Board;
use crate::faults::Bus;
use tree_judge::lines::LINES;

const GET_DIRECTION: u32 = 2;
const SET_DIRECTION: u32 = 3;
const GET_VALUE: u32 = 4;
const SET_VALUE: u32 = 5;
const IRQ_TYPE: u32 = 6;

const OUTPUT: u8 = 1;
const INPUT: u8 = 2;

pub struct Gpio;

/// Returns the value to answer with, or nothing for an error.
fn execute(kind: u32, number: usize, value: u32, board: &mut Board) -> Option<u8> {
    let line = board.lines[..LINES].get_mut(number)?;
    // The guest's driver cannot report a failure to set the trigger.
    let fails = kind != IRQ_TYPE && board.faults.strikes(Bus::Gpio);

    match kind {
        IRQ_TYPE => line.set_trigger(value),
        GET_DIRECTION | GET_VALUE if fails => return None,
        _ if fails && !board.faults.with_effect => return None,
        GET_DIRECTION => return Some(if line.output { OUTPUT } else { INPUT }),
        GET_VALUE => return Some(line.drive().unwrap_or(line.input).into()),
        SET_DIRECTION => line.output = value == u32::from(OUTPUT),
        SET_VALUE => line.value = value != 0,
        _ => return None,
    }
    board.line_changed(number);
    (!fails).then_some(0)
}

impl Device for Gpio {
    const QUEUES: usize = 2;
    /// Interrupts.
    const FEATURES: u64 = 1;

    fn config(&self) -> Vec<u8> {
        vec![LINES as u8]
    }

    fn handle(&mut self, queue: u16, request: Request, board: &mut Board) {
        if queue == 0 {
            let value = execute(
                request.field(0, 2),
                request.field(2, 2) as usize,
                request.field(4, 4),
                board,
            );

            request.answer(&[value.is_none().into(), value.unwrap_or(0)]);
        } else if let Some(line) = board.lines.get_mut(request.field(0, 2) as usize) {
            line.unmask(Box::new(|fired| request.answer(&[fired.into()])));
        }
    }
}
