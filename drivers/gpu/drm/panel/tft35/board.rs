// SPDX-License-Identifier: GPL-2.0

//! Reads and checks the properties that the models share.

use crate::{
    abstractions::{
        display::{
            BusFormat,
            Orientation,
            Signals,
            Timing, //
        },
        properties::Properties, //
    },
    model::Vendor,
    video::{
        Mode,
        SyncMode,
        Video, //
    }, //
};
use kernel::{
    device::property::FwNode,
    fmt,
    prelude::*,
    sync::aref::ARef, //
};

/// The node that overrides the built-in modes.
pub(crate) const PANEL_TIMING: &CStr = c"panel-timing";

/// The polarities that a panel can be made to take, beside those it starts with.
#[derive(Clone, Copy)]
pub(crate) struct Adjustable {
    /// Both syncs and data enable, through its registers.
    pub(crate) syncs: bool,
    pub(crate) clock_edge: bool,
}

/// A panel's node, during probe.
pub(crate) struct Board<'a> {
    pub(crate) properties: Properties<'a>,
    /// Whether the serial port is wired.
    pub(crate) has_port: bool,
    /// The first property that needs the serial port.
    pub(crate) port_user: Option<&'static CStr>,
    /// How often to write the registers again, if at all.
    pub(crate) refresh_ms: Option<u16>,
    vendor: &'static Vendor,
    endpoint: Option<ARef<FwNode>>,
    timing: Option<ARef<FwNode>>,
}

impl<'a> Board<'a> {
    pub(crate) fn new(
        properties: Properties<'a>,
        vendor: &'static Vendor,
        has_port: bool,
    ) -> Result<Self> {
        let node = properties.node();
        let port = node.get_child_by_name(c"port");
        let mut board = Self {
            properties,
            has_port,
            port_user: None,
            // The shortest period leaves room for the longest wait after a command.
            refresh_ms: properties.uint(vendor.refresh_period, 200, 60_000)?,
            vendor,
            endpoint: port.and_then(|port| port.get_child_by_name(c"endpoint")),
            timing: node.get_child_by_name(PANEL_TIMING),
        };

        board.needs_port(vendor.refresh_period, board.refresh_ms.is_some())?;
        Ok(board)
    }

    /// Notes that `property` takes a register write, if `needed`.
    pub(crate) fn needs_port(&mut self, property: &'static CStr, needed: bool) -> Result {
        if needed && !self.has_port {
            return Err(self.properties.refuse(
                property,
                fmt!("needs the serial port, but the panel is not on an SPI bus"),
            ));
        }
        self.port_user = self.port_user.or(needed.then_some(property));
        Ok(())
    }

    pub(crate) fn orientation(&self) -> Result<Orientation> {
        Ok(
            match self.properties.one_of(c"rotation", &[0, 90, 180, 270])? {
                None => Orientation::DRM_MODE_PANEL_ORIENTATION_UNKNOWN,
                Some(0) => Orientation::DRM_MODE_PANEL_ORIENTATION_NORMAL,
                Some(1) => Orientation::DRM_MODE_PANEL_ORIENTATION_RIGHT_UP,
                Some(2) => Orientation::DRM_MODE_PANEL_ORIENTATION_BOTTOM_UP,
                Some(_) => Orientation::DRM_MODE_PANEL_ORIENTATION_LEFT_UP,
            },
        )
    }

    /// `flip-horizontal` and `flip-vertical`, which are refused unless `possible`.
    pub(crate) fn flips(&mut self, possible: bool) -> Result<[bool; 2]> {
        let mut flip = |name| {
            let wanted = self.properties.flag(name)?;

            if wanted && !possible {
                return Err(self.properties.refuse(name, fmt!("this panel cannot flip")));
            }
            self.needs_port(name, wanted).map(|()| wanted)
        };

        Ok([flip(c"flip-horizontal")?, flip(c"flip-vertical")?])
    }

    /// The sync mode. The first of `allowed` is the default.
    pub(crate) fn sync_mode<const N: usize>(&self, allowed: [SyncMode; N]) -> Result<SyncMode> {
        let index = self
            .properties
            .choice(self.vendor.sync_mode, &allowed.map(SyncMode::name))?;

        allowed.get(index.unwrap_or(0)).copied().ok_or(EINVAL)
    }

    /// The value of an endpoint's property, which must be one of `allowed`.
    fn endpoint(&self, name: &CStr, allowed: &[i32]) -> Result<Option<i32>> {
        let Some(node) = &self.endpoint else {
            return Ok(None);
        };
        let index = self.properties.of(node).one_of(name, allowed)?;

        Ok(index.and_then(|index| allowed.get(index).copied()))
    }

