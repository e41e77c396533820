// SPDX-License-Identifier: GPL-2.0

//! The power order, kept by asking the rails for their state.
//!
//! Boot loaders, other consumers and calls that fail half-way all move rails without us. So no rail
//! is raised until those below it have been seen live, and none is released while a switched rail
//! above it is not seen dead.

use super::hardware::{
    Hardware,
    Moment,
    Place,
    Trouble, //
};
use crate::abstractions::retry::persist;

/// One bit for each rail.
type Set = u8;

/// The number of rails that the sequencer can keep track of.
pub(crate) const MOST_RAILS: usize = Set::BITS as usize;

fn bit(rail: usize) -> Set {
    1u8.wrapping_shl(rail as u32)
}

fn place<H: Hardware>(hardware: &H, rail: usize) -> Result<Place, H::Error> {
    hardware.places().get(rail).copied().ok_or(H::RAIL_IS_DEAD)
}

/// What the rails have been seen to do. It never stands in for a look at them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Rails {
    /// Those that may have been live at the last look. One that is found dead has just fallen.
    seen: Set,
    /// Those that are live through another consumer, and so fall without our help.
    foreign: Set,
    /// Whether the last power-down ended at a rail that could not be released.
    stalled: bool,
}

impl Rails {
    /// Nothing says for how long a dead rail has been so, and it counts as just fallen.
    pub(crate) fn new() -> Self {
        Self {
            seen: Set::MAX,
            foreign: 0,
            stalled: false,
        }
    }

    /// Holds every rail that is live and nobody else's. Returns the first that is known to be dead.
    ///
    /// A rail that nobody holds cannot be released, and the core cuts it at a time of its own.
    pub(crate) fn adopt(&mut self, hardware: &mut impl Hardware) -> Option<usize> {
        let mut dead = None;

        for rail in 0..hardware.places().len() {
            if place(hardware, rail).is_ok_and(|place| place.anchor.is_none()) {
                continue;
            }
            let live = self.look(hardware, rail);

            // The other consumer could let go while a rail above still needs this one.
            if live == Ok(true)
                && !hardware.is_held(rail)
                && (self.foreign & bit(rail) == 0 || self.is_needed(hardware, rail))
            {
                match persist(|| hardware.hold(rail)) {
                    Ok(()) => self.foreign &= !bit(rail),
                    Err(e) => hardware.report(Trouble::RailOn(rail, e)),
                }
            }
            dead = dead.or((live == Ok(false)).then_some(rail));
        }
        dead
    }

    /// Holds the rails that have no switch too. Fails unless [`Self::adopt`] has got the others.
    pub(crate) fn hold_the_rest<H: Hardware>(&mut self, hardware: &mut H) -> Result<(), H::Error> {
        (0..hardware.places().len()).try_for_each(|rail| match place(hardware, rail)?.anchor {
            Some(_) => hardware.is_held(rail).then_some(()).ok_or(H::RAIL_IS_DEAD),
            None => hardware.hold(rail),
        })
    }

    /// Turns the rails on in order. After an error, the caller must [`Self::lower`] them.
    pub(crate) fn raise<H: Hardware>(&mut self, hardware: &mut H) -> Result<(), H::Error> {
        // That rail may be dead although it reads as live. A release that succeeds settles it.
        if self.stalled {
            self.lower(hardware);
        }
        for rail in 0..hardware.places().len() {
            self.raise_one(hardware, rail)
                .inspect_err(|&e| hardware.report(Trouble::RailOn(rail, e)))?;
        }
        Ok(())
    }

