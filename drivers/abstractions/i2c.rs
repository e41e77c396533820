// SPDX-License-Identifier: GPL-2.0

//! Transfers to an I2C client with 8-bit register addresses.
//!
//! C header: [`include/linux/i2c.h`](srctree/include/linux/i2c.h)

use super::{
    bindings,
    device,
    managed::Managed,
    pm, //
};
use core::ptr;
use kernel::{
    device::Bound,
    error::to_result,
    i2c::I2cClient,
    prelude::*,
    sync::aref::ARef, //
};

/// The most that one read can return.
const MAX_READ: usize = 32;

/// A client's registers. No transfer allocates.
pub(crate) struct Registers {
    client: Managed<ARef<I2cClient>>,
    /// Each from `kmalloc()` and used in one direction, so an adapter need not copy them for DMA.
    tx: KBox<[u8; 2]>,
    rx: KBox<[u8; MAX_READ]>,
}

fn as_raw(client: &I2cClient) -> *mut bindings::i2c_client {
    // CAST: `I2cClient` is a transparent wrapper of `Opaque<bindings::i2c_client>`.
    ptr::from_ref(client).cast_mut().cast()
}

impl pm::BusDriver for bindings::i2c_driver {
    type Device = bindings::i2c_client;

    /// The I2C adapter sets a callback of its own, which calls [`kernel::i2c::Driver::shutdown`].
    fn set_shutdown(&mut self, _callback: pm::Callback<Self::Device>) {}

    unsafe fn device(raw: *mut Self::Device) -> *mut bindings::device {
        // SAFETY: Promised by the caller.
        unsafe { &raw mut (*raw).dev }
    }
}

impl Registers {
    /// Checks, during probe, that the adapter can make plain transfers.
    pub(crate) fn new(client: &I2cClient<Bound>) -> Result<Self> {
        // SAFETY: A bound client has a registered adapter.
        let capable = unsafe {
            bindings::i2c_check_functionality((*as_raw(client)).adapter, bindings::I2C_FUNC_I2C)
        };
        if capable == 0 {
            return Err(device::err_probe(
                client.as_ref(),
                ENODEV,
                fmt!("the I2C adapter can only do SMBus"),
            ));
        }

        Ok(Self {
            client: Managed::new(client.as_ref(), client.into())?,
            tx: KBox::new([0; 2], GFP_KERNEL)?,
            rx: KBox::new([0; MAX_READ], GFP_KERNEL)?,
        })
    }

    /// Reads `N` registers from `first` on, in one transaction.
    pub(crate) fn read<const N: usize>(&mut self, first: u8) -> Result<[u8; N]> {
        const { assert!(N > 0 && N <= MAX_READ) };

        *self.tx = [first, 0];
        self.transfer(1, N as u16)?;
        self.rx.first_chunk().copied().ok_or(EINVAL)
    }

    /// Writes one register.
    pub(crate) fn write(&mut self, register: u8, value: u8) -> Result {
        *self.tx = [register, value];
        self.transfer(2, 0)
    }

    /// Both lengths must be within their buffers.
    fn transfer(&mut self, tx_len: u16, rx_len: u16) -> Result {
        self.client.with(|client| {
            let client = as_raw(client);
            // SAFETY: The client is valid, and these fields do not change.
            let (adapter, addr, flags) =
                unsafe { ((*client).adapter, (*client).addr, (*client).flags) };
            let message = |direction: u32, len, buf| bindings::i2c_msg {
                addr,
                flags: flags & bindings::I2C_M_TEN as u16
                    | (bindings::I2C_M_DMA_SAFE | direction) as u16,
                len,
                buf,
            };
            let mut messages = [
                message(0, tx_len, self.tx.as_mut_ptr()),
                message(bindings::I2C_M_RD, rx_len, self.rx.as_mut_ptr()),
            ];
            let count = if rx_len > 0 { 2 } else { 1 };

            // SAFETY: The client is bound, so its adapter is registered. Each buffer is ours alone
            // and holds its message's length.
            let sent = unsafe { bindings::i2c_transfer(adapter, messages.as_mut_ptr(), count) };
            to_result(sent)?;
            (sent == count).then_some(()).ok_or(EIO)
        })
    }
}
