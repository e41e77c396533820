// SPDX-License-Identifier: GPL-2.0

//! Voltages, register values and serial frames.

use super::voltage_tables as tables;
use crate::{
    models::{
        a035qn01,
        a035vl01::analog::{
            self,
            Scale, //
        },
        pt035tn01, //
    },
    rails::Rail,
    sequencer::walk,
    serial::words::{
        pack,
        split,
        word_size, //
    }, //
};
use kernel::prelude::*;

/// Whether each row decodes to its voltage, and that voltage encodes to a row that has it.
fn follows(scale: &Scale, table: &[i16], sign: i32) -> bool {
    let uv = |code: u8| sign * 1000 * i32::from(table[table.len() - 1 - usize::from(code)]);

    (0..=u8::MAX).take(table.len()).all(|code| {
        scale.decode(code) == uv(code) && scale.encode(uv(code)).map(uv) == Some(uv(code))
    })
}

#[kunit_tests(panel_tft35_registers)]
mod suite {
    use super::*;

    #[test]
    fn voltages_follow_every_row_of_the_tables() {
        assert!(follows(&analog::VCOM, &tables::VCOM, 1));
        assert!(follows(&analog::GVDD, &tables::GVDD, 1));
        assert!(follows(&analog::GVSS, &tables::GVSS, 1));
        assert!(follows(&analog::NGVDD, &tables::GVDD, -1));
        assert!(follows(&analog::NGVSS, &tables::GVSS, -1));
    }

    #[test]
    fn a_voltage_in_no_row_has_no_code() {
        for uv in [i32::MIN, -1_920_000, -1, 7_500, 1_920_000, i32::MAX] {
            assert_eq!(analog::VCOM.encode(uv), None);
        }
        assert_eq!(analog::GVDD.encode(2_640_000), None);
        assert_eq!(analog::NGVDD.encode(6_000_000), None);
    }

    #[test]
    fn each_gamma_entry_has_its_own_width() {
        for (index, bits) in (0..).zip([6, 6, 6, 5, 5, 5, 4, 4, 4, 4, 5, 5, 5, 6, 6, 6]) {
            let (mut curve, most) = ([0; 16], (1 << bits) - 1);

            curve[usize::from(index)] = most;
            assert_eq!(analog::gamma_breaches(&curve).next(), None);
            curve[usize::from(index)] += 1;
            assert_eq!(
                analog::gamma_breaches(&curve).next(),
                Some((index, most + 1, most))
            );
        }
    }

    #[test]
    fn only_a_negative_rail_takes_either_sign() {
        let (vgl, vgh) = (
            Rail::new(c"vgl-supply", 1, -10_500, -9500),
            Rail::new(c"vgh-supply", 2, 14_300, 15_700),
        );

        assert!(vgl.accepts(-10_500_000) && vgl.accepts(9_500_000));
        assert!(!vgl.accepts(-10_500_001) && !vgl.accepts(9_499_999) && !vgl.accepts(i32::MIN));
        assert!(vgh.accepts(15_000_000) && !vgh.accepts(-15_000_000));
    }

    #[test]
    fn the_walk_of_the_power_states_covers_each_model() {
        for model in crate::MODELS {
            let stages = || model.rails.iter().map(|rail| &rail.stage);

            assert!(stages().eq(walk::TWO_RAILS) || stages().eq(walk::FOUR_RAILS));
            assert!(model.waits.off >= model.waits.fall);
        }
    }

    #[test]
    fn frames_hold_the_address_and_the_value() {
        assert_eq!(pt035tn01::encode(0x03, 0xcd), 0x0ecd);
        assert_eq!(pt035tn01::encode(0x0d, 0x20), 0x3620);
        assert_eq!(a035qn01::encode(0x2, 0xaa), 0x2aa);
    }

    #[test]
    fn a_frame_takes_the_largest_word_that_divides_it() {
        assert_eq!(word_size(16, |_| true), Some(16));
        assert_eq!(word_size(16, |bits| bits == 8 || bits == 9), Some(8));
        assert_eq!(word_size(12, |bits| (4..=8).contains(&bits)), Some(6));
        assert_eq!(word_size(12, |bits| bits == 8 || bits == 16), None);
    }

    #[test]
    fn eight_words_of_nine_bits_fill_nine_bytes() {
        assert_eq!(
            pack([0, 0, 0, 0, 0, 0, 0, 0xc5]),
            [0, 0, 0, 0, 0, 0, 0, 0, 0xc5]
        );
        assert_eq!(
            pack([0x180, 0x168, 0, 0, 0, 0, 0, 0]),
            [0xc0, 0x5a, 0, 0, 0, 0, 0, 0, 0]
        );
    }

    #[test]
    fn words_go_out_high_bits_first() {
        let buffer = &mut [0; 16];

        assert_eq!(split(0x0ecd, 16, 8, buffer), [0x0e, 0xcd]);
        assert_eq!(split(0x0ecd, 16, 16, buffer), 0x0ecd_u16.to_ne_bytes());
        assert_eq!(split(0x2a5, 12, 4, buffer), [0x2, 0xa, 0x5]);
    }
}
