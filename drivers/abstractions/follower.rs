// SPDX-License-Identifier: GPL-2.0

//! Following the power of the panel that a device names in its `panel` property.
//!
//! C header: [`include/drm/drm_panel.h`](srctree/include/drm/drm_panel.h)

use super::{
    bindings,
    device, //
};
use core::convert::Infallible;
use kernel::{
    device::{
        Bound,
        Device, //
    },
    error::to_result,
    prelude::*,
    sync::Arc,
    types::Opaque, //
};

/// Told of the panel's power. May sleep, with a lock of the panel held.
pub(crate) trait Handler: Send + Sync + 'static {
    /// The panel has just been powered, or is about to lose its power.
    fn panel_power(&self, on: bool);
}

/// Whether `dev` names a panel, in a kernel that has panels.
pub(crate) fn is_follower(dev: &Device) -> bool {
    // SAFETY: `dev` is valid.
    unsafe { bindings::drm_is_panel_follower(device::as_raw(dev)) }
}

#[repr(C)]
struct Inner<T> {
    head: Opaque<bindings::follower_head>,
    handler: Arc<T>,
}

/// A registered follower.
///
/// # Invariants
///
/// The follower in the box is on its panel's list.
struct Registration<T: Handler>(KBox<Inner<T>>);

// SAFETY: Any thread may remove a follower, and the handler is `Send` and `Sync`.
unsafe impl<T: Handler> Send for Registration<T> {}

/// Follows the panel until `dev` is unbound. If the panel is on, the handler hears so at once.
pub(crate) fn follow<T: Handler>(dev: &Device<Bound>, handler: Arc<T>) -> Result {
    let head = Opaque::zeroed();
    let inner = KBox::new(Inner { head, handler }, GFP_KERNEL)?;

    // SAFETY: `dev` is valid, the head is zeroed, and the box stays in place until the follower is
    // removed.
    to_result(unsafe {
        bindings::helper_follower_add(
            device::as_raw(dev),
            inner.head.get(),
            Some(Registration::<T>::callback::<true>),
            Some(Registration::<T>::callback::<false>),
        )
    })
    .map_err(|e| device::cannot_get(dev, e, c"panel"))?;
    kernel::devres::register::<_, Infallible>(dev, Registration(inner), GFP_KERNEL)
}

impl<T: Handler> Registration<T> {
    /// # Safety
    ///
    /// `follower` must be that of a live `Self`.
    unsafe extern "C" fn callback<const ON: bool>(
        follower: *mut bindings::drm_panel_follower,
    ) -> c_int {
        // SAFETY: A follower with these callbacks is the first field of a live `Inner<T>`.
        T::panel_power(unsafe { &(*follower.cast::<Inner<T>>()).handler }, ON);
        0
    }
}

impl<T: Handler> Drop for Registration<T> {
    fn drop(&mut self) {
        // SAFETY: The head starts with the follower, which is on a list of a live panel.
        unsafe { bindings::drm_panel_remove_follower(self.0.head.get().cast()) };
    }
}
