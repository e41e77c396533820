// SPDX-License-Identifier: GPL-2.0

//! From ADC readings to a position and a pressure.
//!
//! Everything is a ratio of differences, so an ADC's width, offset and reference drop out.

/// A whole plate, in the fractions that positions are given in.
pub(super) const ONE: u32 = 1 << 12;

/// A contact of this resistance or more has the least pressure.
pub(super) const MAX_OHMS: u16 = 4095;

/// A span of fewer counts than this is noise: nothing is driving the plates.
pub(super) const LEAST_SPAN: i32 = 32;

/// The most readings that are taken of one voltage.
pub(super) const MOST_SAMPLES: usize = 16;

/// Readings agree if they lie within this fraction of the span from their median.
const AGREEMENT: u32 = 32;

/// The plates must drop this much of the voltage for a current to count.
const LEAST_DROP: u32 = ONE / 25;

/// The readings at the low and the high end of a voltage.
pub(super) type Span = (i32, i32);

/// What the ADC reads where nothing touches. None of it changes quickly.
#[derive(Clone, Copy, Default)]
pub(super) struct Levels {
    /// A GPIO's two levels with no load.
    pub(super) open: Span,
    /// The ends of the X and the Y plate while it is driven. A GPIO's own resistance is not small
    /// beside a plate's, so they lie inside `open`.
    pub(super) ends: [Span; 2],
}

impl Levels {
    /// Whether the free end of a plate that is driven low has risen enough to suggest a contact.
    pub(super) fn has_risen(&self, reading: i32) -> bool {
        fraction(reading, self.open.0, self.open.1).is_none_or(|rise| rise >= LEAST_DROP / 2)
    }

    /// The reading at which the ADC clips, if it seems to.
    ///
    /// The plates differ in resistance, so their high ends should read differently. If both read
    /// the same value with all bits set, that is the ADC's limit.
    pub(super) fn clipped_at(&self) -> Option<i32> {
        let [(_, x), (_, y)] = self.ends;

        (x == y && x >= 0x7f && (x as u32 + 1).is_power_of_two()).then_some(x)
    }

    /// The resistance of two GPIOs, from how far the X plate loads them.
    fn gpio_ohms(&self, x_ohms: u16) -> u32 {
        let [(low, high), _] = self.ends;
        let plate = fraction(
            high.saturating_sub(low),
            0,
            self.open.1.saturating_sub(self.open.0),
        )
        .unwrap_or(ONE);

        (u32::from(x_ohms) * (ONE - plate))
            .checked_div(plate)
            .unwrap_or(0)
            .min(u16::MAX.into())
    }
}

/// Where `value` lies from `low` to `high`, from 0 to [`ONE`].
fn fraction(value: i32, low: i32, high: i32) -> Option<u32> {
    let span = high.checked_sub(low).filter(|&span| span >= LEAST_SPAN)? as u32;
    let part = (value.saturating_sub(low).max(0) as u32).min(span);
    // Keeps the product within 32 bits, for which every kernel has a division.
    let shift = 13u32.saturating_sub(span.leading_zeros());

    ((part >> shift) * ONE).checked_div(span >> shift)
}

/// The mean of the readings that agree with their median, and how many those are.
pub(super) fn trimmed_mean(readings: &mut [i32], (low, high): Span) -> (i32, usize) {
    readings.sort_unstable();

    let median = readings.get(readings.len() / 2).copied().unwrap_or(0);
    let (sum, count) = readings
        .iter()
        .filter(|reading| reading.abs_diff(median) <= high.abs_diff(low) / AGREEMENT)
        .fold((0, 0), |(sum, count), reading| {
            (reading.wrapping_sub(median).saturating_add(sum), count + 1)
        });

    (
        median.saturating_add(sum.checked_div(count).unwrap_or(0)),
        count as usize,
    )
}

/// The voltage of a plate that touches a driven one with these `ends`, unless it seems to float.
pub(super) fn steady(readings: &mut [i32], ends: Span) -> Option<i32> {
    let (mean, agreeing) = trimmed_mean(readings, ends);

    // Two readings of a floating plate can agree by chance, so more must agree if more were taken.
    (agreeing >= (2 + (readings.len() + 1) / 3).min(readings.len())).then_some(mean)
}

/// Where a `reading` lies between the `ends` of the driven plate, from 0 to [`ONE`].
pub(super) fn position(reading: i32, ends: Span) -> u16 {
    fraction(reading, ends.0, ends.1).unwrap_or(0) as u16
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
    /// Takes the readings at the free ends of the Y and the X plate. Each shows its side of the
    /// contact.
    pub(super) fn new([y_tap, x_tap]: [i32; 2], levels: &Levels, reversed: bool) -> Option<Self> {
        let (low, high) = levels.open;
        let (y_tap, x_tap) = (fraction(y_tap, low, high)?, fraction(x_tap, low, high)?);
        let contact = y_tap.saturating_sub(x_tap);

        // No contact can put the X plate's side well above the Y plate's.
        (contact + LEAST_DROP <= ONE && x_tap <= y_tap + ONE / 4)
            .then_some(Self { contact, reversed })
    }

    /// Whether the reversed path crosses more of the plates at this position.
    ///
    /// A current is judged by the voltage that it drops along them, and in one corner of each path
    /// that is next to nothing.
    pub(super) fn is_better_reversed([x, y]: [u16; 2], [x_ohms, y_ohms]: [u16; 2]) -> bool {
        let from_middle = |at: u16, ohms: u16| (i32::from(at) - ONE as i32 / 2) * i32::from(ohms);

        from_middle(x, x_ohms) < from_middle(y, y_ohms)
    }

    /// The resistance of a contact at this position.
    pub(super) fn contact_ohms(
        &self,
        [x, y]: [u16; 2],
        [x_ohms, y_ohms]: [u16; 2],
        levels: &Levels,
    ) -> u32 {
        let (x, y) = (u32::from(x).min(ONE), u32::from(y).min(ONE));
        let (x, y) = if self.reversed {
            (ONE - x, y)
        } else {
            (x, ONE - y)
        };
        let plates = (x * u32::from(x_ohms) + y * u32::from(y_ohms)) / ONE;

        ((plates + levels.gpio_ohms(x_ohms)) * self.contact)
            .checked_div(ONE.saturating_sub(self.contact))
            .unwrap_or(u32::MAX)
    }
}

/// The positions on a plate at the picture's first and last pixel.
#[derive(Clone, Copy)]
pub(super) struct Edges(pub(super) u16, pub(super) u16);

/// A position as a coordinate below `size`, which spans the plate or what lies within `edges`.
pub(super) fn scale(position: u16, size: u16, edges: Option<Edges>) -> u16 {
    let Some(Edges(first, last)) = edges else {
        return (u32::from(position).min(ONE) * u32::from(size) / ONE) as u16;
    };
    let share = fraction(position.into(), first.into(), last.into()).unwrap_or(0);

    ((share * u32::from(size.saturating_sub(1)) + ONE / 2) / ONE) as u16
}

/// A pressure from 1 to `max`, which rises as the resistance of the contact falls.
pub(super) fn pressure(ohms: u32, max: u16) -> u16 {
    let below = u32::from(MAX_OHMS).saturating_sub(ohms);

    (below * u32::from(max) / u32::from(MAX_OHMS)).max(1) as u16
}
