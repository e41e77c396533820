// SPDX-License-Identifier: GPL-2.0

//! KUnit suite for the arithmetic and the filter.

// For the entry points that `kunit_tests` writes.
#![allow(unsafe_code)]

use super::{
    debounce::{
        Debounce,
        Reading, //
    },
    measure::{
        pressure,
        scale,
        Path,
        Wiper,
        ONE, //
    }, //
};
use kernel::prelude::*;

fn position(low: i32, high: i32, readings: &[i32]) -> Option<u16> {
    let mut wiper = Wiper::new(low, high);

    readings.iter().for_each(|&reading| wiper.add(reading));
    wiper.position()
}

/// How many presses and releases these readings give, 5 ms apart.
fn edges(closed: impl Iterator<Item = bool>) -> (u32, u32) {
    let (mut filter, mut down, mut edges) = (Debounce::new(20_000), false, (0, 0));

    for closed in closed {
        let reading = if closed {
            Reading::Contact([1, 2], 3)
        } else {
            Reading::Open
        };

        if let Some(report) = filter.feed(reading, 5_000) {
            edges.0 += u32::from(report.is_some() && !down);
            edges.1 += u32::from(report.is_none());
            down = report.is_some();
        }
    }
    edges
}

#[kunit_tests(resistive_4wire_touch)]
mod suite {
    use super::*;

    #[test]
    fn the_width_and_offset_of_the_adc_drop_out() {
        for (low, high) in [(0, 256), (300, 3900), (-32_768, 32_768), (0, 1 << 24)] {
            assert_eq!(position(low, high, &[low + (high - low) / 4]), Some(1024));
        }
    }

    #[test]
    fn a_floating_or_undriven_plate_has_no_position() {
        assert_eq!(position(0, 4096, &[2000, 2010]), Some(2005));
        assert_eq!(position(0, 4096, &[2000, 2300]), None);
        assert_eq!(position(2000, 2010, &[2005]), None);
        assert_eq!(position(4096, 0, &[2000]), None);
    }

    #[test]
    fn extreme_readings_stay_in_range() {
        const EXTREMES: [i32; 5] = [i32::MIN, -1, 0, 4095, i32::MAX];

        for case in 0..625 {
            let [a, b, c, d] = [1, 5, 25, 125].map(|place| EXTREMES[case / place % 5]);
            let ohms = Path::new([a, b, c, d], false)
                .map_or(0, |path| path.contact_ohms([u16::MAX, 0], [10_000; 2]));

            assert!(position(a, b, &[c, d]).is_none_or(|at| u32::from(at) <= ONE));
            assert!((1..=u16::MAX).contains(&pressure(ohms, u16::MAX)));
        }
    }

    #[test]
    fn the_contact_resistance_follows_ohms_law() {
        // 1 mA through 200 ohm of the Y plate, the contact, and 300 ohm of the X plate.
        let ohms = |reversed| {
            Path::new([2000, 1800, 300, 0], reversed)
                .map(|path| path.contact_ohms([2048; 2], [600, 400]))
        };

        assert!(ohms(false).is_some_and(|ohms| ohms.abs_diff(1500) < 5));
        assert_eq!(ohms(true), ohms(false));
        assert!(Path::new([2000, 1995, 5, 0], false).is_none());
    }

    #[test]
    fn a_firmer_touch_has_more_pressure() {
        assert_eq!(
            [0, 2000, 4095, u32::MAX].map(|ohms| pressure(ohms, 4095)),
            [4095, 2095, 1, 1]
        );
    }

    #[test]
    fn positions_scale_to_the_size() {
        assert_eq!([0, 2048, 4095].map(|at| scale(at, 320)), [0, 160, 319]);
    }

    #[test]
    fn any_20_ms_of_chatter_gives_one_press_and_one_release() {
        for chatter in 0..=u8::MAX {
            let closed = |reading| match reading {
                0..4 => chatter >> reading & 1 == 1,
                4..8 => true,
                8..12 => chatter >> (reading - 4) & 1 == 1,
                _ => false,
            };

            assert_eq!(edges((0..18).map(closed)), (1, 1));
        }
    }

    #[test]
    fn one_stray_reading_is_no_touch() {
        assert_eq!(edges((0..20).map(|index| index == 3)), (0, 0));
    }
}
