// SPDX-License-Identifier: GPL-2.0

//! Rails in volts, from an oscilloscope's table and from a session with mixed channels.

use crate::waveform::{session, Capture, GOOD};
use crate::{breaking, common, judge, Checked};
use fastrand::Rng;
use std::fmt::Write;

/// A rail that follows RC curves. Times are in milliseconds.
#[derive(Clone, Copy)]
struct Rail {
    name: &'static str,
    volts: f64,
    on: f64,
    off: f64,
    /// The time constants of the rise and of the fall.
    tau: (f64, f64),
    /// From when and until when it has other volts.
    upset: (f64, f64, f64),
}

const fn rail(name: &'static str, volts: f64, on: f64, off: f64) -> Rail {
    Rail {
        name,
        volts,
        on,
        off,
        tau: (0.2, 1.5),
        upset: (0.0, 0.0, 0.0),
    }
}

const PT: [Rail; 4] = [
    rail("VCC", 3.3, 0.0, 345.0),
    rail("AVDD", 5.0, 10.0, 330.0),
    rail("VGL", -10.0, 20.0, 315.0),
    rail("VGH", 15.0, 30.0, 300.0),
];

impl Rail {
    fn at(&self, time: f64) -> f64 {
        let risen = 1.0 - (-(time.min(self.off) - self.on).max(0.0) / self.tau.0).exp();

        if (self.upset.0..self.upset.1).contains(&time) {
            return self.upset.2;
        }
        self.volts * risen * (-(time - self.off).max(0.0) / self.tau.1).exp()
    }
}

/// From -20 ms to `end`, with a row every 0.2 ms, and noise of 1% and 30 mV.
fn table_of(change: impl FnOnce(&mut Vec<Rail>), end: f64) -> String {
    let (mut rails, mut random) = (PT.to_vec(), Rng::with_seed(common::seed()));

    change(&mut rails);
    let mut text = rails
        .iter()
        .fold("Time(s)".to_owned(), |text, rail| text + "," + rail.name);
    for time in (-100..(end * 5.0) as i32).map(|row| f64::from(row) / 5.0) {
        write!(text, "\n{:e}", time / 1e3).unwrap();
        for rail in &rails {
            write!(
                text,
                ",{:.3}",
                rail.at(time) + (random.f64() - 0.5) * 2.0 * (0.03 + rail.volts.abs() / 100.0)
            )
            .unwrap();
        }
    }
    text + "\n"
}

pub fn good_table() -> String {
    table_of(|_| (), 400.0)
}

#[track_caller]
fn scope(panel: &str, change: impl FnOnce(&mut Vec<Rail>)) -> Checked {
    judge(table_of(change, 600.0), &format!("--panel {panel}"))
}

#[track_caller]
fn breaks(change: impl FnOnce(&mut Vec<Rail>), rule: &str, text: &str) {
    scope("pt035tn01", change).says(1, &[text]).breaks(rule);
}

#[test]
fn good_rails_pass_with_their_figures() {
    let checked = scope("pt035tn01", |rails| rails[2].tau = (1.0, 4.0));
    let near = |value: &serde_json::Value, wanted: f64, by: f64| {
        assert!(
            (value.as_f64().unwrap() / wanted - 1.0).abs() < by,
            "{value} is not {wanted}"
        )
    };

    checked.says(0, &["Passed. Judged: power-up order, power-down order, voltages, rise time. Not judged: reset, commands"]);
    for (measured, rail) in checked.report["rails"].as_array().unwrap().iter().zip(PT) {
        near(&measured["volts"], rail.volts, 0.002);
    }
    near(&checked.report["rails"][2]["rise"], 1e-3 * 10f64.ln(), 0.1);
    near(&checked.report["rails"][2]["fall"], 4e-3 * 10f64.ln(), 0.1);
    for (name, value) in [
        ("rail-rise-us", 3800.0),
        ("rail-fall-us", 14_100.0),
        ("min-off-time-ms", 19.0),
    ] {
        let own = &checked.report["properties"][format!("innolux,{name}")];

        near(own, value, 0.1);
        assert!(checked
            .listing
            .contains(&format!("\tinnolux,{name} = <{own}>; /* vgl takes")));
    }

    // A trace has many heights, where an edge has two.
    let trace = checked
        .diagram
        .split("points=\"")
        .nth(3)
        .unwrap()
        .split('"')
        .next()
        .unwrap();
    let heights: std::collections::BTreeSet<_> = trace
        .split(' ')
        .map(|point| point.split(',').nth(1))
        .collect();
    assert!(
        heights.len() > 20
            && checked.diagram.contains("vgl -10.0 V")
            && !checked.diagram.contains("NaN")
    );
}

