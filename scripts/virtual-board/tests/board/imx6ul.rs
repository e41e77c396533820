// SPDX-License-Identifier: GPL-2.0

//! The panels behind a real display driver: mxsfb, on QEMU's i.MX6UL.

use crate::for_each_panel;
use crate::harness::{endpoint, facts, Boot, PT, QN01, VL01};

fn evk(panel: &str) -> Boot {
    Boot::new(panel).args("--machine imx6ul-evk")
}

/// Tries one wiring and one mounting through page flips, a mode set and the host's own suspend.
fn tour(panel: &str, width: u32, rotation: u32) {
    let falling = panel == VL01 && width != 24;
    let edge = if falling { "falling" } else { "rising" };
    let orientation = [0, 180, 270, 90]
        .iter()
        .position(|&angle| angle == rotation)
        .unwrap();
    let wiring = endpoint(&format!(
        "bus-width = <{width}>; pclk-sample = <{}>;",
        u8::from(!falling)
    ));
    let run = evk(panel)
        .set("tft35_panel", &format!("rotation = <{rotation}>; {wiring}"))
        .run(&format!(
            "width={width} edge={edge} orientation={orientation}\n{}",
            include_str!("imx6ul.sh")
        ));
    let logic = facts(panel).1[0];

    assert_eq!(run.picture("resumed").corners(), "RGBx");
    // The driver and the board each say that spi-gpio can outrun a PT035TN01.
    let warnings = if panel == PT { 2 } else { 0 };
    assert_eq!(
        run.warnings.matches("spi-gpio has no delays").count(),
        warnings
    );
    assert_eq!(run.warnings.lines().count(), warnings, "{}", run.warnings);
    assert!(run.gap(&format!("-{logic}"), 0, &format!("+{logic}")) >= 100_000);
}

#[test]
fn a035qn01() {
    tour(QN01, 16, 90);
}

#[test]
fn a035vl01() {
    tour(VL01, 18, 180);
}

#[test]
fn pt035tn01() {
    tour(PT, 24, 270);
}

#[test]
fn the_shipped_overlay_runs_unchanged() {
    let run = Boot::bare().args("--machine imx6ul-evk").run("");

    assert_eq!(run.picture("screen").at(68, 50), [192, 192, 0]);
    assert_eq!(run.warnings, "");
    assert!(run
        .power_edges()
        .starts_with("+vdd +vgl +avdd +vgh +reset +backlight"));
    assert!(run.gap("+vdd", 0, "+vgl") >= 5000 && run.gap("-vgh", 0, "-avdd") >= 10_000);
}

#[test]
fn interlace_is_not_forced_on_a_host() {
    let run = evk(PT)
        .set("tft35_panel_in", "bus-type = <6>;")
        .attempt(r#"is "$(cat /sys/class/drm/card0-*/modes)" ''"#);

    assert_eq!(run.report["script_status"], 0);
    assert!(run
        .warnings
        .contains("interlaced, which this display controller does not allow"));
    assert!(run
        .problems
        .concat()
        .contains("(mxsfb) cannot send an 8-bit format"));
    run.never_powered();
}

#[test]
fn what_the_machine_cannot_do_is_said() {
    let run = evk(QN01)
        .args("--dark")
        .set("tft35_vgh", "gpio = <&gpio_spi 7 0>;")
        .run(r#"has "$(board fault fail gpio || true)" 'cannot fail a request'"#);

    assert!(run
        .unchecked
        .contains("/regulator-tft35-vgh: its switch is not seen"));
}

mod long {
    use super::*;

    for_each_panel!(every_wiring);

    fn every_wiring(panel: &str) {
        for (width, rotation) in [(24, 0), (18, 270), (16, 180)] {
            tour(panel, width, rotation);
        }
    }

    #[test]
    fn a_padded_format_comes_out_wrong() {
        let run = evk(VL01)
            .set(
                "tft35_panel",
                &format!("auo,padded-bus; {}", endpoint("bus-width = <18>;")),
            )
            .attempt("lit");

        assert_eq!(run.broken_rules(), ["video-format"]);
    }
}
