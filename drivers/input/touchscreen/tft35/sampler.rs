// SPDX-License-Identifier: GPL-2.0

//! Decides when a touch sensor is powered and when it is read.
//!
//! This covers open and close, sleep and wake-up, interrupts and polling, and recovery from errors.

use crate::abstractions::{
    device::err_probe,
    input::{
        self,
        Reporter, //
    },
    irq::{
        self,
        Interrupt, //
    },
    pm,
    properties::Properties,
    time::{
        elapsed_us,
        Time, //
    },
    work::Timer, //
};
use kernel::{
    device::Device,
    impl_has_delayed_work,
    new_delayed_work,
    new_mutex,
    prelude::*,
    sync::{
        aref::ARef,
        Arc,
        Mutex, //
    },
    workqueue::{
        DelayedWork,
        WorkItem, //
    }, //
};

/// After this many errors in a row, the contacts are released and the user is told.
const LASTING: u8 = 3;
/// The longest pause between two attempts to reach a sensor.
const MAX_RETRY_MS: u32 = 1000;
/// Errors are logged no more often than this.
const LOG_EVERY_US: u32 = 4_000_000;
/// A contact is checked after this long without an interrupt, in case its release was lost.
const WATCHDOG_MS: u32 = 100;
/// After this many interrupts in a row for nothing, the line is not trusted for one poll.
const STORM: u8 = 3;
/// Interrupts this far apart are no storm: while touched, and while not.
const CALM_US: (u32, u32) = (4_000, 250_000);

/// The outcome of one reading.
pub(crate) struct Sample {
    pub(crate) touching: bool,
    /// Whether it differs from the reading before.
    pub(crate) changed: bool,
}

/// The hardware. Every method may sleep.
pub(crate) trait Sensor: Send + Unpin + 'static {
    /// Powers the sensor and sets it up from scratch. Also called again after an error.
    fn start(&mut self) -> Result;

    /// Puts the sensor in its lowest power state, from any state, as far as it can.
    fn stop(&mut self);

    /// Makes a started sensor do no more than interrupt on a touch.
    fn doze(&mut self) -> Result;

    /// Reads the sensor and reports what it feels.
    fn sample(&mut self, input: &mut Reporter) -> Result<Sample>;

    /// Whether something touches now. It must not disturb the interrupt line.
    fn is_touched(&mut self) -> Result<bool>;

    /// Forgets all contacts, and reports their release.
    fn release(&mut self, input: &mut Reporter);
}

/// When to read a sensor.
pub(crate) struct Pacing {
    pub(crate) interrupt: Option<Interrupt>,
    /// Whether each report interrupts. If not, only a touch does, and polling takes over.
    pub(crate) interrupt_per_report: bool,
    pub(crate) poll_ms: u16,
    pub(crate) wakeup: bool,
}

impl Pacing {
    /// Reads the standard properties. `poll_ms` applies if the device tree is silent.
    pub(crate) fn read(properties: &Properties<'_>, poll_ms: u16) -> Result<Self> {
        let interrupt = Interrupt::get(properties)?;
        let wakeup = properties.flag(c"wakeup-source")?;

        if wakeup && interrupt.is_none() {
            return Err(properties.refuse(c"wakeup-source", fmt!("needs an interrupt")));
        }
        Ok(Self {
            interrupt,
            interrupt_per_report: false,
            poll_ms: properties
                .uint(c"poll-interval", 1, 1000)?
                .unwrap_or(poll_ms),
            wakeup,
        })
    }
}

/// Something that bears on whether the sensor should run.
#[derive(Clone, Copy)]
pub(crate) enum Event {
    Open(bool),
    Suspended(bool),
    /// Whether the sensor may be used at all: not before probe ends, nor while its panel is off.
    Available(bool),
    Unbound,
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Off,
    Running,
    /// The system sleeps, and a touch wakes it.
    Dozing,
}

