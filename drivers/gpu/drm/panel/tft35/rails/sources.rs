// SPDX-License-Identifier: GPL-2.0

//! What switches each of a panel's rails: a regulator, or the enable line.

use super::{
    feed::{
        Feed,
        PARENT, //
    },
    wiring::NamedRail,
    Rail, //
};
use crate::{
    abstractions::{
        device::cannot_get,
        gpio,
        regulator::Supply,
        timer::Timer, //
    },
    properties::Properties,
    sequencer::Place, //
};
use kernel::{
    device::{
        Bound,
        Device, //
    },
    prelude::*,
    sync::{
        aref::ARef,
        Arc, //
    }, //
};

enum Control {
    /// The rail's own regulator, and the switched ones that feed it. The driver reads the state of
    /// those parents, and never enables them.
    Supply(Supply, KVec<Supply>),
    /// The enable line, unless another driver has it, and whether this driver wants it on.
    Line(Option<gpio::Output>, bool),
}

pub(crate) struct Source {
    pub(crate) rail: &'static Rail,
    control: Control,
}

impl Source {
    pub(crate) fn is_live(&self) -> Result<bool> {
        match &self.control {
            // A regulator with no switch of its own always calls itself enabled.
            Control::Supply(own, parents) => {
                parents.iter().try_fold(own.is_enabled()?, |live, parent| {
                    Ok(live && parent.is_enabled()?)
                })
            }
            Control::Line(Some(line), _) => line.is_active(),
            Control::Line(None, held) => Ok(*held),
        }
    }

    pub(crate) fn is_held(&self) -> bool {
        match &self.control {
            Control::Supply(own, _) => own.is_held(),
            Control::Line(_, held) => *held,
        }
    }

    /// At unbind, disables the supply unless that would turn the rail off. Returns `true` if the
    /// supply has to stay enabled until reboot.
    ///
    /// It first installs a veto against turning the regulator off. The disable then succeeds only
    /// if another consumer keeps the regulator on, so repeated binds leak at most one enable.
    fn release_or_keep_on(&mut self) -> bool {
        match &mut self.control {
            Control::Supply(own, parents) if own.is_held() => {
                own.forbid_disable();
                parents.iter().for_each(Supply::forbid_disable);
                own.release().is_err()
            }
            // The line is leaked, because some GPIO controllers let a line float once it is freed.
            Control::Line(line, true) => line.take().map(core::mem::forget).is_some(),
            _ => false,
        }
    }
}

/// The sources of all rails, in the order of rising. Dropping them turns no rail off.
pub(crate) struct Sources {
    dev: ARef<Device>,
    sources: KVec<Source>,
    pub(crate) places: KVec<Place>,
}

impl Sources {
    /// `on_change` is kicked whenever anybody switches one of the rails.
    pub(crate) fn get(
        dev: &Device<Bound>,
        rails: &[NamedRail],
        on_change: &Arc<Timer>,
    ) -> Result<Self> {
        let get = |node: &_, property| Supply::get(dev, node, property, Some(on_change));
        let (mut sources, mut places) = (KVec::new(), KVec::new());

        for named in rails {
            let (rail, mut parents) = (named.rail, KVec::new());
            let mut control = Control::Line(None, false);

            if let Some(node) = &named.holder {
                let own = get(node, rail.property)?;

                for child in named.feed.regulators() {
                    if Feed::of(&child, PARENT).switch().is_some() {
                        parents.push(get(&child, PARENT)?, GFP_KERNEL)?;
                    }
                }
                control = Control::Supply(own, parents);
            }
            sources.push(Source { rail, control }, GFP_KERNEL)?;
            places.push(named.place, GFP_KERNEL)?;
        }

        Ok(Self {
            dev: dev.into(),
            sources,
            places,
        })
    }

    /// Requests the enable line, if there is one. It gives way to any other user of the same line,
    /// so call this after the regulators and the backlight have been found.
    pub(crate) fn get_enable_line(&mut self, is_taken: bool) -> Result {
        const PROPERTY: &CStr = Rail::ENABLE.property;

        for source in &mut self.sources {
            let Control::Line(line, _) = &mut source.control else {
                continue;
            };

            let request = if is_taken {
                Err(EBUSY)
            } else {
                gpio::Line::try_get(&self.dev, PROPERTY, gpio::Initial::AsIs)
            };

            match request {
                Ok(Some(found)) => *line = Some(gpio::Output::new(found)),
                Ok(None) => return Err(cannot_get(&self.dev, EINVAL, PROPERTY)),
                Err(EBUSY) => dev_warn!(
                    self.dev,
                    "{PROPERTY}: is ignored, since the line has another user; name it only once\n"
                ),
                Err(e) => return Err(cannot_get(&self.dev, e, PROPERTY)),
            }
        }
        Ok(())
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Source> {
        self.sources.iter()
    }

    pub(crate) fn at(&self, rail: usize) -> Result<&Source> {
        self.sources.get(rail).ok_or(EINVAL)
    }

    pub(crate) fn name(&self, rail: usize) -> &'static str {
        self.at(rail).map_or("", |source| source.rail.name())
    }

    pub(crate) fn set(&mut self, rail: usize, hold: bool) -> Result {
        match &mut self.sources.get_mut(rail).ok_or(EINVAL)?.control {
            Control::Supply(own, _) if hold => own.hold(),
            Control::Supply(own, _) => own.release(),
            Control::Line(line, held) => {
                if let Some(line) = line.as_mut().filter(|_| *held != hold) {
                    line.set(hold)?;
                }
                *held = hold;
                Ok(())
            }
        }
    }

    /// Fails if a regulator reports a voltage outside its rail's range, and names each that does.
    pub(crate) fn check_voltages(&self) -> Result {
        let mut result = Ok(());

        for Source { rail, control } in &self.sources {
            let (Control::Supply(own, _), (min, max)) = (control, rail.microvolts) else {
                continue;
            };

            if let Some(uv) = own.microvolts().filter(|&uv| !rail.accepts(uv)) {
                let property = rail.property;

                dev_err!(self.dev, "{property}: {uv} uV is outside {min}..{max}\n");
                result = Err(ERANGE);
            }
        }
        result
    }

    /// Warns of each rail that has stayed live when probe released it, unless the tree shows why.
    ///
    /// The core keeps a regulator on whose driver has no enable operation, and tells no consumer.
    pub(crate) fn warn_of_stuck(&self, properties: &Properties<'_>, rails: &[NamedRail]) {
        for (index, (upper, source)) in rails.iter().zip(self.iter()).enumerate() {
            let is_ours = |node| Some(node) == upper.holder;

            if upper.place.switch_owner == Some(index as u8)
                && !source.is_held()
                && source.is_live() == Ok(true)
                && upper.below(rails).next().is_some()
                && upper.feed.consumers().all(is_ours)
            {
                let name = upper.rail.name();
                properties.warn(
                    upper.rail.property,
                    fmt!(
                        "the power order is impossible: {name} cannot be turned off, so the rails \
                         below it stay up once they have risen"
                    ),
                );
            }
        }
    }
}

impl Drop for Sources {
    fn drop(&mut self) {
        let kept = self
            .sources
            .iter_mut()
            .filter_map(|source| source.release_or_keep_on().then(|| source.rail.name()));

        if let Some(name) = kept.fold(None, |_, name| Some(name)) {
            dev_warn!(
                self.dev,
                "{name} and the rails below it cannot fall in order, and stay on until reboot\n"
            );
        }
    }
}
