// SPDX-License-Identifier: GPL-2.0

//! What both touch drivers must do.

use crate::events::{cases, strokes};
use crate::harness::{Boot, QN01, VL01};

macro_rules! for_each_sensor {
    ($($function:ident),*) => {$(
        mod $function {
            #[test]
            fn capacitive() { super::$function(super::VL01) }
            #[test]
            fn resistive() { super::$function(super::QN01) }
        }
    )*};
}

for_each_sensor!(
    libinput_and_tslib_need_no_quirk,
    orientation,
    polling,
    idle_and_sleep,
    a_touch_wakes_the_system,
    bus_errors,
    removal_while_touched
);

/// The panel's size, and the 1.5 % by which a position may be off.
fn geometry(panel: &str) -> ((i32, i32), (i32, i32)) {
    if panel == VL01 {
        ((800, 480), (0, 0))
    } else {
        ((320, 240), (4, 3))
    }
}

/// The touches in `log` were taps at these points.
#[track_caller]
pub fn assert_taps(panel: &str, log: &str, points: &[(i32, i32)]) {
    let (strokes, (_, (dx, dy))) = (strokes(log), geometry(panel));

    assert_eq!(strokes.len(), points.len(), "{strokes:?}");
    for (stroke, point) in strokes.iter().zip(points) {
        for (x, y) in stroke.iter().filter_map(|frame| frame.pointer()) {
            assert!(
                (x - point.0).abs() <= dx && (y - point.1).abs() <= dy,
                "({x}, {y}) for {point:?}"
            );
        }
    }
}

fn dark(panel: &str) -> Boot {
    Boot::new(panel).args("--dark")
}

fn libinput_and_tslib_need_no_quirk(panel: &str) {
    // With a resolution on one axis alone, libinput drops a device.
    let run = dark(panel)
        .set(
            "touch",
            "touchscreen-x-mm = <70>; /delete-property/ touchscreen-y-mm;",
        )
        .run(include_str!("libinput.sh"));
    let numbers = |line: &str| -> Vec<f64> {
        line.split([' ', '/', '(', ':'])
            .filter_map(|word| word.parse().ok())
            .collect()
    };
    let line = |start| {
        run.log
            .lines()
            .find_map(|line| line.split_once(start))
            .unwrap()
            .1
    };
    let (down, tslib) = (
        numbers(line("TOUCH_DOWN").split_once(')').unwrap().1),
        numbers(
            run.console
                .lines()
                .find(|line| line.starts_with(char::is_numeric))
                .unwrap(),
        ),
    );
    let ((width, height), _) = geometry(panel);

    assert_eq!(line("Capabilities:").trim(), "touch");
    assert_eq!(
        run.warnings
            .contains("gives no resolution without touchscreen-y-mm"),
        panel == QN01
    );
    assert!(
        !run.log.contains("bug") && !run.log.contains("error"),
        "{}",
        run.log
    );
    assert!(
        (down[0] - 16e3 / f64::from(width)).abs() < 1.5
            && (down[1] - 12e3 / f64::from(height)).abs() < 1.5,
        "{down:?}"
    );
    // With a 64-bit time_t on arm, it prints its columns shifted, and no Y.
    assert!(
        tslib[1..].iter().any(|x| (x - 160.0).abs() <= 4.0),
        "{tslib:?}"
    );
}

fn orientation(panel: &str) {
    let ((width, height), _) = geometry(panel);
    let properties = [
        "touchscreen-inverted-x;",
        "touchscreen-inverted-y;",
        "touchscreen-swapped-x-y;",
        "touchscreen-size-x = <200>; touchscreen-fuzz-x = <3>;",
    ];
    let run = Boot::new(panel).cases(
        "touch",
        &properties.map(|properties| (properties, "tap 240 60")),
    );
    // The capacitive controller counts pixels, but glass is scaled to its size.
    let narrow = if panel == VL01 { 199 } else { 150 };

    for (log, point) in cases(&run.log).iter().zip([
        (width - 241, 60),
        (240, height - 61),
        (60, 240),
        (narrow, 60),
    ]) {
        assert_taps(panel, log, &[point]);
        assert!(log.contains("INPUT_PROP_DIRECT") && log.contains("Resolution"));
    }
    assert!(cases(&run.log)[3].contains("Max      199\n      Fuzz       3"));
}

fn polling(panel: &str) {
    let run = dark(panel)
        .set(
            "touch",
            "/delete-property/ interrupts-extended; poll-interval = <50>;",
        )
        .run(
            r#"open; tap 30 200
           at_most 3 "$(growth i2c-transactions sleep 1)"
           close; is "$(growth i2c-transactions usleep 300000)" 0"#,
        );

    assert_taps(panel, &run.log, &[(30, 200)]);
}

fn idle_and_sleep(panel: &str) {
    let run = dark(panel).run(
        r#"boardctl expect touch=off
           open; boardctl expect touch=active
           tap 50 50; usleep 300000
           is "$(growth i2c-transactions sleep 1)" 0
           is "$(growth gpio-requests sleep 1)" 0
           boardctl touch 60 60; finger down
           sleep_system
           finger down; boardctl release; finger up
           close; boardctl expect touch=off"#,
    );

    // Suspend has released the second touch, and resume has found it again.
    assert_taps(panel, &run.log, &[(50, 50), (60, 60), (60, 60)]);
}

fn a_touch_wakes_the_system(panel: &str) {
    let asleep = if panel == VL01 { "sleep" } else { "active" };

    dark(panel)
        .set("touch", "wakeup-source;")
        .arg("append", "suspend.pm_test_delay=3")
        .run(&format!(
            r#"events() {{ cat /sys/class/input/event0/device/device/power/wakeup_active_count; }}
           open; is "$(events)" 0
           boardctl after 1500 await touch={asleep}
           boardctl after 2000 touch 70 70
           sleep_system || true
           is "$(events)" 1
           finger down; boardctl release; finger up"#
        ));
}

fn bus_errors(panel: &str) {
    let stuck = u8::from(panel == VL01);
    let run = Boot::new(panel).run(&format!("stuck={stuck}\n{}", include_str!("bus-errors.sh")));

    assert_taps(panel, &run.log, &[(80, 80), (90, 90), (95, 95)]);
}

fn removal_while_touched(panel: &str) {
    let module = if panel == VL01 {
        "auo_a035vl01_ts"
    } else {
        "resistive_4wire_touch"
    };
    let mut boot = dark(panel)
        .args("--cpus 2")
        .set("touch", r#"status = "disabled";"#);
    let blob = boot.blob("touch", r#"status = "okay";"#);

    let run = boot.run(&format!(
        "lab apply={blob} node=touch; x=0
         for remove in 'lab unbind' 'rmmod {module}' 'lab revert'; do
             modprobe {module}; lab bind; open
             boardctl touch $((x += 40)) 100; finger down
             $remove; boardctl expect touch=off
             close; boardctl release
         done"
    ));
    let (_, (dx, dy)) = geometry(panel);
    let points: Vec<(i32, i32)> = run
        .console
        .lines()
        .filter_map(|line| line.split_once("goes without a contact, last at "))
        .filter_map(|(_, point)| point.trim_end().split_once(' '))
        .map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap()))
        .collect();

    assert_eq!(points.len(), 3);
    for ((x, y), wanted) in points.into_iter().zip([40, 80, 120]) {
        assert!(
            (x - wanted).abs() <= dx && (y - 100).abs() <= dy,
            "({x}, {y}) for ({wanted}, 100)"
        );
    }
}
