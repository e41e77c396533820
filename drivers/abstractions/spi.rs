// SPDX-License-Identifier: GPL-2.0

//! SPI drivers and devices.
//!
//! C header: [`include/linux/spi/spi.h`](srctree/include/linux/spi/spi.h)

use super::{
    bindings,
    compat,
    managed::Managed,
    pm, //
};
use core::mem::offset_of;
use kernel::{
    device,
    device_id::{
        RawDeviceId,
        RawDeviceIdIndex, //
    },
    driver,
    error::{
        from_result,
        to_result, //
    },
    of,
    prelude::*,
    types::Opaque, //
};

/// An SPI device id. User space loads modules by it, even for devices from a device tree.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub(crate) struct DeviceId(bindings::spi_device_id);

impl DeviceId {
    /// The id of a compatible string: the part after the vendor's prefix.
    // Meant for constants, where a name that does not fit stops the build.
    #[allow(clippy::indexing_slicing)]
    pub(crate) const fn from_compatible(compatible: &'static CStr) -> Self {
        let mut rest = compatible.to_bytes_with_nul();
        while let [first, tail @ ..] = rest {
            rest = tail;
            if *first == b',' {
                break;
            }
        }

        // SAFETY: All zeroes are an empty name and no data.
        let mut id: bindings::spi_device_id = unsafe { core::mem::zeroed() };
        let mut i = 0;
        while i < rest.len() {
            id.name[i] = rest[i];
            i += 1;
        }
        Self(id)
    }
}

// SAFETY: `DeviceId` is a transparent wrapper of `spi_device_id` with no invariant of its own.
unsafe impl RawDeviceId for DeviceId {
    type RawType = bindings::spi_device_id;
}

// SAFETY: This is the offset of the `driver_data` field.
unsafe impl RawDeviceIdIndex for DeviceId {
    const DRIVER_DATA_OFFSET: usize = offset_of!(bindings::spi_device_id, driver_data);

    compat::id_index!(driver_data);
}

/// A table of SPI ids, made by [`compat::id_table!`].
pub(crate) type IdTable<T> = &'static dyn kernel::device_id::IdTable<DeviceId, T>;

/// An SPI driver.
pub(crate) trait Driver {
    /// What the tables hold for each id.
    type IdInfo: 'static;

    /// The data of a bound device. It is dropped at unbind, before devres is released.
    type Data<'bound>: Send + 'bound;

    /// The device-tree ids.
    const OF_ID_TABLE: of::IdTable<Self::IdInfo>;

    /// The SPI ids, one for each compatible.
    const SPI_ID_TABLE: IdTable<Self::IdInfo>;

    /// Binds to a device.
    fn probe<'bound>(
        dev: &'bound device::Device<device::Core<'_>>,
        spi: Device<'bound>,
        id_info: Option<&'bound Self::IdInfo>,
    ) -> impl PinInit<Self::Data<'bound>, Error> + 'bound;
}

/// Registers a [`Driver`] through [`driver::Registration`].
pub(crate) struct Adapter<T: Driver>(T);

// SAFETY: `spi_driver` is a C struct with a `struct device_driver` at that offset, and probe stores
// `T::Data` as the driver data.
unsafe impl<T: Driver> driver::DriverLayout for Adapter<T> {
    type DriverType = bindings::spi_driver;
    type DriverData<'bound> = T::Data<'bound>;
    const DEVICE_DRIVER_OFFSET: usize = bindings::spi_layout_SPI_DRIVER_OFFSET as usize;
}

// SAFETY: `unregister` is valid after a successful `register`.
unsafe impl<T: Driver> driver::RegistrationOps for Adapter<T> {
    unsafe fn register(
        sdrv: &Opaque<Self::DriverType>,
        name: &'static CStr,
        module: &'static ThisModule,
    ) -> Result {
        // SAFETY: `sdrv` is initialised, not yet shared, and pinned until `unregister`.
        to_result(unsafe {
            bindings::helper_spi_register(
                sdrv.get(),
                module.as_ptr(),
                name.as_char_ptr(),
                T::OF_ID_TABLE.as_ptr(),
                T::SPI_ID_TABLE.as_ptr(),
                Some(Self::probe_callback),
            )
        })
    }

    unsafe fn unregister(sdrv: &Opaque<Self::DriverType>) {
        // SAFETY: The caller promises that `sdrv` is registered.
        unsafe { bindings::spi_unregister_driver(sdrv.get()) }
    }
}

impl pm::BusDriver for bindings::spi_driver {
    type Device = bindings::spi_device;

