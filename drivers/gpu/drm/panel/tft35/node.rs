// SPDX-License-Identifier: GPL-2.0

//! A panel's node in the device tree: the properties that the models share.

mod bus;
mod signals;
mod timing;

pub(crate) use signals::Adjustable;

use crate::{
    abstractions::display::{
        BusFormat,
        Orientation,
        Timing, //
    },
    properties::Properties,
    vendor::Vendor,
    video::{
        Mode,
        SyncMode,
        Video, //
    }, //
};
use kernel::prelude::*;

/// A panel's node, during probe.
pub(crate) struct PanelNode<'a> {
    pub(crate) properties: Properties<'a>,
    /// Whether the serial port is wired.
    pub(crate) has_serial: bool,
    /// The first property that needs the serial port.
    pub(crate) serial_user: Option<&'static CStr>,
    /// How often to write the registers again, if at all.
    pub(crate) refresh_ms: Option<u16>,
    vendor: &'static Vendor,
    endpoint: Option<Properties<'a>>,
    /// Whether the endpoint lies in `ports`.
    in_ports: bool,
    /// The node that replaces the built-in modes, and the name under which it was found.
    timing: Option<(Properties<'a>, &'static CStr)>,
}

impl<'a> PanelNode<'a> {
    pub(crate) fn new(
        properties: Properties<'a>,
        vendor: &'static Vendor,
        has_serial: bool,
    ) -> Self {
        let (endpoint, in_ports) = bus::find_endpoint(&properties).unzip();
        let mut this = Self {
            has_serial,
            serial_user: None,
            // The shortest period leaves room for the longest wait after a command.
            refresh_ms: properties.uint(vendor.refresh_period, 200, 60_000),
            vendor,
            endpoint,
            in_ports: in_ports == Some(true),
            timing: timing::find(&properties),
            properties,
        };

        this.needs_serial(vendor.refresh_period, this.refresh_ms.is_some());
        this
    }

    /// If `needed`, notes that `property` takes a register write, and refuses it on a panel with no
    /// serial port.
    pub(crate) fn needs_serial(&mut self, property: &'static CStr, needed: bool) {
        if needed && !self.has_serial {
            self.properties.refuse(
                property,
                fmt!("needs the serial port, but the panel is not on an SPI bus"),
            );
        }
        self.serial_user = self.serial_user.or(needed.then_some(property));
    }

    /// Calls `read`. If that refuses anything while `child` is in use, the refusals become
    /// warnings, and `read` is called again without that child.
    ///
    /// `ports` and `display-timings` are other bindings' forms of `port` and `panel-timing`. A
    /// board that carries one over with values that this panel cannot take still gets its picture.
    fn read_or_drop_child<T>(&mut self, child: &'static CStr, read: &dyn Fn(&mut Self) -> T) -> T {
        let mark = self.properties.mark();
        let value = read(self);
        let is_timing = self.timing.as_ref().is_some_and(|(_, name)| *name == child);

        if !(is_timing || child == bus::PORTS && self.in_ports)
            || !self.properties.downgrade_refusals(mark)
        {
            return value;
        }
        if is_timing {
            self.timing = None;
        } else {
            (self.endpoint, self.in_ports) = (None, false);
        }
        self.properties
            .warn(child, fmt!("is ignored, for the reasons given with it"));
        read(self)
    }

    pub(crate) fn orientation(&self) -> Orientation {
        match self.properties.one_of(c"rotation", &[0, 90, 180, 270]) {
            None => Orientation::DRM_MODE_PANEL_ORIENTATION_UNKNOWN,
            Some(0) => Orientation::DRM_MODE_PANEL_ORIENTATION_NORMAL,
            Some(90) => Orientation::DRM_MODE_PANEL_ORIENTATION_RIGHT_UP,
            Some(180) => Orientation::DRM_MODE_PANEL_ORIENTATION_BOTTOM_UP,
            Some(_) => Orientation::DRM_MODE_PANEL_ORIENTATION_LEFT_UP,
        }
    }

    /// `width-mm` and `height-mm`, in place of the datasheet's.
    pub(crate) fn size_mm(&self, (width, height): (u16, u16)) -> (u16, u16) {
        let side = |name, known| {
            self.properties
                .lenient()
                .uint(name, 1, 1000)
                .unwrap_or(known)
        };

        (side(c"width-mm", width), side(c"height-mm", height))
    }

    /// `flip-horizontal` and `flip-vertical`, which are refused unless `possible`.
    pub(crate) fn flips(&mut self, possible: bool) -> [bool; 2] {
        [c"flip-horizontal", c"flip-vertical"].map(|name| {
            let wanted = self.properties.flag(name);

            if wanted && !possible {
                self.properties.refuse(name, fmt!("this panel cannot flip"));
            }
            self.needs_serial(name, wanted && possible);
            wanted
        })
    }

    /// The sync mode, out of `allowed`.
    pub(crate) fn sync_mode<const N: usize>(
        &self,
        default: SyncMode,
        allowed: [SyncMode; N],
    ) -> SyncMode {
        let index = self
            .properties
            .choice(self.vendor.sync_mode, &allowed.map(SyncMode::name));

        index
            .and_then(|index| allowed.get(index).copied())
            .unwrap_or(default)
    }

    /// The video signal: the built-in `modes`, or the node's own timing within their limits.
    ///
    /// `takes_a_write` says whether a timing can only be set by writing a register.
    pub(crate) fn video(
        &mut self,
        format: BusFormat,
        sync: SyncMode,
        modes: &'static [Mode],
        adjustable: Adjustable,
        takes_a_write: &dyn Fn(&Timing) -> bool,
    ) -> Result<Video> {
        // Read the endpoint alone first, so that a fault in it does not get the timing dropped.
        let timing = self.timing.take();
        self.read_or_drop_child(bus::PORTS, &|this| this.signals(sync, adjustable));
        self.timing = timing;

        let (own, signals) = self.read_or_drop_child(timing::MANY, &|this| {
            let own = this.timing.clone().and_then(|(node, name)| {
                let mode = timing::read(&this.properties, &node, name, modes)?;

                this.needs_serial(name, takes_a_write(&mode.timing));
                Some(mode)
            });

            (own, this.signals(sync, adjustable))
        });
        let (first, others) = match (own, modes) {
            (Some(mode), _) => (mode, &[][..]),
            (None, [first, others @ ..]) => (*first, others),
            (None, []) => return Err(EINVAL),
        };

        Ok(Video {
            format,
            sync,
            signals,
            first,
            others,
        })
    }
}
