// SPDX-License-Identifier: GPL-2.0

//! Glitches, slow sampling and wrong probes: doubt stays where it is, and is never a pass.

use crate::waveform::{pin, Capture, COMMANDS, GOOD};
use crate::{breaking, check_vcd, judge};
use serde_json::json;

const FAST: &str = "--sample-rate 24M";

#[test]
fn a_glitch_is_reported_and_hides_nothing() {
    for (waveform, status) in [(GOOD.into(), 0), (breaking("reset-recovery"), 1)] {
        let capture = Capture::of(&waveform);

        // In the first word, and in a later one.
        for (name, bit) in [
            ("sck", 3),
            ("sck", 30),
            ("sda", 30),
            ("cs", 30),
            ("vdd", 30),
            ("backlight", 3),
        ] {
            let time = capture.edges("sck", true)[bit] + if name == "sda" { -20 } else { 1000 };

            for options in [FAST, ""] {
                let checked = check_vcd(&capture.clone().spike(pin(name), time, 42), options);
                let when = std::time::Duration::from_nanos(time as u64);

                checked.says(
                    status,
                    &[&format!("a glitch of 42ns on {name} at {when:.6?}")],
                );
                assert_eq!(checked.report["commands"], json!(COMMANDS));
                assert_eq!(checked.report["glitches"][0]["time"], when.as_secs_f64());
            }
        }
    }
}

#[test]
fn between_words_only_select_can_have_a_glitch() {
    let spiked = |name| Capture::of(GOOD).spike(pin(name), 60_000_000, 42);

    for options in [FAST, ""] {
        check_vcd(&spiked("cs"), options).says(0, &["on cs at 60.000000ms"]);
        // The clock may be serving another chip.
        assert_eq!(
            check_vcd(&spiked("sck"), options)
                .says(0, &["6 commands"])
                .report["glitches"],
            json!([])
        );
    }
}

#[test]
fn a_glitch_on_reset_is_no_pass() {
    let capture = Capture::of(GOOD).spike(pin("reset"), 200_000_000, 42);

    check_vcd(&capture, FAST).says(2, &["the glitch on reset at 200.000000ms", "6 commands"]);
}

#[test]
fn a_glitch_does_not_stand_in_for_a_missing_bit() {
    let capture = Capture::of(&GOOD.replace(":180", ":0c0/8"));
    let time = capture.edges("sck", true)[25] + 1000;

    check_vcd(&capture, "").says(1, &["a selection of 8 bits"]);
    check_vcd(&capture.spike(pin("sck"), time, 42), "")
        .says(2, &["1 selection cannot be read", "glitches on the clock"]);
}

#[test]
fn a_fast_clock_is_no_glitch() {
    check_vcd(&Capture::paced(GOOD, 60), "").says(0, &["6 commands"]);
    check_vcd(&Capture::paced(GOOD, 15), "").says(1, &["45ns of clock cycle"]);
}

#[test]
fn the_serial_pins_are_ignored_without_power() {
    for (waveform, status) in [(GOOD.into(), 0), (breaking("reset-recovery"), 1)] {
        let floating = Capture::of(&format!(
            ":1ff :003/2 -cs -sck 5 {} :011",
            waveform.replace("+vdd ", "+vdd 9 +sck 9 +cs ")
        ));
        let checked = check_vcd(&floating.spike(pin("sck"), 9000, 42), FAST);

        checked.says(status, &["6 commands"]);
        assert!(checked.is_unchecked("serial-unpowered", "ignored while vddio is off"));
    }
}

/// With a burst on the clock after `bit`, which is too fast to sample.
fn garbled(waveform: &str, bit: usize) -> Capture {
    let capture = Capture::of(waveform);
    let time = capture.edges("sck", true)[bit] + 500;

    (0..20).fold(capture, |capture, pulse| {
        capture.spike(pin("sck"), time + 84 * pulse, 42)
    })
}

#[test]
fn an_unreadable_word_breaks_no_rule_and_is_no_pass() {
    for word in 0..8 {
        check_vcd(&garbled(GOOD, 9 * word + 4), FAST).says(
            2,
            &[
                "1 selection cannot be read",
                "5 commands",
                "Not judged: voltages, rise time, 1 unreadable selection",
            ],
        );
    }
}

