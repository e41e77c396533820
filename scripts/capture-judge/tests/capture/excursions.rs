// SPDX-License-Identifier: GPL-2.0

//! Every sample of a rail is judged, in every start and stop.

use crate::layouts::seconds;
use crate::{common, judge, Checked};
use fastrand::Rng;
use std::fmt::Write;

/// A PT035TN01's rails: the name, the volts, and the least and the most that it may work with.
const RAILS: [(&str, f64, f64, f64); 4] = [
    ("vcc", 3.3, 3.0, 3.6),
    ("avdd", 5.0, 4.8, 5.2),
    ("vgl", -10.0, 9.5, 10.5),
    ("vgh", 15.0, 14.3, 15.7),
];
/// The milliseconds from one start to the next. The capture has two.
const CYCLE: f64 = 100.0;

/// The millisecond of each cycle at which a rail is enabled, and that at which it is disabled.
fn turns(rail: usize) -> (f64, f64) {
    (10.0 + 4.0 * rail as f64, 74.0 - 8.0 * rail as f64)
}

/// Samples `step` microseconds apart. `change` gets the rail, the milliseconds and the good volts.
fn sampled(step: i64, options: &str, change: impl Fn(usize, f64, f64) -> f64) -> Checked {
    let mut random = Rng::with_seed(common::seed());
    let mut text = "Time [s],vcc,avdd,vgl,vgh\n".to_owned();

    for row in 0..200_000 / step {
        let time = (row * step) as f64 / 1e3;

        text += &seconds(row * step * 1000);
        for (rail, &(_, level, ..)) in RAILS.iter().enumerate() {
            let ((on, off), phase) = (turns(rail), time % CYCLE);
            let risen = 1.0 - (-(phase - on).max(0.0) / 0.25).exp();
            let good = level * risen * (-(phase - off).max(0.0) / 0.8).exp();
            let noise = (random.f64() + random.f64() - 1.0) * level / 100.0;

            write!(text, ",{:.3}", change(rail, time, good) + noise).unwrap();
        }
        text += "\n";
    }
    let panel = if options.is_empty() {
        "--panel pt035tn01"
    } else {
        options
    };

    judge(text, panel)
}

/// Changes the good volts of one rail for some milliseconds.
fn during(
    rail: usize,
    from: f64,
    to: f64,
    change: impl Fn(f64) -> f64,
) -> impl Fn(usize, f64, f64) -> f64 {
    move |own, time, good| {
        if own == rail && (from..to).contains(&time) {
            change(good)
        } else {
            good
        }
    }
}

/// Holds one rail at `volts` for some milliseconds.
fn held(rail: usize, from: f64, to: f64, volts: f64) -> impl Fn(usize, f64, f64) -> f64 {
    during(rail, from, to, move |_| volts)
}

#[test]
fn a_good_capture_passes_and_states_its_allowance() {
    let checked = sampled(100, "", |_, _, good| good);
    let allowance = checked.report["rails"][3]["noise"].as_f64().unwrap();

    checked.says(0, &["Passed. Judged"]);
    assert!((0.15..0.5).contains(&allowance), "{allowance}");
    assert!(checked.listing.contains(&format!("{allowance:.2} V")));
}

#[test]
fn one_sample_past_an_absolute_maximum_fails() {
    for (rail, time, volts, text) in [
        (3, 30.0, 19.0, "past its absolute maximum of 18 V"),
        (3, 5.0, -1.5, "past its absolute maximum of -0.3 V"),
        (2, 190.0, 1.5, "past its absolute maximum of 0.3 V"),
        (2, 118.2, -16.0, "past its absolute maximum of -15 V"),
    ] {
        sampled(20, "", held(rail, time - 0.001, time + 0.001, volts)).says(1, &[text]);
    }
}

#[test]
fn a_rail_that_is_reversed_while_it_is_off_fails() {
    sampled(
        100,
        "",
        during(3, 0.0, 2.0 * CYCLE, |good| good * 1.6 - 9.0),
    )
    .says(1, &["vgh reaches -9.", "absolute maximum"]);
}

#[test]
fn an_overshoot_is_named_and_fails_if_it_lasts() {
    let over = |length: f64| sampled(20, "--panel a035qn01", held(3, 30.0, 30.0 + length, 29.5));
    let ringing = |rail, time: f64, good| {
        held(3, 30.0, 40.0, if time % 1.0 < 0.05 { 17.0 } else { good })(rail, time, good)
    };

    over(0.05).says(0, &["vgh strays to 29."]);
    over(0.3).says(1, &["vgh strays to 29."]);
    sampled(20, "", ringing).says(1, &["vgh strays to 1"]);
}

