// SPDX-License-Identifier: GPL-2.0

//! A [`Hardware`] that is only a few bits, fails on demand, and judges each step made on it.
//!
//! Its rails behave as the regulator core's do. It takes the order from the places' stages alone.

use super::super::{
    Hardware,
    Moment,
    Phase,
    Place,
    Trouble,
    Waits, //
};
use crate::abstractions::retry::persist;

/// The errors of a [`Rig`].
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Error {
    Failed,
    NotPrepared,
}

type Result<T = ()> = core::result::Result<T, Error>;

/// The rig has no clock. All that it judges is whether a wait after a fall lasts at least `fall`.
const WAITS: Waits = Waits {
    reset_hold: 0,
    reset_recovery: 0,
    backlight: 0,
    reset_to_fall: 0,
    fall: 1,
    off: 1,
};

/// How a call fails.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Failure {
    NoEffect,
    /// The switch has moved, and the regulator shows it.
    Effect,
    /// The switch has moved, but the regulator still shows the old state, as one with a GPIO does.
    HiddenEffect,
    /// A release has done all its work, and returns the error of the regulator's parent.
    Parent,
}

/// Each call can fail in the first few of these ways.
pub(super) const WAYS: [Failure; 4] = [
    Failure::NoEffect,
    Failure::Effect,
    Failure::HiddenEffect,
    Failure::Parent,
];

/// What the rig hides from the sequencer. Each imitates a driver that trusts its own count of
/// enables, and the walk must catch each.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Blindness {
    None,
    BootLoader,
    ParentError,
    OtherConsumers,
    SecondRegulator,
}

/// Whether a change has been waited out.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
enum Wait {
    #[default]
    Over,
    Unnoted,
    Noted,
}

/// The state of the board. Each set has one bit for each rail.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Board {
    /// What the pins get.
    pub(super) live: u8,
    /// What the regulators say.
    pub(super) shown: u8,
    pub(super) ours: u8,
    pub(super) theirs: u8,
    /// Held by a second regulator on the same switch, which no state shows.
    pub(super) second: u8,
    /// Released, with the parent's error.
    misreported: u8,
    pub(super) reset: bool,
    pub(super) lit: bool,
    pub(super) awake: bool,
    /// Whether the registers are as the boot loader has written them.
    pub(super) inherited: bool,
    pins: bool,
    rise: Wait,
    fall: Wait,
}

impl Board {
    /// What a boot loader leaves with the `shown` rails on, and `theirs` held by another consumer.
    pub(super) fn at_boot(shown: u8, theirs: u8, second: u8, running: bool) -> Self {
        Self {
            live: shown | second,
            shown,
            theirs,
            second,
            reset: !running,
            lit: running,
            awake: running,
            inherited: running,
            pins: running,
            ..Self::default()
        }
    }

    /// The other consumer takes the switch of `rails`, or lets go of it.
    pub(super) fn toggle_theirs(&mut self, rails: u8) {
        self.theirs ^= rails;
        if self.ours & rails == 0 {
            let on = self.theirs & rails;

            self.live = self.live & !rails | on | self.second;
            self.shown = self.shown & !rails | on;
        }
    }

    /// The second regulator on the switch of `rails` is turned on or off.
    pub(super) fn toggle_second(&mut self, rails: u8) {
        self.second ^= rails;
        self.live = self.live & !rails | (self.second | self.shown) & rails;
    }
}

/// How a board switches the rails, as sets that are worked out once.
pub(super) struct Layout<'a> {
    pub(super) places: &'a [Place],
    pub(super) switched: u8,
    /// The rails whose switch has a second regulator.
    pub(super) shared: u8,
    /// For each rail, those on the same switch.
    pub(super) twins: [u8; 4],
    /// For each rail, the switched ones above and below it, on other switches.
    pub(super) above: [u8; 4],
    below: [u8; 4],
}

impl<'a> Layout<'a> {
    pub(super) fn new(places: &'a [Place], shared: u8) -> Self {
        let set = |pick: &dyn Fn(&Place) -> bool| {
            (0..)
                .zip(places)
                .filter(|(_, place)| place.switch_owner.is_some() && pick(place))
                .fold(0, |set, (rail, _)| set | (1 << rail))
        };
        let sets = |pick: fn(&Place, &Place) -> bool| {
            core::array::from_fn(|rail| {
                places
                    .get(rail)
                    .map_or(0, |own| set(&|other| pick(own, other)))
            })
        };

        Self {
            switched: set(&|_| true),
            shared,
            twins: sets(|own, other| other.switch_owner == own.switch_owner),
            above: sets(|own, other| {
                other.switch_owner != own.switch_owner && other.stage > own.stage
            }),
            below: sets(|own, other| {
                other.switch_owner != own.switch_owner && other.stage < own.stage
            }),
            places,
        }
    }
}

