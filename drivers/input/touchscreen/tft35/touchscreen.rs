// SPDX-License-Identifier: GPL-2.0

//! Registers a sampler with the kernel, and takes it away again.

use crate::{
    abstractions::{
        debugfs::File,
        device::err_probe,
        input,
        irq,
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
    device::Device,
    fmt,
    prelude::*,
    sync::Arc, //
};

/// A registered touchscreen. Dropping it releases every contact and stops the sensor.
pub(crate) struct Touchscreen<S: Sensor> {
    pub(crate) sampler: Arc<Sampler<S>>,
    _debugfs: File<Sampler<S>>,
    _reboot: Pin<KBox<reboot::Registration<Sampler<S>>>>,
    input: Option<input::Registration<Sampler<S>>>,
}

impl<S: Sensor> Touchscreen<S> {
    /// Registers a touchscreen of the driver `module`. It stays off until [`Event::Available`].
    pub(crate) fn new(
        dev: &Device,
        module: &str,
        description: &input::Description,
        pacing: Pacing,
        sensor: S,
    ) -> Result<Self> {
        let (unregistered, reporter) = input::touchscreen(dev, description)?;
        let sampler = Sampler::new(dev, pacing, sensor, reporter)?;
        let mut this = Self {
            _debugfs: File::new(
                fmt!("{module}.{}", dev.name()),
                c"raw",
                sampler.clone(),
                show_raw,
            )?,
            _reboot: KBox::pin_init(reboot::Registration::new(sampler.clone()), GFP_KERNEL)?,
            sampler: sampler.clone(),
            input: None,
        };

        sampler.timer.attach(sampler.clone());
        if let Some(interrupt) = pacing.interrupt {
            let irq = irq::Registration::new(interrupt, description.name, sampler.clone())
                .map_err(|e| err_probe(dev, e, fmt!("cannot request the interrupt")))?;
            sampler.replace_irq(Some(irq));
        }
        this.input = Some(input::Registration::new(unregistered, sampler)?);
        Ok(this)
    }
}

fn show_raw<S: Sensor>(sampler: &Sampler<S>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match sampler.inspect(|sensor| sensor.show_raw(f)) {
        Some(Ok(result)) => result,
        Some(Err(e)) => f.write_fmt(fmt!("cannot read: {e:?}\n")),
        None => f.write_str("off: the sensor only runs while the input device is open\n"),
    }
}

impl<S: Sensor> Drop for Touchscreen<S> {
    fn drop(&mut self) {
        // The core would only release the keys, and leave the slots and the pressure as they are.
        self.sampler.handle(Event::Retire);
        // The timer and the interrupt each hold a reference to the sampler that only this breaks.
        self.sampler.timer.detach();
        drop(self.sampler.replace_irq(None));
    }
}

impl<S: Sensor> pm::Sleep for Touchscreen<S> {
    fn prepare(&self) {
        self.sampler.handle(Event::Suspended(true));
    }

    fn suspend(&self) {
        self.sampler.leave_bus();
    }

    fn complete(&self) {
        self.sampler.handle(Event::Suspended(false));
    }
}
