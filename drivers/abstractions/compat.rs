// SPDX-License-Identifier: GPL-2.0

//! Every difference between the supported kernels, Linux 7.2 and 7.3.

use kernel::{
    device_id::{
        IdTable,
        RawDeviceIdIndex, //
    },
    prelude::*, //
};

/// Whether display controllers and followers take a reference to the panel that they use.
pub(super) const PANEL_USERS_ARE_COUNTED: bool = cfg!(not(linux_7_2));

/// What an interrupt handler returns when it has dealt with its interrupt.
#[cfg(all(uses_input, linux_7_2))]
pub(super) const IRQ_HANDLED: kernel::bindings::irqreturn_t =
    kernel::bindings::irqreturn_IRQ_HANDLED;
#[cfg(all(uses_input, not(linux_7_2)))]
pub(super) const IRQ_HANDLED: kernel::bindings::irqreturn_t =
    kernel::bindings::irqreturn::IRQ_HANDLED;

/// Declares the table `$name` of `$bus`, with `$id` for ids and an `$info` for each.
macro_rules! id_table {
    ($bus:literal, $id:ty, $name:ident, $info:ty, [$($row:tt)*]) => {
        #[cfg(not(linux_7_2))]
        kernel::module_device_table!($bus, $id, $name, $info, [$($row)*]);

        #[cfg(linux_7_2)]
        const $name: kernel::device_id::IdArray<$id, $info, { [$($row)*].len() }> =
            kernel::device_id::IdArray::new([$($row)*]);
        #[cfg(linux_7_2)]
        const _: () = {
            kernel::module_device_table!($bus, EXPORTED, $name);
        };
    };
}
pub(crate) use id_table;

/// The method that Linux 7.2 wants in a `RawDeviceIdIndex`, whose data is an index there.
#[cfg(uses_display)]
macro_rules! id_index {
    ($field:ident) => {
        #[cfg(linux_7_2)]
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
    #[cfg(linux_7_2)]
    return table.info(id.index());

    #[cfg(not(linux_7_2))]
    // SAFETY: The data of an entry of `table` is a `&'static T`.
    return unsafe { id.info_unchecked() };
}

/// Initialises `slot` in place.
///
/// # Safety
///
/// `slot` must be valid for writes, and what it then holds must never move.
pub(super) unsafe fn init_in_place<T>(slot: *mut T, init: impl PinInit<T>) {
    #[cfg(linux_7_2)]
    // SAFETY: Promised by the caller.
    let Ok(()) = unsafe { init.__pinned_init(slot) };

    #[cfg(not(linux_7_2))]
    // SAFETY: Promised by the caller.
    unsafe {
        pin_init::raw_init(slot, init)
    };
}