    fn set_shutdown(&mut self, callback: pm::Callback<Self::Device>) {
        // SAFETY: `self` is valid for writes.
        unsafe { bindings::helper_spi_set_shutdown(self, Some(callback)) };
    }

    unsafe fn device(raw: *mut Self::Device) -> *mut bindings::device {
        // SAFETY: Promised by the caller.
        unsafe { bindings::helper_spi_device(raw) }
    }
}

impl<T: Driver> Adapter<T> {
    /// # Safety
    ///
    /// `raw` must be a device that the bus is binding to this driver.
    unsafe extern "C" fn probe_callback(raw: *mut bindings::spi_device) -> c_int {
        // SAFETY: `raw` is valid and locked during probe.
        let dev = unsafe {
            device::Device::<device::CoreInternal<'_>>::from_raw(bindings::helper_spi_device(raw))
        };
        // SAFETY: Each call returns null or an entry of our table, whose ids are transparent.
        let info = unsafe {
            let by_compatible =
                bindings::of_match_device(T::OF_ID_TABLE.as_ptr(), super::device::as_raw(dev));
            let by_name = bindings::spi_get_device_id(raw);

            match (
                by_compatible.cast::<of::DeviceId>().as_ref(),
                by_name.cast::<DeviceId>().as_ref(),
            ) {
                (Some(id), _) => Some(compat::id_info(T::OF_ID_TABLE, id)),
                (None, id) => id.map(|id| compat::id_info(T::SPI_ID_TABLE, id)),
            }
        };

        from_result(|| {
            dev.set_drvdata(T::probe(dev, Device { raw, dev }, info))?;
            Ok(0)
        })
    }
}

/// What a chip asks of the bus, which runs in mode 3 with the most significant bit first.
#[derive(Clone, Copy)]
pub(crate) struct Requirements {
    /// The fastest clock.
    pub(crate) max_hz: u32,
    /// From chip select to the first clock edge, and from the last edge to its release.
    pub(crate) select_ns: u16,
    /// Between two selections.
    pub(crate) gap_ns: u16,
}

/// A bound SPI device that has not been set up.
///
/// # Invariants
///
/// `dev` is the device inside `raw`.
pub(crate) struct Device<'a> {
    raw: *mut bindings::spi_device,
    dev: &'a device::Device<device::Bound>,
}

impl Device<'_> {
    /// Whether the host can send words of `bits` bits.
    pub(crate) fn supports_word(&self, bits: u8) -> bool {
        // SAFETY: The device is valid, and keeps its controller allocated.
        let sizes = unsafe { bindings::helper_spi_word_sizes(self.raw) };

        (1..=32).contains(&bits) && sizes >> (bits - 1) & 1 == 1
    }

    /// Whether the node has `spi-3wire`, so that the host can read the data line.
    pub(crate) fn is_3wire(&self) -> bool {
        // SAFETY: The device is valid.
        unsafe { bindings::helper_spi_is_3wire(self.raw) }
    }

    /// Sets the bus up for transfers. The device tree's slower clock or longer delay is kept.
    pub(crate) fn setup(self, chip: Requirements, bits_per_word: u8) -> Result<Link> {
        let (max_hz, select_ns, gap_ns) = (chip.max_hz, chip.select_ns, chip.gap_ns);

        // SAFETY: The device is valid. The settings belong to its driver, which only gets one
        // `Self`, and no transfer can be under way before there is a `Link`.
        to_result(unsafe {
            bindings::helper_spi_setup(self.raw, bits_per_word, max_hz, select_ns, gap_ns)
        })?;
        Managed::new(self.dev, Raw(self.raw)).map(Link)
    }
}

struct Raw(*mut bindings::spi_device);

// SAFETY: The SPI core takes transfers from any thread.
unsafe impl Send for Raw {}

/// Transfers to a device. The core does not notice that a controller has gone, but it unbinds the
/// controller's devices first.
pub(crate) struct Link(Managed<Raw>);

impl Link {
    /// Sends up to 32 bytes and then reads `answer`, all in one selection.
    ///
    /// A word of more than 8 `bits` takes two bytes, in native order. With no words, it only gives
    /// the clock its idle level, on a host that would otherwise wait for the first frame.
    pub(crate) fn transfer(&self, bits: u8, words: &[u8], answer: &mut [u8]) -> Result {
        self.0.with(|spi| {
            // SAFETY: The device is bound, so its controller is registered, and `with` allows one
            // transfer at a time. Both buffers hold their lengths, and are only copied.
            to_result(unsafe {
                bindings::helper_spi_transfer(
                    spi.0,
                    bits,
                    words.as_ptr(),
                    words.len(),
                    answer.as_mut_ptr(),
                    answer.len(),
                )
            })
        })
    }
}
