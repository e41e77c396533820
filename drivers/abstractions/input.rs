// SPDX-License-Identifier: GPL-2.0

//! Touchscreen input devices.
//!
//! Callers never name an axis or an event code, so they cannot pass one that is out of range.
//!
//! C headers: [`include/linux/input.h`](srctree/include/linux/input.h),
//! [`include/linux/input/mt.h`](srctree/include/linux/input/mt.h)

use super::bindings;
use core::{
    marker::PhantomData,
    ptr::NonNull, //
};
use kernel::{
    alloc::AllocError,
    device::Device,
    error::to_result,
    prelude::*,
    str::CString,
    sync::Arc, //
};

/// A position along the sensor's own axes: X, then Y.
pub(crate) type Point = [u16; 2];

/// What a touchscreen can sense.
#[derive(Clone, Copy)]
pub(crate) enum Contacts {
    /// One contact, with a pressure up to this value. It sits behind no bus of its own.
    Single { max_pressure: u16 },
    /// Two contacts of which only the bounding box is certain, from a chip on I2C.
    TwoCorners,
}

/// A touchscreen, before the standard properties swap and invert it.
pub(crate) struct Description {
    pub(crate) name: &'static CStr,
    pub(crate) contacts: Contacts,
    pub(crate) size: Point,
    /// In units per millimetre, or zero if unknown.
    pub(crate) resolution: [u16; 2],
}

/// Told when the first user arrives and when the last one leaves. Both may sleep.
pub(crate) trait Handler: Send + Sync + 'static {
    fn open(&self);
    fn close(&self);
}

/// # Invariants
///
/// We own one reference to the input device.
struct Reference(NonNull<bindings::input_dev>);

// SAFETY: Any thread may drop a reference, and events are serialised by the device's own lock.
unsafe impl Send for Reference {}

impl Drop for Reference {
    fn drop(&mut self) {
        // SAFETY: We own a reference, by the type invariant.
        unsafe { bindings::input_put_device(self.0.as_ptr()) };
    }
}

/// Sends events. They go nowhere while the device is not registered.
pub(crate) struct Reporter {
    input: Reference,
    properties: bindings::touchscreen_properties,
}

/// An input device that is described and not yet registered. It borrows its parent.
pub(crate) struct Unregistered<'a> {
    input: Reference,
    phys: CString,
    _parent: PhantomData<&'a Device>,
}

/// Makes a direct input device, and applies the standard `touchscreen-*` properties of `parent`.
pub(crate) fn touchscreen<'a>(
    parent: &'a Device,
    description: &Description,
) -> Result<(Unregistered<'a>, Reporter)> {
    use bindings::*;

    // A single contact gets a slot too, since Qt's evdev input reads only the multi-touch axes.
    let (bus, slots, flags) = match description.contacts {
        Contacts::Single { .. } => (BUS_HOST, 1, INPUT_MT_DIRECT),
        Contacts::TwoCorners => (BUS_I2C, 2, INPUT_MT_DIRECT | INPUT_MT_SEMI_MT),
    };
    let phys = CString::try_from_fmt(fmt!("{}/input0", parent.name()))?;
    let mut properties = touchscreen_properties::default();

    // SAFETY: Takes no arguments.
    let input = Reference(NonNull::new(unsafe { input_allocate_device() }).ok_or(AllocError)?);
    let raw = input.0.as_ptr();

    // SAFETY: `raw` is valid and not yet shared. The name is static, and `Unregistered` keeps the
    // parent alive until registration takes a reference to it. Every axis is a valid one.
    unsafe {
        let name = description.name.as_char_ptr();

        to_result(helper_input_describe(
            raw,
            super::device::as_raw(parent),
            name,
            bus as u16,
        ))?;
        for ((axis, size), resolution) in [ABS_MT_POSITION_X, ABS_MT_POSITION_Y]
            .iter()
            .zip(description.size)
            .zip(description.resolution)
        {
            input_set_abs_params(raw, *axis, 0, c_int::from(size) - 1, 0, 0);
            input_abs_set_res(raw, *axis, resolution.into());
        }
        if let Contacts::Single { max_pressure } = description.contacts {
            input_set_abs_params(raw, ABS_MT_PRESSURE, 0, max_pressure.into(), 0, 0);
        }
        touchscreen_parse_properties(raw, true, &mut properties);
        to_result(input_mt_init_slots(raw, slots, flags))?;

        // For the reporter.
        input_get_device(raw);
    }

    let reporter = Reporter {
        input: Reference(input.0),
        properties,
    };
    Ok((
        Unregistered {
            input,
            phys,
            _parent: PhantomData,
        },
        reporter,
    ))
}