#[test]
fn the_printed_times_mend_a_slow_rail() {
    let slow = |rails: &mut Vec<Rail>| rails[3].tau = (6.0, 20.0);
    let before = scope("pt035tn01", slow);
    let time = |name| {
        before.report["properties"][format!("innolux,rail-{name}-us")]
            .as_f64()
            .unwrap()
            / 1e3
    };

    before.says(1, &["avdd fell while vgh was still falling, at 3."]);
    let after = scope("pt035tn01", |rails| {
        slow(rails);
        for (step, rail) in (0..).map(f64::from).zip(rails) {
            (rail.on, rail.off) = (step * time("rise"), 300.0 + (3.0 - step) * time("fall"));
        }
    });
    after.says(0, &[]);
}

#[test]
fn the_order_is_that_of_the_voltages() {
    breaks(
        |rails| rails[2].tau.0 = 8.0,
        "rail-order",
        "vgh rose while vgl was still rising",
    );
    breaks(
        |rails| rails[3].on = 15.0,
        "rail-order",
        "vgh rose before vgl",
    );
    breaks(
        |rails| rails[1].tau.1 = 12.0,
        "rail-order",
        "vcc fell while avdd was still falling",
    );
    breaks(
        |rails| rails[3].on = -100.0,
        "rail-order",
        "vgh had a voltage before vcc rose",
    );
    for (upset, rules, text) in [
        (
            (-20.0, 30.1, 7.0),
            ["rail-order", "rail-voltage"],
            "vgh had a voltage before vcc rose",
        ),
        (
            (100.0, 101.0, 9.0),
            ["rail-voltage", "rail-wait"],
            "vgh rose again before it had discharged",
        ),
    ] {
        let checked = scope("pt035tn01", |rails| rails[3].upset = upset);

        assert_eq!(checked.says(1, &[text]).broken_rules(), rules);
    }
}

#[test]
fn voltage_and_sign_are_judged() {
    breaks(
        |rails| rails[3].volts = 15.9,
        "rail-voltage",
        "outside 14.3..15.7 V",
    );
    breaks(
        |rails| rails[1].volts = 4.7,
        "rail-voltage",
        "avdd has 4.70 V",
    );
    breaks(
        |rails| rails[2].volts = 10.0,
        "rail-voltage",
        "wrong sign, outside -10.5..-9.5 V",
    );
    breaks(|rails| rails[0].volts = -3.3, "rail-voltage", "wrong sign");
    breaks(|rails| rails[0].volts = 33.0, "rail-voltage", "vcc has 3");
    breaks(
        |rails| rails[3].upset = (31.0, 36.0, 18.0),
        "rail-voltage",
        "vgh strays to 1",
    );
    breaks(
        |rails| rails[3].upset = (100.0, 110.0, 13.0),
        "rail-voltage",
        "vgh strays to 1",
    );
    breaks(
        |rails| rails[3].upset = (150.0, 300.0, 13.5),
        "rail-voltage",
        "vgh rests at 13.",
    );
    breaks(
        |rails| (rails[1].name, rails[2].name) = ("VGL", "AVDD"),
        "rail-voltage",
        "avdd and vgl look exchanged",
    );
    scope("pt035tn01", |rails| rails[3].volts = 15.65).says(0, &[]);
    scope("pt035tn01", |rails| rails[3].volts = 0.0).says(2, &["vgh never comes on"]);
    scope("pt035tn01", |rails| rails[0].upset = (100.0, 100.1, 0.0))
        .says(0, &["a glitch of 200\u{b5}s on vcc at 100.0"]);
}

#[test]
fn an_enable_pin_is_only_a_level() {
    let enable = |name| move |rails: &mut Vec<Rail>| (rails[3].name, rails[3].volts) = (name, 1.8);

    scope("pt035tn01", enable("VGH_EN")).says(0, &["voltages of vgh"]);
    scope("pt035tn01 --channel vgh-en=CH4", enable("CH4")).says(0, &["voltages of vcc/avdd/vgl"]);
    scope("pt035tn01 --channel vgh=CH4", enable("CH4")).says(1, &["vgh has 1.80 V"]);
}