#[test]
fn the_words_around_an_unreadable_one_are_judged() {
    for (rule, word) in [
        ("reset-recovery", 0),
        ("reset-recovery", 4),
        ("command-wait", 2),
        ("sleep-wait", 5),
    ] {
        check_vcd(&garbled(&breaking(rule), 9 * word + 4), FAST).breaks(rule);
    }

    // A lost parameter cannot have turned the picture on.
    let capture = Capture::of(&breaking("backlight").replace(":180", ":0c0/8"));
    let time = capture.edges("sck", true)[25] + 1000;
    check_vcd(&capture.spike(pin("sck"), time, 42), FAST).breaks("backlight");
}

#[test]
fn a_rate_that_is_too_low_judges_nothing_that_it_cannot_see() {
    let short = Capture::of(&breaking("reset-hold"));
    let coarse = check_vcd(&short, "--sample-rate 10k");

    check_vcd(&short, "--sample-rate 1MHz").breaks("reset-hold");
    coarse.says(2, &["no command can be decoded"]);
    assert!(
        coarse.is_unchecked("reset-hold", "within one sample")
            && coarse.is_unchecked("framing", "too few for this serial clock")
    );

    // Really sampled so slowly, with whole words between two samples at the lowest rate.
    for rate in [5000, 30_000, 100_000, 250_000] {
        judge(Capture::of(GOOD).session(rate), "").says(2, &["sample faster"]);
    }
}

#[test]
fn a_loose_probe_is_named() {
    for (name, level) in [("cs", 1), ("cs", 0), ("sck", 1), ("sda", 0)] {
        let loose =
            Capture::of(GOOD).map(|levels| (levels & !(1 << pin(name))) | (level << pin(name)));
        let role = if name == "cs" { " (select)" } else { "" };
        let text = format!("needs commands; {name}{role} never moves");

        check_vcd(&loose.clone().pick(&[0, 1, 2, 4, 5, 6]), "").says(2, &[&text, "NOT PASSED"]);
        assert!(check_vcd(&loose, "")
            .verdict
            .problems
            .concat()
            .contains(&text));
    }
    check_vcd(&Capture::of(GOOD).map(|levels| levels & !8), "")
        .says(0, &["backlight never moves", "rise time, backlight, video"]);
}

#[test]
fn only_a_panel_that_needs_commands_fails_without_them() {
    let mut capture = Capture::of("100 +vddio 9 +vdd 150100 +reset 9 -reset 1100 -vdd 1100 -vddio")
        .pick(&[0, 1, 2]);

    check_vcd(&capture, "").says(2, &["needs commands; no channel has sck"]);
    check_vcd(&capture, "--panel hyperpixel").says(2, &["needs commands"]);
    capture.names = ["vcc", "vgh", "reset"].map(String::from).into();
    for panel in ["--panel pt035tn01", "--panel a035qn01"] {
        check_vcd(&capture, panel).says(
            0,
            &[
                "order of v",
                "order of avdd/vgl",
                "commands, backlight, video",
            ],
        );
    }

    let dead = capture.map(|levels| levels & 1).spike(1, 5000, 42);
    check_vcd(&dead, "--panel pt035tn01 --channel avdd=vcc,vcc=vcc")
        .says(2, &["vgh never comes on"]);
}

#[test]
fn exchanged_probes_are_named() {
    for (one, other) in [
        ("sck", "sda"),
        ("cs", "sck"),
        ("cs", "sda"),
        ("cs", "reset"),
        ("sda", "reset"),
        ("sck", "backlight"),
        ("reset", "backlight"),
        ("vddio", "vdd"),
    ] {
        let verdict = check_vcd(
            &Capture::of(GOOD),
            &format!("--channel {one}={other},{other}={one}"),
        )
        .verdict;
        let hints: Vec<_> = verdict
            .warnings
            .iter()
            .filter(|line| line.contains("exchanged"))
            .collect();

        assert!(verdict.exit_status() > 0);
        assert_eq!(hints, [&format!("{one} and {other} look exchanged")]);
    }
    for fault in crate::FAULTS {
        assert!(!check_vcd(&Capture::of(&breaking(fault.2)), "").warns_of("exchanged"));
    }
}

#[test]
fn the_order_of_rails_on_one_channel_is_unchecked() {
    let is_named = |options| {
        check_vcd(&Capture::of(GOOD), options).is_unchecked("rail-order", "among themselves")
    };

    assert!(is_named("--channel vddio=vdd,vdd=vdd") && !is_named(""));
}
