// SPDX-License-Identifier: GPL-2.0

//! Turns frames into words, as the SPI core wants them in memory.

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

/// Packs eight words of 9 bits into nine bytes, for a host that has only 8-bit words.
pub(crate) fn pack(words: [u16; 8]) -> [u8; 9] {
    let bits = words
        .iter()
        .fold(0, |bits, word| bits << 9 | u128::from(word & 0x1ff));
    let [_, _, _, _, _, _, _, bytes @ ..] = bits.to_be_bytes();

    bytes
}
