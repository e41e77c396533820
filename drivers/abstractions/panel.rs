// SPDX-License-Identifier: GPL-2.0

//! DRM panels.
//!
//! A display controller holds a counted reference to a panel, and may call it after the driver
//! has been unbound or unloaded. So the table of callbacks lives in the panel's own allocation and
//! is emptied at unbind. The core treats a missing callback as one that succeeds.
//!
//! The core calls the three query callbacks without a lock. The driver's data is safe from them,
//! but as in any panel driver, nothing keeps the module's text in place for a query that has been
//! dispatched and has not yet returned when the module is freed.
//!
//! C header: [`include/drm/drm_panel.h`](srctree/include/drm/drm_panel.h)

use super::{
    bindings,
    device,
    display::{
        Connector,
        Orientation,
        TimingRange, //
    }, //
};
use core::mem::offset_of;
use kernel::{
    device::{
        Bound,
        Device, //
    },
    error::from_err_ptr,
    new_mutex,
    prelude::*,
    sync::{
        aref::ARef,
        Arc,
        Mutex, //
    }, //
};

/// The callbacks of a panel on a parallel bus. All may sleep.
pub(crate) trait Operations: Send + Sync + 'static {
    /// Powers the panel. If this fails the core still calls `enable`, and skips `unprepare`.
    fn prepare(self: &Arc<Self>) -> Result;

    /// Shows the picture. Video runs from here until `disable` returns.
    fn enable(self: &Arc<Self>) -> Result;

    /// Hides the picture. It cannot fail, or the core would skip the next `enable`.
    fn disable(self: &Arc<Self>);

    /// Removes the power. It cannot fail, or the core would skip the next `prepare`.
    fn unprepare(self: &Arc<Self>);

    /// Offers the modes. May run beside any other callback.
    fn get_modes(&self, connector: &mut Connector<'_>) -> Result;

    /// The range of timing number `index`, or `None` past the last.
    fn get_timing(&self, index: usize) -> Option<TimingRange>;

    /// How the panel is mounted.
    fn get_orientation(&self) -> Orientation;
}

/// What the panel's reference count keeps allocated. It is freed without being dropped.
#[repr(C)]
struct Container<T> {
    panel: bindings::drm_panel,
    funcs: bindings::drm_panel_funcs,
    data: Mutex<Option<Arc<T>>>,
}

/// A panel that display controllers can find.
///
/// # Invariants
///
/// `container` is initialised, we own a reference to its panel, and the panel has been added.
pub(crate) struct Registration<T: Operations> {
    container: *mut Container<T>,
    /// The registry reads `panel->dev`.
    _dev: ARef<Device>,
}

// SAFETY: Any thread may remove a panel, and the data is `Send` and `Sync`.
unsafe impl<T: Operations> Send for Registration<T> {}
// SAFETY: A shared reference gives access to nothing.
unsafe impl<T: Operations> Sync for Registration<T> {}

impl<T: Operations> Registration<T> {
    const FUNCS: bindings::drm_panel_funcs = bindings::drm_panel_funcs {
        prepare: Some(Self::prepare),
        enable: Some(Self::enable),
        disable: Some(Self::disable),
        unprepare: Some(Self::unprepare),
        get_modes: Some(Self::get_modes),
        get_orientation: Some(Self::get_orientation),
        get_timings: Some(Self::get_timings),
        debugfs_init: None,
    };

    /// Makes and publishes the panel of `dev`. Its callbacks may run before this returns.
    pub(crate) fn new(dev: &Device<Bound>, data: Arc<T>) -> Result<Self> {
        // SAFETY: `dev` is bound as devres requires, and the size and offset are the container's.
        let container: *mut Container<T> = from_err_ptr(unsafe {
            bindings::__devm_drm_panel_alloc(
                device::as_raw(dev),
                size_of::<Container<T>>(),
                offset_of!(Container<T>, panel),
                &Self::FUNCS,
                bindings::DRM_MODE_CONNECTOR_DPI as c_int,
            )
        })?
        .cast();

        // SAFETY: The allocation is ours alone until it is added, and never moves. Devres owns the
        // first reference, so we take another.
        unsafe {
            let panel = &raw mut (*container).panel;

            pin_init::raw_init(&raw mut (*container).data, new_mutex!(Some(data)));

            (*container).funcs = Self::FUNCS;
            (*panel).funcs = &raw const (*container).funcs;
            bindings::drm_panel_get(panel);
            bindings::drm_panel_add(panel);
        }

        Ok(Self {
            container,
            _dev: dev.into(),
        })
    }

