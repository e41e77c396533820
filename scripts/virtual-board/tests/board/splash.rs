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
    the_recipe_keeps_the_order_in_a_cold_start: a035qn01,
    a_probe_that_ends_during_a_reboot_stops_the_panel: a035vl01,
);

fn flagged(boot: Boot, panel: &str) -> Boot {
    boot.set("panel", &format!("{},boot-on;", facts(panel).0))
}

/// The manual's recipe: each rail's regulator is boot-on, and is fed from the one before it.
fn recipe(boot: Boot, panel: &str) -> Boot {
    let rails = facts(panel).1;

    rails
        .windows(2)
        .fold(flagged(boot_on(boot, rails), panel), |boot, pair| {
            boot.set(
                &format!("reg_{}", pair[1]),
                &format!("vin-supply = <&reg_{}>;", pair[0]),
            )
        })
}

fn lit(panel: &str) -> Boot {
    recipe(quick(panel), panel).args("--lit")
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
    let run = recipe(Boot::new("hyperpixel"), VL01)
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

fn the_recipe_keeps_the_order_in_a_cold_start(panel: &str) {
    let rails = facts(panel).1;
    let cold = |boot: Boot| {
        rails.iter().fold(boot.args("--cold"), |boot, rail| {
            let us = if *rail == rails[0] { 1_000_000 } else { 5000 };

            boot.set(
                &format!("reg_{rail}"),
                &format!("startup-delay-us = <{us}>;"),
            )
        })
    };
    let chained = cold(recipe(quick(panel), panel)).run("lit");
    let unchained = cold(boot_on(quick(panel), rails)).attempt("lit");

    assert!(chained.power_edges().starts_with(&edges('+', rails.iter())));
    assert_eq!(unchained.broken_rules(), ["rail-order"]);
    assert!(unchained.problems[0].contains("chain the rails' regulators in order by vin-supply"));
}

fn a_probe_that_ends_during_a_reboot_stops_the_panel(panel: &str) {
    let mut boot = lit(panel)
        .args("--dark --append regulator_ignore_unused")
        .set("display", r#"status = "disabled";"#)
        .set("panel", r#"status = "disabled";"#);
    let blob = boot.blob("panel", r#"status = "okay";"#);
    let run = boot.run(&format!(
        "modprobe panel-tft35; lab apply-at-reboot={blob}; reboot -f"
    ));

    assert_eq!(run.power_edges(), stop(panel));
}

#[test]
fn a_second_panel_leaves_an_adopted_panels_light_alone() {
    let run = lit(VL01)
        .args("--dark")
        .overlay(
            r#"/ { spare: spare { compatible = "auo,a035qn01"; backlight = <&backlight>; }; };"#,
        )
        .run("lab node=spare unbind bind; state 'state: adopted' 'backlight, lit'; show; lit");

    assert_eq!(run.power_edges(), stop(VL01));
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