struct State<S: Sensor> {
    sensor: S,
    input: Reporter,
    irq: Option<irq::Registration<Sampler<S>>>,
    open: bool,
    suspended: bool,
    available: bool,
    unbound: bool,
    mode: Mode,
    /// Whether the sensor is known to be set up.
    started: bool,
    failures: u8,
    last_logged: Option<Time>,
    idle_interrupts: u8,
    last_interrupt: Time,
}

impl<S: Sensor> State<S> {
    /// Says whether that was a change.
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

    /// Counts an interrupt, and says whether the line is firing for nothing.
    fn is_storm(&mut self, sample: &Sample) -> bool {
        let gap = elapsed_us(core::mem::replace(&mut self.last_interrupt, Time::now()));
        let calm = if sample.touching {
            CALM_US.0
        } else {
            CALM_US.1
        };

        self.idle_interrupts = if sample.changed || gap > calm {
            0
        } else {
            self.idle_interrupts.saturating_add(1)
        };
        // A chip that has lost its power, and with it our settings, also behaves like this.
        self.started &= self.idle_interrupts != STORM;
        self.idle_interrupts >= STORM
    }
}

/// A sensor with its input device, interrupt and timer.
#[pin_data]
pub(crate) struct Sampler<S: Sensor> {
    dev: ARef<Device>,
    pacing: Pacing,
    #[pin]
    state: Mutex<State<S>>,
    #[pin]
    timer: DelayedWork<Self>,
}

impl<S: Sensor> Sampler<S> {
    /// Takes `event` in, and makes the sensor follow.
    pub(crate) fn handle(self: &Arc<Self>, event: Event) {
        let state = &mut *self.state.lock();

        match event {
            Event::Open(open) => state.open = open,
            Event::Suspended(suspended) => state.suspended = suspended,
            Event::Available(available) => state.available = available,
            Event::Unbound => state.unbound = true,
        }
        let mode = match (
            state.open && state.available && !state.unbound,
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
        self.cancel();
        state.sensor.release(&mut state.input);
        state.mode = mode;
        state.started = false;
        state.failures = 0;

        match mode {
            Mode::Off => state.sensor.stop(),
            Mode::Running => self.run(state, false),
            Mode::Dozing => match state.ensure_started().and_then(|()| state.sensor.doze()) {
                Ok(()) => _ = state.listen(true),
                Err(e) => dev_warn!(self.dev, "a touch cannot wake the system: {:?}\n", e),
            },
        }
    }

    /// Calls `f` with the sensor, unless that is not running.
    #[allow(dead_code)] // Only one of the drivers has anything to show.
    pub(crate) fn inspect<R>(&self, f: impl FnOnce(&mut S) -> R) -> Option<R> {
        let state = &mut *self.state.lock();

        (state.mode == Mode::Running).then(|| f(&mut state.sensor))
    }

    /// Reads the sensor once, and arranges for the next time.
    fn run(self: &Arc<Self>, state: &mut State<S>, interrupted: bool) {
        let next_ms = match self.sample(state, interrupted) {
            Ok(next_ms) => {
                state.failures = 0;
                next_ms
            }
            Err(e) => Some(self.back_off(state, e)),
        };

        match next_ms {
            Some(ms) => self.schedule(ms),
            None => self.cancel(),
        }
    }

    /// Returns when to look again, if an interrupt cannot be left to say so.
    fn sample(&self, state: &mut State<S>, interrupted: bool) -> Result<Option<u32>> {
        let streaming = self.pacing.interrupt_per_report;
        let poll = Some(self.pacing.poll_ms.into());

        if !streaming {
            state.listen(false);
        }
        state.ensure_started()?;

        let sample = state.sensor.sample(&mut state.input)?;
        let storm = interrupted && state.is_storm(&sample);
        if storm || state.irq.is_none() || (sample.touching && !streaming) {
            state.listen(false);
            return Ok(poll);
        }

        let was_masked = state.listen(true);
        Ok(if sample.touching {
            Some(WATCHDOG_MS)
        } else if was_masked && state.sensor.is_touched()? {
            // Not every controller remembers an edge that came while it was masked.
            poll
        } else {
            None
        })
    }

    /// Deals with an error, and returns when to try again.
    fn back_off(&self, state: &mut State<S>, error: Error) -> u32 {
        // The line may be stuck, and nothing that we can do would clear it.
        state.listen(false);
        state.started = false;
        state.failures = state.failures.saturating_add(1);

        if state.failures == LASTING {
            state.sensor.release(&mut state.input);
            if state
                .last_logged
                .is_none_or(|time| elapsed_us(time) >= LOG_EVERY_US)
            {
                state.last_logged = Some(Time::now());
                dev_err!(
                    self.dev,
                    "cannot reach the sensor, will keep trying: {:?}\n",
                    error
                );
            }
        }
        (5 << state.failures.min(8)).min(MAX_RETRY_MS)
    }
}

impl<S: Sensor> input::Handler for Sampler<S> {
    fn open(self: &Arc<Self>) {
        self.handle(Event::Open(true));
    }

