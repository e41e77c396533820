// SPDX-License-Identifier: GPL-2.0

//! A property that is given at run time, as a word such as `name=value`.

use core::cell::Cell;

/// As long as the longest property that can be given so, which is a gamma curve.
const MOST_BYTES: usize = 16;

/// It takes the place of the property of that name, in whichever node that is looked for.
pub(crate) struct Setting<'a> {
    pub(crate) word: &'a str,
    pub(crate) name: &'a str,
    bytes: [u8; MOST_BYTES],
    /// `None` takes the property away.
    length: Option<usize>,
    /// Whether the driver has asked for its value.
    pub(crate) is_used: Cell<bool>,
}

/// A decimal number, or a hexadecimal one after `0x`. Negative ones wrap, as in a device tree.
pub(crate) fn number(text: &str) -> Option<u32> {
    match text.strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        // A device tree would take a leading zero for octal.
        None if text.trim_start_matches('-').starts_with('0') && text != "0" => None,
        None => text.parse::<i32>().ok().map(|value| value as u32),
    }
}

impl<'a> Setting<'a> {
    /// The value is a number, a string, `[` hexadecimal bytes `]`, or for a flag `on` or `off`.
    pub(crate) fn parse(word: &'a str) -> Option<Self> {
        let (name, value) = word.split_once('=').unwrap_or((word, "on"));
        let mut bytes = [0; MOST_BYTES];
        let mut copy = |from: &[u8]| {
            bytes
                .get_mut(..from.len())
                .map(|to| to.copy_from_slice(from))
        };

        let length = if let Some(digits) = value.strip_prefix('[') {
            let digits = digits
                .strip_suffix(']')
                .filter(|digits| !digits.contains('+'))?;

            for index in 0..digits.len().div_ceil(2) {
                *bytes.get_mut(index)? =
                    u8::from_str_radix(digits.get(2 * index..2 * index + 2)?, 16).ok()?;
            }
            Some(digits.len() / 2)
        } else if !value.starts_with(|first: char| first.is_ascii_alphabetic()) {
            copy(
                &number(value)
                    .filter(|_| !value.starts_with('+'))?
                    .to_be_bytes(),
            )?;
            Some(4)
        } else {
            copy(value.as_bytes())?;
            match value {
                "off" => None,
                "on" => Some(0),
                _ => Some(value.len() + 1)
                    .filter(|&length| length <= MOST_BYTES)
                    .map(Some)?,
            }
        };

        Some(Self {
            word,
            name,
            bytes,
            length,
            is_used: Cell::new(false),
        })
    }

    pub(super) fn value(&self) -> Option<&[u8]> {
        self.is_used.set(true);
        self.bytes.get(..self.length?)
    }
}
