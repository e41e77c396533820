// SPDX-License-Identifier: GPL-2.0

//! Display timings, and the modes and bus details that a panel gives its connector.
//!
//! C headers: [`include/video/display_timing.h`](srctree/include/video/display_timing.h),
//! [`include/drm/drm_connector.h`](srctree/include/drm/drm_connector.h)

use super::bindings;
use core::marker::PhantomData;
use kernel::{
    error::to_result,
    prelude::*, //
};

/// One direction of a scan, in pixels or lines.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Axis {
    pub(crate) active: u32,
    pub(crate) front: u32,
    pub(crate) sync: u32,
    pub(crate) back: u32,
}

impl Axis {
    /// The four parts, in the order of the scan.
    pub(crate) const fn new(active: u32, front: u32, sync: u32, back: u32) -> Self {
        Self {
            active,
            front,
            sync,
            back,
        }
    }

    /// From the leading edge of the sync pulse to the first data.
    pub(crate) const fn start(&self) -> u32 {
        self.sync.saturating_add(self.back)
    }

    /// The whole period.
    pub(crate) const fn total(&self) -> u32 {
        self.active
            .saturating_add(self.front)
            .saturating_add(self.start())
    }

    /// The end of each part, as a mode holds them.
    fn ends(&self) -> Result<[u16; 4]> {
        let total = u16::try_from(self.total())?;
        // Each part fits, since their sum does.
        let [active, front, back] = [self.active as u16, self.front as u16, self.back as u16];

        Ok([active, active + front, total - back, total])
    }
}

/// A video timing. The clock counts pixels, also where the bus takes several cycles for one.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Timing {
    pub(crate) clock_hz: u32,
    pub(crate) h: Axis,
    /// Counts the lines of both fields if `interlaced`.
    pub(crate) v: Axis,
    pub(crate) interlaced: bool,
}

/// The polarity of each video signal.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Signals {
    pub(crate) hsync_high: bool,
    pub(crate) vsync_high: bool,
    /// `None` if the panel does not use data enable.
    pub(crate) de_high: Option<bool>,
    /// The clock edge on which the panel samples data and syncs.
    pub(crate) sample_rising: bool,
}

/// Picks the flag for a signal that is high, low or unused.
fn flag(high: impl Into<Option<bool>>, if_high: u32, if_low: u32) -> u32 {
    match high.into() {
        Some(true) => if_high,
        Some(false) => if_low,
        None => 0,
    }
}

/// A timing with the least and the most that each of its figures may be.
pub(crate) struct TimingRange {
    pub(crate) min: Timing,
    pub(crate) typ: Timing,
    pub(crate) max: Timing,
    pub(crate) signals: Signals,
}

impl TimingRange {
    pub(super) fn to_raw(&self) -> bindings::display_timing {
        use bindings::*;

        macro_rules! entry {
            ($($field:ident).+) => {
                timing_entry {
                    min: self.min.$($field).+,
                    typ: self.typ.$($field).+,
                    max: self.max.$($field).+,
                }
            };
        }
        let signals = self.signals;
        let hsync = flag(
            signals.hsync_high,
            display_flags_DISPLAY_FLAGS_HSYNC_HIGH,
            display_flags_DISPLAY_FLAGS_HSYNC_LOW,
        );
        let vsync = flag(
            signals.vsync_high,
            display_flags_DISPLAY_FLAGS_VSYNC_HIGH,
            display_flags_DISPLAY_FLAGS_VSYNC_LOW,
        );
        let de = flag(
            signals.de_high,
            display_flags_DISPLAY_FLAGS_DE_HIGH,
            display_flags_DISPLAY_FLAGS_DE_LOW,
        );
        // These name the edge on which the host drives, the opposite one.
        let edge = flag(
            signals.sample_rising,
            display_flags_DISPLAY_FLAGS_PIXDATA_NEGEDGE | display_flags_DISPLAY_FLAGS_SYNC_NEGEDGE,
            display_flags_DISPLAY_FLAGS_PIXDATA_POSEDGE | display_flags_DISPLAY_FLAGS_SYNC_POSEDGE,
        );
        let interlaced = flag(
            self.typ.interlaced,
            display_flags_DISPLAY_FLAGS_INTERLACED,
            0,
        );

        display_timing {
            pixelclock: entry!(clock_hz),
            hactive: entry!(h.active),
            hfront_porch: entry!(h.front),
            hback_porch: entry!(h.back),
            hsync_len: entry!(h.sync),
            vactive: entry!(v.active),
            vfront_porch: entry!(v.front),
            vback_porch: entry!(v.back),
            vsync_len: entry!(v.sync),
            flags: hsync | vsync | de | edge | interlaced,
        }
    }
}

