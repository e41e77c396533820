// SPDX-License-Identifier: GPL-2.0

//! Decides when a touch sensor is powered and when it is read.

mod health;

use crate::{
    abstractions::{
        input::{
            self,
            Reporter, //
        },
        irq,
        pm,
        reboot,
        time::{
            after,
            has_come,
            later,
            Time, //
        },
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
    IdleInterrupts,
    Weather, //
};
use kernel::{
    device::Device,
    new_mutex,
    prelude::*,
    sync::{
        aref::ARef,
        Arc,
        Mutex, //
    }, //
};

/// A contact is checked after this long without an interrupt, in case its release was lost.
const WATCHDOG_US: u32 = 100_000;
/// A line that fires this often during a suspend with no touch behind it is stuck.
const MOST_FALSE_ALARMS: u8 = 16;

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

/// When to read the sensor next.
enum Next {
    OnInterrupt,
    /// This many microseconds after the last poll was due, so that the period does not drift.
    Poll(u32),
    /// This many microseconds from now.
    After(u32),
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
    pub(crate) pacing: Pacing,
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

    /// Takes `event` in, and makes the sensor follow.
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
        // A chip that has just been given power is running, wanted or not.
        if mode == state.mode && !matches!(event, Event::Available(true)) {
            return;
        }

        state.listen(false);
        self.arm(state, Next::OnInterrupt);
        state.sensor.release(&mut state.input);
        state.mode = mode;
        // Setting a sensor up moves its interrupt line, which is the last thing to do before sleep.
        state.started &= mode == Mode::Dozing;
        state.errors.clear();
        state.false_alarms = 0;

        match mode {
            Mode::Off => state.sensor.stop(),
            Mode::Running => self.run(state, false),
            Mode::Dozing => match state.ensure_started().and_then(|()| state.sensor.doze()) {
                Ok(()) => _ = state.listen(true),
                Err(e) => dev_warn!(self.dev, "a touch cannot wake the system: {:?}\n", e),
            },
        }
    }

    /// The sensor's bus is about to sleep, so from here on any interrupt counts as a touch.
    pub(crate) fn leave_bus(&self) {
        // An old edge that the controller has replayed must be checked while that is possible.
        if let Some(interrupt) = self.pacing.interrupt {
            interrupt.synchronize();
        }
        self.state.lock().unreachable = true;
    }

    /// Calls `f` with the sensor, unless that is not running.
    pub(crate) fn inspect<R>(&self, f: impl FnOnce(&mut S) -> R) -> Option<R> {
        let state = &mut *self.state.lock();

        (state.mode == Mode::Running).then(|| f(&mut state.sensor))
    }

    /// Reads the sensor once, and arranges for the next time.
    fn run(&self, state: &mut State<S>, interrupted: bool) {
        let next = match self.sample(state, interrupted) {
            Ok(next) => {
                state.errors.clear();
                next
            }
            Err(e) => self.back_off(state, e),
        };

        self.arm(state, next);
    }

    fn arm(&self, state: &mut State<S>, next: Next) {
        let (last, now) = (state.due.take(), Time::now());

        self.timer.set(match next {
            Next::OnInterrupt => None,
            Next::After(us) => Some(after(now, us)),
            Next::Poll(us) => {
                let due = after(last.unwrap_or(now), us);

                // Polls that are a whole period late are dropped, not made up for.
                state.due = Some(if has_come(after(due, us)) { now } else { due });
                // A sensor that is slower than its period still leaves its bus some time.
                Some(later(due, after(now, us / 16)))
            }
        });
    }

    fn sample(&self, state: &mut State<S>, interrupted: bool) -> Result<Next> {
        let Pacing {
            interrupt_per_report: streaming,
            idle_us,
            touch_us,
            ..
        } = self.pacing;

        if !streaming {
            state.listen(false);
        }
        state.ensure_started()?;

        let sample = state.sensor.sample(&mut state.input)?;
        let poll = Next::Poll(if sample.touching { touch_us } else { idle_us });
        let weather = if interrupted {
            state.idle_interrupts.count(&sample)
        } else {
            Weather::Calm
        };

        // A chip that has lost its power, and with it our settings, also fires for nothing.
        state.started &= weather != Weather::StormBegins;
        if weather != Weather::Calm || state.irq.is_none() || (sample.touching && !streaming) {
            state.listen(false);
            return Ok(poll);
        }

        let was_masked = state.listen(true);
        Ok(if sample.touching {
            Next::After(WATCHDOG_US)
        } else if was_masked && state.sensor.is_touched()? {
            // Not every controller remembers an edge that came while it was masked.
            Next::After(touch_us)
        } else {
            Next::OnInterrupt
        })
    }

    /// Deals with an error, and returns when to try again.
    fn back_off(&self, state: &mut State<S>, error: Error) -> Next {
        // The line may be stuck, and nothing that we can do would clear it.
        state.listen(false);
        state.started = false;

        if state.errors.count() {
            state.sensor.release(&mut state.input);
            if state.errors.may_log() {
                dev_err!(
                    self.dev,
                    "cannot reach the sensor, will keep trying: {:?}\n",
                    error
                );
            }
        }
        Next::After(state.errors.retry_us())
    }

    /// An interrupt on the way to sleep, or during it.
    ///
    /// The line is only masked together with a wake-up that aborts the suspend. Otherwise it would
    /// stay masked for the whole sleep.
    fn wake(&self, state: &mut State<S>) {
        if !state.unreachable
            && state.false_alarms < MOST_FALSE_ALARMS
            && state.sensor.is_touched() == Ok(false)
        {
            state.false_alarms += 1;
            return;
        }
        state.listen(false);
        irq::wake_system(&self.dev);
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
    /// Above that of a panel, which may be waiting for us to let go of a rail.
    const PRIORITY: c_int = 1;

    fn going_down(&self) {
        self.handle(Event::Retire);
    }
}
