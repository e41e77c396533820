// SPDX-License-Identifier: GPL-2.0

//! Decides whether a touch sensor is off, running, or waiting to wake the system.

mod health;
mod schedule;
mod wake;

use crate::{
    abstractions::{
        input::{
            self,
            Reporter, //
        },
        irq,
        pm,
        reboot,
        time::Time,
        timer::{
            self,
            Queue,
            Timer, //
        }, //
    },
    pacing::Pacing,
    sensor::Sensor, //
};
use health::{
    Errors,
    IdleInterrupts, //
};
use kernel::{
    device::Device,
    fmt,
    new_mutex,
    prelude::*,
    sync::{
        aref::ARef,
        Arc,
        Mutex, //
    }, //
};

/// Something that bears on whether the sensor should run.
#[derive(Clone, Copy)]
pub(crate) enum Event {
    Open(bool),
    Suspended(bool),
    /// Whether the sensor may be used at all: not before probe ends, nor while its panel is off.
    Available(bool),
    /// Unbind or shutdown. The sensor stays off from here on.
    Retire,
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Off,
    Running,
    /// The system is going to sleep or is asleep, and a touch wakes it.
    Dozing,
}

struct State<S: Sensor> {
    sensor: S,
    input: Reporter,
    irq: Option<irq::Registration<Sampler<S>>>,
    open: bool,
    suspended: bool,
    available: bool,
    retired: bool,
    /// Whether the sensor's bus may be asleep.
    unreachable: bool,
    mode: Mode,
    /// Whether the sensor is known to be set up.
    started: bool,
    /// When the next poll is due.
    due: Option<Time>,
    errors: Errors,
    idle_interrupts: IdleInterrupts,
    false_alarms: u8,
}

impl<S: Sensor> State<S> {
    /// Unmasks or masks the interrupt. Returns `false` if there is none, or it was so already.
    fn listen(&mut self, on: bool) -> bool {
        self.irq.as_mut().is_some_and(|irq| irq.set_enabled(on))
    }

    fn set_wake(&mut self, on: bool) -> Result {
        self.irq.as_mut().map_or(Ok(()), |irq| irq.set_wake(on))
    }

    fn doze(&mut self) -> Result {
        self.ensure_started()?;
        self.sensor.doze()?;
        self.listen(true);
        self.set_wake(true)
    }

    fn ensure_started(&mut self) -> Result {
        if !self.started {
            self.sensor.start()?;
            self.started = true;
        }
        Ok(())
    }
}

/// A sensor with its input device, interrupt and timer.
#[pin_data]
pub(crate) struct Sampler<S: Sensor> {
    dev: ARef<Device>,
    pacing: Pacing,
    pub(crate) timer: Arc<Timer>,
    #[pin]
    state: Mutex<State<S>>,
}

impl<S: Sensor> Sampler<S> {
    /// The sensor stays off until [`Event::Available`].
    pub(crate) fn new(
        dev: &Device,
        pacing: Pacing,
        sensor: S,
        input: Reporter,
    ) -> Result<Arc<Self>> {
        let timer = Timer::new(Queue::Urgent)?;
        let state = State {
            sensor,
            input,
            irq: None,
            open: false,
            suspended: false,
            available: false,
            retired: false,
            unreachable: false,
            mode: Mode::Off,
            started: false,
            due: None,
            errors: Errors::default(),
            idle_interrupts: IdleInterrupts::default(),
            false_alarms: 0,
        };

        Arc::pin_init(
            pin_init!(Self { dev: dev.into(), pacing, timer, state <- new_mutex!(state) }),
            GFP_KERNEL,
        )
    }

    /// Sets the interrupt, and returns the old one, which must be dropped with no lock held.
    pub(crate) fn replace_irq(
        &self,
        irq: Option<irq::Registration<Self>>,
    ) -> Option<irq::Registration<Self>> {
        core::mem::replace(&mut self.state.lock().irq, irq)
    }

    /// Records `event`, and starts or stops the sensor to match.
    pub(crate) fn handle(&self, event: Event) {
        let state = &mut *self.state.lock();

        match event {
            Event::Open(open) => state.open = open,
            Event::Suspended(suspended) => {
                (state.suspended, state.unreachable) = (suspended, false)
            }
            Event::Available(available) => state.available = available,
            Event::Retire => state.retired = true,
        }
        let mode = match (
            state.open && state.available && !state.retired,
            state.suspended,
        ) {
            (true, false) => Mode::Running,
            (true, true) if pm::may_wakeup(&self.dev) => Mode::Dozing,
            _ => Mode::Off,
        };
        // A chip that has just been given power starts running by itself, so it is stopped again if
        // nothing needs it.
        if mode == state.mode && !matches!(event, Event::Available(true)) {
            return;
        }

        state.listen(false);
        let _ = state.set_wake(false);
        self.stop_polling(state);
        state.sensor.release(&mut state.input);
        state.mode = mode;
        // A sensor that is to wake the system is not set up again, because that would move its
        // interrupt line and abort the suspend.
        state.started &= mode == Mode::Dozing;
        state.errors.clear();
        state.false_alarms = 0;

        match mode {
            Mode::Off => state.sensor.stop(),
            Mode::Running => self.run(state, false),
            Mode::Dozing => {
                if let Err(e) = state.doze() {
                    dev_warn!(self.dev, "a touch cannot wake the system: {:?}\n", e);
                }
            }
        }
    }

    /// Prints the sensor's raw readings, or why it is off.
    pub(crate) fn show_raw(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let state = &mut *self.state.lock();
        let condition = match state.mode {
            Mode::Running => {
                return (state.sensor.show_raw(f))
                    .unwrap_or_else(|e| f.write_fmt(fmt!("cannot read: {e:?}\n")))
            }
            _ if !state.open => "the input device is open",
            _ if !state.available => "its panel has power",
            _ => "the system is up",
        };

        f.write_fmt(fmt!("off: the sensor only runs while {condition}\n"))
    }
}

impl<S: Sensor> input::Handler for Sampler<S> {
    fn open(&self) {
        self.handle(Event::Open(true));
    }

    fn close(&self) {
        self.handle(Event::Open(false));
    }
}

impl<S: Sensor> irq::Handler for Sampler<S> {
    fn interrupt(&self) {
        let state = &mut *self.state.lock();

        match state.mode {
            Mode::Running => self.run(state, true),
            Mode::Dozing => self.wake(state),
            Mode::Off => (),
        }
    }
}

impl<S: Sensor> timer::Handler for Sampler<S> {
    fn tick(&self) {
        let state = &mut *self.state.lock();

        if state.mode == Mode::Running {
            self.run(state, false);
        }
    }
}

impl<S: Sensor> reboot::Handler for Sampler<S> {
    /// Runs before a panel's handler, which cannot lower its rails while we hold one of them.
    const PRIORITY: c_int = 1;

    fn going_down(&self) {
        self.handle(Event::Retire);
    }
}
