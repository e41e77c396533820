// SPDX-License-Identifier: GPL-2.0

//! Mainline's boards, each with one of our panels and at most one fault.

use crate::common::{BEAGLEBONE, EVK};
use crate::{assert_has, assert_lines, refusal, try_options, verdict_of, write, write_board};
use tree_judge::TOP;
use virtual_chips::panel::PANELS;
use virtual_chips::verdict::Verdict;

const OURS: &str = r#"compatible = "auo,a035qn01";"#;

/// Gives the node `panel` our compatible and `properties`, and adds `more` to the board.
#[track_caller]
fn judge(board: &str, panel: &str, properties: &str, more: &str) -> Verdict {
    let source = format!("{panel} {{ {OURS} {properties} }}; {more}");

    write_board("board.dtb", board, &source);
    verdict_of("--dtb ./board.dtb --no-validate")
}

/// Gives the panel a new group below `parent`. Only that may make the board fail.
#[track_caller]
fn assert_clash(board: &str, panel: &str, parent: &str, group: &str, pad: &str) {
    let verdict = judge(
        board,
        panel,
        r#"pinctrl-names = "default"; pinctrl-0 = <&planted>;"#,
        &format!("{parent} {{ planted: planted {{ {group} }}; }};"),
    );

    assert_lines(
        &verdict.problems,
        &[&format!("pins claimed twice: {pad} of ")],
    );
}

const STM32: &str = "arm/st/stm32mp135f-dk";
const VYBRID: &str = "arm/nxp/vf/vf610-colibri-eval-v3";
const TEGRA: &str = "arm/nvidia/tegra20-colibri-eval-v3";
const IMX28: &str = "arm/nxp/mxs/imx28-evk";
const A33: &str = "arm/allwinner/sun8i-a33-sinlinx-sina33";
const SAMA5D3: &str = "arm/microchip/at91-dvk_som60";

#[test]
fn a_group_on_the_hosts_pin_is_found_in_each_layout() {
    assert_clash(
        STM32,
        "&panel_rgb",
        "&pinctrl",
        "pins { pinmux = <STM32_PINMUX('D', 9, AF5)>; };",
        "PD9",
    );
    assert_clash(
        SAMA5D3,
        "&{/panel}",
        "&pinctrl",
        "atmel,pins = <AT91_PIOA 28 AT91_PERIPH_B 0>;",
        "PA28",
    );
    assert_clash(
        A33,
        "&{/panel}",
        "&pio",
        r#"pins = "PD24"; function = "gpio_out";"#,
        "PD24",
    );
    assert_clash(
        IMX28,
        "&{/panel}",
        "&pinctrl",
        "reg = <0>; fsl,pinmux-ids = <MX28_PAD_LCD_D03__GPIO_1_3>;",
        "GPIO_1_3",
    );
    assert_clash(
        EVK,
        "&{/panel}",
        "&iomuxc",
        "fsl,pins = <MX6UL_PAD_LCD_CLK__GPIO3_IO00 0>;",
        "pad 0x104",
    );
    // The second entry is where a reader of six cells goes wrong.
    assert_clash(
        VYBRID,
        "&panel",
        "&iomuxc",
        "fsl,pins = <VF610_PAD_PTA7__GPIO_134 0 VF610_PAD_PTE2__GPIO_107 0>;",
        "pad 0x1ac",
    );
}

/// Adds a pin controller to a board, whose host and panel get the groups `a` and `b`.
#[track_caller]
fn two_groups(controller: &str, a: &str, b: &str) -> Verdict {
    let nodes = format!(
        r#"/ {{ mux {{ {controller} ga: a {{ {a} }}; gb: b {{ {b} }}; }}; }};
           &lcdif {{ pinctrl-0 = <&ga>; }};"#
    );

    judge(
        EVK,
        "&{/panel}",
        r#"pinctrl-names = "sleep", "default"; pinctrl-0 = <&ga>; pinctrl-1 = <&gb>;"#,
        &nodes,
    )
}

