// SPDX-License-Identifier: GPL-2.0

//! A touch interrupt that cannot fire.

use crate::harness::{Boot, QN01, VL01};

/// The board warns of `fault`, and rightly so: a tap is lost.
#[track_caller]
fn is_dead(boot: Boot, fault: &str) {
    let run = boot.args("--dark").run(
        "open; sleep 1; board touch 50 50; sleep 1
         evtest --query /dev/input/event0 EV_KEY BTN_TOUCH || fail 'the touch has come'",
    );

    assert!(
        run.warnings.contains(&format!("its interrupt {fault}")),
        "{}",
        run.warnings
    );
}

fn on(panel: &str, interrupt: &str) -> Boot {
    Boot::new(panel).set("touch", &format!("interrupts-extended = <{interrupt}>;"))
}

fn through_lazy_irq(line: u32) -> Boot {
    on(VL01, "&lazy_irq 0 1").set(
        "lazy_irq",
        &format!(r#"status = "okay"; interrupts-extended = <&gpio {line} 1>;"#),
    )
}

#[test]
fn on_another_line_of_the_capacitive_screen() {
    is_dead(on(VL01, "&gpio 21 1"), "is on line 21");
}

mod long {
    use super::*;

    #[test]
    fn on_another_line_of_the_resistive_screen() {
        let boot = Boot::new(QN01).set(
            "touch",
            "/delete-property/ interrupts-extended; interrupt-parent = <&gpio>; interrupts = <22 2>;",
        );

        is_dead(boot, "is on line 22");
    }

    #[test]
    fn on_another_controller() {
        is_dead(on(VL01, "&gic 0 9 1"), "is on /interrupt-controller@");
    }

    #[test]
    fn with_no_pull_up() {
        let boot = Boot::new(QN01).set("touch", "pullup-gpios = <&gpio 23 0>;");

        is_dead(
            boot,
            "has its pull-up on line 15, but pullup-gpios names line 23",
        );
    }

    #[test]
    fn behind_the_lazy_controller() {
        is_dead(through_lazy_irq(21), "is on line 21");
    }

    #[test]
    fn one_that_works_or_gives_way_to_polling_is_not_blamed() {
        for boot in [through_lazy_irq(9), on(QN01, "&gpio 11 2")] {
            let run = boot.args("--dark").run("open; tap 50 50");

            assert!(!run.warnings.contains("its interrupt"), "{}", run.warnings);
        }
    }
}
