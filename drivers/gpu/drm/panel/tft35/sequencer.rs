// SPDX-License-Identifier: GPL-2.0

//! Decides every step of a panel's power, and its roll-back.
//!
//! It knows the hardware only as a [`Hardware`], and it uses nothing of the `kernel` crate.
//! So a test can walk all of its states, in KUnit or as an ordinary program.

mod hardware;
mod order;
#[cfg(any(kunit, test))]
pub(crate) mod walk;

pub(crate) use hardware::{
    Hardware,
    Moment,
    Phase,
    Place,
    Trouble,
    Waits, //
};
pub(crate) use order::MOST_RAILS;

use crate::abstractions::retry::persist;
use order::Rails;

/// How far the panel is up.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum PowerLevel {
    #[default]
    Off,
    /// Powered and set up, but asleep.
    Prepared,
    /// Showing the picture.
    On,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Event {
    Prepare,
    Enable,
    Disable,
    /// With `keep`, a panel that is asleep keeps its power until [`Event::Expire`].
    Unprepare {
        keep: bool,
    },
    Expire,
    /// Somebody may have switched a rail.
    RailMoved,
    Suspend,
    Resume,
    /// Unbind or shutdown. The panel stays off from here on.
    Retire,
}

/// How the boot loader has left the panel.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Found {
    /// This rail is off.
    Dead(usize),
    InReset,
    Running,
}

/// Whether a power-down can take the panel out of its running state at all.
pub(crate) fn can_cut(hardware: &impl Hardware) -> bool {
    hardware.has_reset()
        || hardware
            .places()
            .iter()
            .any(|place| place.switch_owner.is_some())
}

/// All that is remembered from one event to the next.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Sequencer {
    level: PowerLevel,
    /// The level that the display controller has asked for.
    wanted: PowerLevel,
    /// Whether the panel still shows what the boot loader has set up.
    adopted: bool,
    /// Whether the panel is unprepared, but keeps its rails until the autosuspend delay is over.
    keeping: bool,
    /// The system is asleep, so the panel stays off whatever is wanted.
    suspended: bool,
    /// The driver is unbound or the system is going down, so the panel stays off for good.
    retired: bool,
    /// Whether reset is known to be asserted.
    in_reset: bool,
    rails: Rails,
}

impl Sequencer {
    /// Takes over whatever the boot loader has left, and brings it down in order.
    ///
    /// With `adopt`, a panel that is running stays as it is until its first start or stop.
    pub(crate) fn take_over(hardware: &mut impl Hardware, adopt: bool) -> (Self, Found) {
        let mut this = Self::default();
        let found = match this.rails.adopt(hardware) {
            Some(rail) => Found::Dead(rail),
            None if hardware.is_in_reset() => Found::InReset,
            None => Found::Running,
        };

        // A running panel may be awake, and must be put to sleep first. It may also have got its
        // power only a moment ago, so the first command waits as it does after a reset.
        let result = if found == Found::Running && (adopt || can_cut(hardware)) {
            hardware.note(Moment::Ready, hardware.waits().reset_recovery);
            let ready = persist(|| hardware.set_pins(true));

            if adopt && ready.is_ok() && this.rails.hold_the_rest(hardware).is_ok() {
                (this.level, this.adopted) = (PowerLevel::On, true);
                return (this, found);
            }
            ready.and(Self::stop(hardware))
        } else {
            persist(|| hardware.set_backlight(false))
        };
        if let Err(e) = result {
            hardware.report(Trouble::Stop(e));
        }
        this.power_off(hardware);
        this.rails.lower(hardware);
        (this, found)
    }

    pub(crate) fn level(&self) -> PowerLevel {
        self.level
    }

    pub(crate) fn is_adopted(&self) -> bool {
        self.adopted
    }

    /// Whether the panel has power only because of [`Event::Unprepare`]'s `keep`.
    pub(crate) fn is_keeping(&self) -> bool {
        self.keeping
    }

    /// Records `event`, and brings the hardware to the level that follows from it.
    ///
    /// `followers` is called with `false` before the power goes, and `true` once it has come.
    pub(crate) fn handle<H: Hardware>(
        &mut self,
        event: Event,
        hardware: &mut H,
        followers: &mut dyn FnMut(bool),
    ) -> Result<(), H::Error> {
        match event {
            Event::Prepare => self.wanted = self.wanted.max(PowerLevel::Prepared),
            // The core calls `enable` even if `prepare` has failed.
            Event::Enable if self.wanted == PowerLevel::Off => return Err(H::NOT_PREPARED),
            Event::Enable => self.wanted = PowerLevel::On,
            Event::Disable => self.wanted = self.wanted.min(PowerLevel::Prepared),
            Event::Unprepare { keep } => (self.wanted, self.keeping) = (PowerLevel::Off, keep),
            Event::Expire => self.keeping = false,
            Event::RailMoved => (),
            Event::Suspend => self.suspended = true,
            Event::Resume => self.suspended = false,
            Event::Retire => self.retired = true,
        }
        // An adopted panel has the boot loader's register values, so the driver cannot wake it from
        // sleep. Any stop therefore powers it down.
        let is_stop = matches!(event, Event::Disable | Event::Unprepare { .. });
        let target = match self.wanted {
            _ if self.suspended || self.retired => PowerLevel::Off,
            _ if self.adopted && is_stop => PowerLevel::Off,
            PowerLevel::Off | PowerLevel::Prepared if self.adopted => PowerLevel::On,
            PowerLevel::Off if self.keeping => self.level.min(PowerLevel::Prepared),
            wanted => wanted,
        };
        let mut result = Ok(());

        self.lower(target, hardware, followers);
        if matches!(event, Event::Prepare | Event::Enable | Event::Resume) {
            result = self.raise(target, hardware, followers);
        }
        // The core will not undo a call that has failed.
        match (result, event) {
            (Err(_), Event::Prepare) => self.wanted = PowerLevel::Off,
            (Err(_), Event::Enable) => self.wanted = PowerLevel::Prepared,
            _ => (),
        }

        self.keeping &= self.level != PowerLevel::Off && self.wanted == PowerLevel::Off;
        self.adopted &= self.level == PowerLevel::On;
        followers(self.level != PowerLevel::Off && self.wanted != PowerLevel::Off);
        // Every event is a chance to finish a power-down that was held up.
        if self.level == PowerLevel::Off {
            self.rails.lower(hardware);
        }
        result
    }