#[test]
fn the_layout_follows_from_the_controller() {
    let bits =
        r#""pinctrl-single"; pinctrl-single,bit-per-mux; pinctrl-single,function-mask = <15>"#;
    // In each, only the last pad of the two groups is the same.
    let cases = [
        (
            r#""fsl,imx8qxp-iomuxc""#,
            "fsl,pins",
            "<1 0 7 3 0 7>",
            "<2 0 7 3 0 7>",
            "pad 0x3",
        ),
        (
            r#""fsl,imx6q-iomuxc""#,
            "fsl,pins",
            "<0 4 0 0 0 0 8 12 0 0 0 0>",
            "<0 16 0 0 0 0 8 12 0 0 0 0>",
            "pad 0x8",
        ),
        (
            r#""atmel,sama5d2-pinctrl""#,
            "pinmux",
            "<0x10001 0x10025>",
            "<0x10002 0x120025>",
            "PB5",
        ),
        (
            r#""rockchip,px30-pinctrl""#,
            "rockchip,pins",
            "<3 1 1 0 3 4 1 0>",
            "<2 1 1 0 3 4 0 0>",
            "gpio3-4",
        ),
        (
            r#""pinctrl-single"; #pinctrl-cells = <2>"#,
            "pinctrl-single,pins",
            "<0 7 7 8 7 7>",
            "<4 7 7 8 7 7>",
            "pad 0x8",
        ),
        (
            bits,
            "pinctrl-single,bits",
            "<4 0 0xf0f>",
            "<4 0 0xff0>",
            "pad 0x4 bit 8",
        ),
        (
            r#""samsung,s5pv210-pinctrl""#,
            "samsung,pin-function = <2>; samsung,pins",
            r#""gpf0-0", "gpf0-3""#,
            r#""gpf0-1", "gpf0-3""#,
            "gpf0-3",
        ),
    ];

    for (controller, list, a, b, pad) in cases {
        let verdict = two_groups(
            &format!("compatible = {controller};"),
            &format!("{list} = {a};"),
            &format!("{list} = {b};"),
        );

        assert_lines(&verdict.problems, &[&format!("twice: {pad} of /mux")]);
    }
}

