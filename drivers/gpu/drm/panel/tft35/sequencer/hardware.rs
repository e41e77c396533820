// SPDX-License-Identifier: GPL-2.0

//! All that the sequencer can see of a panel, and do to it.

use crate::{
    program::Phase,
    rails::{
        order::Place,
        Waits, //
    }, //
};
use kernel::prelude::*;

/// Something from which waits are counted.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Moment {
    /// The last rail has finished rising.
    RailUp,
    /// The last rail has begun to fall.
    RailDown,
    /// Reset was asserted.
    Reset,
    /// The panel is done with its reset and its last command.
    Ready,
}

/// Something that the user should hear of.
#[derive(Clone, Copy)]
pub(crate) enum Trouble {
    Start(Error),
    Stop(Error),
    Reset(Error),
    Pins(Error),
    RailOn(usize, Error),
    RailOff(usize, Error),
}

/// A panel's rails, lines and clock. A call that fails may still have had its effect.
///
/// Rails are numbered as in [`Hardware::places`]. A line that the board lacks takes any level.
pub(crate) trait Hardware {
    /// In the order of rising.
    fn places(&self) -> &[Place];
    fn waits(&self) -> Waits;
    fn has_reset(&self) -> bool;
    fn has_backlight(&self) -> bool;

    /// Whether the rail's regulators are on, for us or anybody else.
    fn is_live(&mut self, rail: usize) -> Result<bool>;
    /// Whether we ask for the rail.
    fn is_held(&self, rail: usize) -> bool;
    fn hold(&mut self, rail: usize) -> Result;
    /// Stops asking for the rail, which falls unless somebody else holds it.
    fn release(&mut self, rail: usize) -> Result;
    fn check_voltages(&mut self) -> Result;

    /// `false` if there is no line, or its level is unknown.
    fn is_in_reset(&mut self) -> bool;
    fn set_reset(&mut self, asserted: bool) -> Result;
    fn set_backlight(&mut self, on: bool) -> Result;
    /// Connects the serial and video pins, or keeps them from feeding a panel with no power.
    fn set_pins(&mut self, active: bool) -> Result;
    /// Sends a sequence. Each write waits for [`Moment::Ready`], and then moves it.
    fn play(&mut self, phase: Phase) -> Result;

    /// Sets `moment` to `us` microseconds from now, unless it is later already.
    fn note(&mut self, moment: Moment, us: u32);
    /// Sleeps until `us` microseconds after `moment`, if that has ever been noted.
    fn wait(&mut self, moment: Moment, us: u32);

    fn report(&mut self, trouble: Trouble);
}

/// Tries a step of a power-down up to three times, since giving up on it has a price.
pub(crate) fn persist(step: &mut dyn FnMut() -> Result) -> Result {
    step().or_else(|_| step()).or_else(|_| step())
}
