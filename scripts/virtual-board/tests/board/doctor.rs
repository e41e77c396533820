// SPDX-License-Identifier: GPL-2.0

//! `tft35ctl doctor`, for each symptom of Documentation/troubleshooting.rst that software can see.

use crate::backlight::pwm;
use crate::harness::{timing, Boot, PT, QN01, VL01};
use crate::panels::{quick, without_serial_port};
use crate::power::boot_on;

const HELPERS: &str = r#"
    notes() { said=$(tft35ctl doctor) || fail "$said"; has "$said" "$@"; }
    cause() {
        ! said=$(tft35ctl doctor) || fail "$said"
        has "${said#*The first cause: }" "$@"
    }
    set_mode() {
        killall modetest 2>/dev/null && while pidof modetest >/dev/null; do usleep 50000; done
        sleep 1000 | modetest -M pl111 -s "$(cat /sys/class/drm/card0-*/connector_id):$1" &
        until grep -q "$2" $debug/dri/0/state; do usleep 100000; done
    }
"#;

/// The faults break rules, which other tests judge.
#[track_caller]
fn examine(boot: Boot, script: &str) {
    let run = boot
        .args("--timeout 300")
        .attempt(&format!("{HELPERS}\n{script}"));

    assert_eq!(run.report["script_status"], 0, "{}", run.log);
}

#[test]
fn what_happens_to_a_working_a035vl01_is_named() {
    let boot = boot_on(Boot::new(VL01), &["vddio", "vdd"])
        .args("--lit")
        .set("panel", r#"rotation = <180>; auo,sync-mode = "hv";"#)
        .set("touch", "touchscreen-inverted-x;");

    examine(
        boot,
        r#"exec 3<$debug/panel-tft35.spi0.0/state
           notes 'picture is lost' 'a whole power cycle' 'turns each touch a second time' \
               'has never fired' 'rmmod finds the module in use'
           exec 3<&-
           lab node=panel take=vdd; display off; notes 'its rails stay on'; lab give=vdd

           set_mode 800,860,880,920,480,483,485,488-60 '860 880'; cause 'cannot take' 'hfront-porch 60' 'video='
           set_mode 800,852,872,920,480,483,485,488-60 '852 872'; cause 'the picture is shifted'
           killall modetest; while pidof modetest >/dev/null; do usleep 50000; done; display off

           board fault fail i2c; cause 'the touch chip does not answer'; board fault clear
           host unbind; cause 'no display controller has taken the panel'
           rmmod panel-tft35; cause 'Run modprobe panel-tft35'
           module=$(find /lib/modules -name panel-tft35.ko)
           # With MODVERSIONS the kernel ignores the release in vermagic, so spoil another word of it.
           sed -i s/mod_unload/mod_absent/ "$module"; modprobe panel-tft35 || true; cause 'built for another kernel'"#,
    );
}

#[test]
fn the_a035qn01_and_its_glass_are_explained() {
    examine(
        Boot::new(QN01).set("panel", "auo,vcom-inverted; /delete-property/ backlight;"),
        "board glass noise 300; open; board tap 100 100 1000; close; board glass noise 4
         tft35ctl doctor >/tmp/said || true
         has \"$(cat /tmp/said)\" 'black for over a second' 'format is assumed' 'is not calibrated' \
             'too unsteady to use' 'names no backlight'",
    );
}

mod long {
    use super::*;

    #[test]
    fn a_panel_that_has_not_bound_gets_its_first_cause() {
        let panel = |properties| Boot::new(VL01).set("panel", properties);
        let dpi = format!(
            r#"compatible = "innolux,pt035tn01", "panel-dpi"; {}"#,
            timing(6_400_000, [320, 18, 30, 40], [240, 10, 3, 10], "")
        );

        for (boot, cause) in [
            (panel(r#"status = "disabled";"#), "/spi/panel@0 is disabled"),
            (
                panel(r#"compatible = "acme,other";"#),
                "has none of our panels",
            ),
            (
                panel(r#"compatible = "acme,till", "auo,a035vl01";"#),
                "by the first compatible only",
            ),
            (panel("rotation = <45>;"), "rotation: 45 is not one of"),
            (
                panel("spi-3wire;").args("--spi-words 9"),
                "Remove spi-3wire",
            ),
            (
                Boot::new(VL01).set("backlight", r#"status = "disabled";"#),
                "waits for another device",
            ),
        ] {
            examine(boot.args("--dark"), &format!("cause '{cause}'"));
        }
        examine(
            without_serial_port(PT)
                .args("--kernel debian")
                .set("panel", &dpi)
                .set("display", r#"status = "disabled";"#),
            "rmmod panel_simple panel_tft35; modprobe panel-simple; modprobe panel-tft35; lab settle
             cause 'panel-simple has taken'",
        );
    }

    #[test]
    fn a_bound_panel_with_no_picture_or_touch_gets_its_first_cause() {
        for (boot, cause) in [
            (
                pwm(PT, 0, "default-brightness-level = <0>;"),
                "brightness is 0",
            ),
            (
                Boot::new(VL01).set("panel", "reset-gpios = <&gpio 3 0>;"),
                "is marked active high",
            ),
            (
                quick(QN01).set("touch", "y-minus-gpios = <&gpio 20 0>;"),
                "y-plus and y-minus",
            ),
            (
                Boot::new(PT)
                    .args("--machine imx6ul-evk")
                    .set("tft35_panel_in", "bus-type = <6>;"),
                "none of the panel",
            ),
        ] {
            examine(boot, &format!("cause '{cause}'"));
        }
    }

    #[test]
    fn the_real_clock_of_the_imx6ul_is_read() {
        examine(
            Boot::new(VL01).args("--machine imx6ul-evk"),
            r#"notes "within the limits: clock-frequency=$(cat $debug/clk/lcdif_pix/clk_rate) "
               ! echo "$said" | grep 'cannot be seen' || fail 'the clock is not read'"#,
        );
    }
}
