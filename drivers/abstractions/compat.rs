// SPDX-License-Identifier: GPL-2.0

//! Every difference between the supported kernels that Rust sees. `compat.h` has those of C.
//!
//! A carried crate is that of Linux 7.3, whichever kernel it is built for.

use kernel::{
    device_id::{
        IdTable,
        RawDeviceIdIndex, //
    },
    prelude::*, //
};

/// What an interrupt handler returns when it has dealt with its interrupt.
#[cfg(all(uses_input, crate_7_2))]
pub(super) const IRQ_HANDLED: kernel::bindings::irqreturn_t =
    kernel::bindings::irqreturn_IRQ_HANDLED;
#[cfg(all(uses_input, not(crate_7_2)))]
pub(super) const IRQ_HANDLED: kernel::bindings::irqreturn_t =
    kernel::bindings::irqreturn::IRQ_HANDLED;

/// Declares the table `$name` of `$bus`, with `$id` for ids and an `$info` for each.
macro_rules! id_table {
    ($bus:literal, $id:ty, $name:ident, $info:ty, [$(($key:expr, $value:expr)),*]) => {
        #[cfg(not(any(crate_7_2, carried)))]
        kernel::module_device_table!($bus, $id, $name, $info, [$(($key, $value)),*]);

        #[cfg(crate_7_2)]
        const $name: kernel::device_id::IdArray<$id, $info, { [$($key),*].len() }> =
            kernel::device_id::IdArray::new([$(($key, $value)),*]);
        #[cfg(crate_7_2)]
        const _: () = {
            kernel::module_device_table!($bus, EXPORTED, $name);
        };

        #[cfg(carried)]
        static $name: kernel::device_id::IdArray<$id, $info, { [$($key),*].len() }> =
            kernel::device_id::IdArray::new([$(($key, &$value)),*]);
        $(
            #[cfg(carried)]
            const _: () = {
                #[allow(unsafe_code)]
                #[link_section = ".modinfo"]
                #[used(compiler)]
                static ALIASES: [u8; 128] = $crate::abstractions::compat::aliases($bus, &$key);
            };
        )*
    };
}
pub(crate) use id_table;

/// The lines of `.modinfo` that make a device with `id` load the module. Only the compiler runs it.
///
/// modpost would make them from the table. But each old kernel wants another name for that, and
/// Debian's modpost misreads the tables of a 32-bit kernel on a 64-bit PC.
#[cfg(carried)]
pub(crate) const fn aliases<I: kernel::device_id::RawDeviceId>(bus: &str, id: &I) -> [u8; 128] {
    let (start, pattern): (usize, &[u8]) = match bus.as_bytes() {
        b"of" => (
            core::mem::offset_of!(kernel::bindings::of_device_id, compatible),
            b"alias=of:N*T*C%\0alias=of:N*T*C%C*",
        ),
        b"i2c" => (0, b"alias=i2c:%"),
        b"spi" => (0, b"alias=spi:%"),
        _ => panic!("no alias is known for this bus"),
    };
    let id = core::ptr::from_ref(id).cast::<u8>();
    let (mut text, mut from, mut to) = ([0; 128], 0, 0);

    while from < pattern.len() {
        if pattern[from] == b'%' {
            let mut at = start;
            // SAFETY: An id has a string at `start`, and the compiler rejects a read past the id.
            while let byte @ 1.. = unsafe { *id.add(at) } {
                text[to] = byte;
                (at, to) = (at + 1, to + 1);
            }
        } else {
            text[to] = pattern[from];
            to += 1;
        }
        from += 1;
    }
    assert!(to < text.len(), "the last line needs a zero after it");
    text
}

/// The method that Linux 7.2 wants in a `RawDeviceIdIndex`, whose data is an index there.
#[cfg(uses_display)]
macro_rules! id_index {
    ($field:ident) => {
        #[cfg(crate_7_2)]
        fn index(&self) -> usize {
            self.0.$field
        }
    };
}
#[cfg(uses_display)]
pub(super) use id_index;

/// What `table` holds for `id`.
///
/// # Safety
///
/// `id` must be an entry of `table`.
pub(super) unsafe fn id_info<I: RawDeviceIdIndex, T>(
    #[allow(unused_variables)] table: &'static dyn IdTable<I, T>,
    id: &I,
) -> &'static T {
    #[cfg(crate_7_2)]
    return table.info(id.index());

    #[cfg(not(crate_7_2))]
    // SAFETY: The data of an entry of `table` is a `&'static T`.
    return unsafe { id.info_unchecked() };
}

/// Initialises `slot` in place.
///
/// # Safety
///
/// `slot` must be valid for writes, and what it then holds must never move.
pub(super) unsafe fn init_in_place<T>(slot: *mut T, init: impl PinInit<T>) {
    #[cfg(crate_7_2)]
    // SAFETY: Promised by the caller.
    let Ok(()) = unsafe { init.__pinned_init(slot) };

    #[cfg(not(crate_7_2))]
    // SAFETY: Promised by the caller.
    unsafe {
        pin_init::raw_init(slot, init)
    };
}
