// SPDX-License-Identifier: GPL-2.0

//! Device trees as people write them.

use crate::for_each_panel;
use crate::harness::{endpoint, facts, timing, Boot, PT, QN01, VL01};
use crate::panels::quick;

for_each_panel!(
    a_slip_in_a_supply_is_refused,
    the_forms_of_other_panels_are_honoured: pt035tn01,
    what_is_not_honoured_is_named: a035vl01,
);

/// A timing that no panel has built in.
fn own_timing(panel: &str, more: &str) -> (String, &'static str) {
    let (node, video) = match panel {
        VL01 => (
            timing(25_000_000, [800, 20, 10, 30], [480, 3, 2, 3], more),
            "25000 kHz 800/20/10/30 480/3/2/3",
        ),
        QN01 => (
            timing(6_400_000, [320, 22, 30, 38], [240, 4, 3, 15], more),
            "320/22/30/38",
        ),
        _ => (
            timing(6_400_000, [320, 20, 30, 40], [240, 10, 3, 10], more),
            "320/20/30/40",
        ),
    };

    (node.replace("panel-timing", "timing1"), video)
}

fn ports(properties: &str) -> String {
    format!("ports {{ #address-cells = <1>; #size-cells = <0>; port@0 {{ reg = <0>; panel_in: endpoint {{ remote-endpoint = <&display_out>; {properties} }}; }}; }};")
}

