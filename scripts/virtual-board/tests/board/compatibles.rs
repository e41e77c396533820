// SPDX-License-Identifier: GPL-2.0

//! Nodes that have another compatible beside ours.

use crate::harness::{timing, Boot, PT, QN01, VL01};
use crate::panels::without_serial_port;

#[test]
fn spi_loads_no_module_for_a_fallback_but_i2c_does() {
    let run = Boot::new(VL01)
        .set("panel", r#"compatible = "acme,till", "auo,a035vl01";"#)
        .set(
            "touch",
            r#"compatible = "acme,till-touch", "auo,a035vl01-touch";"#,
        )
        .run(
            "[ ! -e /sys/module/panel_tft35 ] || fail 'the module has loaded'
             open; tap 50 50
             modprobe panel-tft35; lab settle; display on; lit",
        );

    assert!(
        run.warnings
            .contains(r#"SPI loads a module by the first compatible only, so "acme,till""#),
        "{}",
        run.warnings
    );
}

mod long {
    use super::*;

    const DPI: &str = r#"compatible = "auo,a035qn01", "panel-dpi";"#;

    const VIDEO_PINS: &str = r#"pinctrl-names = "default", "sleep", "init";
        pinctrl-0 = <&video_driven>; pinctrl-1 = <&video_released>; pinctrl-2 = <&video_released>;"#;

    /// `driver` prints the one that has the panel.
    const DRIVER: &str = "driver() { basename $(dirname /sys/bus/*/drivers/*/panel); }";

    fn dpi_timing() -> String {
        timing(6_400_000, [320, 22, 30, 38], [240, 4, 3, 15], "")
    }

    fn on_debian(boot: Boot) -> Boot {
        boot.args("--kernel debian --timeout 600")
    }

    #[test]
    fn a_list_that_loads_the_module_is_not_blamed() {
        for boot in [
            without_serial_port(PT)
                .set("panel", r#"compatible = "acme,till", "innolux,pt035tn01";"#)
                .set("panel", VIDEO_PINS),
            Boot::new(PT).set(
                "panel",
                r#"compatible = "acme,pt035tn01", "innolux,pt035tn01";"#,
            ),
        ] {
            assert_eq!(boot.run("lit").warnings, "");
        }
    }

    #[test]
    fn panel_simple_is_no_rival_on_spi() {
        let run = on_debian(Boot::new(QN01))
            .set("panel", &format!("{DPI} {}", dpi_timing()))
            .run(
                "rmmod panel_tft35; modprobe panel-simple; [ ! -e /sys/bus/spi/devices/*/driver ]
                  modprobe panel-tft35; state 'model: auo,a035qn01'",
            );

        assert!(!run.warnings.contains("panel-simple"), "{}", run.warnings);
    }

    #[test]
    fn off_spi_the_order_of_loading_decides() {
        let mut boot = on_debian(without_serial_port(QN01))
            .set("panel", DPI)
            .set("display", r#"status = "disabled";"#);
        let timed = boot.blob("panel", &dpi_timing());
        let refused = boot.blob("panel", "auo,refresh-period-ms = <1>;");
        let run = boot.run(&format!(
            r#"{DRIVER}
            load() {{ rmmod panel_simple panel_tft35; modprobe $1; modprobe $2; lab settle; }}
            load panel-simple panel-tft35; is "$(driver)" panel-tft35
            has "$(dmesg)" 'no panel-timing node found for "panel-dpi" binding'

            lab node=panel unbind apply={timed}
            load panel-simple panel-tft35; is "$(driver)" panel-simple
            load panel-tft35 panel-simple; is "$(driver)" panel-tft35

            lab unbind node=reg_vgh unbind
            load panel-tft35 panel-simple; [ ! -e /sys/bus/platform/devices/panel/driver ]

            lab bind node=panel unbind apply={refused}
            load panel-tft35 panel-simple; is "$(driver)" panel-simple
            has "$(dmesg)" 'error -EINVAL: auo,refresh-period-ms: 1'"#
        ));

        assert!(
            run.warnings.contains("for want of a panel-timing"),
            "{}",
            run.warnings
        );
    }

    /// The driver core holds every driver back for a supplier, but gives up on one with no driver.
    #[test]
    fn a_supply_with_no_driver_leaves_the_panel_to_panel_simple() {
        let mut boot = on_debian(without_serial_port(QN01))
            .set("panel", &format!("{DPI} {}", dpi_timing()))
            .set("reg_vgh", r#"status = "disabled";"#)
            .set("display", r#"status = "disabled";"#);
        let missing = boot.blob("reg_vgh", r#"compatible = "acme,ldo"; status = "okay";"#);

        boot.run(&format!(
            r#"{DRIVER}
            rmmod panel_simple panel_tft35; lab apply={missing}
            modprobe panel-tft35; modprobe panel-simple
            until [ -e /sys/bus/platform/devices/panel/driver ]; do sleep 1; done
            is "$(driver)" panel-simple"#
        ));
    }

    /// It lights the backlight of a panel whose rails and reset it never touches.
    #[test]
    fn what_panel_simple_does_to_a_panel_fails_the_run() {
        let run = on_debian(without_serial_port(QN01))
            .set(
                "panel",
                &format!("{DPI} auo,refresh-period-ms = <1>; {}", dpi_timing()),
            )
            .attempt("");

        for text in [
            "it takes the panel if it loads first",
            "panel-simple has taken its node",
        ] {
            assert!(run.warnings.contains(text), "{}", run.warnings);
        }
        assert_eq!(run.broken_rules(), ["backlight"]);
        assert_eq!(run.power_edges(), "+backlight -backlight");
    }
}
