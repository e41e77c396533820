// SPDX-License-Identifier: GPL-2.0

//! Turns the two corners that the chip reports into fingers that each keep their slot.

use crate::abstractions::input::Point;

/// The two points of a report. Low bytes come first, and an unused point reads (0, 0).
/// Source: field.
pub(crate) fn decode(
    [x1, y1, x2, y2, x1_high, y1_high, x2_high, y2_high]: [u8; 8],
) -> [Option<Point>; 2] {
    let point = |x, y| {
        Some([u16::from_le_bytes(x), u16::from_le_bytes(y)]).filter(|&point| point != [0, 0])
    };

    [
        point([x1, x1_high], [y1, y1_high]),
        point([x2, x2_high], [y2, y2_high]),
    ]
}

/// Where each slot's finger is.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Slots(pub(crate) [Option<Point>; 2]);

impl Slots {
    pub(crate) fn touching(&self) -> bool {
        self.0.iter().any(Option::is_some)
    }

    /// Moves the fingers to a new report, each as little as the report allows.
    pub(crate) fn track(&mut self, corners: [Option<Point>; 2]) {
        self.0 = match corners {
            [None, None] => [None, None],
            [Some(point), None] | [None, Some(point)] => match self.0 {
                [Some(a), Some(b)] if distance(b, point) < distance(a, point) => {
                    [None, Some(point)]
                }
                [None, Some(_)] => [None, Some(point)],
                _ => [Some(point), None],
            },
            // The fingers lie on one of the box's two diagonals. Deciding each axis on its own
            // picks the one that fits where they were.
            [Some([x1, y1]), Some([x2, y2])] => {
                let x = order([x1, x2], self.0.map(|slot| slot.map(|[x, _]| x)));
                let y = order([y1, y2], self.0.map(|slot| slot.map(|[_, y]| y)));

                [Some([x[0], y[0]]), Some([x[1], y[1]])]
            }
        };
    }
}

fn distance(a: Point, b: Point) -> u32 {
    u32::from(a[0].abs_diff(b[0])) + u32::from(a[1].abs_diff(b[1]))
}

/// Gives each slot one of the two new coordinates on an axis.
fn order([a, b]: [u16; 2], before: [Option<u16>; 2]) -> [u16; 2] {
    let swap = match before {
        [None, None] => false,
        [Some(first), None] => first.abs_diff(b) < first.abs_diff(a),
        [None, Some(second)] => second.abs_diff(a) < second.abs_diff(b),
        // Fingers that pass each other cannot be told from fingers that turn back.
        [Some(first), Some(second)] => (first > second) != (a > b),
    };

    if swap {
        [b, a]
    } else {
        [a, b]
    }
}