    /// # Safety
    ///
    /// `panel` must have been made by [`Self::new`], and the caller must hold a reference to it.
    unsafe fn data(panel: *mut bindings::drm_panel) -> Option<Arc<T>> {
        // SAFETY: `panel` is the first field of an initialised container.
        unsafe { &(*panel.cast::<Container<T>>()).data }
            .lock()
            .clone()
    }

    /// # Safety
    ///
    /// As for [`Self::data`].
    unsafe fn call(panel: *mut bindings::drm_panel, operation: fn(&Arc<T>) -> Result) -> c_int {
        // SAFETY: Promised by the caller.
        match unsafe { Self::data(panel) }.as_ref().map(operation) {
            Some(Err(e)) => e.to_errno(),
            _ => 0,
        }
    }

    /// # Safety
    ///
    /// As for [`Self::data`].
    unsafe extern "C" fn prepare(panel: *mut bindings::drm_panel) -> c_int {
        // SAFETY: The core passes the panel that these callbacks belong to.
        unsafe { Self::call(panel, T::prepare) }
    }

    /// # Safety
    ///
    /// As for [`Self::data`].
    unsafe extern "C" fn enable(panel: *mut bindings::drm_panel) -> c_int {
        // SAFETY: The core passes the panel that these callbacks belong to.
        unsafe { Self::call(panel, T::enable) }
    }

    /// # Safety
    ///
    /// As for [`Self::data`].
    unsafe extern "C" fn disable(panel: *mut bindings::drm_panel) -> c_int {
        // SAFETY: The core passes the panel that these callbacks belong to.
        unsafe { Self::data(panel) }.inspect(T::disable);
        0
    }

    /// # Safety
    ///
    /// As for [`Self::data`].
    unsafe extern "C" fn unprepare(panel: *mut bindings::drm_panel) -> c_int {
        // SAFETY: The core passes the panel that these callbacks belong to.
        unsafe { Self::data(panel) }.inspect(T::unprepare);
        0
    }

    /// # Safety
    ///
    /// As for [`Self::data`], and `connector` must be one that is being probed.
    unsafe extern "C" fn get_modes(
        panel: *mut bindings::drm_panel,
        connector: *mut bindings::drm_connector,
    ) -> c_int {
        // SAFETY: The core passes our panel, and the connector that it is probing.
        let (data, mut connector) = unsafe { (Self::data(panel), Connector::from_raw(connector)) };

        // The core has no use for an error, and must hear of the modes added before one.
        let _ = data.map(|data| data.get_modes(&mut connector));
        connector.modes_added
    }

    /// # Safety
    ///
    /// As for [`Self::data`].
    unsafe extern "C" fn get_orientation(panel: *mut bindings::drm_panel) -> Orientation {
        // SAFETY: The core passes the panel that these callbacks belong to.
        unsafe { Self::data(panel) }
            .map_or(Orientation::DRM_MODE_PANEL_ORIENTATION_UNKNOWN, |data| {
                data.get_orientation()
            })
    }

    /// # Safety
    ///
    /// As for [`Self::data`], and `timings` must be null or have `room` elements.
    unsafe extern "C" fn get_timings(
        panel: *mut bindings::drm_panel,
        room: c_uint,
        timings: *mut bindings::display_timing,
    ) -> c_int {
        // SAFETY: The caller passes the panel that these callbacks belong to.
        let Some(data) = (unsafe { Self::data(panel) }) else {
            return 0;
        };
        let mut count = 0;

        while let Some(range) = data.get_timing(count) {
            if !timings.is_null() && count < room as usize {
                // SAFETY: The caller has room for `room` timings.
                unsafe { timings.add(count).write(range.to_raw()) };
            }
            count += 1;
        }
        count as c_int
    }
}

impl<T: Operations> Drop for Registration<T> {
    fn drop(&mut self) {
        // SAFETY: Our reference keeps the container allocated until the last line. The core holds
        // `follower_lock` while it tests and calls a power callback, so none is running or about
        // to once the table is empty.
        unsafe {
            let panel = &raw mut (*self.container).panel;
            let lock = &raw mut (*panel).follower_lock;

            bindings::drm_panel_remove(panel);
            bindings::mutex_lock(lock);
            (&raw mut (*self.container).funcs).write_volatile(Default::default());
            bindings::mutex_unlock(lock);

            let data = (*self.container).data.lock().take();
            drop(data);
            bindings::drm_panel_put(panel);
        }
    }
}
