// SPDX-License-Identifier: GPL-2.0

//! From ADC readings to a position and a pressure.
//!
//! Everything is a ratio of differences, so an ADC's width, offset and reference drop out.

/// A whole plate, in the fractions that positions are given in.
pub(super) const ONE: u32 = 1 << 12;

/// A contact of this resistance or more has the least pressure.
pub(super) const MAX_OHMS: u16 = 4095;

/// A span of fewer counts than this is noise: nothing is driving the plates.
const LEAST_SPAN: i32 = 32;

/// Readings of one position may differ by this much.
const MOST_SPREAD: u32 = ONE / 32;

/// The plates must drop this much of the voltage for a current to count.
const LEAST_DROP: u32 = ONE / 25;

/// Where `value` lies from `low` to `high`, from 0 to [`ONE`].
fn fraction(value: i32, low: i32, high: i32) -> Option<u32> {
    let span = high.checked_sub(low).filter(|&span| span >= LEAST_SPAN)? as u32;
    let part = (value.saturating_sub(low).max(0) as u32).min(span);
    // Keeps the product within 32 bits, for which every kernel has a division.
    let shift = 13u32.saturating_sub(span.leading_zeros());

    ((part >> shift) * ONE).checked_div(span >> shift)
}

/// Readings of the plate that touches a driven one.
pub(super) struct Wiper {
    ends: (i32, i32),
    range: (u32, u32),
    sum: u32,
    count: u32,
}

impl Wiper {
    /// Takes the readings at the two ends of the driven plate.
    pub(super) fn new(low: i32, high: i32) -> Self {
        Self {
            ends: (low, high),
            range: (ONE, 0),
            sum: 0,
            count: 0,
        }
    }

    pub(super) fn add(&mut self, value: i32) {
        if let Some(position) = fraction(value, self.ends.0, self.ends.1) {
            self.range = (self.range.0.min(position), self.range.1.max(position));
            self.sum += position;
            self.count += 1;
        }
    }

    /// The mean position, unless the readings disagree.
    pub(super) fn position(&self) -> Option<u16> {
        let mean = self.sum.checked_div(self.count)?;

        (self.range.1.abs_diff(self.range.0) <= MOST_SPREAD).then_some(mean as u16)
    }
}

/// A current from one end of the Y plate, through the contact, to one end of the X plate.
#[derive(Clone, Copy)]
pub(super) struct Path {
    /// The share of the voltage that lies across the contact.
    contact: u32,
    /// Whether it runs from Y- to X+, and not from Y+ to X-.
    reversed: bool,
}

impl Path {
    /// Takes the voltages along the way: the driven and the free end of the Y plate, then the free
    /// and the driven end of the X plate. A free end shows its side of the contact.
    pub(super) fn new([high, y_tap, x_tap, low]: [i32; 4], reversed: bool) -> Option<Self> {
        let contact = fraction(y_tap, low, high)?.saturating_sub(fraction(x_tap, low, high)?);

        (contact + LEAST_DROP <= ONE).then_some(Self { contact, reversed })
    }

    /// The resistance of a contact at this position.
    pub(super) fn contact_ohms(&self, [x, y]: [u16; 2], [x_ohms, y_ohms]: [u16; 2]) -> u32 {
        let (x, y) = (u32::from(x).min(ONE), u32::from(y).min(ONE));
        let (x, y) = if self.reversed {
            (ONE - x, y)
        } else {
            (x, ONE - y)
        };
        let plates = (x * u32::from(x_ohms) + y * u32::from(y_ohms)) / ONE;

        (plates * self.contact)
            .checked_div(ONE.saturating_sub(self.contact))
            .unwrap_or(u32::MAX)
    }
}

/// A position as a coordinate from 0 to `size`.
pub(super) fn scale(position: u16, size: u16) -> u16 {
    (u32::from(position).min(ONE) * u32::from(size) / ONE) as u16
}

/// A pressure from 1 to `max`, which rises as the resistance of the contact falls.
pub(super) fn pressure(ohms: u32, max: u16) -> u16 {
    let below = u32::from(MAX_OHMS).saturating_sub(ohms);

    (below * u32::from(max) / u32::from(MAX_OHMS)).max(1) as u16
}