fn vl01(tau: f64) -> impl Fn(&mut Vec<Rail>) {
    move |rails| {
        *rails = [
            rail("VDDIO", 1.8, 0.0, 320.0),
            Rail {
                tau: (tau, 0.2),
                ..rail("VDD", 3.3, 1.0, 300.0)
            },
        ]
        .into()
    }
}

#[test]
fn rise_times_are_judged_where_the_datasheet_has_a_limit() {
    breaks(
        |rails| rails[0].tau.0 = 0.6,
        "rail-rise",
        "to reach 90%, at most 1ms allowed",
    );
    assert!(scope("pt035tn01", |rails| rails[0].tau.0 = 0.44)
        .says(0, &[])
        .is_unchecked("rail-rise", "within one sample"));
    scope("a035qn01", |rails| rails[0].tau.0 = 2.0).says(0, &[]);
    scope("a035vl01", vl01(0.4)).says(1, &["vdd took", "at most 500\u{b5}s"]);
    assert!(scope("hyperpixel", vl01(0.1))
        .says(0, &["Not judged: rise time of vddio, reset, commands"])
        .listing
        .contains("\tauo,rail-fall-us"));
}

#[test]
fn rails_may_move_together_where_that_is_allowed() {
    let cut = |rails: &mut Vec<Rail>| rails.iter_mut().for_each(|rail| rail.off = 300.0);
    let one_net = |rails: &mut Vec<Rail>| {
        *rails = ["VDDIO", "VDD"]
            .map(|name| rail(name, 3.3, 0.0, 300.0))
            .into()
    };

    scope("a035qn01", cut).says(0, &[]);
    breaks(cut, "rail-order", "still falling");
    scope("a035vl01", one_net).says(0, &[]);
    scope("a035vl01 --channel vddio=VDD,vdd=VDD", one_net).says(0, &[]);
}

#[test]
fn no_time_is_printed_for_a_ramp_that_has_no_end() {
    let checked = scope("pt035tn01", |rails| rails[0].tau.1 = 300.0);

    checked.says(
        0,
        &[
            "no value for innolux,rail-fall-us: vcc is at 1.",
            "capture for longer",
        ],
    );
    assert!(checked.listing.contains("rail-rise-us") && !checked.listing.contains("rail-fall-us"));
}

/// `capture` with its rails, and with reset, as analog channels that follow their edges at `tau`.
pub fn mixed(capture: &Capture, rate: i64, tau: [f32; 3]) -> Vec<u8> {
    let logic = capture.clone().pick(&[3, 4, 5, 6]);
    let analog = [0, 1, 2].map(|channel| {
        let (mut volts, share) = (0.0, 1.0 - (-1.0 / rate as f32 / tau[channel]).exp());
        let follow = |levels: u32| {
            volts += (3.3 * ((levels >> channel) & 1) as f32 - volts) * share;
            volts.to_le_bytes()
        };

        capture.samples(rate).flat_map(follow).collect::<Vec<u8>>()
    });
    let streams = [
        ("logic-1", &logic.bytes(rate)[..]),
        ("analog-1-5", &analog[0]),
        ("analog-1-6", &analog[1]),
        ("analog-1-7", &analog[2]),
    ];

    session(
        &logic.metadata(rate, &["VDDIO", "VDD", "nRST"]),
        &streams,
        40_000,
    )
}

#[test]
fn a_session_with_mixed_channels_is_judged_as_one() {
    let check = |waveform: &str, tau| {
        let capture = Capture::paced(&waveform.replace("5100", "5400"), 30_000);

        judge(mixed(&capture, 100_000, tau), "")
    };

    check(GOOD, [2e-5; 3]).says(0, &["voltages, rise time, reset, 6 commands, backlight"]);
    assert_eq!(
        check(&breaking("reset-recovery"), [2e-5; 3]).broken_rules(),
        ["reset-recovery"]
    );
    // The edges of the switches are far enough apart, but the rails are not.
    check(GOOD, [2e-5, 2e-4, 2e-5]).says(1, &["of reset with power"]);
    check(GOOD, [2e-4, 2e-5, 2e-5]).says(1, &["vdd rose while vddio was still rising"]);
}
