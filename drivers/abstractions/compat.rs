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
        #[cfg(not(any(crate_7_2, before_6_18)))]
        kernel::module_device_table!($bus, $id, $name, $info, [$(($key, $value)),*]);

        #[cfg(crate_7_2)]
        const $name: kernel::device_id::IdArray<$id, $info, { [$($key),*].len() }> =
            kernel::device_id::IdArray::new([$(($key, $value)),*]);
        #[cfg(crate_7_2)]
        const _: () = {
            kernel::module_device_table!($bus, EXPORTED, $name);
        };

        // modpost finds a table by its symbol, whose form has changed twice.
        #[cfg(before_6_18)]
        #[allow(unsafe_code)]
        #[cfg_attr(before_6_13, export_name = concat!("__mod_", $bus, "__ids_device_table"))]
        #[cfg_attr(not(before_6_13), export_name = concat!("__mod_device_table__", $bus, "__ids"))]
        static $name: kernel::device_id::IdArray<$id, $info, { [$($key),*].len() }> =
            kernel::device_id::IdArray::new([$(($key, &$value)),*]);
    };
}
pub(crate) use id_table;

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
