// SPDX-License-Identifier: GPL-2.0

//! The serial control port.

use crate::{
    abstractions::{
        device::err_probe,
        mipi_dbi::Dbi,
        spi, //
    },
    sequence::Write, //
};
use kernel::{
    device::Core,
    prelude::*,
    sync::aref::ARef,
    time::{
        delay::udelay,
        Delta, //
    }, //
};

/// How a write looks on the wire.
#[derive(Clone, Copy)]
pub(crate) enum Frame {
    /// A 9-bit word for the command and one for each parameter.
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

/// The largest word of at most `frame` bits that divides the frame and that the host has.
pub(crate) fn word_size(frame: u8, supported: impl Fn(u8) -> bool) -> Option<u8> {
    (1..=frame)
        .rev()
        .find(|&word| frame.checked_rem(word) == Some(0) && supported(word))
}

/// Splits the `bits` low bits of `frame` into words, as the SPI core wants them in memory.
pub(crate) fn split(frame: u16, bits: u8, word: u8, buffer: &mut [u8; 16]) -> &[u8] {
    let mut len = 0;

    if word > 8 {
        [buffer[0], buffer[1]] = frame.to_ne_bytes();
        len = 2;
    } else {
        let mut left = bits;

        for byte in buffer.iter_mut() {
            let Some(shift) = left.checked_sub(word) else {
                break;
            };

            *byte = (frame.wrapping_shr(shift.into()) & ((1 << word) - 1)) as u8;
            left = shift;
            len += 1;
        }
    }
    buffer.get(..len).unwrap_or(&[])
}

enum Link {
    Dbi(Dbi),
    Register {
        bits: u8,
        word: u8,
        encode: fn(u8, u8) -> u16,
    },
}

/// A serial port on a host that can send its frames.
pub(crate) struct Port {
    spi: ARef<spi::Device>,
    link: Link,
    gap: Delta,
}

impl Port {
    /// Sets up the bus during probe.
    pub(crate) fn open(spi: &spi::Device<Core<'_>>, protocol: Protocol) -> Result<Self> {
        let fail = |e, reason: kernel::fmt::Arguments<'_>| err_probe(spi.as_ref(), e, reason);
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

        spi.setup(protocol.bus, word)
            .map_err(|e| fail(e, fmt!("cannot set SPI mode 3")))?;

        Ok(Self {
            spi: spi.into(),
            link: match protocol.frame {
                Frame::Dbi => Link::Dbi(Dbi::new(spi)?),
                Frame::Register { encode, .. } => Link::Register { bits, word, encode },
            },
            gap: Delta::from_nanos(protocol.bus.gap_ns.into()),
        })
    }

    /// Readies the pins for the first frame since power came.
    pub(crate) fn park(&self) -> Result {
        self.spi.park_clock()
    }

    pub(crate) fn send(&mut self, write: &Write) -> Result {
        let result = match (&mut self.link, write.data()) {
            (Link::Dbi(dbi), parameters) => dbi.command(write.address, parameters),
            (Link::Register { bits, word, encode }, &[value]) => self.spi.write(split(
                encode(write.address, value),
                *bits,
                *word,
                &mut [0; 16],
            )),
            (Link::Register { .. }, _) => Err(EINVAL),
        };

        // A host that handles whole messages itself may ignore the gap that it was given.
        udelay(self.gap);
        result
    }
}
