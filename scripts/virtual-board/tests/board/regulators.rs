// SPDX-License-Identifier: GPL-2.0

//! Regulators and consumers of which the core shows the driver less than there is.

use crate::faults::reporting;
use crate::for_each_panel;
use crate::harness::{facts, Boot, PT, QN01};
use crate::panels::quick;
use crate::power::{boot_on, MAIN};

for_each_panel!(
    always_on_without_a_switch_follows_its_parent: pt035tn01,
    a_second_regulator_that_is_on_holds_the_rail: a035qn01,
    a_pmic_that_knows_no_state_and_no_startup_delay: a035vl01,
    a_slow_regulator_with_no_switch_is_waited_for: a035qn01,
);

/// The line that switches the panel's last rail.
fn top_line(panel: &str) -> usize {
    4 + facts(panel).1.len()
}

/// Another regulator on `line`. It probes after `first`, since the two would race for the line.
pub fn twin(line: usize, first: &str, more: &str) -> String {
    format!(
        r#"/ {{ RAIL(twin{line}, regulator-twin{line}, "twin{line}", {line}, 3300000); }};
           &twin{line} {{ order-supply = <&reg_{first}>; {more} }};"#
    )
}

fn always_on_without_a_switch_follows_its_parent(panel: &str) {
    let (vendor, rails) = facts(panel);
    let (logic, next) = (rails[0], rails[1]);
    let run = reporting(panel)
        .overlay(MAIN)
        .set(
            &format!("reg_{logic}"),
            "/delete-property/ gpio; regulator-always-on; vin-supply = <&reg_main>;",
        )
        .set(
            "panel",
            &format!("{vendor},rail-rise-us = <300000>; {vendor},rail-fall-us = <300000>;"),
        )
        // The last request of the stop is the parent's, and fails after the hold has gone.
        .run(&format!(
            "lab node=panel hold disable unprepare; safe; state 'rail {logic}: dead'
             lab prepare; board fault fail gpio {} --effect; lab unprepare
             is $(board fault clear) 1; safe",
            rails.len() + 1
        ));

    assert!(run.gap(&format!("+{logic}"), 0, &format!("+{next}")) >= 300_000);
    assert!(run.gap(&format!("-{next}"), 0, &format!("-{logic}")) >= 300_000);
}

fn a_second_regulator_that_is_on_holds_the_rail(panel: &str) {
    let rails = facts(panel).1;
    let (top, line) = (rails[rails.len() - 1], top_line(panel));
    let run = boot_on(quick(panel), rails)
        .overlay(&twin(line, top, "regulator-boot-on;"))
        // Or a slow boot would reach the core's clean-up, which turns the second one off.
        .args("--append regulator_ignore_unused")
        .attempt("lit; display off; board expect power=on glass=dark");

    assert_eq!(run.power_edges(), "+reset +backlight -backlight -reset");
    run.breaks_only(&["left-on"]);
    run.warns_once(&format!(
        "regulator-twin{line} shares the switch of {top}, so the rails below it stay up"
    ));
}

#[test]
fn every_second_regulator_is_named() {
    let run = Boot::new(PT)
        .overlay(&(twin(6, "avdd", "") + &twin(8, "vgh", "")))
        .overlay(&twin(7, "vgl", r#"status = "disabled";"#))
        .run("display off; safe");

    run.warns_once("regulator-twin6 shares the switch of avdd, so the driver cannot see");
    run.warns_once("regulator-twin8 shares the switch of vgh, so the driver cannot see");
    assert_eq!(run.warnings.lines().count(), 2, "{}", run.warnings);
}

#[test]
fn only_consumers_that_are_known_to_behave_are_exempt() {
    let consumer = |name, compatible, more| {
        format!(
            r#"/ {{ {name} {{ compatible = "{compatible}"; vdd-supply = <&reg_avdd>; {more} }}; }};"#
        )
    };
    let run = reporting(QN01)
        .set("backlight", "power-supply = <&reg_avdd>;")
        .overlay(&consumer("pretender", "lab", "panel = <&panel>;"))
        .overlay(&consumer("follower", "hid-over-i2c", "panel = <&panel>;"))
        .overlay(&consumer("could-follow", "hid-over-i2c", ""))
        .run("lit");

    for (name, advice) in [
        ("lab-backlight", "give it a supply of its own"),
        ("pretender", "give it a supply of its own"),
        ("could-follow", "name this panel in its panel property"),
    ] {
        run.warns_once(&format!("{name} can raise avdd while vdd is off; {advice}"));
    }
    assert_eq!(
        run.warnings.matches(" can raise ").count(),
        3,
        "{}",
        run.warnings
    );
}

#[test]
fn a_boot_on_child_of_a_parent_that_is_not_is_named() {
    let run = Boot::new(PT)
        .overlay(MAIN)
        .set("reg_vcc", "regulator-boot-on; vin-supply = <&reg_main>;")
        .args("--dark")
        .attempt("is $(cat $debug/regulator/*main/use_count) 1");

    assert_eq!(run.report["script_status"], 0);
    run.warns_once("regulator-vcc is regulator-boot-on and its supply regulator-main is not");
}

fn a_pmic_that_knows_no_state_and_no_startup_delay(panel: &str) {
    let (vendor, rails) = facts(panel);
    let (logic, next) = (rails[0], rails[1]);
    let run = quick(panel)
        .overlay(&format!(
            r#"/delete-node/ &reg_{logic};
               / {{ reg_{logic}: lab-regulator {{ compatible = "lab"; gpios = <&gpio 5 GPIO_ACTIVE_HIGH>;
                   enable-active-high; startup-delay-us = <300000>; }}; }};"#
        ))
        .set("panel", &format!("{vendor},rail-rise-us = <300000>;"))
        .run("lit");

    assert!(run.gap(&format!("+{logic}"), 0, &format!("+{next}")) >= 300_000);
}

fn a_slow_regulator_with_no_switch_is_waited_for(panel: &str) {
    let rails = facts(panel).1;
    let (logic, next) = (rails[0], rails[1]);
    let run = quick(panel)
        .overlay(MAIN)
        .set("reg_main", "startup-delay-us = <200000>;")
        .set(
            &format!("reg_{logic}"),
            "/delete-property/ gpio; vin-supply = <&reg_main>; startup-delay-us = <400000>;",
        )
        .run("lit");

    assert!(run.gap(&format!("+{logic}"), 0, &format!("+{next}")) >= 600_000);
}
