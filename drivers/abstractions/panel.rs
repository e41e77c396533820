// SPDX-License-Identifier: GPL-2.0

//! DRM panels.
//!
//! A display controller holds a counted reference to a panel, and may call it after the driver
//! has been unbound or unloaded. So the table of callbacks lives in the panel's own allocation and
//! is emptied at unbind. The core treats a missing callback as one that succeeds.
//!
//! The core calls the three query callbacks without a lock. The driver's data is safe from them,
//! but as in any panel driver, nothing keeps the module's text in place for a query that has been
//! dispatched and has not yet returned when the module is freed. Before Linux 6.18, the same is
//! true of `enable` and `disable`, and on a kernel that is newer than those tested, of all four
//! power callbacks.
//!
//! C header: [`include/drm/drm_panel.h`](srctree/include/drm/drm_panel.h)

mod followers;

pub(crate) use followers::Followers;

use super::{
    bindings,
    compat,
    device,
    display::{
        Connector,
        Orientation,
        TimingRange, //
    },
    of::Node, //
};
use followers::Caller;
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
    fn prepare(&self, followers: &mut Followers<'_>) -> Result;

    /// Shows the picture. Video runs from here until `disable` returns.
    fn enable(&self, followers: &mut Followers<'_>) -> Result;

    /// Hides the picture. It cannot fail, or the core would skip the next `enable`.
    fn disable(&self, followers: &mut Followers<'_>);

    /// Removes the power. It cannot fail, or the core would skip the next `prepare`.
    fn unprepare(&self, followers: &mut Followers<'_>);

    /// Offers the modes. May run beside any other callback.
    fn get_modes(&self, connector: &mut Connector<'_>) -> Result;

    /// The range of timing number `index`, or `None` past the last.
    fn get_timing(&self, index: usize) -> Option<TimingRange>;

    /// How the panel is mounted.
    fn get_orientation(&self) -> Orientation;
}

/// What the panel's reference count keeps allocated. It is freed without being dropped.
#[repr(C)]
struct Container {
    head: bindings::panel_head,
    /// Whether the followers believe that the panel has power. The followers' lock guards it.
    told_powered: bool,
    operations: Mutex<Option<Arc<dyn Operations>>>,
}

/// A reference to a panel.
///
/// # Invariants
///
/// The container is initialised, and we own a reference to its panel. The device is the panel's,
/// which the core reads but holds no reference to.
pub(crate) struct Panel(*mut Container, ARef<Device>);

// SAFETY: Any thread may drop a reference.
unsafe impl Send for Panel {}
// SAFETY: Everything in the container is behind one of its two locks.
unsafe impl Sync for Panel {}

impl Panel {
    /// Makes the panel of `dev`, which nothing can find before it has a [`Registration`].
    pub(crate) fn new(dev: &Device<Bound>) -> Result<Self> {
        // SAFETY: `dev` is bound as devres requires, and the container starts with a head.
        let container: *mut Container = from_err_ptr(unsafe {
            bindings::helper_panel_alloc(device::as_raw(dev), size_of::<Container>())
        })?
        .cast();

        // SAFETY: The zeroed allocation is ours alone, and never moves. Devres owns the first
        // reference, so we take another.
        unsafe {
            compat::init_in_place(&raw mut (*container).operations, new_mutex!(None));
            bindings::helper_panel_get(container.cast());
        }
        Ok(Self(container, dev.into()))
    }

    /// Runs `change`, a change of power that the core knows nothing of, under the followers' lock.
    pub(crate) fn change_power<R>(&self, change: impl FnOnce(&mut Followers<'_>) -> R) -> R {
        // SAFETY: The container is valid, and its lock is held for as long as `Followers` lives.
        unsafe {
            bindings::helper_followers_lock(self.0.cast());
            let result = change(&mut Followers::new(self.0, Caller::Driver));
            bindings::helper_followers_unlock(self.0.cast());
            result
        }
    }
}

impl Drop for Panel {
    fn drop(&mut self) {
        // SAFETY: We own a reference, by the type invariant.
        unsafe { bindings::helper_panel_put(self.0.cast()) };
    }
}

/// Whether some driver has published a panel for `node`.
pub(crate) fn is_published(node: &Node) -> bool {
    // SAFETY: The node is valid.
    unsafe { bindings::helper_panel_is_published(node.as_raw()) }
}

/// A panel that display controllers can find.
///
/// # Invariants
///
/// The panel has been added.
pub(crate) struct Registration(Panel);

impl Registration {
    /// Publishes `panel`. Its callbacks may run before this returns.
    ///
    /// It fails if the panel is published already.
    pub(crate) fn new(panel: &Panel, operations: Arc<dyn Operations>) -> Result<Self> {
        const CALLBACKS: bindings::panel_callbacks = bindings::panel_callbacks {
            prepare: Some(prepare),
            enable: Some(enable),
            disable: Some(disable),
            unprepare: Some(unprepare),
            get_modes: Some(get_modes),
            get_orientation: Some(get_orientation),
            get_timings: Some(get_timings),
        };

        // SAFETY: The container is valid, and the check keeps it from being added twice.
        unsafe {
            match &mut *(*panel.0).operations.lock() {
                Some(_) => return Err(EBUSY),
                none => *none = Some(operations),
            }
            bindings::helper_panel_set_callbacks(panel.0.cast(), &CALLBACKS);
            bindings::helper_panel_get(panel.0.cast());
            bindings::helper_panel_add(panel.0.cast());
        }
        Ok(Self(Panel(panel.0, panel.1.clone())))
    }
}

impl Drop for Registration {
    fn drop(&mut self) {
        let container = self.0 .0;

        // SAFETY: The panel has been added. The table is emptied under the followers' lock, which
        // waits for a power callback. Taking `operations` waits for a query.
        unsafe {
            bindings::drm_panel_remove(container.cast());
            bindings::helper_panel_clear_callbacks(container.cast());

            let operations = (*container).operations.lock().take();
            drop(operations);
        }
    }
}

/// # Safety
///
/// `panel` must have been made by [`Panel::new`], and the caller must hold a reference to it.
unsafe fn query<R>(
    panel: *mut bindings::drm_panel,
    f: impl FnOnce(&Arc<dyn Operations>) -> R,
) -> Option<R> {
    // SAFETY: `panel` starts an initialised container.
    unsafe { &(*panel.cast::<Container>()).operations }
        .lock()
        .as_ref()
        .map(f)
}

/// Runs `step` with the followers' lock held, unless the driver has been unbound.
///
/// # Safety
///
/// As for [`query`], and the DRM core must be calling the callback that `caller` names.
unsafe fn power(
    panel: *mut bindings::drm_panel,
    caller: Caller,
    step: impl FnOnce(&dyn Operations, &mut Followers<'_>) -> Result,
) -> c_int {
    // SAFETY: The core passes the panel that these callbacks belong to. Either the core holds the
    // lock, or it is held here until `followers` has gone.
    unsafe {
        let must_lock = !bindings::helper_core_locks_followers(caller == Caller::EnableOrDisable);

        if must_lock {
            bindings::helper_followers_lock(panel.cast());
        }
        let mut followers = Followers::new(panel.cast(), caller);
        let result =
            query(panel, Arc::clone).map_or(Ok(()), |driver| step(&*driver, &mut followers));

        followers.hand_back(result.is_ok());
        if must_lock {
            bindings::helper_followers_unlock(panel.cast());
        }
        result.map_or_else(Error::to_errno, |()| 0)
    }
}

/// # Safety
///
/// As for [`power`].
unsafe extern "C" fn prepare(panel: *mut bindings::drm_panel) -> c_int {
    // SAFETY: The core calls this as the panel's `prepare`.
    unsafe { power(panel, Caller::Prepare, |driver, f| driver.prepare(f)) }
}

/// # Safety
///
/// As for [`power`].
unsafe extern "C" fn enable(panel: *mut bindings::drm_panel) -> c_int {
    // SAFETY: The core calls this as the panel's `enable`.
    unsafe { power(panel, Caller::EnableOrDisable, |driver, f| driver.enable(f)) }
}

/// # Safety
///
/// As for [`power`].
unsafe extern "C" fn disable(panel: *mut bindings::drm_panel) -> c_int {
    // SAFETY: The core calls this as the panel's `disable`.
    unsafe {
        power(panel, Caller::EnableOrDisable, |driver, f| {
            driver.disable(f);
            Ok(())
        })
    }
}

/// # Safety
///
/// As for [`power`].
unsafe extern "C" fn unprepare(panel: *mut bindings::drm_panel) -> c_int {
    // SAFETY: The core calls this as the panel's `unprepare`.
    unsafe {
        power(panel, Caller::Unprepare, |driver, f| {
            driver.unprepare(f);
            Ok(())
        })
    }
}

/// # Safety
///
/// As for [`query`], and `connector` must be one that is being probed.
unsafe extern "C" fn get_modes(
    panel: *mut bindings::drm_panel,
    connector: *mut bindings::drm_connector,
) -> c_int {
    // SAFETY: The core passes the connector that it is probing.
    let mut connector = unsafe { Connector::from_raw(connector) };

    // The core has no use for an error, and must hear of the modes added before one.
    // SAFETY: The core passes the panel that these callbacks belong to.
    let _ = unsafe { query(panel, |panel| panel.get_modes(&mut connector)) };
    connector.modes_added
}

/// # Safety
///
/// As for [`query`].
unsafe extern "C" fn get_orientation(panel: *mut bindings::drm_panel) -> Orientation {
    // SAFETY: The core passes the panel that these callbacks belong to.
    unsafe { query(panel, |panel| panel.get_orientation()) }
        .unwrap_or(Orientation::DRM_MODE_PANEL_ORIENTATION_UNKNOWN)
}

/// # Safety
///
/// As for [`query`], and `timings` must be null or have `room` elements.
unsafe extern "C" fn get_timings(
    panel: *mut bindings::drm_panel,
    room: c_uint,
    timings: *mut bindings::display_timing,
) -> c_int {
    let mut count = 0;

    // SAFETY: The caller passes the panel that these callbacks belong to.
    while let Some(Some(range)) = unsafe { query(panel, |panel| panel.get_timing(count)) } {
        if !timings.is_null() && count < room as usize {
            // SAFETY: The caller has room for `room` timings.
            unsafe { timings.add(count).write(range.to_raw()) };
        }
        count += 1;
    }
    count as c_int
}
