// SPDX-License-Identifier: GPL-2.0

//! The A035VL01's touch controller.

use crate::events::{cases, frames, Frame};
use crate::harness::{Boot, VL01};
use crate::touch::assert_taps;

#[test]
fn gestures() {
    let steps = [
        // The datasheet's example
        ("touch 14 50", "0@14,50 -"),
        ("touch 14 50 280 160", "0@14,50 1@280,160"),
        ("touch 280 160", "- 1@280,160"),
        ("release", "- -"),
        // A pinch along the diagonal that the chip does not report
        ("touch 700 100", "2@700,100 -"),
        ("touch 700 100 100 400", "2@700,100 3@100,400"),
        ("touch 500 200 300 300", "2@500,200 3@300,300"),
        ("touch 500 200", "2@500,200 -"),
        // A drag to the far corner
        ("touch 799 479", "2@799,479 -"),
        ("release", "- -"),
    ];
    let script = steps
        .map(|(step, _)| format!("boardctl {step}; boardctl await collected=yes\n"))
        .concat();
    let run = Boot::new(VL01)
        .args("--dark")
        .run(&format!("open\n{script}finger up"));
    let frames = frames(&run.log);

    assert_eq!(
        frames.iter().map(Frame::slots).collect::<Vec<_>>(),
        steps.map(|(_, slots)| slots)
    );
    assert_eq!(
        [frames[1].pointer(), frames[2].pointer()],
        [Some((14, 50)), Some((280, 160))]
    );
    assert!(run.log.contains("INPUT_PROP_SEMI_MT"));
}

#[test]
fn interrupt_modes() {
    for (trigger, settings) in [
        ("EDGE_RISING", ["0c", "0d", "0e"]),
        ("LEVEL_LOW", ["08", "09", "0a"]),
    ] {
        let modes = ["periodic", "coordinate", "touch"]
            .map(|mode| format!(r#"auo,interrupt-mode = "{mode}"; auo,interrupt-width = <32>;"#));
        let scripts = settings.map(|setting| {
            format!(
                r#"boardctl touch 10 20; finger down; boardctl expect touch-settings=00,00,{setting},20,a0
                   boardctl touch 30 40; boardctl await collected=yes; boardctl release; finger up; usleep 200000
                   is "$(growth i2c-transactions usleep 400000)" 0"#
            )
        });
        let run = Boot::new(VL01)
            .set(
                "touch",
                &format!("interrupts-extended = <&gpio 9 IRQ_TYPE_{trigger}>;"),
            )
            .cases(
                "touch",
                &[0, 1, 2].map(|index| (modes[index].as_str(), scripts[index].as_str())),
            );

        for log in cases(&run.log) {
            assert_eq!(
                frames(log).iter().map(Frame::pointer).collect::<Vec<_>>(),
                [Some((10, 20)), Some((30, 40)), None]
            );
        }
    }
}

#[test]
fn settings_and_power() {
    // With the supply always on, the chip's own power modes show. The panel has a regulator that
    // is named "vdd" too, and taking that one would break its order.
    Boot::new(VL01).set("touch", "/delete-property/ vdd-supply;").cases("touch", &[
        ("auo,x-sensitivity = <20>; auo,y-sensitivity = <30>;",
         r#"boardctl expect touch-settings=14,1e,0d,05,a0
            boardctl touch 400 10
            is "$(cat $debug/auo-a035vl01-ts.*/raw | xargs)" 'x: 10 10 10 10 10 10 10 200 10 10 10 10 10 10 y: 200 10 10 10 10 10 10 10'
            boardctl release; close; boardctl expect touch=sleep; open"#),
        ("auo,deep-sleep;", "close; boardctl expect touch=deep-sleep; open; tap 7 7"),
        ("auo,x-sensitivity = <250>;", "boardctl touch 5 5; finger up; boardctl release"),
        ("auo,x-sensitivity = <20>; auo,idle-period-ms = <5>;",
         "boardctl await touch-settings=14,1e,0d,05,55; tap 5 5
          boardctl fault brownout; boardctl await touch-settings=14,00,0d,05,55; tap 6 6"),
    ]);
}

#[test]
fn a_polled_chip_that_has_lost_its_power_is_set_up_again() {
    Boot::new(VL01)
        .args("--dark")
        .set(
            "touch",
            "/delete-property/ interrupts-extended; auo,x-sensitivity = <20>;",
        )
        .run(
            "open; board expect touch-settings=14,00,05,05,a0
             board fault brownout; board await touch-settings=14,00,05,05,a0",
        );
}

#[test]
fn it_follows_the_panel() {
    let run = Boot::new(VL01).set("touch", "panel = <&panel>;").run(
        "open; boardctl touch 10 10; finger down
         display off; boardctl expect touch=off; finger up; boardctl release
         grep -x 'off: the sensor only runs while its panel has power' $debug/auo-a035vl01-ts.*/raw
         display on; boardctl await touch=active; tap 20 20
         lab node=panel unbind; boardctl expect touch=off",
    );

    assert_taps(VL01, &run.log, &[(10, 10), (20, 20)]);
}

#[test]
fn a_report_costs_one_transaction_and_no_allocation() {
    // Two addresses, a register number and eight bytes of data. The watchdog may add a reading.
    Boot::new(VL01)
        .debugging()
        .args("--dark")
        .run(include_str!("report-cost.sh"));
}

#[test]
fn a_dead_chip_leaves_the_panel_alone() {
    Boot::new(VL01)
        .set("touch", "reg = <0x5e>; panel = <&panel>;")
        .run(r#"open; display off; display on; lit; has "$(dmesg)" 'cannot reach the sensor'"#);
}

#[test]
fn refusals() {
    Boot::new(VL01)
        .set("touch", "/delete-property/ interrupts-extended;")
        .refuses(
            "touch",
            &[
                (
                    r#"auo,interrupt-mode = "never";"#,
                    r#"auo,interrupt-mode: "never" is not one of periodic, coordinate, touch"#,
                ),
                (
                    "auo,x-sensitivity = <256>;",
                    "auo,x-sensitivity: 256 is outside 0..255",
                ),
                (
                    "auo,idle-period-ms = <16>;",
                    "auo,idle-period-ms: 16 is outside 0..15",
                ),
                (
                    "poll-interval = <0>;",
                    "poll-interval: 0 is outside 1..1000",
                ),
                (
                    "touchscreen-size-x = <0>;",
                    "touchscreen-size-x: 0 is outside 2..65535",
                ),
                (
                    "touchscreen-min-y = <480>;",
                    "touchscreen-min-y: 480 is outside 0..478",
                ),
                ("wakeup-source;", "wakeup-source: needs an interrupt"),
                (
                    "interrupts-extended = <&gpio 9 3>;",
                    "interrupts: trigger 3 is not one of 1, 2, 4, 8",
                ),
            ],
        );
}

#[test]
fn a_polled_chip_can_leave_a_shared_line_high() {
    Boot::new(VL01)
        .set("touch", "/delete-property/ interrupts-extended;")
        .cases(
            "touch",
            &[
                ("", "tap 5 5; has \"$(board get touch-settings)\" 00,00,05"),
                (
                    "auo,interrupt-idle-high;",
                    "tap 5 5; has \"$(board get touch-settings)\" 00,00,01",
                ),
            ],
        );
}