    /// Brings the panel up to `target`. After an error the panel is in reset, and the caller lowers
    /// its rails.
    fn raise<H: Hardware>(
        &mut self,
        target: PowerLevel,
        hardware: &mut H,
        followers: &mut dyn FnMut(bool),
    ) -> Result<(), H::Error> {
        let mut result = Ok(());

        // The level moves first, so that a step that fails half-way is undone in full.
        if self.level == PowerLevel::Off && target > PowerLevel::Off {
            self.level = PowerLevel::Prepared;
            result = self.power_on(hardware);
        }
        if self.level < target && result.is_ok() {
            self.level = PowerLevel::On;
            result = Self::start(hardware, Phase::Start);
        } else if self.adopted && self.wanted == PowerLevel::On && target == PowerLevel::On {
            self.adopted = false;
            result = Self::start(hardware, Phase::Refresh);
        }

        if let Err(e) = result {
            hardware.report(Trouble::Start(e));
            self.lower(PowerLevel::Off, hardware, followers);
        }
        result
    }

    /// Takes the panel down to `target`, or further if it would not go to sleep.
    fn lower(
        &mut self,
        mut target: PowerLevel,
        hardware: &mut impl Hardware,
        followers: &mut dyn FnMut(bool),
    ) {
        if self.level == PowerLevel::On && target < PowerLevel::On {
            self.level = PowerLevel::Prepared;
            if let Err(e) = Self::stop(hardware) {
                // Video is about to stop, which a panel that is awake must not see.
                hardware.report(Trouble::Stop(e));
                target = PowerLevel::Off;
            }
        }
        if target == PowerLevel::Off && self.level != PowerLevel::Off {
            followers(false);
            self.power_off(hardware);
        }
    }

    /// Raises the rails, releases reset and sets the panel up. Each wait counts from the step that
    /// makes it necessary, so it takes no time if that step is long past or was not needed.
    fn power_on<H: Hardware>(&mut self, hardware: &mut H) -> Result<(), H::Error> {
        let waits = hardware.waits();

        self.assert_reset(hardware)?;
        hardware.check_voltages()?;
        self.rails.raise(hardware)?;
        hardware.wait(Moment::RailUp, 0);
        hardware.set_pins(true)?;

        if hardware.has_reset() {
            hardware.wait(Moment::RailUp, waits.reset_hold);
            hardware.wait(Moment::Reset, waits.reset_hold);
            self.in_reset = false;
            hardware.set_reset(false)?;
            hardware.note(Moment::Ready, waits.reset_recovery);
        } else {
            // The board's own reset circuit gets the same time.
            hardware.wait(Moment::RailUp, waits.reset_hold + waits.reset_recovery);
        }
        hardware.play(Phase::Init)
    }

    fn start<H: Hardware>(hardware: &mut H, phase: Phase) -> Result<(), H::Error> {
        hardware.play(phase)?;
        hardware.wait(Moment::Ready, 0);
        if hardware.has_backlight() {
            hardware.note(Moment::Ready, hardware.waits().backlight);
            hardware.wait(Moment::Ready, 0);
        }
        hardware.set_backlight(true)
    }

    fn stop<H: Hardware>(hardware: &mut H) -> Result<(), H::Error> {
        let result = persist(|| hardware.set_backlight(false)).and(hardware.play(Phase::Stop));

        // The panel needs video until this wait is over.
        hardware.wait(Moment::Ready, 0);
        result
    }

    /// Readies the panel for its rails to fall.
    fn power_off(&mut self, hardware: &mut impl Hardware) {
        if let Err(e) = persist(|| self.assert_reset(hardware)) {
            hardware.report(Trouble::Reset(e));
        }
        if let Err(e) = persist(|| hardware.set_pins(false)) {
            hardware.report(Trouble::Pins(e));
        }
        self.level = PowerLevel::Off;
    }

    fn assert_reset<H: Hardware>(&mut self, hardware: &mut H) -> Result<(), H::Error> {
        hardware.set_reset(true)?;
        if hardware.has_reset() && !core::mem::replace(&mut self.in_reset, true) {
            hardware.note(Moment::Reset, 0);
        }
        Ok(())
    }
}