/// How pixels travel on the data lines.
#[derive(Clone, Copy, PartialEq)]
#[repr(u32)]
pub(crate) enum BusFormat {
    Rgb888 = bindings::MEDIA_BUS_FMT_RGB888_1X24,
    Rgb666 = bindings::MEDIA_BUS_FMT_RGB666_1X18,
    Rgb666Padded = bindings::MEDIA_BUS_FMT_RGB666_1X24_CPADHI,
    Rgb565 = bindings::MEDIA_BUS_FMT_RGB565_1X16,
    Rgb565Padded = bindings::MEDIA_BUS_FMT_RGB565_1X24_CPADHI,
    Bgr888 = bindings::MEDIA_BUS_FMT_BGR888_1X24,
    Bgr666 = bindings::MEDIA_BUS_FMT_BGR666_1X18,
    Bgr666Padded = bindings::MEDIA_BUS_FMT_BGR666_1X24_CPADHI,
    Rgb888Serial = bindings::MEDIA_BUS_FMT_RGB888_3X8,
    Uyvy = bindings::MEDIA_BUS_FMT_UYVY8_2X8,
}

impl BusFormat {
    /// The depth of the widest component.
    fn bits_per_component(self) -> u32 {
        match self {
            Self::Rgb888 | Self::Bgr888 | Self::Rgb888Serial | Self::Uyvy => 8,
            _ => 6,
        }
    }
}

/// Which side of the panel is up.
pub(crate) use bindings::drm_panel_orientation as Orientation;

/// A connector whose modes are being probed.
///
/// # Invariants
///
/// The pointer is a valid connector, whose modes and display info are ours to change during `'a`.
pub(crate) struct Connector<'a> {
    raw: *mut bindings::drm_connector,
    pub(super) modes_added: c_int,
    _borrow: PhantomData<&'a mut ()>,
}

impl Connector<'_> {
    /// # Safety
    ///
    /// `raw` must be the argument of a `get_modes` call that outlasts the result.
    pub(super) unsafe fn from_raw(raw: *mut bindings::drm_connector) -> Self {
        Self {
            raw,
            modes_added: 0,
            _borrow: PhantomData,
        }
    }

    /// Describes the glass and the bus. Call it before [`Self::add_mode`], which copies the size.
    pub(crate) fn describe(
        &mut self,
        size_mm: (u16, u16),
        format: BusFormat,
        signals: Signals,
    ) -> Result {
        use bindings::*;

        let flags = flag(
            signals.de_high,
            drm_bus_flags_DRM_BUS_FLAG_DE_HIGH,
            drm_bus_flags_DRM_BUS_FLAG_DE_LOW,
        ) | flag(
            signals.sample_rising,
            drm_bus_flags_DRM_BUS_FLAG_PIXDATA_SAMPLE_POSEDGE
                | drm_bus_flags_DRM_BUS_FLAG_SYNC_SAMPLE_POSEDGE,
            drm_bus_flags_DRM_BUS_FLAG_PIXDATA_SAMPLE_NEGEDGE
                | drm_bus_flags_DRM_BUS_FLAG_SYNC_SAMPLE_NEGEDGE,
        );

        let (width, height) = size_mm;
        let depth = format.bits_per_component();

        // SAFETY: The connector is ours to change.
        to_result(unsafe {
            helper_connector_describe(self.raw, width, height, depth, format as u32, flags)
        })
    }

    /// Whether the display controller says that it can send an interlaced mode.
    pub(crate) fn allows_interlace(&self) -> bool {
        // SAFETY: The connector is valid.
        unsafe { bindings::helper_connector_allows_interlace(self.raw) }
    }

    /// Offers one mode.
    pub(crate) fn add_mode(
        &mut self,
        timing: &Timing,
        signals: Signals,
        preferred: bool,
    ) -> Result {
        use bindings::*;

        let (h, v) = (timing.h.ends()?, timing.v.ends()?);
        let khz = (timing.clock_hz / 1000) as c_int;
        let flags = flag(
            signals.hsync_high,
            DRM_MODE_FLAG_PHSYNC,
            DRM_MODE_FLAG_NHSYNC,
        ) | flag(
            signals.vsync_high,
            DRM_MODE_FLAG_PVSYNC,
            DRM_MODE_FLAG_NVSYNC,
        ) | flag(timing.interlaced, DRM_MODE_FLAG_INTERLACE, 0);

        // SAFETY: The connector is ours to change, and each array has its four figures.
        to_result(unsafe {
            helper_connector_add_mode(self.raw, khz, h.as_ptr(), v.as_ptr(), flags, preferred)
        })?;
        self.modes_added += 1;
        Ok(())
    }
}
