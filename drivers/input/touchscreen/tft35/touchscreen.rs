// SPDX-License-Identifier: GPL-2.0

//! Registers a sampler with the kernel, and takes it away again.

use crate::{
    abstractions::{
        debugfs::Folder,
        device::err_probe,
        input,
        irq::{
            self,
            Interrupt, //
        },
        pm,
        reboot, //
    },
    pacing::Pacing,
    sampler::{
        Event,
        Sampler, //
    },
    sensor::Sensor, //
};
use kernel::{
    device::{
        Core,
        Device, //
    },
    prelude::*,
    sync::Arc, //
};

/// A registered touchscreen. Dropping it releases every contact and stops the sensor.
pub(crate) struct Touchscreen<'bound, S: Sensor> {
    interrupt: Option<Interrupt<'bound>>,
    pub(crate) sampler: Arc<Sampler<S>>,
    _debugfs: Folder<Sampler<S>>,
    _reboot: Pin<KBox<reboot::Registration<Sampler<S>>>>,
    input: Option<input::Registration<Sampler<S>>>,
}

impl<'bound, S: Sensor> Touchscreen<'bound, S> {
    /// Registers a touchscreen of the driver `module`. It stays off until [`Event::Available`].
    pub(crate) fn new(
        dev: &Device<Core<'_>>,
        module: &str,
        description: &input::Description,
        pacing: Pacing,
        interrupt: Option<Interrupt<'bound>>,
        sensor: S,
    ) -> Result<Self> {
        let (unregistered, reporter) = input::touchscreen(dev, description)?;
        let sampler = Sampler::new(dev, pacing, sensor, reporter)?;
        let mut this = Self {
            interrupt,
            _debugfs: Folder::new(
                fmt!("{module}.{}", dev.name()),
                &sampler,
                &[(c"raw", Sampler::show_raw, None)],
            )?,
            _reboot: KBox::pin_init(reboot::Registration::new(sampler.clone()), GFP_KERNEL)?,
            sampler: sampler.clone(),
            input: None,
        };

        sampler.timer.attach(sampler.clone());
        if let Some(interrupt) = interrupt {
            let irq = irq::Registration::new(interrupt, description.name, sampler.clone())
                .map_err(|e| err_probe(dev, e, fmt!("cannot request the interrupt")))?;
            sampler.replace_irq(Some(irq));
            if pacing.wakeup {
                irq::offer_wakeup(dev)?;
            }
        }
        this.input = Some(input::Registration::new(unregistered, sampler)?);
        Ok(this)
    }
}

impl<S: Sensor> Drop for Touchscreen<'_, S> {
    fn drop(&mut self) {
        // The core would only release the keys, and leave the slots and the pressure as they are.
        self.sampler.handle(Event::Retire);
        // The sampler owns the timer and the interrupt, and each of them holds a reference to it.
        // These two calls break those cycles.
        self.sampler.timer.detach();
        drop(self.sampler.replace_irq(None));
    }
}

impl<S: Sensor> pm::Sleep for Touchscreen<'_, S> {
    fn prepare(&self) {
        self.sampler.handle(Event::Suspended(true));
    }

    fn suspend(&self) {
        // The interrupt controller may have replayed an old edge. Its handler must finish while the
        // bus still works, so that it can see that nothing touches.
        self.interrupt.into_iter().for_each(Interrupt::synchronize);
        self.sampler.leave_bus();
    }

    fn complete(&self) {
        self.sampler.handle(Event::Suspended(false));
    }

    fn shutdown(&self) {
        self.sampler.handle(Event::Retire);
    }
}
