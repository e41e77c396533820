// SPDX-License-Identifier: GPL-2.0

//! Fails every request and every allocation of probe, start and stop, one at a time.

use crate::for_each_panel;
use crate::harness::{Boot, PT, QN01, VL01};
use crate::panels::quick;

for_each_panel!(each_bus_request_of_a_panel, each_allocation_of_a_panel);

/// spi-gpio and gpio-backlight hide a failure of their GPIOs, so the board uses others.
fn reporting(panel: &str) -> Boot {
    quick(panel).args("--spi-words 4,8,9").overlay(
        "/delete-node/ &backlight; / { backlight: lab-backlight { compatible = \"lab\"; gpios = <&gpio 4 GPIO_ACTIVE_HIGH>; }; };",
    )
}

fn sweep(boot: Boot, script: &str) {
    boot.args("--timeout 900 --append kmemleak=on")
        .run(&format!("{}\n{script}\nno_leaks", include_str!("sweep.sh")));
}

fn each_bus_request_of_a_panel(panel: &str) {
    sweep(reporting(panel), "sweep_panel gpio; sweep_panel spi");
}

fn each_allocation_of_a_panel(panel: &str) {
    sweep(quick(panel), "sweep_panel memory");
}

#[test]
fn everything_of_the_capacitive_controller() {
    sweep(
        Boot::new(VL01).args("--dark"),
        "sweep_touch gpio; sweep_touch i2c; sweep_touch memory",
    );
}

#[test]
fn everything_of_the_resistive_glass() {
    sweep(
        Boot::new(QN01).args("--dark"),
        "sweep_touch gpio; sweep_touch i2c; sweep_touch memory",
    );
}

#[test]
fn a_rail_that_stays_up_keeps_those_below_it_up() {
    reporting(PT).run(
        r#"lab node=panel hold disable
           boardctl fault fail gpio
           lab unprepare
           boardctl fault clear
           boardctl expect power=on glass=dark
           has "$(dmesg)" 'cannot turn vgh off, so the rails below it stay on'
           lab prepare enable drop; lit"#,
    );
}
