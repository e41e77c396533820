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
        /// Gives the byte that asks the panel for a register, or `None` for an address that is out
        /// of range. Only a panel that can be read has this function.
        ask: Option<fn(address: u32) -> Option<u8>>,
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

impl Protocol {
    fn frame_bits(&self) -> u8 {
        match self.frame {
            Frame::Dbi => 9,
            Frame::Register { bits, .. } => bits,
        }
    }

    /// The size of the words in which this host can send a frame, if it can.
    pub(crate) fn word(&self, spi: &spi::Device<'_>) -> Option<u8> {
        match self.frame {
            Frame::Dbi => [9, 8].into_iter().find(|&word| spi.supports_word(word)),
            Frame::Register { bits, .. } => word_size(bits, |word| spi.supports_word(word)),
        }
    }
}

/// A serial port on a host that can send its frames.
pub(crate) struct SerialPort {
    spi: spi::Link,
    frame: Frame,
    /// The bits in each of the host's words.
    word: u8,
    /// Whether the host has words of each size from 1 to 8 bits.
    short_words: [bool; 8],
    can_read: bool,
    gap: Delta,
}

impl SerialPort {
    /// Sets up the bus during probe.
    pub(crate) fn open(dev: &Device, spi: spi::Device<'_>, protocol: Protocol) -> Result<Self> {
        let fail = |e, reason: kernel::fmt::Arguments<'_>| err_probe(dev, e, reason);
        let bits = protocol.frame_bits();
        let word = protocol.word(&spi).ok_or_else(|| {
            fail(
                EINVAL,
                fmt!("the SPI host has no word size that can send a {bits}-bit frame"),
            )
        })?;

        Ok(Self {
            short_words: core::array::from_fn(|index| spi.supports_word(index as u8 + 1)),
            can_read: spi.is_3wire(),
            spi: spi
                .setup(protocol.bus, word)
                .map_err(|e| fail(e, fmt!("cannot set SPI mode 3")))?,
            frame: protocol.frame,
            word,
            gap: Delta::from_nanos(protocol.bus.gap_ns.into()),
        })
    }

    fn transfer(&self, word: u8, bytes: &[u8], answer: &mut [u8]) -> Result {
        let result = self.spi.transfer(word, bytes, answer);

        // A host that handles whole messages itself may ignore the gap that it was given.
        udelay(self.gap);
        result
    }

    fn write(&self, bytes: &[u8]) -> Result {
        self.transfer(self.word, bytes, &mut [])
    }

    /// Gives the clock its idle level.
    pub(crate) fn park(&self) -> Result {
        self.write(&[])
    }

    pub(crate) fn send(&mut self, write: &Write) -> Result {
        match (self.frame, write.data()) {
            (Frame::Dbi, parameters) => self.send_dbi(write.address, parameters),
            (Frame::Register { bits, encode, .. }, &[value]) => self.write(split(
                encode(write.address, value),
                bits,
                self.word,
                &mut [0; 16],
            )),
            (Frame::Register { .. }, _) => Err(EINVAL),
        }
    }

    /// Reads a register back. Fails with `EINVAL` if the panel or the wiring does not allow that.
    pub(crate) fn read(&mut self, address: u32) -> Result<u8> {
        let (Frame::Register { ask: Some(ask), .. }, true) = (self.frame, self.can_read) else {
            return Err(EINVAL);
        };
        let mut value = [0];

        self.transfer(8, &[ask(address).ok_or(EINVAL)?], &mut value)?;
        Ok(value[0])
    }

    /// Sends the `bits` low bits of `value` in one selection. That is only allowed where the
    /// frame is our guess, since no such panel has a register for a voltage.
    pub(crate) fn send_raw(&mut self, bits: u32, value: u32) -> Result {
        if !matches!(self.frame, Frame::Register { assumed: true, .. })
            || !(u32::BITS - value.leading_zeros()..=u32::BITS).contains(&bits)
        {
            return Err(EINVAL);
        }
        let has = |word: u8| self.short_words.get(usize::from(word) - 1) == Some(&true);
        let word = word_size(bits as u8, has).ok_or(EINVAL)?;
        let mut bytes = KVec::new();

        for shift in (0..bits).step_by(word.into()).rev() {
            bytes.push((value >> shift) as u8 & (u8::MAX >> (8 - word)), GFP_KERNEL)?;
        }
        self.transfer(word, &bytes, &mut [])
    }

    /// Sends the command and its parameters under separate chip selects. A host with only 8-bit
    /// words sends eight 9-bit words at a time. The command 00h, which does nothing, then fills the
    /// words before the command and after its parameters.
    fn send_dbi(&self, command: u8, parameters: &[u8]) -> Result {
        const PARAMETER: u16 = 1 << 8;

        let word = |&byte: &u8| PARAMETER | u16::from(byte);
        let mut buffer = [0; 32];

        if self.word == 9 {
            self.write(&u16::from(command).to_ne_bytes())?;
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

        self.write(&pack([0, 0, 0, 0, 0, 0, 0, command.into()]))?;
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
            Some(bytes) => self.write(bytes),
        }
    }
}