fn the_forms_of_other_panels_are_honoured(panel: &str) {
    let logic = facts(panel).1[0];
    let falling = panel == VL01;
    let (node, video) = own_timing(
        panel,
        if falling {
            "pixelclk-active = <1>;"
        } else {
            ""
        },
    );
    let edge = if falling { "falling" } else { "rising" };

    // The board's logic rail hangs on the supply, and in the second boot on the line.
    let by_supply = quick(panel).validated().overlay("/delete-node/ &panel_in; &panel { /delete-node/ port; };").set("panel", &format!(
        "/delete-property/ {logic}-supply; power-supply = <&reg_{logic}>; width-mm = <74>; height-mm = <49>;
         display-timings {{ native-mode = <&mine>; mine: {node} }}; {}", ports("bus-width = <18>;")));
    let by_line = quick(panel)
        .overlay(&format!("/delete-node/ &reg_{logic};"))
        .set(
            "panel",
            &format!("/delete-property/ {logic}-supply; enable-gpios = <&gpio 5 0>;"),
        );

    for run in [
        by_supply.run(&format!(
            "query 'modes 1' preferred 'format 0x1009' 'size 74x49'; video '{video}' {edge}"
        )),
        by_line.run("lit"),
    ] {
        let edges = run.power_edges();

        assert!(
            edges.starts_with(&format!("+{logic} ")) && edges.ends_with(&format!(" -{logic}")),
            "{edges}"
        );
        assert!(
            run.warnings
                .lines()
                .all(|line| line.contains("format is assumed")),
            "{}",
            run.warnings
        );
    }
}

#[test]
fn a_modules_switches_come_before_all_rails() {
    let run = Boot::new(PT).overlay(crate::power::MAIN).set("panel", "power-supply = <&reg_main>; enable-gpios = <&gpio 17 0>;").run(
        r#"is "$(sed -n 's/^rail //p' $debug/panel-tft35.*/state | cut -d: -f1 | xargs)" 'power enable vcc avdd vgl vgh'
           has "$(cat $debug/gpio)" 'enable'; state 'power: live' 'enable: live'
           display off; state 'power: dead' 'enable: dead'"#,
    );

    assert_eq!(run.warnings, "");
}

#[test]
fn a_fault_in_ports_leaves_the_panel_as_it_is_without_them() {
    let run = Boot::new(VL01)
        .overlay("/delete-node/ &panel_in; &panel { /delete-node/ port; };")
        .set("panel", &ports("bus-width = <12>;"))
        .run("query 'format 0x100a'");

    assert!(
        run.warnings.contains("bus-width: 12 is not one of")
            && run.warnings.contains("ports: is ignored")
    );
}

fn what_is_not_honoured_is_named(panel: &str) {
    let vendor = facts(panel).0;
    let (good, _) = own_timing(panel, "");
    let bad = good.replace("clock-frequency = <", "clock-frequency = <1");
    // The PT035TN01 takes that clock, but not the line rate that follows from it.
    let limit = if panel == PT {
        "line rate in Hz"
    } else {
        "clock-frequency 1"
    };

    Boot::new(panel).warns("panel", &[
        ("bus-format = <0x1009>; bus-width = <18>;", "bus-format: is ignored; write bus-width|bus-width: is ignored; it belongs in the endpoint"),
        ("rotaton = <90>; sync-mode = \"hv\";", &format!("rotaton: is ignored; the nearest name is rotation|the nearest name is {vendor},sync-mode")),
        (&endpoint("rotation = <90>; pclk-sampel = <1>;"), "endpoint: rotation: is ignored; it belongs in the device's own node|the nearest name is pclk-sample"),
        ("panel-timings { hactive = <1>; };", "panel-timings: is ignored; the nearest name is panel-timing"),
        ("hactive = <320>;", "it belongs in a panel-timing node"),
        (&format!("display-timings {{ {bad} }};"), &format!("display-timings: {limit}|display-timings: is ignored")),
        (&format!("display-timings {{ {good} }}; {}", good.replace("timing1", "panel-timing")), "display-timings: is ignored, since there is a panel-timing too"),
        ("width-mm = <0>; height-mm = <200>;", "width-mm: 0 is outside 1..1000; it is ignored|height-mm: 200 is used, but this panel measures"),
        ("spi-max-frequency = <90000000>; spi-lsb-first; spi-cpol;", "spi-max-frequency: has no effect on spi-gpio|spi-lsb-first: is ignored|needs mode 3"),
        ("enable-gpios = <&gpio 4 0>;", "enable-gpios: is ignored, since the line has another user"),
        ("vci-supply = <&reg_3v3>;", "vci-supply: is ignored"),
    ]);
}

fn a_slip_in_a_supply_is_refused(panel: &str) {
    let logic = facts(panel).1[0];
    let refusal = format!("may switch a rail that nothing names; write {logic}-supply");

    Boot::new(panel)
        .set("panel", &format!("/delete-property/ {logic}-supply;"))
        .refuses(
            "panel",
            &[
                (&format!("vci-supply = <&reg_{logic}>;"), &refusal),
                (&format!("{logic}_suply = <&reg_{logic}>;"), &refusal),
                ("enabel-gpios = <&gpio 17 0>;", "write enable-gpios"),
                (
                    "rotation = <1>; flip-vertical = <1>; width = <3>;",
                    "rotation: 1 is not one of|flip-vertical: is 4 bytes long|width: is ignored",
                ),
            ],
        );
}

#[test]
fn the_touch_drivers_name_what_they_do_not_honour() {
    Boot::new(VL01)
        .set("touch", "/delete-property/ interrupts-extended;")
        .warns(
            "touch",
            &[
                (
                    "touchscreen-invert-x;",
                    "the nearest name is touchscreen-inverted-x",
                ),
                (
                    "touchscreen-size-x = <480>;",
                    "480 is used, but the chip counts 800 pixels",
                ),
                (
                    "auo,interrupt-mode = \"touch\";",
                    "auo,interrupt-mode: has no effect without interrupts",
                ),
                (
                    "x-size = <800>; port { };",
                    "write touchscreen-size-x|port: is ignored",
                ),
            ],
        );
    Boot::new(QN01).warns(
        "touch",
        &[
            ("ti,x-min = <200>;", "write x-edge-readings"),
            (
                "touchscreen-min-x = <30>;",
                "does not calibrate|write x-edge-readings = <30 320>",
            ),
            ("panel = <&panel>;", "panel: is ignored"),
        ],
    );
}

#[test]
fn the_hyperpixel_gets_its_own_values() {
    const GAMMA: &str = "00 04 08 0b 0c 11 0d 0e 00 04 08 13 14 2f 29 24";

    let run = Boot::new("hyperpixel")
        .run("query 'modes 1' '71 Hz preferred'; video '32000 kHz 800/50/20/50 480/3/2/3' falling");

    assert_eq!(
        run.commands(),
        format!(
        "01 | c1 a8 b1 45 04 | c5 80 6c | c6 bd 84 | c7 bd 84 | bd 02 | 11 | f2 00 00 82 | 26 08 | \
         e0 {GAMMA} | e1 {GAMMA} | 26 08 | fd 00 08 | 29 | 28 | 10")
    );
    assert_eq!(run.warnings, "");
}

#[test]
fn the_board_does_not_repeat_the_drivers_reading() {
    let unnamed = Boot::new(PT)
        .validated()
        .set("panel", "/delete-property/ vgl-supply; rotaton = <90>;")
        .run("lit");
    let late = Boot::new(PT)
        .args("--append fw_devlink=off")
        .set("reg_vgh", "status = \"disabled\";")
        .attempt("");

    assert!(
        unnamed
            .warnings
            .contains("/regulator-vgl is switched but nothing names it"),
        "{}",
        unnamed.warnings
    );
    assert!(
        unnamed
            .warnings
            .lines()
            .any(|line| line.starts_with("dt-validate: panel@0") && line.contains("rotaton")),
        "{}",
        unnamed.warnings
    );
    assert!(
        late.warnings.contains("the panel has not bound") && late.warnings.contains("vgh-supply"),
        "{}",
        late.warnings
    );
}

#[test]
fn timings_with_no_native_mode_leave_the_built_in_ones() {
    const SAID: &str = "native-mode: must name one of|display-timings: is ignored";

    Boot::new(QN01).warns(
        "panel",
        &[
            ("display-timings { };", SAID),
            ("display-timings { native-mode = <1>; a { }; };", SAID),
        ],
    );
}
