// SPDX-License-Identifier: GPL-2.0

//! A panel that works, behind glass that is dark or never goes dark.

use crate::harness::{Boot, PT, QN01, VL01};

#[test]
fn one_that_no_panel_names_stays_dark_and_is_named() {
    let run = Boot::new(VL01)
        .args("--dark")
        .set("panel", "/delete-property/ backlight;")
        .run("show || true; board expect glass=dark; state 'state: on' 'backlight: none'");

    run.warns_once("no panel names the backlight /backlight");
    run.warns_once("backlight: is missing, so nothing switches the node backlight");
}

/// A PWM backlight on the virtual board.
pub fn pwm(panel: &str, flags: u32, more: &str) -> Boot {
    Boot::new(panel).overlay(&format!(
        r#"/delete-node/ &backlight;
           / {{ pwm: lab-pwm {{ compatible = "lab"; #pwm-cells = <3>; gpios = <&gpio 4 GPIO_ACTIVE_HIGH>; }};
                backlight: backlight {{ compatible = "pwm-backlight"; pwms = <&pwm 0 50000 {flags}>;
                    brightness-levels = <0 128 255>; default-brightness-level = <2>; }}; }};
           &backlight {{ {more} }};"#
    ))
}

#[test]
fn an_inverted_pwm_burns_while_it_is_disabled() {
    const BLANK: &str = "lit; display off; board get glass";
    let evk = Boot::new(QN01)
        .args("--machine imx6ul-evk")
        .overlay(r#"&{/} { led: regulator-led { compatible = "regulator-fixed"; regulator-name = "led"; regulator-always-on; }; };"#)
        .set("backlight_display", "pwms = <&pwm1 0 50000 1>; power-supply = <&led>;");

    for boot in [pwm(PT, 1, "power-supply = <&reg_3v3>;"), evk] {
        let run = boot.attempt(BLANK);

        run.breaks_only(&["backlight", "left-on"]);
        assert!(run.log.contains("blank"), "{}", run.log);
    }
    let gated = pwm(PT, 1, "enable-gpios = <&gpio 17 GPIO_ACTIVE_HIGH>;");
    assert!(gated.run(BLANK).log.contains("dark"));
}

#[test]
fn a_brightness_of_zero_is_named_once() {
    let run = pwm(PT, 0, "default-brightness-level = <0>;")
        .args("--dark")
        .run(
            "lab node=panel hold prepare enable disable enable; board expect glass=dark
         state 'state: on' 'backlight: backlight, dark, brightness 0 of 2'
         lab disable unprepare; echo 1 >/sys/class/backlight/backlight/brightness
         show; state 'backlight: backlight, lit, brightness 1 of 2'",
        );

    assert_eq!(
        run.console
            .matches("the brightness of backlight is 0")
            .count(),
        1
    );
}
