// SPDX-License-Identifier: GPL-2.0

//! The providers that a real board's panel and touch screen refer to, and their drivers.

use crate::common::work_dir;
use crate::{assert_has, assert_lines, refusal, verdict_of, write};
use std::process::Command;
use tree_judge::tool::execute;
use virtual_chips::verdict::Verdict;

const BOARD: &str = "--dtb ./board.dts --no-validate";

/// Judges `parts.dts` with more source after it.
#[track_caller]
fn judge(more: &str, options: &str) -> Verdict {
    write("parts.dtsi", include_str!("parts.dts"));
    write("board.dts", format!("#include \"parts.dtsi\"\n{more}"));
    verdict_of(&format!("{BOARD} {options}"))
}

#[test]
fn a_provider_below_a_disabled_node_fails_once_and_that_node_is_named() {
    for (label, start, node) in [
        ("i2c", "/spi/panel@1: avdd-supply", "/i2c"),
        ("avdd", "/spi/panel@1: avdd-supply", "/i2c/bias/outp"),
        ("expander", "/spi/panel@1: reset-gpios", "/i2c/expander"),
        ("light", "/spi/panel@1: backlight", "/backlight"),
        ("timer", "/backlight: pwms", "/timer"),
        ("converters", "/touchscreen: io-channels", "/converters"),
    ] {
        let problems = judge(&format!(r#"&{label} {{ status = "disabled"; }};"#), "").problems;

        assert_lines(
            &problems,
            &[&format!("{start} needs {node}, which is disabled")],
        );
    }
}

#[test]
fn a_number_that_its_provider_lacks_fails() {
    for (more, problem) in [
        (
            "&vgh { gpio = <&bank 16 0>; };",
            "/regulator-vgh: gpio names line 16 of /pinctrl/gpio, which has only 0..11, 14..15",
        ),
        // The stand-in for this regulator has a line of its own.
        (
            "&avdd { enable-gpios = <&bank 12 0>; };",
            "enable-gpios names line 12 of",
        ),
        (
            "&touch { interrupts-extended = <&bank 16 2>; };",
            "its interrupt names line 16 of",
        ),
        (
            "&expander { ngpios = <3>; };",
            "line 3 of /i2c/expander, which has only 0..2",
        ),
        (
            "&bank { gpio-reserved-ranges = <1 2>; };",
            "which has only 0, 3..11, 14..15",
        ),
        (
            "&touch { io-channels = <&adc 2>, <&adc 4>; };",
            "io-channels names channel 4 of /converters/adc, which has only 2..3, 5, 7",
        ),
        (
            "&panel { reg = <2>; };",
            "reg names chip select 2 of /spi, which has only 0..1",
        ),
        (
            "&panel { vgl-supply = <999>; };",
            "/spi/panel@1: vgl-supply leads to no provider",
        ),
        (
            "&light { pwms = <&pwm 0>; };",
            "/backlight: pwms leads to no provider",
        ),
    ] {
        assert_lines(&judge(more, "").problems, &[problem]);
    }
}

#[test]
fn a_number_that_the_tree_cannot_bound_is_unchecked() {
    let verdict = judge("", "");
    let unbounded = verdict
        .unchecked
        .iter()
        .filter(|line| line.contains("the tree does not say which"));

    assert_lines(&verdict.problems, &[]);
    assert_lines(
        &Vec::from_iter(unbounded.cloned()),
        &["/i2c/expander", "/timer/pwm"],
    );
}

#[test]
fn a_provider_with_no_driver_fails() {
    for (more, problem) in [
        (
            r#"&bias { compatible = "ti,tps65123x"; };"#,
            "/i2c/bias (ti,tps65123x) has no driver",
        ),
        (
            r#"&timer { compatible = "st,stm32-timerz"; };"#,
            "/timer (st,stm32-timerz) has no driver",
        ),
        (
            "&vgh { /delete-property/ compatible; };",
            "/regulator-vgh, which has no compatible",
        ),
    ] {
        assert_lines(&judge(more, "").problems, &[problem]);
    }
    // The kernel also matches a later compatible, and on I2C a name without its vendor.
    let more = r#"&timer { compatible = "x,y", "st,stm32-timers"; }; &bias { compatible = "x,tps65132"; };"#;
    assert_lines(&judge(more, "").problems, &[]);
}

#[test]
fn the_kernels_options_are_listed_and_one_that_is_off_fails() {
    const NEEDED: &str = "BACKLIGHT_PWM DRM_STM GPIO_PCA953X I2C_STM32F7 MFD_STM32_TIMERS \
        PINCTRL_STM32MP157 PWM_STM32 REGULATOR_FIXED_VOLTAGE REGULATOR_TPS65132 SPI_STM32 \
        STM32_ADC STM32_ADC_CORE";
    let needed: Vec<_> = NEEDED
        .split(' ')
        .map(|name| format!("CONFIG_{name}"))
        .collect();
    let all = needed.join("=m\n") + "=y\n";

    assert_has(
        &judge("", "").unchecked,
        &[&format!("the tree needs {};", needed.join(", "))],
    );

    write("all", &all);
    let verdict = judge("", "--kernel-config ./all");
    assert_lines(&verdict.problems, &[]);
    assert!(!verdict.unchecked.concat().contains("CONFIG_"));

    write(
        "less",
        all.replace("CONFIG_STM32_ADC=m", "# CONFIG_STM32_ADC is not set"),
    );
    execute(Command::new("gzip").arg("-f").arg(work_dir().join("less"))).unwrap();
    assert_lines(
        &judge("", "--kernel-config ./less.gz").problems,
        &["/converters/adc (st,stm32mp1-adc) needs CONFIG_STM32_ADC, which is off in"],
    );
    assert!(
        refusal(&format!("{BOARD} --kernel-config ./board.dts")).contains("sets no CONFIG_ option")
    );
}

#[test]
fn an_error_in_a_boards_source_has_its_file_and_line() {
    write("board.dts", "/dts-v1/;\n/ {\n\tmodel = ;\n};\n");
    assert!(refusal(BOARD).contains("board.dts:3"));
}

#[test]
fn unchecked_lines_are_folded_and_those_on_safety_come_first() {
    let lines = judge("", "").unchecked;
    let safety = lines
        .iter()
        .take_while(|line| line.starts_with("safety: "))
        .count();
    let about_gpios = lines
        .iter()
        .filter(|line| line.contains("GPIO controller stands in"));

    assert_has(&lines[..safety], &["a fixed regulator stands in"]);
    assert_has(&lines[safety..], &["spi-gpio stands in"]);
    assert!(!lines[safety..].concat().contains("safety"));
    assert_lines(
        &Vec::from_iter(about_gpios.cloned()),
        &["/pinctrl/gpio, /i2c/expander (nxp,pca9555): "],
    );
}