#[test]
fn no_layout_is_guessed() {
    let group = "fsl,pins = <4 8 0 0 0 0>;";
    let verdict = two_groups(r#"compatible = "fsl,imx100-iomuxc";"#, group, group);

    assert_lines(
        &verdict.problems,
        &["/mux (fsl,imx100-iomuxc) has no driver"],
    );
    assert_has(
        &verdict.unchecked,
        &[
            "/mux (fsl,imx100-iomuxc): how its groups list pins is not known here",
            "(fsl,imx6ul-iomuxc): its pin groups are compared with each other, but not with GPIOs",
        ],
    );
}

#[test]
fn a_gpio_on_the_hosts_pin_is_found() {
    for (board, panel, line, pad) in [
        (STM32, "&panel_rgb", "gpiod 9", "PD9"),
        (SAMA5D3, "&{/panel}", "pioA 28", "PA28"),
        (A33, "&{/panel}", "pio 3 24", "PD24"),
        (IMX28, "&{/panel}", "gpio1 3", "GPIO_1_3"),
    ] {
        let verdict = judge(board, panel, &format!("reset-gpios = <&{line} 1>;"), "");

        assert_lines(&verdict.problems, &[&format!("twice: {pad} of ")]);
    }
}

#[test]
fn a_bank_keeps_its_number_after_a_gap() {
    let verdict = judge(
        "arm/rockchip/rk3066a-rayeager",
        "&{/} { lcd: panel { }; }; &lcd",
        "reset-gpios = <&gpio6 3 1>;",
        r#"&pinctrl { planted: planted { rockchip,pins = <6 3 1 0>; }; };
           &uart2 { pinctrl-0 = <&planted>; };"#,
    );

    assert_has(&verdict.problems, &["twice: gpio6-3 of "]);
}

#[test]
fn correct_boards_pass() {
    for (board, panel) in [(VYBRID, "&panel"), (TEGRA, "&panel"), (STM32, "&panel_rgb")] {
        assert_lines(&judge(board, panel, "", "").problems, &[]);
    }
}

#[test]
fn a_rail_that_is_always_up_above_a_switched_one_fails() {
    let with = |supplies: &str| {
        judge(
            IMX28,
            "&{/panel}",
            &format!("/delete-property/ dvdd-supply; {supplies}"),
            "",
        )
    };

    assert_lines(
        &with("vdd-supply = <&reg_lcd_3v3>;").problems,
        &["avdd is up while vdd is off"],
    );
    assert_lines(&with("vdd-supply = <&reg_3p3v>;").problems, &[]);

    // That switch may lie in front of both rails.
    let module = with("power-supply = <&reg_lcd_3v3>;");
    assert_lines(&module.problems, &[]);
    assert_has(&module.unchecked, &["avdd-supply is always on"]);
}

#[test]
fn an_output_that_is_not_parallel_fails_by_name() {
    for (board, panel, problem) in [
        (
            "arm/nxp/imx/imx6q-sabresd",
            "&{/panel}",
            "(fsl,imx6q-ldb) sends LVDS to /panel",
        ),
        (
            "arm/microchip/at91-nattis-2-natte-2",
            "&{/panel}",
            "/lvds-encoder (ti,ds90c185) sends LVDS",
        ),
        (
            "arm/st/stm32mp157c-dk2",
            "&{/soc/dsi@5a000000/panel@0}",
            "(st,stm32-dsi) sends MIPI DSI",
        ),
        ("arm/ti/omap/omap3-n900", "&lcd", "(ti,omap3-dss) sends SDI"),
    ] {
        assert_has(&judge(board, panel, "", "").problems, &[problem]);
    }
}

#[test]
fn each_disabled_part_of_the_display_controller_fails() {
    for (board, panel, part, problem) in [
        (
            A33,
            "&{/panel}",
            "&de",
            "sun4i gives no picture without /display-engine",
        ),
        (
            TEGRA,
            "&panel",
            "&{/host1x@50000000/dc@54200000/rgb}",
            "/rgb is disabled",
        ),
        (
            "arm/nxp/imx/imx53-m53menlo",
            "&{/panel}",
            "&ldb",
            "ldb@53fa8008 is disabled",
        ),
    ] {
        let more = format!(r#"{part} {{ status = "disabled"; }};"#);

        assert_lines(&judge(board, panel, "", &more).problems, &[problem]);
    }
}

#[test]
fn a_host_is_known_only_by_its_whole_compatible() {
    for compatible in ["ti,omap3-dss", "fsl,imx93-lcdif", "rockchip,rk3568-vop"] {
        let more = format!(r#"&lcdif {{ compatible = "{compatible}"; }};"#);
        let verdict = judge(EVK, "&{/panel}", "auo,padded-bus;", &more);

        assert_lines(&verdict.problems, &[]);
        assert_has(
            &verdict.unchecked,
            &["which formats this display controller can send"],
        );
    }
}

#[test]
fn an_overlay_for_another_soc_is_refused() {
    write_board("board.dtb", BEAGLEBONE, "");
    assert!(refusal(&format!(
        "--dtb ./board.dtb --overlay {TOP}/dts/imx6ul-evk-a035qn01.dtso"
    ))
    .contains(r#"is for another SoC: its compatible is "fsl,imx6ul""#));
}

#[test]
fn a_node_outside_the_fragments_is_named() {
    let warnings = |root: &str| {
        let source = format!("{root} {{ extra {{ }}; }}; &pwm1 {{ label = \"x\"; }};");

        write("a.dtso", source);
        let words = "--machine imx6ul-evk --panel a035qn01 --no-validate --overlay ./a.dtso";
        verdict_of(words).warnings
    };

    assert_lines(&warnings("/"), &["a.dtso: /extra is in no fragment"]);
    assert_lines(&warnings("&{/}"), &[]);
}

#[test]
fn overlays_are_applied_in_order_and_each_has_its_parameters() {
    let settable = |property: &str| {
        format!(
            r#"/ {{ fragment@0 {{ target = <&panel>; {}: __overlay__ {{ label = "{property}"; }}; }};
                   __overrides__ {{ size = <&{0}>, "{property}:0"; }}; }};"#,
            &property[..5]
        )
    };

    write("a.dtso", "&panel { rotation = <90>; mine: extra { }; };");
    write(
        "b.dtso",
        "/delete-node/ &mine; &panel { rotation = <180>; };",
    );
    write("width.dtso", settable("width-mm"));
    write("height.dtso", settable("height-mm"));

    let panel_after = |words: &str| {
        let (_, tree) = try_options(&format!("--panel a035qn01 --no-validate {words}")).unwrap();
        let panel = tree.labelled("panel").unwrap();

        assert!(tree.labelled("mine").is_none());
        (
            ["rotation", "width-mm", "height-mm"].map(|name| panel.cell(name)),
            panel.strings("label").concat(),
        )
    };
    assert_eq!(
        panel_after("--overlay ./a.dtso --overlay ./b.dtso --overlay ./width.dtso --param size=1,size=70 --overlay ./height.dtso --param size=52"),
        ([Some(180), Some(70), Some(52)], "height-mm".into())
    );
    assert_eq!(
        panel_after(
            "--param size=52 --overlay ./height.dtso --overlay ./width.dtso --param size=70"
        ),
        ([None, Some(70), Some(52)], "width-mm".into())
    );
}

#[test]
fn a_finding_of_dt_validate_is_given_whole() {
    write(
        "bad.dtso",
        "&panel { rotation = <90>; /delete-node/ port; }; /delete-node/ &display;",
    );
    let verdict = verdict_of("--panel a035qn01 --overlay ./bad.dtso");

    assert_has(
        &verdict.warnings,
        &["one must be fixed:\n  'port' is a required property\n"],
    );
}

#[test]
fn our_own_trees_pass_with_only_the_known_warning() {
    for panel in PANELS.map(|sheet| sheet.name()) {
        let verdict = verdict_of(&format!("--machine imx6ul-evk --panel {panel}"));
        // This machine only shows a serial port that is spi-gpio, and that may be too fast here.
        let warnings = match panel {
            "pt035tn01" => &["spi-gpio has no delays"][..],
            _ => &[],
        };

        assert_lines(&verdict.problems, &[]);
        assert_lines(&verdict.warnings, warnings);
    }
}
