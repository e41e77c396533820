// SPDX-License-Identifier: GPL-2.0

//! Wake-on-touch, on an interrupt line that masks lazily and replays.

use crate::harness::{Boot, QN01, VL01};

fn wake(panel: &str, trigger: &str, asleep: &str) {
    let edge = format!("IRQ_TYPE_EDGE_{trigger}");

    Boot::new(panel)
        .args("--dark --append suspend.pm_test_delay=2")
        .set(
            "lazy_irq",
            &format!(r#"status = "okay"; interrupts-extended = <&gpio 9 {edge}>;"#),
        )
        .set(
            "touch",
            &format!("wakeup-source; interrupts-extended = <&lazy_irq 0 {edge}>;"),
        )
        .run(&format!("asleep={asleep}\n{}", include_str!("wake.sh")));
}

#[test]
fn capacitive() {
    wake(VL01, "RISING", "sleep");
}

#[test]
fn resistive() {
    wake(QN01, "FALLING", "active");
}

#[test]
fn a_touch_screen_is_off_after_shutdown() {
    for (panel, driver) in [(QN01, "resistive"), (VL01, "capacitive")] {
        let run = Boot::new(panel)
            .args("--dark")
            .run("open; boardctl touch 9 9; finger down; reboot -f");

        assert_eq!(run.report["touch"], "off", "{driver}");
    }
}
