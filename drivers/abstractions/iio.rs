// SPDX-License-Identifier: GPL-2.0

//! Consumers of IIO channels.
//!
//! C header: [`include/linux/iio/consumer.h`](srctree/include/linux/iio/consumer.h)

use super::{
    bindings,
    device, //
};
use kernel::{
    device::Device,
    error::{
        from_err_ptr,
        to_result, //
    },
    prelude::*, //
};

/// One input of an ADC.
///
/// # Invariants
///
/// The pointer came from `iio_channel_get()` and has not been released.
pub(crate) struct Channel(*mut bindings::iio_channel);

// SAFETY: The IIO core does its own locking, and any thread may release a channel.
unsafe impl Send for Channel {}

impl Channel {
    /// Gets the channel with this entry in `io-channel-names`, during probe.
    pub(crate) fn get(dev: &Device, name: &CStr) -> Result<Self> {
        // SAFETY: `dev` and `name` are valid for the call.
        from_err_ptr(unsafe { bindings::iio_channel_get(device::as_raw(dev), name.as_char_ptr()) })
            .map(Self)
            .map_err(|e| device::err_probe(dev, e, fmt!("cannot get {name} of io-channels")))
    }

    /// Makes one conversion. May sleep, and fails if the ADC's driver has gone.
    pub(crate) fn read_raw(&mut self) -> Result<i32> {
        let mut value = 0;

        // SAFETY: The channel is valid by the type invariant, and `value` is valid for writes.
        to_result(unsafe { bindings::iio_read_channel_raw(self.0, &mut value) })?;
        Ok(value)
    }
}

impl Drop for Channel {
    fn drop(&mut self) {
        // SAFETY: The channel is valid by the type invariant, and is not used again.
        unsafe { bindings::iio_channel_release(self.0) };
    }
}