    fn raise_one<H: Hardware>(&mut self, hardware: &mut H, rail: usize) -> Result<(), H::Error> {
        let Place {
            anchor,
            rise_us,
            startup_us,
            ..
        } = place(hardware, rail)?;
        let Some(anchor) = anchor else {
            return hardware.hold(rail);
        };
        let live = self.look(hardware, rail)?;

        if live && hardware.is_held(rail) {
            return Ok(());
        }
        if !live {
            // A release that failed may have cut the rail, and a second hold would not restore it.
            hardware.release(rail)?;
            hardware.wait(Moment::RailDown, hardware.waits().off);
            hardware.wait(Moment::RailUp, 0);
        }

        let result = hardware.hold(rail);
        if result.is_err() {
            // The switch may have moved although its regulator says not. A hold that succeeds makes
            // them agree, so that the release to come really cuts the rail.
            let _ = persist(|| hardware.hold(rail));
        }
        // Another consumer may have raised it only a moment ago, so that gets the whole wait.
        let by_us = !live || usize::from(anchor) < rail;
        hardware.note(
            Moment::RailUp,
            rise_us.saturating_sub(if by_us { startup_us } else { 0 }),
        );
        self.seen |= bit(rail);
        self.foreign &= !bit(rail);

        result?;
        self.look(hardware, rail)?
            .then_some(())
            .ok_or(H::RAIL_IS_DEAD)
    }

    /// Releases the rails in reverse order, as far as that is safe now.
    ///
    /// A rail that stays live keeps those below it up: a powered panel is safer than one with its
    /// gate voltage and no logic supply.
    pub(crate) fn lower(&mut self, hardware: &mut impl Hardware) {
        let waits = hardware.waits();

        self.stalled = false;
        self.adopt(hardware);
        for rail in (0..hardware.places().len()).rev() {
            if !hardware.is_held(rail) || self.is_needed(hardware, rail) {
                continue;
            }
            let switched = place(hardware, rail).is_ok_and(|place| place.anchor.is_some());

            if switched {
                hardware.wait(Moment::Reset, waits.reset_to_fall);
                hardware.wait(Moment::RailDown, waits.fall);
                // Somebody may have raised a rail above during the wait.
                if self.is_needed(hardware, rail) {
                    continue;
                }
            }
            if let Err(e) = persist(|| hardware.release(rail)) {
                hardware.report(Trouble::RailOff(rail, e));
                self.stalled = true;
            }
            if !switched {
                continue;
            }
            match self.look(hardware, rail) {
                Ok(true) if !hardware.is_held(rail) => self.foreign |= bit(rail),
                // Unless it is known to stand, it may be falling.
                _ => hardware.note(Moment::RailDown, 0),
            }
        }
    }

    /// Whether a switched rail above this one may be live, and could fall without it.
    fn is_needed(&mut self, hardware: &mut impl Hardware, rail: usize) -> bool {
        let Ok(Place { stage, anchor, .. }) = place(hardware, rail) else {
            return false;
        };
        // Where the users of a GPIO vote, releasing any rail on a switch can cut all of them.
        let first = anchor.and_then(|anchor| place(hardware, anchor.into()).ok());
        let stage = first.map_or(stage, |first| first.stage.min(stage));

        (rail..hardware.places().len()).any(|upper| {
            let Ok(above) = place(hardware, upper) else {
                return false;
            };

            // One that we still hold has failed to be released, whatever it reads as.
            above.stage > stage
                && above
                    .anchor
                    .is_some_and(|anchor| usize::from(anchor) > rail)
                && (above.pinned
                    || hardware.is_held(upper)
                    || self.look(hardware, upper) != Ok(false))
        })
    }

    /// Asks whether a rail is live, and notes what has changed since the last look.
    fn look<H: Hardware>(&mut self, hardware: &mut H, rail: usize) -> Result<bool, H::Error> {
        let live = hardware.is_live(rail)?;

        match (self.seen & bit(rail) != 0, live) {
            (true, false) => {
                hardware.note(Moment::RailDown, 0);
                self.seen &= !bit(rail);
                self.foreign &= !bit(rail);
            }
            (false, true) => {
                self.seen |= bit(rail);
                self.foreign |= bit(rail);
            }
            _ => (),
        }
        Ok(live)
    }
}