#[test]
fn a_sag_is_named_and_gives_no_times_for_the_tree() {
    // It lasts until the rail is disabled, so that it looks like the start of the fall.
    let checked = sampled(100, "", during(3, 30.0, CYCLE, |good| good * 0.57));

    checked.says(
        1,
        &[
            "vgh rests at 8.5",
            "it sags",
            "no value for innolux,rail-fall-us",
        ],
    );
    checked.breaks("rail-voltage");
    assert!(!checked.listing.contains("innolux,"));
    // This one is within the noise of a single sample.
    sampled(100, "", held(3, 30.0, 40.0, 14.05)).says(1, &["vgh rests at 14.0"]);
}

#[test]
fn a_rest_is_found_in_a_ramp_that_is_longer() {
    let stalled = |rail, time: f64, good| match (rail, time - 174.0) {
        (0, since @ 0.0..) => (3.3 - since.min(5.0).max(since - 8.0) * 0.23).max(0.0),
        _ => good,
    };

    sampled(100, "", stalled).says(1, &["vcc rests at 2.1"]);
}

#[test]
fn a_rail_that_something_feeds_is_named() {
    for (from, to) in [(0.0, 50.0), (50.0, 150.0), (150.0, 200.0)] {
        let checked = sampled(100, "", during(0, from, to, |good| good.max(1.0)));

        checked.says(1, &["vcc rests at ", "something feeds it"]);
        assert!(!checked.warns_of("for longer"));
    }
}

#[test]
fn a_slow_discharge_is_no_rest_wherever_the_capture_ends() {
    for tau in [
        2.0, 5.0, 10.0, 20.0, 50.0, 100.0, 200.0, 250.0, 500.0, 2000.0,
    ] {
        let slow = |rail, time: f64, good| {
            if rail == 0 && time > 174.0 {
                3.3 * ((174.0 - time) / tau).exp()
            } else {
                good
            }
        };

        sampled(100, "", slow).says(0, &[]);
    }
}

#[test]
fn each_start_needs_every_rail() {
    sampled(100, "", held(3, 100.0, 200.0, 0.0))
        .says(2, &["vgh never comes on in the start at 110."]);
    sampled(100, "", held(3, 0.0, 100.0, 0.0)).says(2, &["vgh never comes on in the start at 10."]);
    sampled(100, "", held(3, 30.0, 35.0, 0.0)).says(2, &["vgh drops out at 30."]);
}

fn no_excursion_passes(count: usize) {
    let mut random = Rng::with_seed(common::seed());

    for _ in 0..count {
        let (rail, cycle) = (random.usize(..4), CYCLE * f64::from(random.u8(..2)));
        let ((name, level, least, most), (on, off)) = (RAILS[rail], turns(rail));
        let (size, length) = (random.f64().powi(2), 0.25 * 40f64.powf(random.f64()));
        // Too high and reversed are wrong at any time. Too low is wrong unless it is on a ramp.
        let (volts, (first, last)) = match random.u8(..4) {
            0 => (most * (1.04 + size), (0.0, CYCLE)),
            1 => (-0.3 - most * (0.04 + size), (0.0, CYCLE)),
            2 => (least * 0.96 * (1.0 - size), (on + 2.0, off - 1.0)),
            _ => (least * (0.16 + 0.8 * size), (off + 4.0, CYCLE + on - 1.0)),
        };
        let from = (cycle + first + random.f64() * (last - first - length)) % (2.0 * CYCLE);
        let (from, volts) = (from.min(2.0 * CYCLE - length - 1.0), volts * level.signum());
        let checked = sampled(100, "", held(rail, from, from + length, volts));
        let problems = checked.verdict.problems.concat();

        // The logic rail's return from a dip is a start, in which the other rails are missing.
        assert!(
            checked.verdict.exit_status() != 0
                && (problems.contains(name) || problems.contains("in the start at")),
            "{name} at {volts} V from {from} ms for {length} ms: {:?}",
            checked.verdict
        );
    }
}

#[test]
fn no_planted_excursion_passes() {
    no_excursion_passes(200);
}

mod long {
    #[test]
    fn no_planted_excursion_passes() {
        super::no_excursion_passes(1500);
    }
}