pub(super) struct Rig<'a> {
    pub(super) layout: &'a Layout<'a>,
    pub(super) board: Board,
    pub(super) blindness: Blindness,
    /// Which calls are to fail, by their number.
    pub(super) failures: &'a [(u8, Failure)],
    /// For each call so far, in how many of the [`WAYS`] it could have failed.
    pub(super) calls: [u8; 96],
    pub(super) count: usize,
    /// Whether probe is running, during which nothing may rise.
    pub(super) probing: bool,
    /// Whether anything has been done that would take a picture away.
    pub(super) blanked: bool,
    /// Whether the panel's followers believe that it has power.
    pub(super) followed: &'a core::cell::Cell<bool>,
    /// The first rule that was broken.
    pub(super) broken: Option<&'static str>,
}

impl Rig<'_> {
    pub(super) fn require(&mut self, ok: bool, rule: &'static str) {
        if !ok {
            self.broken.get_or_insert(rule);
        }
    }

    fn powered(&self) -> bool {
        self.layout.switched & !self.board.live == 0
    }

    /// A call that can fail in any of the [`WAYS`] up to `worst`.
    fn call(&mut self, worst: Failure) -> Option<Failure> {
        self.calls[self.count] = worst as u8 + 1;
        self.count += 1;
        self.failures
            .iter()
            .find(|(call, _)| usize::from(*call) + 1 == self.count)
            .map(|failure| failure.1)
    }

    /// A call that only sets something.
    fn set(&mut self, effect: impl FnOnce(&mut Self)) -> Result {
        let failure = self.call(Failure::Effect);

        if failure != Some(Failure::NoEffect) {
            effect(self);
        }
        failure.map_or(Ok(()), |_| Err(Error::Failed))
    }
}