    /// The wiring of the data lines, and whether the syncs travel in the data as in BT.656.
    pub(crate) fn bus(&self, has_8_bit_input: bool) -> Result<(BusFormat, bool)> {
        const PARALLEL: i32 = 5;
        const BT656: i32 = 6;

        let (widths, types): (&[i32], &[i32]) = if has_8_bit_input {
            (&[24, 18, 16, 8], &[PARALLEL, BT656])
        } else {
            (&[24, 18, 16], &[PARALLEL])
        };
        let bt656 = self.endpoint(c"bus-type", types)? == Some(BT656);
        let width = if bt656 {
            self.endpoint(c"bus-width", &[8])?.unwrap_or(8)
        } else {
            self.endpoint(c"bus-width", widths)?.unwrap_or(24)
        };

        let format = match (width, self.properties.flag(self.vendor.padded_bus)?) {
            (24, false) => BusFormat::Rgb888,
            (18, false) => BusFormat::Rgb666,
            (18, true) => BusFormat::Rgb666Padded,
            (16, false) => BusFormat::Rgb565,
            (16, true) => BusFormat::Rgb565Padded,
            (_, false) if bt656 => BusFormat::Uyvy,
            (_, false) => BusFormat::Rgb888Serial,
            (_, true) => {
                return Err(self.properties.refuse(
                    self.vendor.padded_bus,
                    fmt!("needs a bus-width of 16 or 18, not {width}"),
                ))
            }
        };
        Ok((format, bt656))
    }

    /// The video signal: the built-in `modes`, or a `panel-timing` within their limits.
    pub(crate) fn video(
        &mut self,
        format: BusFormat,
        sync: SyncMode,
        modes: &'static [Mode],
        adjustable: Adjustable,
    ) -> Result<Video> {
        let (first, others) = match self.timing_override(modes)? {
            Some(mode) => (mode, &[][..]),
            None => modes
                .split_first()
                .map(|(first, others)| (*first, others))
                .ok_or(EINVAL)?,
        };

        Ok(Video {
            format,
            sync,
            signals: self.signals(sync, adjustable)?,
            first,
            others,
        })
    }

    fn timing_override(&self, modes: &[Mode]) -> Result<Option<Mode>> {
        let Some(node) = &self.timing else {
            return Ok(None);
        };
        let refuse = |reason: fmt::Arguments<'_>| self.properties.refuse(PANEL_TIMING, reason);
        let timing = Timing::from_node(self.properties.device(), PANEL_TIMING)
            .map_err(|_| refuse(fmt!("a figure is missing, or is not 1 or 3 cells")))?;

        // A panel with several standards tells them apart by their lines.
        let nearest = modes
            .iter()
            .min_by_key(|mode| mode.timing.v.total().abs_diff(timing.v.total()))
            .ok_or(EINVAL)?;
        if let Some(breach) = nearest.limits.check(&timing) {
            return Err(refuse(fmt!("{breach}")));
        }

        for (name, wanted) in [
            (c"interlaced", nearest.timing.interlaced),
            (c"doublescan", false),
            (c"doubleclk", false),
        ] {
            if node.property_present(name) != wanted {
                let verb = if wanted { "needs" } else { "cannot do" };
                return Err(refuse(fmt!("this input format {verb} {name}")));
            }
        }
        Ok(Some(Mode { timing, ..*nearest }))
    }

    fn signals(&mut self, sync: SyncMode, adjustable: Adjustable) -> Result<Signals> {
        // All three panels start with low syncs and a high data enable, and sample on the rising
        // edge. Each model's page in the manual grades these facts.
        let mut level = |in_timing, in_endpoint, initial: bool| {
            let (name, high) =
                self.polarity(in_timing, in_endpoint, false, initial, adjustable.syncs)?;
            self.needs_port(name, high != initial).map(|()| high)
        };
        let hsync_high = level(c"hsync-active", c"hsync-active", false)?;
        let vsync_high = level(c"vsync-active", c"vsync-active", false)?;
        let de_high = match sync {
            SyncMode::Hv => None,
            _ => Some(level(c"de-active", c"data-enable-active", true)?),
        };

        // `pixelclk-active` names the edge on which the host drives, `pclk-sample` the other one.
        let (_, drive_rising) = self.polarity(
            c"pixelclk-active",
            c"pclk-sample",
            true,
            false,
            adjustable.clock_edge,
        )?;
        if let Some(node) = &self.timing {
            self.properties
                .of(node)
                .one_of(c"syncclk-active", &[drive_rising.into()])?;
        }

        Ok(Signals {
            hsync_high,
            vsync_high,
            de_high,
            sample_rising: !drive_rising,
        })
    }

    /// A polarity in the sense of `panel-timing`, and the property that gave it. The endpoint may
    /// give it too, in the opposite sense if `inverse`.
    fn polarity(
        &self,
        in_timing: &'static CStr,
        in_endpoint: &'static CStr,
        inverse: bool,
        initial: bool,
        adjustable: bool,
    ) -> Result<(&'static CStr, bool)> {
        let mut found = (in_timing, initial);
        let mut fixed = !adjustable;

        for (node, name, inverse) in [
            (&self.timing, in_timing, false),
            (&self.endpoint, in_endpoint, inverse),
        ] {
            let Some(node) = node else { continue };
            // Once one place has spoken, the other has to agree.
            let only = [i32::from(found.1 != inverse)];
            let allowed: &[i32] = if fixed { &only } else { &[0, 1] };

            if let Some(index) = self.properties.of(node).one_of(name, allowed)? {
                found = (name, (allowed.get(index) == Some(&1)) != inverse);
                fixed = true;
            }
        }
        Ok(found)
    }
}
