// SPDX-License-Identifier: GPL-2.0

//! What switches each of a panel's rails: a regulator, or the enable line.

use crate::{
    abstractions::{
        device::cannot_get,
        gpio,
        keeper,
        regulator::Supply,
        timer::Timer, //
    },
    power::Rail,
    sequencer::Place,
    wiring::Named, //
};
use kernel::{
    device::Device,
    prelude::*,
    sync::Arc, //
};

enum Control {
    Supply(Supply),
    Line {
        line: gpio::Output,
        held: bool,
    },
    /// The enable line, before it has been requested or if another driver has it.
    Absent {
        held: bool,
    },
}

pub(crate) struct Source {
    pub(crate) rail: &'static Rail,
    control: Control,
}

impl Source {
    pub(crate) fn is_live(&self) -> Result<bool> {
        match &self.control {
            Control::Supply(supply) => supply.is_live(),
            Control::Line { line, .. } => line.is_active(),
            Control::Absent { held } => Ok(*held),
        }
    }

    pub(super) fn is_enable_line(&self) -> bool {
        self.rail.property == Rail::ENABLE.property
    }

    pub(crate) fn is_held(&self) -> bool {
        match &self.control {
            Control::Supply(supply) => supply.is_held(),
            Control::Line { held, .. } | Control::Absent { held } => *held,
        }
    }
}

impl Drop for Source {
    fn drop(&mut self) {
        // Some controllers let a line float once it is freed, and the rails above still need it.
        if let Control::Line { held: true, .. } = self.control {
            core::mem::forget(core::mem::replace(
                &mut self.control,
                Control::Absent { held: false },
            ));
        }
    }
}

/// The sources of all rails, in the order of rising.
#[derive(Default)]
pub(crate) struct Sources {
    sources: KVec<Source>,
    places: KVec<Place>,
}

impl Sources {
    pub(super) fn get_supplies(
        dev: &Device,
        rails: &[Named],
        on_change: Option<&Arc<Timer>>,
    ) -> Result<Self> {
        let mut this = Self::default();

        for &Named {
            rail,
            ref holder,
            place,
            ..
        } in rails
        {
            let control = match holder {
                Some(node) => Control::Supply(Supply::get(dev, node, rail.property, on_change)?),
                None => Control::Absent { held: false },
            };

            this.sources.push(Source { rail, control }, GFP_KERNEL)?;
            this.places.push(place, GFP_KERNEL)?;
        }
        Ok(this)
    }

    pub(super) fn get_enable_line(&mut self, dev: &Device) -> Result {
        const PROPERTY: &CStr = Rail::ENABLE.property;

        let Some(source) = self
            .sources
            .iter_mut()
            .find(|source| source.is_enable_line())
        else {
            return Ok(());
        };

        match gpio::Line::try_get(dev, PROPERTY, gpio::Initial::AsIs) {
            Ok(Some(line)) => {
                source.control = Control::Line {
                    line: gpio::Output::new(line),
                    held: false,
                }
            }
            Ok(None) => return Err(cannot_get(dev, EINVAL, PROPERTY)),
            // Not if an unbound instance of this driver may be the user: that one frees the line
            // once its rails have fallen, which would cut our power.
            Err(EBUSY) if !keeper::sweep() => dev_warn!(
                dev,
                "{}: is ignored, since the line has another user; name it only once\n",
                PROPERTY
            ),
            Err(e) => return Err(cannot_get(dev, e, PROPERTY)),
        }
        Ok(())
    }

    pub(super) fn places(&self) -> &[Place] {
        &self.places
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Source> {
        self.sources.iter()
    }

    pub(super) fn get(&self, rail: usize) -> Result<&Source> {
        self.sources.get(rail).ok_or(EINVAL)
    }

    pub(super) fn set(&mut self, rail: usize, hold: bool) -> Result {
        match &mut self.sources.get_mut(rail).ok_or(EINVAL)?.control {
            Control::Supply(supply) if hold => supply.hold()?,
            Control::Supply(supply) => supply.release()?,
            Control::Line { line, held } if *held != hold => {
                line.set(hold)?;
                *held = hold;
            }
            Control::Line { .. } => (),
            Control::Absent { held } => *held = hold,
        }
        Ok(())
    }

    /// Fails if a regulator reports a voltage outside its rail's range, and names each that does.
    pub(super) fn check_voltages(&self, dev: &Device) -> Result {
        let mut result = Ok(());

        for Source { rail, control } in &self.sources {
            let Control::Supply(supply) = control else {
                continue;
            };

            if let Some(uv) = supply.microvolts().filter(|&uv| !rail.accepts(uv)) {
                let (min, max) = rail.microvolts;

                dev_err!(
                    dev,
                    "{}: {} uV is outside {}..{}\n",
                    rail.property,
                    uv,
                    min,
                    max
                );
                result = Err(ERANGE);
            }
        }
        result
    }
}
