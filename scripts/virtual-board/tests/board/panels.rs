// SPDX-License-Identifier: GPL-2.0

//! The ways in which a board can wire any of the panels.

use crate::for_each_panel;
use crate::harness::{endpoint, facts, Boot, PT, QN01, VL01};
use virtual_chips::panel::by_name;

for_each_panel!(
    wirings_and_rotations: a035qn01,
    a_wrong_voltage_is_refused,
    a_board_may_lack_everything: a035vl01,
    scrambled_registers_heal: pt035tn01,
);

/// Moves the panel off the SPI bus.
pub fn without_serial_port(panel: &str) -> Boot {
    let (vendor, rails) = facts(panel);
    let supplies = rails
        .iter()
        .map(|rail| format!("{rail}-supply = <&reg_{rail}>;"))
        .collect::<Vec<_>>()
        .join(" ");

    Boot::new(panel).overlay(&format!(
        r#"/delete-node/ &panel;
        / {{ panel: panel {{
            compatible = "{vendor},{panel}"; {supplies}
            reset-gpios = <&gpio 3 GPIO_ACTIVE_LOW>; backlight = <&backlight>;
            port {{ panel_in: endpoint {{ remote-endpoint = <&display_out>; }}; }};
        }}; }};"#
    ))
}

/// Without it, an A035QN01 has no register written and shows black for over a second.
pub fn quick(panel: &str) -> Boot {
    Boot::new(panel).set(
        "panel",
        if panel == QN01 {
            "auo,black-time-ms = <0>;"
        } else {
            ""
        },
    )
}

fn wirings_and_rotations(panel: &str) {
    let padded = format!("{},padded-bus;", facts(panel).0);
    let wiring =
        |more: &str, width| format!("{more} {}", endpoint(&format!("bus-width = <{width}>;")));

    quick(panel).cases(
        "panel",
        &[
            (
                &wiring("", 24),
                "query 'format 0x100a depth 8' 'orientation -1'",
            ),
            (
                &wiring("rotation = <0>;", 18),
                "query 'format 0x1009 depth 6' 'orientation 0'",
            ),
            (
                &wiring(&format!("rotation = <90>; {padded}"), 18),
                "query 'format 0x1015 depth 6' 'orientation 3'",
            ),
            (
                &wiring("rotation = <180>;", 16),
                "query 'format 0x1017 depth 6' 'orientation 1'",
            ),
            (
                &wiring(&format!("rotation = <270>; {padded}"), 16),
                "query 'format 0x1022 depth 6' 'orientation 2'",
            ),
        ],
    );
}

/// The limits are the virtual panel's, which are written from the datasheet.
fn a_wrong_voltage_is_refused(panel: &str) {
    let (mut boot, mut script) = (Boot::new(panel), r#"has "$(dmesg)""#.to_string());

    for rail in by_name(panel).unwrap().rails {
        let (low, high) = (rail.millivolts.start() * 1000, rail.millivolts.end() * 1000);
        let (min, max) = if rail.negative {
            (-high, -low)
        } else {
            (low, high)
        };
        let (name, uv) = (rail.name, high + 1000);

        boot = boot.set(
            &format!("reg_{name}"),
            &format!("regulator-min-microvolt = <{uv}>; regulator-max-microvolt = <{uv}>;"),
        );
        script += &format!(" '{name}-supply: {uv} uV is outside {min}..{max}'");
    }
    boot.run(&script).never_powered();
}

/// With no reset line and no switched supply, only the serial port can restore the registers.
fn a_board_may_lack_everything(panel: &str) {
    let supplies = facts(panel)
        .1
        .iter()
        .map(|rail| format!("/delete-property/ {rail}-supply;"))
        .collect::<Vec<_>>()
        .join(" ");
    // This panel only has all its registers written if the board asks for that.
    let refresh = if panel == QN01 {
        "auo,refresh-period-ms = <60000>;"
    } else {
        ""
    };

    let run = Boot::new(panel)
        .overlay("/delete-node/ &backlight;")
        .set(
            "panel",
            &format!(
                "{supplies} /delete-property/ reset-gpios; /delete-property/ backlight; {refresh}"
            ),
        )
        .run(
            r#"first=$(boardctl get registers)
                boardctl fault scramble
                display off; display on; lit
                is "$(boardctl get registers)" "$first""#,
        );
    assert_eq!(run.picture("screen").corners(), "RGBx");
    run.never_powered();
}

fn scrambled_registers_heal(panel: &str) {
    let run = Boot::new(panel)
        .set(
            "panel",
            &format!("{},refresh-period-ms = <1000>;", facts(panel).0),
        )
        .run(include_str!("scramble.sh"));

    // A blank under a lit backlight would have been a violation.
    assert_eq!(run.power_edges().matches("-backlight").count(), 1);
}

#[test]
fn the_small_panels_bind_as_platform_devices() {
    for panel in [QN01, PT] {
        let run =
            without_serial_port(panel).run("[ -e /sys/bus/platform/drivers/panel-tft35/panel ]");

        assert_eq!(run.picture("screen").corners(), "RGBx");
        assert_eq!(run.commands(), "");
    }
}

#[test]
fn a_negative_voltage_is_understood() {
    let vgl = "regulator-min-microvolt = <(-10000000)>; regulator-max-microvolt = <(-10000000)>;";

    Boot::new(PT).set("reg_vgl", vgl).run("lit");
}

#[test]
fn a_host_that_cannot_send_the_frame_is_named() {
    let script = r#"has "$(dmesg)" 'the SPI host has no word size that can send a 9-bit frame'"#;

    Boot::new(VL01)
        .args("--spi-words 16")
        .run(script)
        .never_powered();
}
