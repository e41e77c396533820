// SPDX-License-Identifier: GPL-2.0

//! A bound panel: turns the DRM core's calls and the passing of time into the sequencer's events.

use crate::{
    abstractions::{
        display::{
            Connector,
            Orientation,
            TimingRange, //
        },
        panel::{
            self,
            Followers, //
        },
        pm,
        reboot,
        time::{
            after,
            has_come,
            Time, //
        },
        timer::{
            self,
            Timer, //
        }, //
    },
    circuit::Circuit,
    config::Config,
    model::Model,
    sequencer::{
        Event,
        Hardware,
        Phase,
        PowerLevel,
        Sequencer, //
    },
    tune::Tuning, //
};
use kernel::{
    device::{
        Bound,
        Device, //
    },
    new_mutex,
    prelude::*,
    sync::{
        aref::ARef,
        atomic::{
            Atomic,
            Relaxed, //
        },
        Arc,
        Mutex, //
    },
    time::Delta, //
};

/// While power is kept through a blank, the autosuspend delay is read again this often. The PM core
/// does not say when user space changes it. [`pm`] says why runtime PM is not used.
const RECHECK_US: u32 = 1_000_000;

/// What changes while a panel is bound.
pub(crate) struct State {
    pub(crate) sequencer: Sequencer,
    pub(crate) circuit: Circuit,
    pub(crate) config: Config,
    pub(crate) tuning: Tuning,
    /// When the picture last came or was refreshed, or the blank began.
    since: Time,
    refresh_failing: bool,
}

impl State {
    pub(crate) fn new(sequencer: Sequencer, circuit: Circuit, config: Config) -> Self {
        Self {
            sequencer,
            circuit,
            config,
            tuning: Tuning::default(),
            since: Time::now(),
            refresh_failing: false,
        }
    }
}

/// Powers down a panel that probe has adopted from the boot loader, if probe fails after that.
impl Drop for State {
    fn drop(&mut self) {
        if self.sequencer.is_adopted() {
            let _ = self
                .sequencer
                .handle(Event::Retire, &mut self.circuit, &mut |_| ());
        }
    }
}

#[pin_data]
pub(crate) struct Panel {
    pub(crate) dev: ARef<Device>,
    pub(crate) model: Model,
    pub(crate) drm: panel::Panel,
    pub(crate) timer: Arc<Timer>,
    interlace_warned: Atomic<u32>,
    /// Taken inside the DRM core's lock on the panel.
    #[pin]
    pub(crate) state: Mutex<State>,
}

impl Panel {
    pub(crate) fn new(
        dev: &Device<Bound>,
        model: &Model,
        timer: Arc<Timer>,
        state: State,
    ) -> Result<Arc<Self>> {
        let drm = panel::Panel::new(dev)?;

        Arc::pin_init(
            pin_init!(Self {
                dev: dev.into(),
                model: *model,
                drm,
                timer,
                interlace_warned: Atomic::new(0),
                state <- new_mutex!(state),
            }),
            GFP_KERNEL,
        )
    }

    /// Handles an event that does not come from the DRM core. The sequencer logs what fails.
    pub(crate) fn notify(&self, event: Event) {
        let _ = self
            .drm
            .change_power(|followers| self.handle(event, followers));
    }

    fn handle(&self, event: Event, followers: &mut Followers<'_>) -> Result {
        let state = &mut *self.state.lock();
        let result = state
            .sequencer
            .handle(event, &mut state.circuit, &mut |powered| {
                followers.set_powered(powered)
            });

        if event != Event::RailMoved {
            state.since = Time::now();
        }
        self.timer.set(self.next_deadline(state));
        result
    }

    /// When the registers are due to be refreshed.
    fn refresh_time(&self, state: &State) -> Option<Time> {
        let ms = state.config.refresh_ms.filter(|_| {
            state.sequencer.level() == PowerLevel::On && !state.sequencer.is_adopted()
        })?;

        Some(after(state.since, u32::from(ms) * 1000))
    }

