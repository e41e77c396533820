// SPDX-License-Identifier: GPL-2.0

//! Provokes the messages that Documentation/troubleshooting.rst quotes, and finds them in the log.

use crate::backlight::pwm;
use crate::faults::reporting;
use crate::harness::{endpoint, Boot, PT, QN01, VL01};
use crate::power::boot_on;
use crate::regulators::twin;
use std::fs;
use std::process::Command;
use tree_judge::tool::execute;
use tree_judge::TOP;

/// These take a host that the board lacks, so only the drivers' source can vouch for them.
const OUT_OF_REACH: [&str; 4] = [
    "cannot set SPI mode 3",
    "cannot select the sleep pin state: ...",
    "no mode: BT.601 and BT.656 are interlaced, ...",
    "the I2C adapter can only do SMBus",
];

/// The terms of the page's lists of messages.
fn quotes(page: &str) -> Vec<&str> {
    let (_, lists) = page.split_once("\nBy message\n").unwrap();
    let lines: Vec<&str> = lists.lines().collect();

    lines
        .windows(2)
        .filter(|pair| pair[0].starts_with("``") && pair[1].starts_with("  "))
        .flat_map(|pair| pair[0].split("``").skip(1).step_by(2))
        .collect()
}

/// Whether one line of `text` has `quote`, in which "..." stands for anything.
fn has(text: &str, quote: &str) -> bool {
    text.lines().any(|line| {
        quote
            .split("...")
            .try_fold(line, |rest, part| Some(rest.split_once(part)?.1))
            .is_some()
    })
}

/// The log of a boot that binds nodes once with each set of properties, and then runs `script`.
///
/// `$last` is the last of those overlays.
fn log(mut boot: Boot, probes: &[(&str, &str)], script: &str) -> String {
    let mut start = String::new();

    for (label, properties) in probes {
        let blob = boot.blob(label, properties);

        start += &format!("last={blob}; lab node={label} unbind apply=$last bind unbind revert\n");
    }
    // The faults break rules, which other tests judge.
    let run = boot
        .args("--timeout 300")
        .set("display", r#"status = "disabled";"#)
        .attempt(&(start + script));

    assert_eq!(run.report["script_status"], 0, "{}", run.log);
    run.console
}

fn a035qn01_with_its_glass() -> String {
    let boot = reporting(QN01)
        .overlay(
            r#"/ { other { compatible = "acme,other"; vcc-supply = <&reg_vgh>; };
                   reg_5v: regulator-5v { compatible = "regulator-fixed"; regulator-name = "5v";
                                          regulator-always-on; }; };"#,
        )
        .set("adc", r#"compatible = "ti,ads1015"; reg = <0x48>;"#)
        .set(
            "touch",
            "io-channels = <&adc 4>, <&adc 5>, <&adc 6>, <&adc 7>; /delete-property/ touchscreen-y-mm;",
        );
    let probes = [
        ("touch", "touchscreen-min-x = <30>; x-plus-gpios = <&gpio 11 1>; interrupts-extended = <&gpio 12 2>;"),
        ("touch", "interrupts-extended = <&gic 0 50 8>; touchscreen-min-pressure = <4090>;"),
        ("panel", "rotaton = <90>; bus-width = <18>; rotation = <45>; flip-vertical = <1>;"),
        ("panel", &endpoint("bus-type = <6>;")),
        ("panel", "enable-gpios = <&gpio 4 0>; reset-gpios = <&gpio 3 0>; display-timings { };"),
        ("panel", "reset-gpios = <&gpio 4 1>;"),
        ("panel", "vgh-supply = <0xfffffffe>;"),
        ("panel", "vgh-supply = <&reg_3v3>;"),
        ("panel", "avdd-supply = <&reg_5v>;"),
        ("panel", "auo,refresh-period-ms = <200>;"),
    ];

    log(boot, &probes, include_str!("manual.sh"))
}

fn a035vl01_with_its_touch_chip() -> String {
    let boot = Boot::new(VL01)
        .args("--spi-words 16")
        .overlay(crate::power::MAIN)
        .overlay(r#"/ { bare { compatible = "auo,a035vl01"; vci-supply = <&reg_main>; }; };"#)
        .set(
            "touch",
            "/delete-property/ interrupts-extended; wakeup-source;",
        );
    let probes = [
        (
            "touch",
            r#"touchscreen-size-x = <480>; auo,interrupt-mode = "touch"; poll-interval = <0>;"#,
        ),
        (
            "touch",
            "interrupts-extended = <&gpio 9 1>; panel = <&panel>;",
        ),
        ("touch", "interrupts-extended = <&gpio 9 1>;"),
    ];

    log(
        boot,
        &probes,
        "lab apply=$last bind; open; board fault fail i2c; board touch 9 9; sleep_system || true",
    )
}

fn pt035tn01_with_a_dim_backlight() -> String {
    let boot = pwm(PT, 0, "default-brightness-level = <0>;").overlay(&twin(8, "vgh", ""));

    log(
        boot,
        &[],
        "lab node=panel hold prepare enable disable unprepare drop",
    ) + &log(
        Boot::new(PT).set("panel", "/delete-property/ backlight;"),
        &[],
        "true",
    )
}

fn miswired_glass_and_a_shared_switch_on_debian() -> String {
    let boot = boot_on(Boot::new(QN01), &["vdd"])
        .args("--kernel debian")
        .overlay(&twin(5, "vdd", ""))
        .set("touch", "y-minus-gpios = <&gpio 20 0>;");

    log(boot, &[], "open; sleep 1")
}

#[test]
fn each_message_is_quoted_as_the_kernel_prints_it() {
    let page = fs::read_to_string(format!("{TOP}/Documentation/troubleshooting.rst")).unwrap();
    let quotes = quotes(&page);
    let source = execute(Command::new("grep").args(["-rhF", "\"", &format!("{TOP}/drivers")]));
    let source = String::from_utf8(source.unwrap()).unwrap();
    let logs = a035qn01_with_its_glass()
        + &a035vl01_with_its_touch_chip()
        + &pt035tn01_with_a_dim_backlight()
        + &miswired_glass_and_a_shared_switch_on_debian();
    let missing: Vec<&&str> = quotes
        .iter()
        .filter(|quote| {
            !has(
                if OUT_OF_REACH.contains(quote) {
                    &source
                } else {
                    &logs
                },
                quote,
            )
        })
        .collect();

    assert!(OUT_OF_REACH.iter().all(|quote| quotes.contains(quote)));
    assert!(missing.is_empty(), "no log has {missing:#?}");
}
