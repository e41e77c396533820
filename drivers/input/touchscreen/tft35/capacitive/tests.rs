// SPDX-License-Identifier: GPL-2.0

//! KUnit suite for the decoding and tracking of contacts.

// For the entry points that `kunit_tests` writes.
#![allow(unsafe_code)]

use super::contacts::{
    decode,
    Slots, //
};
use crate::{
    abstractions::input::Point,
    geometry::Geometry, //
};
use kernel::prelude::*;

/// The slots after the chip has reported each of these sets of fingers, as their box.
fn after(frames: &[&[Point]]) -> [Option<Point>; 2] {
    let mut slots = Slots::default();

    for fingers in frames {
        slots.track(match **fingers {
            [[x1, y1], [x2, y2]] => [
                Some([x1.min(x2), y1.min(y2)]),
                Some([x1.max(x2), y1.max(y2)]),
            ],
            _ => [fingers.first().copied(), None],
        });
    }
    slots.0
}

#[kunit_tests(auo_a035vl01_ts)]
mod suite {
    use super::*;

    const A: Point = [600, 100];
    const B: Point = [100, 400];

    #[test]
    fn decodes_the_datasheet_example() {
        assert_eq!(
            decode([14, 50, 0x18, 160, 0, 0, 1, 0]),
            [Some([14, 50]), Some([280, 160])]
        );
    }

    #[test]
    fn only_the_origin_is_no_touch() {
        assert_eq!(decode([0; 8]), [None, None]);
        assert_eq!(decode([0, 0, 0, 0, 0, 1, 0, 0]), [Some([0, 256]), None]);
    }

    #[test]
    fn the_first_finger_picks_the_diagonal() {
        assert_eq!(after(&[&[A], &[A, B]]), [Some(A), Some(B)]);
        assert_eq!(after(&[&[B], &[A, B]]), [Some(B), Some(A)]);
    }

    #[test]
    fn a_pinch_keeps_both_identities() {
        let (a, b) = ([400, 240], [380, 260]);

        assert_eq!(after(&[&[A], &[A, B], &[a, b]]), [Some(a), Some(b)]);
    }

    #[test]
    fn either_finger_may_lift_first() {
        assert_eq!(after(&[&[A], &[A, B], &[A]]), [Some(A), None]);
        assert_eq!(after(&[&[A], &[A, B], &[B]]), [None, Some(B)]);
        assert_eq!(after(&[&[A], &[A, B], &[B], &[]]), [None, None]);
    }

    #[test]
    fn the_finger_that_stays_keeps_its_slot() {
        assert_eq!(after(&[&[A], &[A, B], &[B], &[A]]), [None, Some(A)]);
        assert_eq!(after(&[&[A], &[A, B], &[B], &[A, B]]), [Some(A), Some(B)]);
    }

    #[test]
    fn points_stay_in_the_declared_range() {
        let geometry = Geometry {
            min: [10, 0],
            size: [800, 480],
            resolution: [0, 0],
        };

        assert_eq!(geometry.clamp([0, u16::MAX]), [10, 479]);
        assert_eq!(geometry.clamp([800, 7]), [799, 7]);
    }
}