    /// When power that is kept through a blank is due to go.
    fn expiry_time(&self, state: &State) -> Option<Time> {
        let ms = pm::autosuspend_delay_ms(&self.dev).filter(|_| state.sequencer.is_keeping())?;

        Some(state.since + Delta::from_millis(ms.into()))
    }

    fn next_deadline(&self, state: &State) -> Option<Time> {
        if !state.sequencer.is_keeping() {
            return self.refresh_time(state);
        }
        let recheck = after(Time::now(), RECHECK_US);

        Some(
            self.expiry_time(state)
                .filter(|&time| (time - recheck).is_negative())
                .unwrap_or(recheck),
        )
    }

    fn refresh(&self, state: &mut State) {
        state.since = Time::now();
        let result = state.circuit.play(Phase::Refresh);

        if let (Err(e), false) = (result, state.refresh_failing) {
            dev_warn!(self.dev, "cannot refresh the registers: {:?}\n", e);
        }
        state.refresh_failing = result.is_err();
    }
}

/// Runs at a deadline, and whenever anybody has switched a rail.
impl timer::Handler for Panel {
    fn tick(&self) {
        let state = &mut *self.state.lock();
        let expired = self.expiry_time(state).is_some_and(has_come);
        let event = if expired {
            Event::Expire
        } else {
            Event::RailMoved
        };

        // The followers were told at the start of the blank that the panel is off, and neither
        // event changes that.
        let _ = state
            .sequencer
            .handle(event, &mut state.circuit, &mut |_| ());
        if self.refresh_time(state).is_some_and(has_come) {
            self.refresh(state);
        }
        self.timer.set(self.next_deadline(state));
    }
}

impl panel::Operations for Panel {
    fn prepare(&self, followers: &mut Followers<'_>) -> Result {
        self.handle(Event::Prepare, followers)
    }

    fn enable(&self, followers: &mut Followers<'_>) -> Result {
        self.handle(Event::Enable, followers)
    }

    fn disable(&self, followers: &mut Followers<'_>) {
        let _ = self.handle(Event::Disable, followers);
    }

    fn unprepare(&self, followers: &mut Followers<'_>) {
        // The delay is always 0 for a panel that has no sleep state.
        let keep = pm::autosuspend_delay_ms(&self.dev) != Some(0);
        let _ = self.handle(Event::Unprepare { keep }, followers);
    }

    fn get_modes(&self, connector: &mut Connector<'_>) -> Result {
        let Config { video, size_mm, .. } = self.state.lock().config;

        connector.describe(size_mm, video.format, video.signals)?;
        // The DRM core drops an interlaced mode on such a host. It is offered anyway, because with
        // no mode at all the core would make up VESA modes.
        if video.first.timing.interlaced
            && !connector.allows_interlace()
            && self.interlace_warned.xchg(1, Relaxed) == 0
        {
            dev_warn!(
                self.dev,
                "no mode: BT.601 and BT.656 are interlaced, which this display controller \
                 does not allow\n"
            );
        }
        let mut modes = video.modes().enumerate();

        modes.try_for_each(|(index, mode)| {
            connector.add_mode(&mode.timing, video.signals, index == 0)
        })
    }

    fn get_timing(&self, index: usize) -> Option<TimingRange> {
        let video = self.state.lock().config.video;
        let mode = video.modes().nth(index);

        mode.map(|mode| video.range(mode))
    }

    fn get_orientation(&self) -> Orientation {
        self.state.lock().config.orientation
    }
}

/// Some display controllers leave their panel on at reboot. Notifiers run before any device is shut
/// down, so the panel still has video and its SPI host for its stop sequence.
impl reboot::Handler for Panel {
    /// Runs after the touch drivers' handlers, so that they have released any rail that they share.
    const PRIORITY: c_int = 0;

    fn going_down(&self) {
        self.notify(Event::Retire);
    }
}
