// SPDX-License-Identifier: GPL-2.0

//! The one place that touches the hardware. It owns the order of every step, and the roll-back.

use crate::{
    abstractions::{
        backlight::Backlight,
        gpio,
        time::{
            elapsed_us,
            sleep_us,
            Time, //
        }, //
    },
    model::{
        Model,
        Waits, //
    },
    port::Port,
    rails::{
        persist,
        Rails, //
    },
    sequence::{
        Program,
        Sequence,
        Write, //
    }, //
};
use kernel::{
    device::{
        Bound,
        Device, //
    },
    prelude::*,
    sync::aref::ARef, //
};

/// How far the panel is up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Off,
    /// Powered and set up, but asleep.
    Prepared,
    /// Showing the picture.
    On,
}

/// A panel's pins and supplies, and their state.
pub(crate) struct Sequencer {
    dev: ARef<Device>,
    waits: Waits,
    rails: Rails,
    reset: Option<gpio::Line>,
    backlight: Option<Backlight>,
    port: Option<Port>,
    level: Level,
    /// A wait is only slept when the next step is due, so whatever the host does in between
    /// counts toward it. This is its start and its length in microseconds.
    pending: (Time, u32),
    /// The last write to each register since power came, oldest first.
    written: KVec<Write>,
}

impl Sequencer {
    /// Takes the panel's resources during probe. It is left dark and in reset.
    pub(crate) fn new(
        dev: &Device<Bound>,
        model: &Model,
        port: Option<Port>,
        program: &Program,
    ) -> Result<Self> {
        let written = KVec::with_capacity(program.len(true), GFP_KERNEL)?;
        let rails = Rails::get(dev, model.rails)?;
        let mut backlight = Backlight::get(dev)?;

        if let Some(backlight) = &mut backlight {
            backlight.set(false)?;
        }

        Ok(Self {
            dev: dev.into(),
            waits: model.waits,
            rails,
            reset: gpio::Line::get(dev, c"reset", gpio::Initial::Asserted)?,
            backlight,
            port,
            level: Level::Off,
            pending: (Time::now(), 0),
            written,
        })
    }

    pub(crate) fn level(&self) -> Level {
        self.level
    }

    pub(crate) fn written(&self) -> &[Write] {
        &self.written
    }

    /// Brings the panel up to `target`. After an error it is off.
    pub(crate) fn raise(&mut self, program: &Program, target: Level) -> Result {
        let mut result = Ok(());

        // The level moves first, so that a step that fails half-way is undone in full.
        if self.level == Level::Off && target > Level::Off {
            self.level = Level::Prepared;
            result = self.power_on(program);
        }
        if self.level < target && result.is_ok() {
            self.level = Level::On;
            result = self.start(program);
        }

        if let Err(e) = result {
            dev_err!(self.dev, "cannot start, powering down: {:?}\n", e);
            self.lower(program, Level::Off);
        }
        result
    }

    /// Takes the panel down to `target`, or further if it would not go to sleep.
    pub(crate) fn lower(&mut self, program: &Program, mut target: Level) {
        if self.level == Level::On && target < Level::On {
            self.level = Level::Prepared;
            if let Err(e) = self.stop(program) {
                // Video is about to stop, which a panel that is awake must not see.
                dev_err!(self.dev, "cannot stop, powering down: {:?}\n", e);
                target = Level::Off;
            }
        }
        if target == Level::Off {
            self.power_off();
        }
    }

    /// Writes the registers of a running panel again.
    pub(crate) fn refresh(&mut self, program: &Program) -> Result {
        self.play(&program.refresh)
    }

    fn power_on(&mut self, program: &Program) -> Result {
        // The last power-down may have failed to assert it.
        self.set_reset(true)?;
        self.rails.raise(&self.dev)?;
        self.port.as_ref().map_or(Ok(()), Port::park)?;
        self.wait(self.waits.reset_hold);
        self.finish_wait();
        self.set_reset(false)?;
        self.wait(self.waits.reset_recovery);
        self.play(&program.init)
    }

    fn start(&mut self, program: &Program) -> Result {
        self.play(&program.start)?;
        self.finish_wait();
        if self.backlight.is_some() {
            self.wait(self.waits.backlight);
            self.finish_wait();
        }
        self.set_backlight(true)
    }

    fn stop(&mut self, program: &Program) -> Result {
        let mut result = persist(&mut || self.set_backlight(false));

        for write in program.stop.writes() {
            result = result.and(persist(&mut || self.send(write)));
        }
        // The panel needs video until this wait is over.
        self.finish_wait();
        result
    }

    fn power_off(&mut self) {
        if self.level != Level::Off {
            if let Err(e) = persist(&mut || self.set_reset(true)) {
                dev_err!(self.dev, "cannot assert reset: {:?}\n", e);
            }
        }
        // Also when already off, for a rail that was stuck the last time.
        self.rails.lower(&self.dev, self.waits.rail_down);
        self.level = Level::Off;
        self.written.clear();
    }

    fn play(&mut self, sequence: &Sequence) -> Result {
        sequence
            .writes()
            .iter()
            .try_for_each(|write| self.send(write))
    }

    fn send(&mut self, write: &Write) -> Result {
        self.finish_wait();
        let result = self.port.as_mut().ok_or(ENODEV)?.send(write);
        // A transfer that failed may still have reached the panel.
        self.wait(u32::from(write.wait_ms) * 1000);
        result?;

        self.written.retain(|old| old.address != write.address);
        Ok(self.written.push_within_capacity(*write)?)
    }

    fn set_reset(&mut self, asserted: bool) -> Result {
        self.reset
            .as_mut()
            .map_or(Ok(()), |line| line.set(asserted))
    }

    fn set_backlight(&mut self, on: bool) -> Result {
        self.backlight
            .as_mut()
            .map_or(Ok(()), |light| light.set(on))
    }

    fn wait(&mut self, us: u32) {
        self.pending = (Time::now(), us);
    }

    fn finish_wait(&mut self) {
        let (since, length) = self.pending;
        let left = length.saturating_sub(elapsed_us(since));

        if left > 0 {
            sleep_us(left);
        }
        self.pending.1 = 0;
    }
}
