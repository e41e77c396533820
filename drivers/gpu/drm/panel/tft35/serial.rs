// SPDX-License-Identifier: GPL-2.0

//! The serial control port.

pub(crate) mod words;

use crate::{
    abstractions::{
        device::err_probe,
        spi, //
    },
    program::Write, //
};
use kernel::{
    device::Device,
    prelude::*,
    time::{
        delay::udelay,
        Delta, //
    }, //
};
use words::{
    pack,
    split,
    word_size, //
};

/// How a write looks on the wire.
#[derive(Clone, Copy)]
pub(crate) enum Frame {
    /// MIPI DBI type C, option 1: a 9-bit word for the command and one for each parameter.
    Dbi,
    /// One register in one selection, most significant bit first.
    Register {
        bits: u8,
        encode: fn(address: u8, value: u8) -> u16,
        /// Whether the format is our guess, which the user should hear of.
        assumed: bool,
    },
}

/// A panel's serial port.
#[derive(Clone, Copy)]
pub(crate) struct Protocol {
    pub(crate) frame: Frame,
    pub(crate) bus: spi::Requirements,
}

/// A serial port on a host that can send its frames.
pub(crate) struct SerialPort {
    spi: spi::Link,
    frame: Frame,
    /// The bits in each of the host's words.
    word: u8,
    gap: Delta,
}

impl SerialPort {
    /// Sets up the bus during probe.
    pub(crate) fn open(dev: &Device, spi: spi::Device<'_>, protocol: Protocol) -> Result<Self> {
        let fail = |e, reason: kernel::fmt::Arguments<'_>| err_probe(dev, e, reason);
        let (bits, word) = match protocol.frame {
            Frame::Dbi => (9, [9, 8].into_iter().find(|&word| spi.supports_word(word))),
            Frame::Register { bits, .. } => (bits, word_size(bits, |word| spi.supports_word(word))),
        };
        let word = word.ok_or_else(|| {
            fail(
                EINVAL,
                fmt!("the SPI host has no word size that can send a {bits}-bit frame"),
            )
        })?;

        Ok(Self {
            spi: spi
                .setup(protocol.bus, word)
                .map_err(|e| fail(e, fmt!("cannot set SPI mode 3")))?,
            frame: protocol.frame,
            word,
            gap: Delta::from_nanos(protocol.bus.gap_ns.into()),
        })
    }

    /// Gives the clock its idle level.
    pub(crate) fn park(&self) -> Result {
        self.spi.park_clock()
    }

    pub(crate) fn send(&mut self, write: &Write) -> Result {
        let result = match (self.frame, write.data()) {
            (Frame::Dbi, parameters) => self.send_dbi(write.address, parameters),
            (Frame::Register { bits, encode, .. }, &[value]) => self.spi.write(split(
                encode(write.address, value),
                bits,
                self.word,
                &mut [0; 16],
            )),
            (Frame::Register { .. }, _) => Err(EINVAL),
        };

        // A host that handles whole messages itself may ignore the gap that it was given.
        udelay(self.gap);
        result
    }

    /// Sends the command and its parameters under separate chip selects. A host with only 8-bit
    /// words sends eight 9-bit words at a time. The command 00h, which does nothing, then fills the
    /// words before the command and after its parameters.
    fn send_dbi(&self, command: u8, parameters: &[u8]) -> Result {
        const PARAMETER: u16 = 1 << 8;

        let word = |&byte: &u8| PARAMETER | u16::from(byte);
        let mut buffer = [0; 32];

        if self.word == 9 {
            self.spi.write(&u16::from(command).to_ne_bytes())?;
            return self.write_from(
                &mut buffer,
                parameters.iter().flat_map(|byte| word(byte).to_ne_bytes()),
            );
        }

        let block = |bytes: &[u8]| {
            pack(core::array::from_fn(|index| {
                bytes.get(index).map_or(0, word)
            }))
        };
        let (whole, rest) = parameters.split_at(parameters.len() / 8 * 8);

        self.spi
            .write(&pack([0, 0, 0, 0, 0, 0, 0, command.into()]))?;
        [whole, rest]
            .iter()
            .try_for_each(|part| self.write_from(&mut buffer, part.chunks(8).flat_map(block)))
    }

    /// Sends `bytes` in one selection, unless there are none.
    fn write_from(&self, buffer: &mut [u8], bytes: impl Iterator<Item = u8>) -> Result {
        let mut length = 0;

        for byte in bytes {
            *buffer.get_mut(length).ok_or(E2BIG)? = byte;
            length += 1;
        }
        match buffer.get(..length) {
            Some([]) | None => Ok(()),
            Some(bytes) => self.spi.write(bytes),
        }
    }
}
