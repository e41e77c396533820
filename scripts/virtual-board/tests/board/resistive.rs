// SPDX-License-Identifier: GPL-2.0

//! The A035QN01's glass, which by default chatters for 20 ms at each press and release.

use crate::events::{cases, strokes};
use crate::harness::{Boot, QN01};
use crate::touch::assert_taps;

#[test]
fn taps_are_within_the_linearity_for_any_plates() {
    const POINTS: [(i32, i32); 6] = [(0, 0), (319, 0), (0, 239), (319, 239), (14, 50), (280, 160)];

    let taps = POINTS.map(|(x, y)| format!("tap {x} {y}")).join("; ");
    let run = Boot::new(QN01).args("--dark").run(&format!(
        "open; boardctl glass contact-ohms 2000
         for x in 350 950; do for y in 150 800; do
             boardctl glass x-ohms $x; boardctl glass y-ohms $y; {taps}
         done; done"
    ));

    assert_taps(QN01, &run.log, &POINTS.repeat(4));
}

#[test]
fn a_drag_is_one_stroke_and_idle_glass_carries_no_current() {
    let run = Boot::new(QN01).args("--dark").run(
        r#"open
           for x in 20 90 160 230 300; do boardctl touch $x 120; usleep 300000; done
           boardctl release; finger up; usleep 200000
           is "$(growth idle-current-us sleep 1)" 0"#,
    );
    let [stroke] = &strokes(&run.log)[..] else {
        panic!("{}", run.log)
    };
    let mut stops: Vec<i32> = stroke
        .iter()
        .map(|frame| (frame.get("ABS_X") + 15) / 70)
        .collect();

    stops.dedup();
    assert_eq!(stops, [0, 1, 2, 3, 4]);
}

#[test]
fn pressure_and_settling() {
    let run = Boot::new(QN01).cases(
        "touch",
        &[
            (
                "",
                "for ohms in 300 2000; do boardctl glass contact-ohms $ohms; tap 160 120; done",
            ),
            (
                "touchscreen-max-pressure = <255>; touchscreen-average-samples = <8>;",
                "tap 160 120",
            ),
            (
                "settling-time-us = <10000>;",
                "boardctl glass settling-us 1500; tap 40 200",
            ),
        ],
    );
    let cases = cases(&run.log);
    let pressures = |log| {
        strokes(log)
            .into_iter()
            .map(|stroke| stroke.last().unwrap().get("ABS_PRESSURE"))
    };
    let seen: Vec<i32> = pressures(cases[0]).chain(pressures(cases[1])).collect();

    assert_eq!(seen.len(), 3);
    for (seen, wanted) in seen
        .iter()
        .zip([4095 - 300, 4095 - 2000, (4095 - 2000) * 255 / 4095])
    {
        assert!((seen - wanted).abs() <= wanted / 20, "{seen} for {wanted}");
    }
    assert_taps(QN01, cases[2], &[(40, 200)]);
}

#[test]
fn refusals() {
    Boot::new(QN01)
        .set(
            "touch",
            "/delete-property/ pullup-gpios; /delete-property/ interrupts-extended;",
        )
        .refuses(
            "touch",
            &[
                (
                    "touchscreen-x-plate-ohms = <10>;",
                    "touchscreen-x-plate-ohms: 10 is outside 50..10000",
                ),
                (
                    "touchscreen-average-samples = <1>;",
                    "touchscreen-average-samples: 1 is outside 2..16",
                ),
                (
                    "settling-time-us = <20000>;",
                    "settling-time-us: 20000 is outside 0..10000",
                ),
                (
                    r#"io-channel-names = "x-plus", "x-minus", "y-plus", "z";"#,
                    "cannot get y-minus of io-channels",
                ),
                (
                    "interrupts-extended = <&gpio 9 2>;",
                    "pullup-gpios: is required",
                ),
            ],
        );
}

#[test]
fn the_calibration_procedure_lands_on_the_picture() {
    let first = Boot::new(QN01)
        .args("--dark")
        .run(include_str!("calibration.sh"));
    let raw: Vec<&str> = first
        .log
        .lines()
        .filter(|line| line.starts_with("raw "))
        .flat_map(|line| line.split(' ').skip(2).step_by(2))
        .collect();
    let [left, top, right, bottom] = raw[..] else {
        panic!("{raw:?}")
    };

    let run = Boot::new(QN01)
        .args("--dark")
        .set(
            "touch",
            &format!("x-edge-readings = <{left} {right}>; y-edge-readings = <{top} {bottom}>;"),
        )
        .run("open; tap 32 24; tap 160 120; tap 288 216; tap 5 235");

    assert_taps(QN01, &run.log, &[(0, 0), (160, 120), (319, 239), (0, 239)]);
    assert_eq!(run.warnings, "");
}

#[test]
fn a_report_takes_eight_to_ten_readings_and_an_idle_poll_four() {
    let run = Boot::new(QN01)
        .args("--dark")
        .set(
            "touch",
            "/delete-property/ interrupts-extended; poll-interval = <50>;",
        )
        .run(
            r#"open; at_most_per adc-readings 4 50; at_most 4 "$grown"
               board touch 50 50; finger down
               at_most_per adc-readings 10 50
               board get >/tmp/counts; last=$(($(board get y-drives) + 52))
               until [ "$(board get y-drives)" -ge $last ]; do usleep 100000; done
               board get >>/tmp/counts; finger down; close; cat /tmp/counts"#,
        );
    let growth = |key| {
        let counts = run.log.lines().filter_map(|line| line.strip_prefix(key));
        let counts: Vec<u32> = counts.map(|count| count.parse().unwrap()).collect();

        counts[1] - counts[0]
    };
    // Twelve reports drive the plate 13 times. One may be under way at each end.
    let reports = growth("y-drives=") * 12 / 13 - 2;

    assert!(growth("adc-readings=") >= 8 * reports, "{}", run.log);
}

/// Asking a line for its interrupt sets one aside, and an STM32 has only one for each pin number.
#[test]
fn the_electrodes_claim_no_interrupt() {
    Boot::new(QN01)
        .args("--dark")
        .run(r#"is "$(cat /sys/kernel/irq/*/hwirq | grep -xE '9|1[1-5]' | xargs)" 9"#);
}

#[test]
fn a_contact_below_the_least_pressure_is_no_touch() {
    // 1500 of 4095 is a contact of 2595 ohm, and so is 366 of 1000.
    const PRESS: &str = "board glass contact-ohms 3800; board touch 80 180
         before=$(board get adc-readings)
         until [ $(board get adc-readings) -gt $((before + 200)) ]; do usleep 50000; done
         evtest --query /dev/input/event0 EV_KEY BTN_TOUCH
         board glass contact-ohms 300; finger down
         board glass contact-ohms 3000; finger up
         board release; board glass contact-ohms 2000; tap 50 50";

    let run = Boot::new(QN01).cases(
        "touch",
        &[
            ("touchscreen-min-pressure = <1500>;", PRESS),
            (
                "touchscreen-min-pressure = <366>; touchscreen-max-pressure = <1000>;",
                PRESS,
            ),
        ],
    );
    assert_eq!(run.warnings, "");
}

#[test]
fn a_failed_reading_leaves_no_current_in_the_glass() {
    Boot::new(QN01).args("--dark").run(
        "open; board touch 80 80; finger down
         board fault fail i2c; finger up; board await touch=off
         board release; board fault clear; tap 50 50",
    );
}
