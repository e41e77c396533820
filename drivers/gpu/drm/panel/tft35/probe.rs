// SPDX-License-Identifier: GPL-2.0

//! Binding a panel to its device, and unbinding it.

use crate::{
    abstractions::{
        debugfs::Folder,
        panel,
        pm,
        reboot,
        spi,
        timer::{
            Queue,
            Timer, //
        }, //
    },
    circuit::Circuit,
    config::Config,
    debugfs,
    model::Model,
    panel::{
        Panel,
        State, //
    },
    program::Program,
    properties::Reader,
    rails::wiring::Wiring,
    sequencer::{
        can_cut,
        Event,
        Found,
        Sequencer, //
    }, //
};
use kernel::{
    device::{
        Core,
        Device, //
    },
    prelude::*,
    sync::Arc, //
};

/// The driver's data for one device. Nothing of it outlives the binding.
pub(crate) struct BoundPanel {
    _debugfs: Folder<Panel>,
    _reboot: Pin<KBox<reboot::Registration<Panel>>>,
    _registration: panel::Registration,
    panel: Arc<Panel>,
}

impl BoundPanel {
    pub(crate) fn new(
        dev: &Device<Core<'_>>,
        spi: Option<spi::Device<'_>>,
        model: Option<&Model>,
    ) -> Result<Self> {
        let (model, reader) = (model.ok_or(ENODEV)?, Reader::new(dev)?);

        reader.conclude(Self::bind(dev, spi, model, &reader))
    }

    fn bind(
        dev: &Device<Core<'_>>,
        spi: Option<spi::Device<'_>>,
        model: &Model,
        reader: &Reader<'_>,
    ) -> Result<Self> {
        let (config, program, wiring) = Config::read(reader, model, spi.is_some())?;
        let timer = Timer::new(Queue::Freezable)?;
        let flag = model.vendor.boot_on;

        // First phase: take over what the boot loader may have left on. If that fails, the driver
        // can do nothing for the panel. A refused node is reported in place of a deferral.
        let mut circuit = Circuit::take_over(dev, &wiring, &timer)
            .map_err(|e| reader.verdict().err().unwrap_or(e))?;

        // Second phase: validate. A panel that fails is still powered down in order, because the
        // regulator core would later cut its rails in any order.
        if let Err(e) = validate(dev, reader, &mut circuit, spi, model, program, &wiring) {
            adopt_or_power_down(dev, reader, circuit, config, flag, false);
            return Err(e);
        }
        let state = adopt_or_power_down(dev, reader, circuit, config, flag, true);
        state
            .circuit
            .sources
            .warn_of_stuck(&reader.properties(), &wiring.rails);

        let can_sleep = model.has_sleep_state && state.circuit.has_stop_sequence();
        let panel = Panel::new(dev, model, timer, state)?;
        let this = Self {
            _debugfs: debugfs::create(dev, &panel)?,
            _reboot: KBox::pin_init(reboot::Registration::new(panel.clone()), GFP_KERNEL)?,
            _registration: panel::Registration::new(&panel.drm, panel.clone())?,
            panel,
        };

        pm::offer_autosuspend(dev, can_sleep);
        this.panel.timer.attach(this.panel.clone());
        // A rail may have moved while nothing was listening.
        this.panel.timer.kick();
        Ok(this)
    }
}

/// Fails unless the panel can be started.
///
/// Every step runs even after another has failed. So the log names all faults, and the power-down
/// that follows can use the backlight and the serial port if they work.
fn validate(
    dev: &Device<Core<'_>>,
    reader: &Reader<'_>,
    circuit: &mut Circuit,
    spi: Option<spi::Device<'_>>,
    model: &Model,
    program: Program,
    wiring: &Wiring,
) -> Result {
    let backlight = circuit.get_backlight(dev);
    let port = circuit.connect(spi, model.protocol, program, wiring);
    let voltages = circuit.sources.check_voltages();

    [reader.verdict(), port, voltages, backlight]
        .into_iter()
        .collect()
}

/// Keeps the boot loader's picture if the `boot-on` flag is `set` and the panel is `usable`.
/// Otherwise it powers the panel down, and logs why a picture is lost.
fn adopt_or_power_down(
    dev: &Device,
    reader: &Reader<'_>,
    mut circuit: Circuit,
    config: Config,
    flag: &CStr,
    usable: bool,
) -> State {
    let set = config.boot_on;
    let lit = circuit
        .backlight()
        .map_or(can_cut(&circuit), |light| light.level().lit);
    let (sequencer, found) = Sequencer::take_over(&mut circuit, set && usable);
    // The reader drops its warnings if probe is deferred, so they are not logged on every attempt.
    let contradict = |what: &str, state: &str| {
        reader.properties().warn(
            flag,
            fmt!("{what} is {state}, so the panel is powered down and started afresh"),
        )
    };

    match (found, set) {
        (Found::Running, false) if lit => dev_info!(
            dev,
            "the boot loader's picture is lost; {flag} would keep it\n"
        ),
        (Found::Running, true) if !sequencer.is_adopted() => dev_warn!(
            dev,
            "{flag}: the panel is powered down, since probe cannot use it as it is\n"
        ),
        (Found::Dead(rail), true) => contradict(circuit.sources.name(rail), "dead"),
        (Found::InReset, true) => contradict("reset", "asserted"),
        _ => (),
    }
    if sequencer.is_adopted() {
        circuit.adopt_backlight();
    }
    State::new(sequencer, circuit, config)
}

impl Drop for BoundPanel {
    fn drop(&mut self) {
        self.panel.notify(Event::Retire);
        self.panel.timer.detach();
        pm::offer_autosuspend(&self.panel.dev, false);
    }
}

/// Some display controllers leave their panel on during system sleep, so we turn it off ourselves.
impl pm::Sleep for BoundPanel {
    fn prepare(&self) {
        self.panel.notify(Event::Suspend);
    }

    /// A touchscreen that shares a rail has released it by now. The timer, which would notice that
    /// and finish the power-down, is frozen.
    fn suspend(&self) {
        self.panel.notify(Event::RailMoved);
    }

    fn complete(&self) {
        self.panel.notify(Event::Resume);
    }

    fn shutdown(&self) {
        self.panel.notify(Event::Retire);
    }
}
