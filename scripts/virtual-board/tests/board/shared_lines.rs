// SPDX-License-Identifier: GPL-2.0

//! GPIOs and buses that the panel shares with other devices.
//!
//! Debian's arm64 kernel lets the users of a GPIO vote on its level. The other kernels keep a
//! shared switch on for as long as any of its regulators is enabled.

use crate::harness::{Boot, PT, QN01, VL01};
use crate::panels::quick;
use crate::power::{boot_on, MAIN};
use crate::regulators::twin;

const VOTING: &str = "--kernel debian";
const REFUSAL: &str = "the power order cannot be kept: ";

/// Makes a test on each kind of kernel out of a function that takes the kernel's option.
macro_rules! for_each_kernel {
    ($($function:ident),*) => {$(
        mod $function {
            #[test]
            fn counting() { super::$function("") }
            #[test]
            fn voting() { super::$function(super::VOTING) }
        }
    )*};
}

for_each_kernel!(
    two_rails_on_one_switch,
    a_rail_that_shares_the_logic_switch_waits_for_the_rails_above,
    a_second_regulator_that_starts_off,
    an_enable_line_that_is_the_backlights_is_ignored
);

/// Puts the regulator of `rail` on the `line` of the regulator `first`.
fn join(boot: Boot, rail: &str, line: usize, first: &str) -> Boot {
    boot.set(
        &format!("reg_{rail}"),
        &format!("gpio = <&gpio {line} 0>; order-supply = <&reg_{first}>;"),
    )
}

fn two_rails_on_one_switch(kernel: &str) {
    let run = join(quick(PT), "vgl", 6, "avdd")
        .args(kernel)
        .run("lit; display off; safe; display on; lit");

    assert_eq!(run.warnings, "");
}

/// On a line that starts on, the first regulator to be disabled outvotes the other.
fn a_rail_that_shares_the_logic_switch_waits_for_the_rails_above(kernel: &str) {
    join(boot_on(quick(QN01), &["vdd", "avdd"]), "avdd", 5, "vdd")
        .args(kernel)
        .run(
            "lit; lab node=panel take=vgl; display off; board expect vdd=on vgl=on vgh=off
             lab give=vgl; board await power=off",
        );
}

fn a_second_regulator_that_starts_off(kernel: &str) {
    Boot::new(VL01)
        .overlay(&twin(5, "vddio", ""))
        .set("backlight", "twin-supply = <&twin5>;")
        .args(kernel)
        .run("lab node=backlight take=twin give=twin; lit; display off; safe");
}

fn an_enable_line_that_is_the_backlights_is_ignored(kernel: &str) {
    Boot::new(VL01)
        .set("panel", "enable-gpios = <&gpio 4 0>;")
        .args(kernel)
        .run("lit; display off; safe")
        .warns_once("enable-gpios: is ignored, since the line has another user");
}

#[test]
fn a_lower_rail_that_another_regulator_can_vote_off_is_refused() {
    let parent = |boot| boot_on(boot, &["main"]).set("reg_vcc", "vin-supply = <&reg_main>;");
    let enable = "/delete-property/ vddio-supply; enable-gpios = <&gpio 5 0>;";

    for (boot, refusal) in [
        (
            boot_on(Boot::new(QN01), &["vdd"]).overlay(&twin(5, "vdd", "")),
            "regulator-twin5 can turn vdd off",
        ),
        (
            parent(Boot::new(PT).overlay(MAIN)).overlay(&twin(16, "main", "regulator-boot-on;")),
            "regulator-twin16 can turn vcc off",
        ),
        (
            boot_on(Boot::new(VL01), &["vddio"]).set("panel", enable),
            "regulator-vddio can turn enable off",
        ),
    ] {
        let run = boot
            .args(VOTING)
            .args("--append regulator_ignore_unused")
            .attempt("true");

        run.warns_once(&format!("{REFUSAL}{refusal}"));
        assert!(!run.power_edges().contains('+'), "{}", run.power_edges());
    }
}

/// Only Debian's kernel has spidev.
#[test]
fn a_chip_in_mode_0_on_the_same_bus_spoils_no_frame() {
    const OTHER: &str = r#"cs-gpios = <&gpio 2 1>, <&gpio 18 1>; num-chipselects = <2>;
        other@1 { compatible = "rohm,dh2228fv"; reg = <1>; spi-max-frequency = <1000000>; };"#;

    for panel in [VL01, PT] {
        Boot::new(panel).args(VOTING).set("panel_spi", OTHER).run(
            "test -c /dev/spidev0.1
             printf x >/dev/spidev0.1; display off; safe
             (while printf x >/dev/spidev0.1; do usleep 10000; done) &
             display on; lit; kill $!",
        );
    }
}