    fn close(self: &Arc<Self>) {
        self.handle(Event::Open(false));
    }
}

impl<S: Sensor> irq::Handler for Sampler<S> {
    fn interrupt(self: &Arc<Self>) {
        let state = &mut *self.state.lock();

        match state.mode {
            Mode::Running => self.run(state, true),
            // The bus may be asleep. Resume reads the sensor.
            Mode::Dozing => {
                state.listen(false);
                irq::wakeup_event(&self.dev);
            }
            Mode::Off => (),
        }
    }
}

impl_has_delayed_work! {
    impl{S: Sensor} HasDelayedWork<Self> for Sampler<S> { self.timer }
}

impl<S: Sensor> WorkItem for Sampler<S> {
    type Pointer = Arc<Self>;

    fn run(this: Arc<Self>) {
        let state = &mut *this.state.lock();

        if state.mode == Mode::Running {
            this.run(state, false);
        }
    }
}

/// A registered touchscreen. Dropping it releases every contact and stops the sensor.
pub(crate) struct Touchscreen<S: Sensor> {
    pub(crate) sampler: Arc<Sampler<S>>,
    input: Option<input::Registration<Sampler<S>>>,
}

impl<S: Sensor> Touchscreen<S> {
    /// Registers a touchscreen, which stays off until [`Event::Available`].
    pub(crate) fn new(
        dev: &Device,
        description: &input::Description,
        pacing: Pacing,
        sensor: S,
    ) -> Result<Self> {
        let (unregistered, input) = input::touchscreen(dev, description)?;
        let interrupt = pacing.interrupt;
        let state = State {
            sensor,
            input,
            irq: None,
            open: false,
            suspended: false,
            available: false,
            unbound: false,
            mode: Mode::Off,
            started: false,
            failures: 0,
            last_logged: None,
            idle_interrupts: 0,
            last_interrupt: Time::now(),
        };
        let sampler = pin_init!(Sampler::<S> {
            dev: dev.into(),
            pacing,
            state <- new_mutex!(state),
            timer <- new_delayed_work!("Sampler::timer"),
        });
        let mut this = Self {
            sampler: Arc::pin_init(sampler, GFP_KERNEL)?,
            input: None,
        };

        if let Some(interrupt) = interrupt {
            let irq = irq::Registration::new(interrupt, description.name, this.sampler.clone())
                .map_err(|e| err_probe(dev, e, fmt!("cannot request the interrupt")))?;
            this.sampler.state.lock().irq = Some(irq);
        }
        this.input = Some(input::Registration::new(
            unregistered,
            this.sampler.clone(),
        )?);
        Ok(this)
    }
}

impl<S: Sensor> Drop for Touchscreen<S> {
    fn drop(&mut self) {
        // While the input device still has its readers.
        self.sampler.handle(Event::Unbound);
        self.sampler.cancel_sync();

        // The handler takes the lock, and holds a reference that only this breaks.
        let irq = self.sampler.state.lock().irq.take();
        drop(irq);
    }
}

impl<S: Sensor> pm::Sleep for Touchscreen<S> {
    fn suspend(&self) {
        self.sampler.handle(Event::Suspended(true));
    }

    fn resume(&self) {
        self.sampler.handle(Event::Suspended(false));
    }
}
