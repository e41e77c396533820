// SPDX-License-Identifier: GPL-2.0

//! Fails every request and every allocation of probe, start and stop, one at a time.

use crate::harness::{facts, switches_hide_failures, Boot, PT, QN01, VL01};
use crate::panels::quick;

/// spi-gpio and gpio-backlight hide a failure of their GPIOs, so the board uses others.
pub fn reporting(panel: &str) -> Boot {
    quick(panel).args("--spi-words 4,8,9").overlay(
        "/delete-node/ &backlight; / { backlight: lab-backlight { compatible = \"lab\"; gpios = <&gpio 4 GPIO_ACTIVE_HIGH>; }; };",
    )
}

/// Makes sure that the regulator `reg_NAME`, which `line` switches, reports a failure.
fn reporting_switch(boot: Boot, (name, line): (&str, usize)) -> Boot {
    if !switches_hide_failures() {
        return boot;
    }
    boot.overlay(&format!(
        r#"/delete-node/ &reg_{name};
           / {{ reg_{name}: lab-regulator@{line} {{ compatible = "lab"; gpios = <&gpio {line} GPIO_ACTIVE_HIGH>;
               enable-active-high; }}; }};"#
    ))
}

fn reporting_rails(panel: &str) -> Boot {
    let rails = facts(panel).1.iter().copied();

    rails.zip(5..).fold(reporting(panel), reporting_switch)
}

/// Under KASAN, the default polls would leave the script almost no time.
fn resistive() -> Boot {
    Boot::new(QN01).set("touch", "poll-interval = <100>;")
}

/// Each of `struck` must have had at least one failure.
fn sweep(boot: Boot, script: &str, struck: &[&str]) {
    let run = boot
        .debugging()
        .args("--timeout 1200")
        // kmemleak's own allocations never reach a driver, and would double the rounds.
        .arg("append", "kmemleak=on slab_debug=A;-,kmemleak_object")
        .run(&format!("{}\n{script}\nno_leaks", include_str!("sweep.sh")));

    for line in struck {
        assert!(run.log.contains(line), "no '{line}'");
    }
}

fn each_bus_request(panel: &str) {
    let struck = [
        "gpio 1 of bind",
        "gpio 4 of prepare",
        "gpio 4 of disable",
        "spi 2 of prepare",
        "spi 1 of disable",
    ];

    sweep(
        reporting_rails(panel),
        "for bus in gpio spi; do sweep_probe $bus; sweep_power $bus; done",
        &struck,
    );
}

fn each_allocation_of_start_and_stop(panel: &str) {
    sweep(quick(panel), "sweep_power memory", &["memory 1 of prepare"]);
}

fn each_allocation_of_probe(panel: &str) {
    sweep(
        reporting(panel),
        "sweep_probe memory",
        &["memory 20 of bind"],
    );
}

/// The panels share these paths, and this one has the shortest waits.
#[test]
fn each_failure_of_the_a035qn01() {
    each_bus_request(QN01);
    each_allocation_of_start_and_stop(QN01);
}

#[test]
fn each_bus_request_of_the_touch_drivers() {
    let capacitive = reporting_switch(Boot::new(VL01), ("touch", 10));

    for boot in [capacitive, resistive()] {
        let struck = ["gpio 1 of open", "i2c 2 of open", "gpio 1 of close"];

        sweep(
            boot.args("--dark"),
            "sweep_touch gpio; sweep_touch i2c",
            &struck,
        );
    }
}

mod long {
    use super::*;

    crate::for_each_panel!(each_bus_request, each_allocation_of_start_and_stop);

    #[test]
    fn each_allocation_of_the_a035qn01s_probe() {
        each_allocation_of_probe(QN01);
    }

    #[test]
    fn each_allocation_of_the_a035vl01s_probe() {
        each_allocation_of_probe(VL01);
    }

    #[test]
    fn each_allocation_of_the_pt035tn01s_probe() {
        each_allocation_of_probe(PT);
    }

    #[test]
    fn each_allocation_of_the_capacitive_probe() {
        sweep(
            Boot::new(VL01).args("--dark"),
            "sweep_touch memory",
            &["memory 20 of bind"],
        );
    }

    #[test]
    fn each_allocation_of_the_resistive_probe() {
        sweep(
            resistive().args("--dark"),
            "sweep_touch memory",
            &["memory 20 of bind"],
        );
    }
}

#[test]
fn a_rail_that_stays_up_keeps_those_below_it_up() {
    reporting_rails(PT).run(
        r#"lab node=panel hold disable
           boardctl fault fail gpio
           lab unprepare
           boardctl fault clear
           boardctl expect power=on glass=dark
           has "$(dmesg)" 'cannot turn vgh off, so the rails below it stay on'
           lab prepare enable drop; lit"#,
    );
}
