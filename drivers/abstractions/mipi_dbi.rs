// SPDX-License-Identifier: GPL-2.0

//! MIPI DBI type C, option 1: commands as 9-bit words.
//!
//! On a host with only 8-bit words, the C code pads each command with no-operation words.
//!
//! C header: [`include/drm/drm_mipi_dbi.h`](srctree/include/drm/drm_mipi_dbi.h)

use super::{
    bindings,
    device,
    spi, //
};
use core::ptr;
use kernel::{
    device::Bound,
    error::to_result,
    prelude::*,
    sync::aref::ARef,
    types::Opaque, //
};

/// Room for 32 parameters in one transfer. The C code splits longer commands.
type Buffer = Opaque<[u16; 32]>;

/// A write-only DBI interface.
///
/// # Invariants
///
/// `dbi` is initialised and never moves. It points at `_spi` and `_buffer`, and at nothing that
/// devres owns.
pub(crate) struct Dbi {
    dbi: KBox<Opaque<bindings::mipi_dbi>>,
    _buffer: KBox<Buffer>,
    _spi: ARef<spi::Device>,
}

// SAFETY: Nothing in `struct mipi_dbi` is tied to a thread.
unsafe impl Send for Dbi {}

impl Dbi {
    /// Makes the interface of a device that has been set up.
    pub(crate) fn new(spi: &spi::Device<Bound>) -> Result<Self> {
        let dbi = KBox::new(Opaque::<bindings::mipi_dbi>::zeroed(), GFP_KERNEL)?;
        let buffer = KBox::new(Buffer::zeroed(), GFP_KERNEL)?;
        let raw = dbi.get();

        // SAFETY: `spi` is bound as devres requires, and `raw` is zeroed and ours alone.
        to_result(unsafe { bindings::mipi_dbi_spi_init(spi.as_raw(), raw, ptr::null_mut()) })?;

        // SAFETY: `raw` is ours alone, and `tx_buf9` is a devres allocation of `spi`. It would be
        // freed at unbind, which `Self` may outlive. Ours is from `kmalloc()` too, so safe for DMA.
        unsafe {
            bindings::devm_kfree(device::as_raw(spi.as_ref()), (*raw).tx_buf9);
            (*raw).tx_buf9 = buffer.get().cast();
            (*raw).tx_buf9_len = size_of::<Buffer>();
            (*raw).read_commands = ptr::null();
        }

        Ok(Self {
            dbi,
            _buffer: buffer,
            _spi: spi.into(),
        })
    }

    /// Sends a command with its parameters.
    pub(crate) fn command(&mut self, command: u8, parameters: &[u8]) -> Result {
        // A memory write would be read as 16-bit pixels, past the end of an odd length.
        const WRITE_MEMORY_START: u8 = 0x2c;

        if command == WRITE_MEMORY_START {
            return Err(EINVAL);
        }
        // SAFETY: `dbi` is initialised, and the C code copies `parameters`.
        to_result(unsafe {
            bindings::mipi_dbi_command_stackbuf(
                self.dbi.get(),
                command,
                parameters.as_ptr(),
                parameters.len(),
            )
        })
    }
}
