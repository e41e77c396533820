// SPDX-License-Identifier: GPL-2.0

//! The guest's tools start from what an input device holds, since events only bring changes.

use crate::harness::{Boot, QN01, VL01};

#[test]
fn a_tap_is_reported_in_full_whatever_came_before() {
    let run = Boot::new(VL01)
        .args("--timeout 300")
        .run(include_str!("boardctl.sh"));

    assert_eq!(run.picture("painted").at(300, 100), [255; 3]);
    assert_eq!(run.picture("painted").corners(), "RGBx");
}

mod long {
    use super::*;

    /// Without noise, the readings repeat as the capacitive chip's do.
    #[test]
    fn the_same_tap_twice_on_resistive_glass() {
        Boot::new(QN01).args("--dark").run(
            r#"board glass noise 0; board glass chatter-ms 0
               first=$(try-touch); is "$(try-touch)" "$first""#,
        );
    }
}
