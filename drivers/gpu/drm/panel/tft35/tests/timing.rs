// SPDX-License-Identifier: GPL-2.0

//! The limits on the video timing.

use crate::{
    abstractions::display::{
        Axis,
        BusFormat,
        Signals,
        Timing, //
    },
    models::{
        a035qn01,
        a035vl01,
        pt035tn01, //
    },
    video::{
        Mode,
        SyncMode,
        Video, //
    }, //
};
use kernel::prelude::*;

/// The first figure that is refused once `change` has been made to `mode`, and its value.
fn breach(mode: &Mode, change: impl FnOnce(&mut Timing)) -> Option<(&'static str, u32)> {
    let mut timing = mode.timing;

    change(&mut timing);
    mode.limits
        .breaches(&timing)
        .next()
        .map(|breach| (breach.name, breach.value))
}

fn a035vl01_video(sync: SyncMode) -> Video {
    Video {
        format: BusFormat::Rgb888,
        sync,
        signals: Signals {
            hsync_high: false,
            vsync_high: false,
            de_high: Some(true),
            sample_rising: true,
        },
        first: a035vl01::MODES[0],
        others: &[],
    }
}

#[kunit_tests(panel_tft35_timing)]
mod suite {
    use super::*;

    #[test]
    fn built_in_modes_have_the_typical_totals() {
        let totals = |mode: &Mode| (mode.timing.h.total(), mode.timing.v.total());

        assert_eq!(totals(&a035vl01::MODES[0]), (920, 488));
        assert_eq!(totals(&a035qn01::MODES[0]), (408, 262));
        assert_eq!(totals(&a035qn01::MODES[1]), (408, 312));
        assert_eq!(totals(&pt035tn01::PARALLEL.modes[0]), (408, 263));
        assert_eq!(totals(&pt035tn01::SERIAL.modes[0]).0 * 3, 1716);
        assert_eq!(totals(&pt035tn01::YCBCR.modes[0]), (858, 525));
    }

    #[test]
    fn every_broken_limit_is_found() {
        let mut timing = a035vl01::MODES[0].timing;

        (timing.clock_hz, timing.v.sync) = (32_000_000, 5);
        assert!(a035vl01::LIMITS
            .breaches(&timing)
            .map(|breach| breach.name)
            .eq([
                "vsync-len",
                "clock-frequency",
                "line rate in Hz",
                "frame rate in Hz"
            ]));
    }

    #[test]
    fn a_limit_is_itself_allowed() {
        let mode = &a035vl01::MODES[0];

        assert_eq!(breach(mode, |t| t.h.front = 52), None);
        assert_eq!(breach(mode, |t| t.h.front = 53), Some(("hfront-porch", 53)));
        assert_eq!(breach(mode, |t| t.v.back = 2), None);
        assert_eq!(breach(mode, |t| t.v.back = 1), Some(("vback-porch", 1)));
    }

    #[test]
    fn legal_porches_can_make_an_illegal_line() {
        let short = |t: &mut Timing| t.h = Axis::new(800, 2, 2, 2);

        assert_eq!(
            breach(&a035vl01::MODES[0], short),
            Some(("line total", 806))
        );
    }

    #[test]
    fn a_legal_clock_can_make_an_illegal_rate() {
        let at = |hz| breach(&a035vl01::MODES[0], |t| t.clock_hz = hz);

        assert_eq!(at(30_000_001), Some(("clock-frequency", 30_000_001)));
        assert_eq!(at(29_000_000), Some(("line rate in Hz", 31_522)));
        assert_eq!(at(22_400_000), Some(("frame rate in Hz", 49)));
    }

    #[test]
    fn the_line_of_the_pt035tn01_lasts_60_to_67_us() {
        let fits = |hz| breach(&pt035tn01::PARALLEL.modes[0], |t| t.clock_hz = hz).is_none();

        assert_eq!(
            [6_089_000, 6_090_000, 6_799_000, 6_801_000].map(fits),
            [false, true, true, false]
        );
    }

    #[test]
    fn huge_figures_are_refused_and_do_not_wrap() {
        for mode in [
            a035vl01::MODES[0],
            a035qn01::MODES[0],
            pt035tn01::YCBCR.modes[0],
        ] {
            for value in [1 << 16, 1 << 31, u32::MAX] {
                assert!(breach(&mode, |t| t.h.front = value).is_some());
                assert!(breach(&mode, |t| t.v = Axis::new(value, value, value, value)).is_some());
                assert!(breach(&mode, |t| t.clock_hz = value).is_some());
            }
        }
    }

    #[test]
    fn hv_mode_fixes_the_start_of_the_data() {
        let back_porch = |sync| {
            let range = a035vl01_video(sync).range(&a035vl01::MODES[0]);

            [range.min, range.typ, range.max].map(|timing| timing.h.back)
        };

        assert_eq!(back_porch(SyncMode::De), [2, 50, 52]);
        assert_eq!(back_porch(SyncMode::Hv), [50, 50, 50]);
    }
}
