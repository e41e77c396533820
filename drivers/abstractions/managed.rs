// SPDX-License-Identifier: GPL-2.0

//! Resources that end with their device's binding.
//!
//! [`Devres`] lends its content for as long as the caller can show a bound device, or else under
//! RCU. Timers and the DRM core call us with no such device, for work that sleeps. So a mutex
//! guards the content here, and devres empties it.

use kernel::{
    device::{
        Bound,
        Device, //
    },
    devres::Devres,
    new_mutex,
    prelude::*,
    sync::{
        Arc,
        Mutex, //
    }, //
};

struct Revoker<T: Unpin>(Arc<Mutex<Option<T>>>);

impl<T: Unpin> Drop for Revoker<T> {
    fn drop(&mut self) {
        // Unlocked first, since the drop may wait for a handler that wants the lock.
        let content = self.0.lock().take();
        drop(content);
    }
}

/// A `T` that is dropped with this, or at unbind if that comes first.
pub(super) struct Managed<T> {
    content: Arc<Mutex<Option<T>>>,
    _revoker: Devres<KBox<dyn Send>>,
}

impl<T: Send + Unpin + 'static> Managed<T> {
    pub(super) fn new(dev: &Device<Bound>, content: T) -> Result<Self> {
        let content = Arc::pin_init(new_mutex!(Some(content)), GFP_KERNEL)?;
        let revoker: KBox<dyn Send> = KBox::new(Revoker(content.clone()), GFP_KERNEL)?;

        Ok(Self {
            content,
            _revoker: Devres::new::<core::convert::Infallible>(dev, revoker)?,
        })
    }

    /// Calls `f`, and holds the unbind up meanwhile. Fails with `ENODEV` after it.
    pub(super) fn with<R>(&self, f: impl FnOnce(&mut T) -> Result<R>) -> Result<R> {
        f(Option::as_mut(&mut self.content.lock()).ok_or(ENODEV)?)
    }
}
