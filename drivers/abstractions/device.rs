// SPDX-License-Identifier: GPL-2.0

//! Additions to [`kernel::device`].
//!
//! C header: [`include/linux/device.h`](srctree/include/linux/device.h)

use super::bindings;
use core::ptr;
use kernel::{
    device::Device,
    fmt,
    prelude::*,
    str::CString, //
};

/// Returns the `struct device` of `dev`, which is valid for as long as `dev` is.
pub(super) fn as_raw(dev: &Device) -> *mut bindings::device {
    // CAST: `Device` is a transparent wrapper of `Opaque<bindings::device>`.
    ptr::from_ref(dev).cast_mut().cast()
}

/// Logs why probe fails, or records why it is deferred, and returns `error`.
pub(crate) fn err_probe(dev: &Device, error: Error, reason: fmt::Arguments<'_>) -> Error {
    // SAFETY: `dev` is valid, and `%pA` takes a pointer to `fmt::Arguments`.
    unsafe {
        bindings::dev_err_probe(
            as_raw(dev),
            error.to_errno(),
            c"%pA\n".as_char_ptr(),
            ptr::from_ref(&reason).cast::<c_void>(),
        )
    };
    error
}

/// [`err_probe`] for a resource that `dev` could not get.
pub(crate) fn cannot_get(dev: &Device, error: Error, what: &CStr) -> Error {
    err_probe(dev, error, fmt!("cannot get {what}"))
}

/// The name under which a subsystem knows a property: "vdd" for `vdd-supply`.
pub(super) fn consumer_id(property: &CStr) -> Result<CString> {
    let (id, _) = property.to_str()?.rsplit_once('-').ok_or(EINVAL)?;

    CString::try_from_fmt(fmt!("{id}"))
}
