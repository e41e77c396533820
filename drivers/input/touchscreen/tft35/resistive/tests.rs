// SPDX-License-Identifier: GPL-2.0

//! KUnit suite for the arithmetic and the filter.

// For the entry points that `kunit_tests` writes.
#![allow(unsafe_code)]

use super::{
    debounce::{
        Debounce,
        Outcome, //
    },
    measure::{
        self,
        pressure,
        scale,
        steady,
        Edges,
        Levels,
        Path,
        ONE, //
    },
    survey::{
        Plate,
        Survey, //
    }, //
};
use kernel::prelude::*;

fn position<const N: usize>(low: i32, high: i32, mut readings: [i32; N]) -> Option<u16> {
    steady(&mut readings, (low, high)).map(|reading| measure::position(reading, (low, high)))
}

/// How many presses and releases these readings give, 5 ms apart.
fn edges(closed: impl Iterator<Item = bool>) -> (u32, u32) {
    let (mut filter, mut down, mut edges) = (Debounce::new(20_000), false, (0, 0));

    for closed in closed {
        let outcome = if closed {
            Outcome::Contact(())
        } else {
            Outcome::Open
        };

        if let Some(report) = filter.feed(outcome, 5_000) {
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
    fn a_press_after_slow_cycles_has_the_position_of_the_second() {
        for (elapsed_us, expected) in [(5_000, [1, 2]), (90_000, [2, 2])] {
            let mut filter = Debounce::new(20_000);
            let reports = [1, 2, 3].map(|at| filter.feed(Outcome::Contact(at), elapsed_us));

            assert!(reports == [None, Some(Some(expected[0])), Some(Some(expected[1]))]);
        }
    }

    #[test]
    fn the_width_and_offset_of_the_adc_drop_out() {
        for (low, high) in [(0, 256), (300, 3900), (-32_768, 32_768), (0, 1 << 24)] {
            assert_eq!(position(low, high, [low + (high - low) / 4]), Some(1024));
        }
    }

    #[test]
    fn a_floating_plate_has_no_position() {
        assert_eq!(position(0, 4096, [2000, 2010]), Some(2005));
        assert_eq!(position(0, 4096, [2000, 2300]), None);
        assert_eq!(position(0, 4096, [10, 900, 2000, 2010, 2900, 4000]), None);
    }

    #[test]
    fn a_stray_reading_moves_no_position() {
        assert_eq!(position(0, 4096, [2000, 4000, 2010, 2020]), Some(2010));
    }

    #[test]
    fn an_undriven_or_reversed_plate_is_a_fault() {
        let is_faulty = |ends, open| {
            Survey {
                plate: Plate::X,
                ends,
                open,
            }
            .fault()
            .is_some()
        };

        assert!(!is_faulty((150, 3900), (0, 4095)));
        assert!(is_faulty((2000, 2010), (0, 4095)));
        assert!(is_faulty((3900, 150), (0, 4095)));
        assert!(is_faulty((0, 4095), (4095, 0)));
    }

    #[test]
    fn extreme_readings_stay_in_range() {
        const EXTREMES: [i32; 5] = [i32::MIN, -1, 0, 4095, i32::MAX];

        for case in 0..625 {
            let [a, b, c, d] = [1, 5, 25, 125].map(|place| EXTREMES[case / place % 5]);
            let levels = Levels {
                open: (d, a),
                ends: [(c, b), (a, d)],
            };
            let ohms = Path::new([b, c], &levels, false).map_or(0, |path| {
                path.contact_ohms([u16::MAX, 0], [10_000; 2], &levels)
            });

            assert!(levels.has_risen(b) || a > d);
            assert!(levels.clipped_at().is_none_or(|limit| limit == b));
            assert!(position(a, b, [c, d]).is_none_or(|at| u32::from(at) <= ONE));
            assert!((1..=u16::MAX).contains(&pressure(ohms, u16::MAX)));
        }
    }

    #[test]
    fn the_contact_resistance_follows_ohms_law() {
        // 1 mA through 200 ohm of the Y plate, the contact, 300 ohm of the X plate and two GPIOs of
        // 25 ohm, which also leave the X plate 600/650 of the voltage.
        let levels = Levels {
            open: (0, 2050),
            ends: [(79, 1971), (114, 1936)],
        };
        let ohms = |reversed| {
            Path::new([1825, 325], &levels, reversed)
                .map(|path| path.contact_ohms([2048; 2], [600, 400], &levels))
        };

        assert!(ohms(false).is_some_and(|ohms| ohms.abs_diff(1500) < 5));
        assert_eq!(ohms(true), ohms(false));
        assert!(Path::new([2045, 5], &levels, false).is_none());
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
        assert_eq!(
            [0, 2048, 4095].map(|at| scale(at, 320, None)),
            [0, 160, 319]
        );
        assert_eq!(
            [0, 416, 2054, 3692, 4096].map(|at| scale(at, 321, Some(Edges(416, 3692)))),
            [0, 0, 160, 320, 320]
        );
    }

    #[test]
    fn only_two_plates_at_all_ones_are_clipping() {
        let limit = |x, y| {
            Levels {
                open: (0, 4095),
                ends: [(50, x), (70, y)],
            }
            .clipped_at()
        };

        assert_eq!(
            [limit(2047, 2047), limit(2047, 2011), limit(3900, 3900)],
            [Some(2047), None, None]
        );
    }

    #[test]
    fn any_20_ms_of_chatter_gives_one_press_and_one_release() {
        for chatter in 0..=u8::MAX {
            let closed = |cycle| match cycle {
                0..4 => chatter >> cycle & 1 == 1,
                4..8 => true,
                8..12 => chatter >> (cycle - 4) & 1 == 1,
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
