// SPDX-License-Identifier: GPL-2.0

//! Binding a panel to its device, and unbinding it.

use crate::{
    abstractions::{
        debugfs::File,
        keeper::{
            self,
            Kept, //
        },
        panel,
        pm,
        properties::Properties,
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
        Parts, //
    },
    sequencer::{
        Event,
        Hardware,
        Sequencer, //
    },
    serial::SerialPort,
    wiring::{
        warn_if_stuck,
        Wiring, //
    }, //
};
use kernel::{
    device::{
        Core,
        Device, //
    },
    prelude::*,
    sync::{
        aref::ARef,
        Arc, //
    }, //
};

/// A panel with the hooks that it needs for as long as it holds a rail.
struct Hooked {
    panel: Arc<Panel>,
    reboot: Option<Pin<KBox<reboot::Registration<Panel>>>>,
}

impl Kept for Hooked {
    fn is_done(&self) -> bool {
        !self.panel.holds_a_rail()
    }
}

impl Drop for Hooked {
    fn drop(&mut self) {
        self.panel.timer.detach();
        // Tries the power-down once more, since a rail that is still held afterwards stays on.
        self.panel.notify(Event::RailMoved);
    }
}

/// The driver's data for one device. Dropping it powers the panel down.
pub(crate) struct BoundPanel {
    dev: ARef<Device>,
    /// Only `None` during the drop.
    hooked: Option<Hooked>,
    debugfs: Option<File<Panel>>,
    registration: Option<panel::Registration>,
}

impl BoundPanel {
    /// Checks the whole device tree before it raises anything.
    pub(crate) fn new(
        dev: &Device<Core<'_>>,
        spi: Option<&spi::Device<Core<'_>>>,
        model: Option<&Model>,
    ) -> Result<Self> {
        let model = model.ok_or(ENODEV)?;
        let (reader, config) = Config::read(dev, model, spi.is_some())?;

        keeper::sweep();
        reader.conclude(match reader.verdict() {
            Ok(()) => Self::bind(dev, spi, model, config, &reader.properties()),
            Err(e) => {
                power_down(dev, &config.wiring);
                Err(e)
            }
        })
    }

    fn bind(
        dev: &Device<Core<'_>>,
        spi: Option<&spi::Device<Core<'_>>>,
        model: &Model,
        config: Config,
        properties: &Properties<'_>,
    ) -> Result<Self> {
        let Config {
            description,
            program,
            refresh_ms,
            wiring,
        } = config;
        let timer = Timer::new(Queue::Freezable)?;
        let mut circuit = Circuit::get(dev, &wiring, Some(&timer))?;

        let connected = match spi.filter(|_| program.len() > 0) {
            Some(spi) => SerialPort::open(spi, model.protocol)
                .and_then(|port| circuit.connect(port, program)),
            None => Ok(()),
        };
        let usable = connected
            .and(circuit.check_voltages())
            .and(circuit.check_backlight());
        let drm = panel::Panel::new(dev).inspect_err(|_| _ = Sequencer::take_over(&mut circuit))?;
        let can_sleep = model.has_sleep_state && circuit.has_stop_sequence();
        let panel = Panel::new(
            dev,
            model,
            Parts {
                description,
                refresh_ms,
                drm,
                timer,
                circuit,
            },
        )?;

        // From here on, a failure goes through `drop()`.
        let mut this = Self {
            dev: dev.into(),
            hooked: None,
            debugfs: None,
            registration: None,
        };
        let hooked = this.hooked.insert(Hooked {
            panel: panel.clone(),
            reboot: None,
        });

        panel.timer.attach(panel.clone());
        // A rail may have moved while nothing was listening.
        panel.timer.kick();
        hooked.reboot = Some(KBox::pin_init(
            reboot::Registration::new(panel.clone()),
            GFP_KERNEL,
        )?);
        // Only now, since the core would cut the boot loader's rails in any order.
        usable?;
        for (index, source) in panel.state.lock().circuit.sources.iter().enumerate() {
            if !source.is_held() && source.is_live() == Ok(true) {
                warn_if_stuck(properties, &wiring.rails, index);
            }
        }
        this.debugfs = Some(debugfs::create(dev, panel.clone())?);
        pm::offer_autosuspend(dev, can_sleep);
        this.registration = Some(panel::Registration::new(dev, &panel.drm, panel.clone())?);
        Ok(this)
    }

    fn notify(&self, event: Event) {
        if let Some(hooked) = &self.hooked {
            hooked.panel.notify(event);
        }
    }
}

/// Lowers what a boot loader has left on for a node that is refused. The core would, in any order.
fn power_down(dev: &Device<Core<'_>>, wiring: &Wiring) {
    if wiring.is_incomplete {
        return;
    }
    if let Ok(mut circuit) = Circuit::get(dev, wiring, None) {
        // This names the voltages that are wrong too.
        let _ = circuit.check_voltages();
        Sequencer::take_over(&mut circuit);
    }
}

impl Drop for BoundPanel {
    fn drop(&mut self) {
        let Some(hooked) = self.hooked.take() else {
            return;
        };

        hooked.panel.unbind();
        (self.registration, self.debugfs) = (None, None);
        pm::offer_autosuspend(&self.dev, false);
        if !hooked.is_done() {
            dev_info!(
                self.dev,
                "some rails stay on until the rails above them have fallen\n"
            );
            keeper::keep(hooked);
        }
    }
}

/// Some display controllers leave their panel on during system sleep, so we turn it off ourselves.
impl pm::Sleep for BoundPanel {
    fn prepare(&self) {
        self.notify(Event::Suspend);
    }

    /// A touchscreen that shares a rail has let go of it by now, but the timer is frozen.
    fn suspend(&self) {
        self.notify(Event::RailMoved);
    }

    fn complete(&self) {
        self.notify(Event::Resume);
    }
}