impl Hardware for Rig<'_> {
    type Error = Error;

    const RAIL_IS_DEAD: Error = Error::Failed;
    const NOT_PREPARED: Error = Error::NotPrepared;

    fn places(&self) -> &[Place] {
        self.layout.places
    }

    fn waits(&self) -> Waits {
        WAITS
    }

    fn has_reset(&self) -> bool {
        true
    }

    fn has_backlight(&self) -> bool {
        true
    }

    fn is_live(&mut self, rail: usize) -> Result<bool> {
        let (shown, ours, theirs) = (self.board.shown, self.board.ours, self.board.theirs);
        let believed = match self.blindness {
            Blindness::None | Blindness::SecondRegulator => shown,
            Blindness::BootLoader => shown & (ours | theirs),
            Blindness::ParentError => shown | self.board.misreported,
            Blindness::OtherConsumers => shown & (ours | !theirs),
        };

        self.call(Failure::NoEffect)
            .map_or(Ok((believed >> rail) & 1 == 1), |_| Err(Error::Failed))
    }

    fn is_held(&self, rail: usize) -> bool {
        ((self.board.ours | self.board.misreported) >> rail) & 1 == 1
    }

    fn hold(&mut self, rail: usize) -> Result {
        if self.is_held(rail) {
            return Ok(());
        }
        let twins = self.layout.twins[rail];
        // The core only touches the switch for the first consumer of a regulator that shows off.
        let switches =
            twins & (self.board.shown | self.board.ours | self.board.theirs) == 0 && twins != 0;
        let failure = self.call(if switches {
            Failure::HiddenEffect
        } else {
            Failure::NoEffect
        });

        if switches && failure != Some(Failure::NoEffect) {
            if self.board.live & twins == 0 {
                self.require(!self.probing, "probe raised a rail");
                self.require(
                    self.layout.below[rail] & !self.board.live == 0,
                    "a rail rose above a dead one",
                );
                self.require(self.board.reset, "a rail rose out of reset");
                self.require(
                    self.board.rise == Wait::Over,
                    "a rail rose too soon after another",
                );
                self.require(
                    self.board.fall == Wait::Over,
                    "a rail rose too soon after a fall",
                );
                self.board.rise = Wait::Unnoted;
            }
            self.board.live |= twins;
            if failure != Some(Failure::HiddenEffect) {
                self.board.shown |= twins;
            }
        }
        if failure.is_none() {
            self.board.ours |= 1 << rail;
        }
        failure.map_or(Ok(()), |_| Err(Error::Failed))
    }

    fn release(&mut self, rail: usize) -> Result {
        self.blanked = true;
        if (self.board.ours >> rail) & 1 == 0 {
            // The core refuses a release that has no hold.
            return if self.is_held(rail) {
                Err(Error::Failed)
            } else {
                Ok(())
            };
        }
        let twins = self.layout.twins[rail];
        let switches =
            twins & (self.board.ours & !(1 << rail) | self.board.theirs) == 0 && twins != 0;
        let failure = if switches {
            self.call(Failure::Parent)
        } else {
            None
        };

        if self.board.live & twins != 0 {
            self.require(
                self.layout.above[rail] & self.board.live == 0,
                "a rail was released under a live one",
            );
        }
        if switches && failure != Some(Failure::NoEffect) {
            if self.board.live & !self.board.second & twins != 0 {
                self.require(
                    self.board.reset && !self.board.lit,
                    "a rail fell out of reset, or under light",
                );
                self.require(!self.board.pins, "a rail fell under active serial pins");
                self.require(
                    !self.followed.get(),
                    "a rail fell before the followers knew",
                );
                self.require(
                    self.board.fall == Wait::Over,
                    "a rail fell too soon after another",
                );
                self.board.fall = Wait::Unnoted;
            }
            self.board.live &= !twins | self.board.second;
            if failure != Some(Failure::HiddenEffect) {
                self.board.shown &= !twins;
            }
        }
        if matches!(failure, None | Some(Failure::Parent)) {
            self.board.ours &= !(1 << rail);
        }
        if failure == Some(Failure::Parent) && self.blindness == Blindness::ParentError {
            self.board.misreported |= 1 << rail;
        }
        failure.map_or(Ok(()), |_| Err(Error::Failed))
    }

    fn check_voltages(&mut self) -> Result {
        self.call(Failure::NoEffect)
            .map_or(Ok(()), |_| Err(Error::Failed))
    }

    fn is_in_reset(&mut self) -> bool {
        self.board.reset
    }

    fn set_reset(&mut self, asserted: bool) -> Result {
        self.set(|this| {
            this.require(
                asserted || this.powered(),
                "reset was released without every rail",
            );
            this.require(
                asserted || this.board.rise == Wait::Over,
                "reset was released too soon",
            );
            this.require(
                !asserted || !this.board.awake,
                "reset was asserted on a panel that was awake",
            );
            this.require(
                !asserted || !this.followed.get(),
                "reset was asserted before the followers knew",
            );
            this.blanked |= asserted;
            this.board.inherited &= !asserted;
            this.board.reset = asserted;
        })
    }

    fn set_backlight(&mut self, on: bool) -> Result {
        self.set(|this| {
            this.require(
                !on || this.board.awake,
                "the backlight was lit with no picture",
            );
            this.blanked |= !on;
            this.board.lit = on;
        })
    }

    fn set_pins(&mut self, active: bool) -> Result {
        self.set(|this| {
            this.require(
                !active || this.powered(),
                "the serial pins fed a panel with no power",
            );
            this.board.pins = active;
        })
    }

    fn play(&mut self, phase: Phase) -> Result {
        let send = |this: &mut Self| {
            let running = this.powered() && !this.board.reset && this.board.pins;

            this.require(running, "a command went to a panel that was not running");
            this.board.awake = matches!(phase, Phase::Start | Phase::Refresh);
            this.blanked |= phase != Phase::Refresh;
            this.board.inherited &= phase != Phase::Refresh;
        };

        // As the real one does, for each write of this phase.
        if phase == Phase::Stop {
            return persist(|| self.set(send));
        }
        self.set(send)
    }

    fn note(&mut self, moment: Moment, _us: u32) {
        match moment {
            Moment::RailUp if self.board.rise == Wait::Unnoted => self.board.rise = Wait::Noted,
            Moment::RailDown if self.board.fall == Wait::Unnoted => self.board.fall = Wait::Noted,
            _ => (),
        }
    }

    fn wait(&mut self, moment: Moment, us: u32) {
        match moment {
            Moment::RailUp if self.board.rise == Wait::Noted => self.board.rise = Wait::Over,
            Moment::RailDown if self.board.fall == Wait::Noted && us >= WAITS.fall => {
                self.board.fall = Wait::Over
            }
            _ => (),
        }
    }

    fn report(&mut self, _trouble: Trouble<Error>) {}
}
