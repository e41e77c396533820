// SPDX-License-Identifier: GPL-2.0

//! Keeping the boot loader's picture.

use crate::for_each_panel;
use crate::harness::{facts, Boot, PT, QN01, VL01};
use crate::panels::quick;
use crate::power::{boot_on, edges};

for_each_panel!(
    no_pin_moves_through_probe_and_the_first_mode_set,
    a_panel_with_no_mode_set_goes_down_in_order: a035vl01,
    hardware_that_disagrees_is_powered_down: pt035tn01,
);

fn flagged(boot: Boot, panel: &str) -> Boot {
    boot.set("panel", &format!("{},boot-on;", facts(panel).0))
}

fn lit(panel: &str) -> Boot {
    flagged(boot_on(quick(panel), facts(panel).1), panel).args("--lit")
}

/// The edges of one stop.
fn stop(panel: &str) -> String {
    format!(
        "-backlight -reset {}",
        edges('-', facts(panel).1.iter().rev())
    )
}

fn no_pin_moves_through_probe_and_the_first_mode_set(panel: &str) {
    let run = lit(panel)
        .validated()
        .run("lit; state 'state: on'; boardctl screenshot kept");
    let last = match panel {
        VL01 => "29 | 11 | 28 | 10",
        PT => "0d 20 | 00 01",
        _ => "02 aa | 03 40 | 03 00",
    };

    assert_eq!(run.power_edges(), stop(panel));
    assert_eq!(run.picture("kept").corners(), "RGBx");
    assert!(run.commands().ends_with(last), "{}", run.commands());
    // All that may be said is that the A035QN01's black time takes a write.
    assert_eq!(
        run.warnings.lines().count(),
        usize::from(panel == QN01),
        "{}",
        run.warnings
    );
    assert_eq!(
        run.warnings.contains("whose format is assumed"),
        panel == QN01
    );
}

#[test]
fn the_hyperpixel_is_adopted_too() {
    let run = flagged(boot_on(Boot::new("hyperpixel"), facts(VL01).1), VL01)
        .args("--lit")
        .run("lit");

    assert_eq!(run.power_edges(), stop(VL01));
    assert!(run.commands().contains("bd 02"));
}

#[test]
fn a_panel_that_needs_no_command_gets_none() {
    let run = flagged(boot_on(Boot::new(QN01), facts(QN01).1), QN01)
        .args("--lit")
        .run("lit");

    assert_eq!((run.power_edges(), run.commands()), (stop(QN01), "".into()));
}

fn a_panel_with_no_mode_set_goes_down_in_order(panel: &str) {
    for end in [
        "lab node=panel unbind; safe",
        "sleep_system; safe",
        "reboot -f",
    ] {
        let run = lit(panel).args("--dark").run(&format!(
            "state 'state: adopted'; board expect power=on; {end}"
        ));

        assert_eq!(run.power_edges(), stop(panel), "{end}");
    }
}

fn hardware_that_disagrees_is_powered_down(panel: &str) {
    let (vendor, rails) = facts(panel);
    let top = rails[rails.len() - 1];
    let left_on = |rails| flagged(boot_on(quick(panel), rails), panel);

    for (boot, reason) in [
        (left_on(&rails[..rails.len() - 1]), format!("{top} is dead")),
        (left_on(rails), "reset is asserted".into()),
        (
            lit(panel).set("panel", "rotation = <45>;"),
            "the panel is powered down, since probe".into(),
        ),
    ] {
        let run = boot.args("--dark").run("safe");

        run.warns_once(&format!("{vendor},boot-on: "));
        run.warns_once(&format!("{vendor},boot-on: {reason}"));
    }
}

#[test]
fn a_new_device_does_not_wait_for_its_probe() {
    // Probe has to lower the boot loader's rails, which takes four seconds here.
    let mut boot = boot_on(Boot::new(PT), facts(PT).1)
        .set("display", r#"status = "disabled";"#)
        .args("--dark")
        .set(
            "panel",
            r#"status = "disabled"; innolux,rail-fall-us = <1000000>;"#,
        );
    let blob = boot.blob("panel", r#"status = "okay";"#);

    boot.run(&format!(
        "modprobe panel-tft35; lab apply={blob}; board expect vcc=on; lab settle; safe"
    ));
}

mod long {
    use super::*;

    /// The regulator core cuts unused rails 30 s after boot.
    fn the_core_finds_nothing_to_cut(panel: &str) {
        let run = lit(panel)
            .args("--dark")
            .run("sleep 35; state 'state: adopted'; show; lit");

        assert_eq!(run.power_edges(), stop(panel));
    }

    for_each_panel!(the_core_finds_nothing_to_cut);
}
