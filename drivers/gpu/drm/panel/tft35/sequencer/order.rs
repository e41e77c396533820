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

/// What the driver remembers of the rails, to notice changes. Whether a rail is live is always read
/// from the hardware, and never taken from here.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Rails {
    /// The rails that may have been live when they were last read. If one of them reads as dead, it
    /// counts as having just fallen.
    seen: Set,
    /// The rails that only another consumer keeps live. They fall when that consumer disables them.
    held_by_others: Set,
    /// Whether the last power-down ended at a rail that could not be released.
    stalled: bool,
}

impl Default for Rails {
    /// At probe it is unknown how long a dead rail has been off, so it counts as having just
    /// fallen.
    fn default() -> Self {
        Self {
            seen: Set::MAX,
            held_by_others: 0,
            stalled: false,
        }
    }
}

impl Rails {
    /// Holds every live rail that no other consumer is known to hold. Returns the first rail that
    /// is known to be dead.
    ///
    /// The driver can only turn off a rail that it holds. The regulator core would turn an unused
    /// one off at a time of its own choosing.
    pub(crate) fn adopt(&mut self, hardware: &mut impl Hardware) -> Option<usize> {
        let mut dead = None;

        for rail in 0..hardware.places().len() {
            if place(hardware, rail).is_ok_and(|place| place.switch_owner.is_none()) {
                continue;
            }
            let live = self.look(hardware, rail);

            // Another consumer's rail is held too if a rail above needs it, since that consumer
            // could disable it at any time.
            if live == Ok(true)
                && !hardware.is_held(rail)
                && (self.held_by_others & bit(rail) == 0 || self.is_needed(hardware, rail))
            {
                match persist(|| hardware.hold(rail)) {
                    Ok(()) => self.held_by_others &= !bit(rail),
                    Err(e) => hardware.report(Trouble::RailOn(rail, e)),
                }
            }
            dead = dead.or((live == Ok(false)).then_some(rail));
        }
        dead
    }

    /// Holds the rails that have no switch too. Fails unless [`Self::adopt`] has got the others.
    pub(crate) fn hold_the_rest<H: Hardware>(&mut self, hardware: &mut H) -> Result<(), H::Error> {
        (0..hardware.places().len()).try_for_each(|rail| {
            match place(hardware, rail)?.switch_owner {
                Some(_) => hardware.is_held(rail).then_some(()).ok_or(H::RAIL_IS_DEAD),
                None => hardware.hold(rail),
            }
        })
    }

    /// Turns the rails on in order. After an error, the caller must [`Self::lower`] them.
    pub(crate) fn raise<H: Hardware>(&mut self, hardware: &mut H) -> Result<(), H::Error> {
        // A rail whose release has failed may be dead although it reads as live. So finish that
        // power-down first.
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
        let place = place(hardware, rail)?;
        let Some(switch_owner) = place.switch_owner else {
            return hardware.hold(rail);
        };
        let live = self.look(hardware, rail)?;

        if live && hardware.is_held(rail) {
            return Ok(());
        }
        if !live {
            // A release that failed may have cut the rail, and holding a rail that is already held
            // does nothing. So release it first.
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
        // Another consumer may have raised it only a moment ago, so a rail that this driver has not
        // switched gets its whole rise time.
        let by_us = !live || usize::from(switch_owner) < rail;
        let slept_us = if by_us { place.startup_us } else { 0 };
        hardware.note(Moment::RailUp, place.rise_us.saturating_sub(slept_us));
        self.seen |= bit(rail);
        self.held_by_others &= !bit(rail);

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
            let switched = place(hardware, rail).is_ok_and(|place| place.switch_owner.is_some());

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
                Ok(true) if !hardware.is_held(rail) => self.held_by_others |= bit(rail),
                // Unless the rail is known to have stayed live, it may be falling.
                _ => hardware.note(Moment::RailDown, 0),
            }
        }
    }

    /// Whether this rail must stay on, because a rail above it on another switch may be live.
    fn is_needed(&mut self, hardware: &mut impl Hardware, rail: usize) -> bool {
        let Ok(own) = place(hardware, rail) else {
            return false;
        };
        // With `CONFIG_GPIO_SHARED`, releasing any rail on a switch can cut all rails on it. So the
        // lowest stage on the switch counts.
        let owner = own.switch_owner.map_or(rail, usize::from);
        let stage = place(hardware, owner).map_or(own.stage, |owner| owner.stage.min(own.stage));

        (rail..hardware.places().len()).any(|upper| {
            let Ok(above) = place(hardware, upper) else {
                return false;
            };

            // A rail above that is still held could not be released, so it counts as live whatever
            // it reads as.
            above.stage > stage
                && above
                    .switch_owner
                    .is_some_and(|switch_owner| usize::from(switch_owner) > rail)
                && (above.has_unseen_holder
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
                self.held_by_others &= !bit(rail);
            }
            (false, true) => {
                self.seen |= bit(rail);
                self.held_by_others |= bit(rail);
            }
            _ => (),
        }
        Ok(live)
    }
}
