// SPDX-License-Identifier: GPL-2.0

//! One panel as the kernel sees it: probe, the DRM callbacks, sleep and shutdown.

use crate::{
    abstractions::{
        display::{
            Connector,
            Orientation,
            TimingRange, //
        },
        panel,
        pm,
        properties::Properties,
        reboot,
        spi,
        work::Timer, //
    },
    board::Board,
    debugfs,
    model::Model,
    port::{
        Frame,
        Port, //
    },
    sequence::Program,
    sequencer::{
        Level,
        Sequencer, //
    },
    video::Video, //
};
use kernel::{
    debugfs::Scope,
    device::{
        Core,
        Device, //
    },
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

#[derive(Clone, Copy)]
enum Event {
    Prepare,
    Enable,
    Disable,
    Unprepare,
    Suspend,
    Resume,
    /// Unbind or shutdown. The panel stays off from here on.
    Retire,
}

/// What changes while a panel is bound.
pub(crate) struct State {
    pub(crate) sequencer: Sequencer,
    /// The level that the display controller has asked for.
    wanted: Level,
    /// These two keep the panel off, whatever is wanted.
    suspended: bool,
    retired: bool,
    refresh_failing: bool,
}

/// A bound panel.
#[pin_data]
pub(crate) struct Panel {
    dev: ARef<Device>,
    pub(crate) model: Model,
    pub(crate) video: Video,
    orientation: Orientation,
    program: Program,
    refresh_ms: Option<u16>,
    #[pin]
    pub(crate) state: Mutex<State>,
    #[pin]
    refresh: DelayedWork<Self>,
}

impl Panel {
    /// Checks the whole device tree before it takes any pin or supply.
    fn new(
        dev: &Device<Core<'_>>,
        spi: Option<&spi::Device<Core<'_>>>,
        model: &Model,
    ) -> Result<Arc<Self>> {
        let mut board = Board::new(Properties::new(dev)?, model.vendor, spi.is_some())?;
        let orientation = board.orientation()?;
        let (video, program) = (model.configure)(&mut board)?;
        let refresh_ms = board.refresh_ms;

        if let (Frame::Register { assumed: true, .. }, Some(property)) =
            (model.protocol.frame, board.port_user)
        {
            dev_info!(
                dev,
                "{} takes a register write, in a serial frame whose format is assumed\n",
                property
            );
        }
        let port = spi
            .filter(|_| program.len(refresh_ms.is_some()) > 0)
            .map(|spi| Port::open(spi, model.protocol))
            .transpose()?;
        let state = State {
            sequencer: Sequencer::new(dev, model, port, &program)?,
            wanted: Level::Off,
            suspended: false,
            retired: false,
            refresh_failing: false,
        };

        Arc::pin_init(
            pin_init!(Self {
                dev: dev.into(),
                model: *model,
                video,
                orientation,
                program,
                refresh_ms,
                state <- new_mutex!(state),
                refresh <- new_delayed_work!("Panel::refresh"),
            }),
            GFP_KERNEL,
        )
    }

    /// Takes `event` in, and makes the hardware follow. The sequencer logs what fails.
    fn handle(self: &Arc<Self>, event: Event) -> Result {
        let state = &mut *self.state.lock();

        match event {
            Event::Prepare => state.wanted = state.wanted.max(Level::Prepared),
            // The core calls `enable` even if `prepare` has failed.
            Event::Enable if state.wanted == Level::Off => return Err(ENODEV),
            Event::Enable => state.wanted = Level::On,
            Event::Disable => state.wanted = state.wanted.min(Level::Prepared),
            Event::Unprepare => state.wanted = Level::Off,
            Event::Suspend => state.suspended = true,
            Event::Resume => state.suspended = false,
            Event::Retire => state.retired = true,
        }
        let held = state.suspended || state.retired;
        let target = if held { Level::Off } else { state.wanted };

        state.sequencer.lower(&self.program, target);
        self.cancel();
        if matches!(event, Event::Prepare | Event::Enable | Event::Resume) {
            let result = state.sequencer.raise(&self.program, target);

            // The core will not undo a call that has failed.
            match (result, event) {
                (Err(_), Event::Prepare) => state.wanted = Level::Off,
                (Err(_), Event::Enable) => state.wanted = Level::Prepared,
                _ => (),
            }
            result?;
        }
        if let (Level::On, Some(ms)) = (state.sequencer.level(), self.refresh_ms) {
            self.schedule(ms.into());
        }
        Ok(())
    }
}

impl panel::Operations for Panel {
    fn prepare(self: &Arc<Self>) -> Result {
        self.handle(Event::Prepare)
    }

    fn enable(self: &Arc<Self>) -> Result {
        self.handle(Event::Enable)
    }

    fn disable(self: &Arc<Self>) {
        let _ = self.handle(Event::Disable);
    }

    fn unprepare(self: &Arc<Self>) {
        let _ = self.handle(Event::Unprepare);
    }

    fn get_modes(&self, connector: &mut Connector<'_>) -> Result {
        let video = &self.video;

        connector.describe(self.model.size_mm, video.format, video.signals)?;
        video
            .modes()
            .try_for_each(|mode| connector.add_mode(&mode.timing, video.signals, mode.preferred))
    }

    fn get_timing(&self, index: usize) -> Option<TimingRange> {
        self.video
            .modes()
            .nth(index)
            .map(|mode| self.video.range(mode))
    }

    fn get_orientation(&self) -> Orientation {
        self.orientation
    }
}

/// Not every host turns its panel off, and this runs while video and the SPI host still work.
impl reboot::Handler for Panel {
    fn going_down(self: &Arc<Self>) {
        let _ = self.handle(Event::Retire);
        self.cancel_sync();
    }
}

impl_has_delayed_work! {
    impl HasDelayedWork<Self> for Panel { self.refresh }
}

impl WorkItem for Panel {
    type Pointer = Arc<Self>;

    fn run(this: Arc<Self>) {
        let state = &mut *this.state.lock();
        let (Level::On, Some(ms)) = (state.sequencer.level(), this.refresh_ms) else {
            return;
        };

        this.schedule(ms.into());
        let result = state.sequencer.refresh(&this.program);
        if let (Err(e), false) = (result, state.refresh_failing) {
            dev_warn!(this.dev, "cannot refresh the registers: {:?}\n", e);
        }
        state.refresh_failing = result.is_err();
    }
}

/// The driver's data for one device. Dropping it powers the panel down.
pub(crate) struct Binding {
    panel: Arc<Panel>,
    _debugfs: Pin<KBox<Scope<Arc<Panel>>>>,
    _reboot: Pin<KBox<reboot::Registration<Panel>>>,
    _registration: panel::Registration<Panel>,
}

impl Binding {
    pub(crate) fn new(
        dev: &Device<Core<'_>>,
        spi: Option<&spi::Device<Core<'_>>>,
        model: Option<&Model>,
    ) -> Result<Self> {
        let panel = Panel::new(dev, spi, model.ok_or(ENODEV)?)?;

        Ok(Self {
            _debugfs: debugfs::create(dev, panel.clone())?,
            _reboot: KBox::pin_init(reboot::Registration::new(panel.clone()), GFP_KERNEL)?,
            // Last, so that nothing can fail once the panel may be lit.
            _registration: panel::Registration::new(dev, panel.clone())?,
            panel,
        })
    }
}

impl Drop for Binding {
    fn drop(&mut self) {
        reboot::Handler::going_down(&self.panel);
    }
}

/// Not every host turns its panel off for sleep.
impl pm::Sleep for Binding {
    fn suspend(&self) {
        let _ = self.panel.handle(Event::Suspend);
    }

    fn resume(&self) {
        let _ = self.panel.handle(Event::Resume);
    }
}