impl Reporter {
    fn event(&mut self, kind: u32, code: u32, value: c_int) {
        // SAFETY: The device is valid, and the core drops an event that it has not declared.
        unsafe { bindings::input_event(self.input.0.as_ptr(), kind, code, value) };
    }

    /// Sends one frame, with pointer emulation. Only [`Contacts::Single`] has a `pressure`.
    pub(crate) fn report(&mut self, slots: &[Option<Point>], pressure: u16) {
        let raw = self.input.0.as_ptr();

        for (slot, contact) in (0..).zip(slots) {
            self.event(bindings::EV_ABS, bindings::ABS_MT_SLOT, slot);
            // SAFETY: The device is valid and has slots. The core ignores a slot that it lacks.
            unsafe {
                bindings::input_mt_report_slot_state(
                    raw,
                    bindings::MT_TOOL_FINGER,
                    contact.is_some(),
                )
            };
            if let Some([x, y]) = contact.map(|point| point.map(u32::from)) {
                // SAFETY: The device and the properties are valid.
                unsafe { bindings::touchscreen_report_pos(raw, &self.properties, x, y, true) };
            }
            self.event(bindings::EV_ABS, bindings::ABS_MT_PRESSURE, pressure.into());
        }
        // SAFETY: The device is valid.
        unsafe { bindings::input_mt_sync_frame(raw) };
        self.event(bindings::EV_SYN, bindings::SYN_REPORT, 0);
    }
}

/// A registered input device.
///
/// # Invariants
///
/// `input` is registered, and points to `_handler` and `_phys`.
pub(crate) struct Registration<T: Handler> {
    input: Reference,
    _handler: KBox<Arc<T>>,
    _phys: CString,
}

// SAFETY: A shared reference gives access to nothing.
unsafe impl<T: Handler> Sync for Registration<T> {}

impl<T: Handler> Registration<T> {
    /// Registers the device. It may be opened before this returns.
    pub(crate) fn new(device: Unregistered<'_>, handler: Arc<T>) -> Result<Self> {
        let mut handler = KBox::new(handler, GFP_KERNEL)?;
        let raw = device.input.0.as_ptr();

        // SAFETY: `raw` is valid, and not registered since `device` is consumed. The reporter uses
        // none of these fields. The box and the string outlive the registration.
        to_result(unsafe {
            let (data, phys) = ((&raw mut *handler).cast(), device.phys.as_char_ptr());

            bindings::helper_input_register(raw, data, phys, Some(Self::open), Some(Self::close))
        })?;

        Ok(Self {
            input: device.input,
            _phys: device.phys,
            _handler: handler,
        })
    }

    /// # Safety
    ///
    /// `raw` must be the device of a live `Self`.
    unsafe extern "C" fn open(raw: *mut bindings::input_dev) -> c_int {
        // SAFETY: The core only opens a registered device, whose driver data is the handler.
        T::open(unsafe { &*bindings::input_get_drvdata(raw).cast::<Arc<T>>() });
        0
    }

    /// # Safety
    ///
    /// `raw` must be the device of a live `Self`.
    unsafe extern "C" fn close(raw: *mut bindings::input_dev) {
        // SAFETY: The core closes a device for the last time while it is being unregistered.
        T::close(unsafe { &*bindings::input_get_drvdata(raw).cast::<Arc<T>>() });
    }
}

impl<T: Handler> Drop for Registration<T> {
    fn drop(&mut self) {
        // SAFETY: The device is registered. Unregistering drops a reference, and so will `input`.
        unsafe {
            bindings::input_unregister_device(bindings::input_get_device(self.input.0.as_ptr()))
        };
    }
}
