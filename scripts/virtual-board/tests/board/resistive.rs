// SPDX-License-Identifier: GPL-2.0

//! The A035QN01's glass, which by default chatters for 20 ms at each press and release.

use crate::events::{cases, frames, strokes};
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
    // Qt reads only the multi-touch axes, and tslib needs a pressure among them.
    for frame in stroke {
        assert_eq!(
            [
                "ABS_MT_POSITION_X0",
                "ABS_MT_POSITION_Y0",
                "ABS_MT_PRESSURE0"
            ]
            .map(|axis| frame.get(axis)),
            ["ABS_X", "ABS_Y", "ABS_PRESSURE"].map(|axis| frame.get(axis))
        );
    }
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
fn a_report_takes_eight_to_ten_readings_and_an_idle_poll_one() {
    let run = Boot::new(QN01)
        .args("--dark")
        .set(
            "touch",
            "/delete-property/ interrupts-extended; poll-interval = <50>;",
        )
        .run(
            r#"open; at_most_per adc-readings 1 50; at_most 4 "$grown"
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
    // Sixteen reports drive the plate 17 times. One may be under way at each end.
    let reports = growth("y-drives=") * 16 / 17 - 2;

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

fn polled() -> Boot {
    Boot::new(QN01)
        .args("--dark")
        .set("touch", "/delete-property/ interrupts-extended;")
}

#[test]
fn polled_glass_at_rest_takes_at_most_90_readings_a_second() {
    polled().run(r#"open; at_most_per adc-readings 1 12; at_most 50 "$grown""#);
}

/// Time is stretched here, so that a loaded host does not matter. `make bench` tries 50 ms.
#[test]
fn a_tap_that_lasts_two_and_a_half_polls_is_reported_anywhere() {
    const POINTS: [(i32, i32); 6] = [(0, 0), (319, 0), (0, 239), (319, 239), (160, 120), (0, 120)];

    let taps = POINTS
        .map(|(x, y)| format!("board tap {x} {y} 1000; finger up"))
        .join("; ");
    let run = polled()
        .set("touch", "poll-interval = <400>;")
        .run(&format!(
            "open; board glass chatter-ms 0; board glass contact-ohms 2000; {taps}"
        ));

    assert_taps(QN01, &run.log, &POINTS);
}

/// Its driver only waits for a new conversion when the channel changes. The slowest rate makes a
/// conversion outlast the emulated bus, as the default rate outlasts a real one.
#[test]
fn a_free_running_adc_gives_no_reading_from_before_the_drive() {
    const POINTS: [(i32, i32); 2] = [(60, 190), (260, 50)];

    let channels = (4..8)
        .map(|n| format!("channel@{n} {{ reg = <{n}>; ti,gain = <1>; ti,datarate = <0>; }};"));
    let adc = format!(
        r#"compatible = "ti,ads1015"; reg = <0x48>; #address-cells = <1>; #size-cells = <0>; {}"#,
        channels.collect::<String>()
    );
    let touches = POINTS.map(|(x, y)| {
        format!("board touch {x} {y}; finger down; sleep 3; board release; finger up")
    });

    for boot in [Boot::new(QN01).args("--dark"), polled()] {
        let run = boot
            .set("adc", &adc)
            .set(
                "touch",
                "io-channels = <&adc 4>, <&adc 5>, <&adc 6>, <&adc 7>;",
            )
            .run(&format!("open; {}", touches.join("; ")));

        assert_taps(QN01, &run.log, &POINTS);
    }
}

#[test]
fn more_samples_steady_a_noisy_touch() {
    let run = Boot::new(QN01)
        .args("--dark")
        .set("touch", "touchscreen-average-samples = <16>;")
        .run("board glass noise 80; open; board touch 160 120; finger down; sleep 2; board release; finger up");
    let [stroke] = &strokes(&run.log)[..] else {
        panic!("{}", run.log)
    };

    assert!(stroke.len() >= 10, "{stroke:?}");
    for (x, y) in stroke.iter().filter_map(|frame| frame.pointer()) {
        assert!((x - 160).abs() <= 5 && (y - 120).abs() <= 5, "({x}, {y})");
    }
}

/// The overlays come after the board has been wired, so the glass keeps its right wiring.
#[test]
fn wrong_wiring_is_named_once_and_gives_no_touch() {
    let faults = [
        (
            "io-channels = <&adc 1>, <&adc 0>, <&adc 2>, <&adc 3>;",
            "x-plus and x-minus",
        ),
        ("y-minus-gpios = <&gpio 20 0>;", "y-plus and y-minus"),
        (
            "x-minus-gpios = <&gpio 13 0>; y-plus-gpios = <&gpio 12 0>;
             io-channels = <&adc 0>, <&adc 2>, <&adc 1>, <&adc 3>;",
            "no plate joins",
        ),
    ];
    let scripts = faults.map(|(_, text)| {
        format!(
            r#"sleep 1; has "$(dmesg)" '{text}'; grep '^wiring: .*{text}' $debug/resistive-4wire-touch.*/raw
               board tap 160 120 500; is "$(dmesg -c | grep -c 'the glass is miswired')" 1"#
        )
    });
    let run = Boot::new(QN01)
        .set("touch", "/delete-property/ interrupts-extended;")
        .cases(
            "touch",
            &[0, 1, 2].map(|case| (faults[case].0, scripts[case].as_str())),
        );

    assert_eq!(frames(&run.log).len(), 0, "{}", run.log);
}

#[test]
fn a_least_pressure_that_no_touch_reaches_is_named() {
    Boot::new(QN01).warns(
        "touch",
        &[
            (
                "touchscreen-min-pressure = <4000>;",
                "touchscreen-min-pressure: 4000 needs a contact of 95 ohm",
            ),
            (
                "touchscreen-min-pressure = <255>; touchscreen-max-pressure = <255>;",
                "needs a contact of 0 ohm",
            ),
        ],
    );
}
