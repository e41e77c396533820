// SPDX-License-Identifier: GPL-2.0

//! What only the A035QN01 has.

use crate::harness::{timing, Boot, QN01};
use crate::panels::without_serial_port;

const H: [u32; 4] = [320, 20, 30, 38];
const V: [u32; 4] = [240, 4, 3, 15];
const DE_ONLY: &str = r#"auo,sync-mode = "de";"#;

#[test]
fn a_plain_node_makes_no_serial_traffic() {
    let run = Boot::new(QN01).run(
        "query 'modes 2' 'mode 320x240 60 Hz preferred' 'mode 320x240 50 Hz' 'size 70x53'
         video '6400 kHz 320/20/30/38 240/4/3/15 hsync low vsync low de high rising'
         show 1; video 240/46/3/23",
    );

    assert!(run.edges().iter().all(|(_, edge)| !edge.ends_with("sck")));
    assert_eq!(run.commands(), "");
    assert!(!run.console.contains("assumed"));
}

#[test]
fn only_changed_registers_are_written_as_sigrok_reads_them_too() {
    for host in ["", "--spi-words 4,8"] {
        let run = Boot::new(QN01)
            .args(host)
            .set("panel", "auo,vcom-inverted;")
            .run("display off; display on; lit");

        assert_eq!(run.commands(), "03 84 | 03 84");
        assert_eq!(run.sigrok(12), [0x384; 2]);
        assert_eq!(
            run.console
                .matches("auo,vcom-inverted takes a register write")
                .count(),
            1
        );
    }
}

#[test]
fn an_8_bit_host_does_for_all_but_a_register_write() {
    Boot::new(QN01)
        .args("--spi-words 8")
        .cases("panel", &[("", "")]);
    Boot::new(QN01).args("--spi-words 8").refuses(
        "panel",
        &[(
            "auo,vcom-inverted;",
            "the SPI host has no word size that can send a 12-bit frame",
        )],
    );
}

#[test]
fn video_options() {
    let polarity = |more| timing(6_400_000, H, V, more);

    Boot::new(QN01).cases(
        "panel",
        &[
            (
                r#"auo,video-standard = "ntsc";"#,
                "registers '02 ab'; query 'modes 1'; video 240/4/3/15",
            ),
            (
                r#"auo,video-standard = "pal";"#,
                "registers '02 a9'; query 'modes 1'; video 240/46/3/23",
            ),
            (
                r#"auo,sync-mode = "hv";"#,
                "registers '02 aa, 03 80'; state 'de unused'",
            ),
            (DE_ONLY, "registers '03 83'; state 'DE_POL=1 DE_SEL=1'"),
            (
                &format!("{DE_ONLY} {}", polarity("de-active = <0>;")),
                "registers '03 81'; video 'de low'",
            ),
            (
                &polarity("de-active = <0>; hsync-active = <1>;"),
                "registers '02 ae, 03 82'; video 'hsync high vsync low de low'",
            ),
            (
                &polarity("vsync-active = <1>;"),
                "registers '02 ea'; video 'hsync low vsync high'",
            ),
            (
                &timing(6_400_000, [320, 5, 30, 53], [240, 12, 3, 7], ""),
                "registers '00 0f, 01 80'",
            ),
            (
                &timing(6_400_000, [320, 36, 30, 22], [240, 38, 3, 30], ""),
                "registers '00 10, 01 70'",
            ),
            (
                "auo,ntsc-even-field-offset = <1>; auo,pal-even-field-offset = <(-1)>;",
                "registers '01 07'",
            ),
        ],
    );
}

#[test]
fn the_black_time() {
    Boot::new(QN01).cases("panel", &[
        ("auo,black-fields = <176>;", "registers '03 b0'; display off; display on; usleep 1500000; boardctl expect glass=black"),
        ("auo,black-fields = <104>;", "registers '03 90'"),
        ("auo,black-time-ms = <100>;", "display off; display on; boardctl expect glass=picture; registers '03 40'"),
    ]);

    let run = Boot::new(QN01)
        .set("panel", "auo,black-time-ms = <500>;")
        .run("lit");
    assert_eq!(run.commands(), "03 00 | 03 40 | 03 00");

    let selections: Vec<u64> = run
        .edges()
        .iter()
        .filter(|(_, edge)| edge == "-cs")
        .map(|edge| edge.0)
        .collect();
    assert!(selections[1] - selections[0] >= 500_000);
}

#[test]
fn refusals() {
    Boot::new(QN01).refuses(
        "panel",
        &[
            (
                "flip-horizontal;",
                "flip-horizontal: this panel cannot flip",
            ),
            (
                &timing(5_900_000, H, V, ""),
                "panel-timing: clock-frequency 5900000 is outside 6000000..",
            ),
            (
                &timing(7_600_000, H, V, ""),
                "panel-timing: frame rate in Hz 72 is outside 55..70",
            ),
            (
                &timing(6_400_000, [320, 4, 30, 54], V, ""),
                "panel-timing: hsync-len + hback-porch 84 is outside 52..83",
            ),
            (
                &timing(6_400_000, [320, 45, 30, 38], V, ""),
                "panel-timing: line total 433 is outside 320..432",
            ),
            (
                &timing(6_400_000, H, V, "pixelclk-active = <1>;"),
                "pixelclk-active: 1 means sampled on the falling edge, but on this panel it is always sampled on the rising edge; write 0",
            ),
            (
                r#"auo,video-standard = "secam";"#,
                r#"auo,video-standard: "secam" is not one of ntsc, pal"#,
            ),
            (
                "auo,pal-even-field-offset = <2>;",
                "auo,pal-even-field-offset: 2 is outside -1..1",
            ),
            (
                "auo,black-fields = <81>;",
                "auo,black-fields: 81 is not one of 80, 104, 144, 176",
            ),
            (
                "auo,black-fields = <80>; auo,black-time-ms = <1>;",
                "auo,black-time-ms: cannot be used with auo,black-fields",
            ),
        ],
    );
}

#[test]
fn refusals_without_the_serial_port() {
    without_serial_port(QN01).refuses(
        "panel",
        &[
            (DE_ONLY, "auo,sync-mode: needs the serial port"),
            (
                r#"auo,video-standard = "pal";"#,
                "auo,video-standard: needs the serial port",
            ),
            (
                "auo,vcom-inverted;",
                "auo,vcom-inverted: needs the serial port",
            ),
            (
                "auo,black-time-ms = <0>;",
                "auo,black-time-ms: needs the serial port",
            ),
            (
                &timing(6_400_000, H, V, "hsync-active = <1>;"),
                "hsync-active: needs the serial port",
            ),
            (
                &timing(6_400_000, H, [240, 3, 3, 16], ""),
                "panel-timing: needs the serial port",
            ),
        ],
    );
}

#[test]
fn a_lone_mode_is_preferred_and_pasted_text_is_taken() {
    let run = Boot::new(QN01)
        .overlay("\u{a0}&panel { auo,vcom-inverted; auo,video-standard = \u{201c}pal\u{201d}; };\n")
        .run("query 'modes 1' '50 Hz preferred'");

    assert!(run.commands().contains("03 84"), "{}", run.commands());
}
