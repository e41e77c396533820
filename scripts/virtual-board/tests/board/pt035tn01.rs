// SPDX-License-Identifier: GPL-2.0

//! What only the PT035TN01 has.

use crate::harness::{endpoint, timing, Boot, PT};
use crate::panels::without_serial_port;

const H: [u32; 4] = [320, 18, 30, 40];
const V: [u32; 4] = [240, 10, 3, 10];
const HV: &str = r#"innolux,sync-mode = "hv";"#;

#[test]
fn hosts_deliver_the_same_frames_as_sigrok_reads_them_too() {
    const COMMANDS: &str =
        "00 01 | 01 40 | 02 11 | 03 cd | 04 93 | 05 12 | 07 03 | 08 08 | 09 40 | \
                            0a 88 | 0b 88 | 0c 20 | 0d 20 | 00 03 | 00 01";

    for host in ["", "--spi-words 8", "--spi-words 16"] {
        let run = Boot::new(PT)
            .args(host)
            .set("panel", "spi-max-frequency = <50000000>;")
            .run("lit");
        let words = run.sigrok(16);
        let decoded: Vec<String> = words
            .iter()
            .map(|word| format!("{:02x} {:02x}", word >> 10, word & 0xff))
            .collect();

        assert_eq!(run.commands(), COMMANDS);
        assert_eq!(decoded.join(" | "), COMMANDS);
        assert_eq!(words[3], 0x0ecd);
        assert_eq!(
            run.warnings
                .contains("50000000 is too fast for this panel, so 3125000 is used"),
            !host.is_empty()
        );
    }
}

#[test]
fn options() {
    let run = Boot::new(PT).cases("panel", &[
        ("", "query 'modes 1' 'mode 320x240 60 Hz preferred' 'size 70x53'
              video '6400 kHz 320/18/30/40 240/10/3/10 hsync low vsync low de high rising'
              state 'register 03: cd # 24-bit RGB, DE'
              lab hold disable; registers '00 01'; boardctl expect power=on glass=dark
              lab enable drop; registers '00 03'"),
        (HV, "registers '03 cc, 04 46, 05 0d'"),
        (&format!("{HV} {}", timing(6_400_000, [320, 30, 20, 30], [240, 4, 2, 20], "")), "registers '03 cc, 04 32, 05 16'"),
        ("flip-horizontal;", "registers '02 10'; boardctl screenshot h"),
        ("flip-vertical;", "registers '02 13'; boardctl screenshot v"),
        ("innolux,contrast = <1>; innolux,brightness = <2>; innolux,hue-saturation = <3>;
          innolux,sub-contrast = <4>; innolux,red-sub-brightness = <5>; innolux,blue-sub-brightness = <255>;",
         "registers '08 01, 09 02, 0a 03, 0b 04, 0c 05, 0d ff'"),
    ]);

    assert_eq!(run.picture("h").corners(), "GRxB");
    assert_eq!(run.picture("v").corners(), "BxRG");
}

#[test]
fn serial_rgb() {
    Boot::new(PT).set("panel_in", "bus-width = <8>;").cases(
        "panel",
        &[
            (
                "",
                "registers '03 c9'; query 'format 0x101c depth 8'; video '9000 kHz 320/203/20/29'",
            ),
            (HV, "registers '03 c8, 04 93, 05 12'"),
        ],
    );
}

#[test]
fn bt601_and_bt656() {
    for (properties, bus, registers) in [
        ("innolux,ycbcr;", "bus-width = <8>;", "03 c2, 04 f4, 05 12"),
        ("", "bus-type = <6>;", "03 c4"),
    ] {
        let run = Boot::new(PT).set("panel", properties).set("panel_in", bus).run(&format!(
            "registers '{registers}'; query 'mode 720x480i 60 Hz' 'format 0x2006'; video '13500 kHz'"
        ));

        assert_eq!(run.picture("screen").corners(), "RGBx");
    }
}

#[test]
fn refusals() {
    Boot::new(PT).refuses(
        "panel",
        &[
            (
                &timing(7_000_000, H, V, ""),
                "panel-timing: line rate in Hz 17157 is outside 14926..16666",
            ),
            (
                &timing(28_000_000, H, V, ""),
                "panel-timing: clock-frequency 28000000 is outside",
            ),
            (
                &timing(6_400_000, [320, 68, 10, 10], V, ""),
                "panel-timing: hsync-len + hback-porch 20 is outside 24..255",
            ),
            (
                &timing(6_400_000, H, V, "vsync-active = <1>;"),
                "vsync-active: 1 means active high",
            ),
            (
                &endpoint("pclk-sample = <0>;"),
                "pclk-sample: 0 means sampled on the falling edge",
            ),
            (
                &endpoint("bus-type = <6>; bus-width = <16>;"),
                "bus-width: 16 is not possible here, only 8",
            ),
            ("innolux,ycbcr;", "innolux,ycbcr: needs a bus-width of 8"),
            (
                "innolux,contrast = <256>;",
                "innolux,contrast: 256 is outside 0..255",
            ),
        ],
    );
}

#[test]
fn refusals_without_the_serial_port() {
    without_serial_port(PT).refuses(
        "panel",
        &[
            ("flip-horizontal;", "flip-horizontal: needs the serial port"),
            (
                r#"innolux,sync-mode = "de";"#,
                "innolux,sync-mode: needs the serial port",
            ),
            (
                "innolux,brightness = <1>;",
                "innolux,brightness: needs the serial port",
            ),
            (
                "innolux,refresh-period-ms = <1000>;",
                "innolux,refresh-period-ms: needs the serial port",
            ),
            (
                &endpoint("bus-width = <8>;"),
                "bus-width: needs the serial port",
            ),
            (
                &timing(6_400_000, [320, 17, 30, 41], V, ""),
                "panel-timing: needs the serial port",
            ),
            (
                r#"compatible = "auo,a035vl01";"#,
                "compatible: needs the serial port",
            ),
        ],
    );
}

#[test]
fn either_data_start_does_without_the_serial_port() {
    let late = timing(7_200_000, [320, 1, 30, 117], [240, 4, 3, 15], "");

    without_serial_port(PT).cases(
        "panel",
        &[
            (&timing(6_400_000, H, V, ""), "video 320/18/30/40"),
            (&late, "video 320/1/30/117"),
        ],
    );
}
