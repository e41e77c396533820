// SPDX-License-Identifier: GPL-2.0

//! What only the A035VL01 has.

use crate::harness::{endpoint, timing, Boot, VL01};
use clap::Parser;

const H: [u32; 4] = [800, 50, 20, 50];
const V: [u32; 4] = [480, 3, 2, 3];
const GAMMA: &str = "00 06 0b 0d 0f 13 0d 0d 00 04 09 13 14 2b 26 23";

/// The datasheet's recommended words, and those that stop the panel.
fn recommended() -> String {
    format!(
        "01 | c1 a8 b1 45 04 | c5 80 68 | c6 bd 84 | c7 bd 84 | 11 | f2 00 00 82 | 26 08 | \
         e0 {GAMMA} | e1 {GAMMA} | 26 08 | fd 00 08 | 29 | 28 | 10"
    )
}

#[test]
fn modetest_is_shown_after_the_62_words_as_sigrok_reads_them_too() {
    let run = Boot::new(VL01).run("");
    let picture = run.picture("screen");
    let words: Vec<u16> = recommended()
        .split(" | ")
        .flat_map(|command| command.split(' ').enumerate())
        .map(|(index, byte)| (u16::from(index > 0) << 8) | u16::from_str_radix(byte, 16).unwrap())
        .collect();

    assert_eq!(words.len(), 62 + 2);
    assert_eq!(run.commands(), recommended());
    assert_eq!(run.sigrok(9), words);
    assert_eq!(picture.0, (800, 480));
    // The yellow and the blue of the SMPTE bars.
    assert_eq!(
        [picture.at(170, 100), picture.at(740, 100)],
        [[192, 192, 0], [0, 0, 192]]
    );
}

#[test]
fn hosts_with_8_and_9_bit_words_deliver_the_same_commands() {
    for bits in [8, 9] {
        // Far above the limit, which the virtual chip checks at each edge.
        let boot = Boot::new(VL01)
            .arg("spi-words", bits)
            .set("panel", "spi-max-frequency = <50000000>;");

        let run = boot.run("lit");
        // An 8-bit host sends whole bytes, and fills them with no-operation commands.
        let words = run.sigrok(9).into_iter().filter(|&word| word != 0);

        assert_eq!(run.commands(), recommended());
        assert_eq!(words.count(), 62 + 2);
    }
}

#[test]
fn its_own_pins_pass_as_a_capture() {
    let run = Boot::new(VL01).run("lit");
    let options = capture_judge::Options::parse_from([
        "check",
        "--panel",
        VL01,
        run.dir.join("pins.vcd").to_str().unwrap(),
        "--out",
        run.dir.join("check").to_str().unwrap(),
    ]);
    let mut listing = Vec::new();

    assert_eq!(
        capture_judge::check(&options, &mut listing)
            .unwrap()
            .problems,
        [""; 0]
    );
    assert!(String::from_utf8(listing)
        .unwrap()
        .contains("c1 a8 b1 45 04"));
}

#[test]
fn options() {
    let hv = r#"auo,sync-mode = "hv";"#;
    let run = Boot::new(VL01).cases("panel", &[
        ("", "query 'mode 800x480 60 Hz preferred' 'mode 800x480 50 Hz' 'size 76x45' \\
                'range 20000000:27000000:30000000 800:800:800 2:50:52 2:20:52 2:50:52 480:480:480 2:3:4 2:2:4 2:3:4'
              video '27000 kHz 800/50/20/50 480/3/2/3 hsync low vsync low de high rising'
              state 'state: on' 'timing: 27000000 Hz, h 800 front 50' 'c5: 80 68 # auo,vcom-microvolt=-345000'
              show 1; video '22500 kHz'; killall sleep; while pidof modetest; do usleep 50000; done"),
        (hv, "registers 'b1 06 46 05'; state 'sync mode: hv' 'HV=1 HBlanking=70 VBlanking=5'"),
        (&format!("{hv} {}", timing(24_000_000, [800, 10, 12, 40], [480, 2, 4, 4], "")),
         "registers 'b1 06 34 08'; video '24000 kHz 800/10/12/40 480/2/4/4'; query 'modes 1'"),
        (&timing(27_000_000, H, V, "pixelclk-active = <1>;"), "video falling"),
        (&endpoint("pclk-sample = <0>;"), "video falling"),
        ("flip-horizontal;", "registers '36 40'; boardctl screenshot h"),
        ("flip-vertical;", "registers '36 80'; boardctl screenshot v"),
        ("auo,vcom-microvolt = <(-285000)>; auo,gvdd-microvolt = <6000000>; auo,gvss-microvolt = <1050000>;
          auo,ngvdd-microvolt = <(-4080000)>; auo,ngvss-microvolt = <(-105000)>;
          auo,gamma-positive = [3f 3f 3f 1f 1f 1f 0f 0f 0f 0f 1f 1f 1f 3f 3f 3f];
          auo,gamma-negative = [00 01 02 03 04 05 06 07 08 09 0a 0b 0c 0d 0e 0f];",
         "registers 'c5 80 6c, c6 ff bf, c7 7f 80, e0 3f 3f 3f 1f' '3f 3f, e1 00 01 02' '0e 0f, f2'"),
    ]);

    assert_eq!(run.picture("h").corners(), "GRxB");
    assert_eq!(run.picture("v").corners(), "BxRG");
}

#[test]
fn an_hv_offset_that_disagrees_with_the_timing_is_a_violation() {
    let run = Boot::new(VL01).set("panel", r#"auo,sync-mode = "hv";"#).attempt(
        "sleep 1 | modetest -M pl111 -s $(cat /sys/class/drm/card0-*/connector_id):800,850,860,910,480,483,485,488-60",
    );

    // modetest gives a mode of its own no sync polarity.
    assert_eq!(run.broken_rules(), ["video-offset", "video-polarity"]);
}

#[test]
fn refusals() {
    Boot::new(VL01).refuses(
        "panel",
        &[
            (
                &timing(31_000_000, H, V, ""),
                "panel-timing: clock-frequency 31000000 is outside 20000000..30000000|line rate in Hz 33696 is outside|frame rate in Hz 70 is outside",
            ),
            (
                &timing(29_000_000, H, V, ""),
                "panel-timing: line rate in Hz 31522 is outside 24200..31300",
            ),
            (
                &timing(22_400_000, H, V, ""),
                "panel-timing: frame rate in Hz 49 is outside 50..65",
            ),
            (
                &timing(25_000_000, [800, 2, 2, 2], V, ""),
                "panel-timing: line total 806 is outside 824..956",
            ),
            (
                &timing(27_000_000, [800, 53, 20, 50], V, ""),
                "panel-timing: hfront-porch 53 is outside 2..52",
            ),
            (
                &timing(27_000_000, H, [480, 3, 5, 3], ""),
                "panel-timing: vsync-len 5 is outside 2..4",
            ),
            (
                &timing(27_000_000, [640, 50, 20, 50], V, ""),
                "panel-timing: hactive 640 must be 800",
            ),
            (
                &timing(27_000_000, H, V, "hsync-active = <1>;"),
                "hsync-active: 1 means active high, but on this panel it is always active low; write 0",
            ),
            (
                &timing(27_000_000, H, V, "de-active = <0>;"),
                "de-active: 0 means active low, but on this panel it is always active high; write 1",
            ),
            (
                &timing(27_000_000, H, V, "interlaced;"),
                "panel-timing: this input format cannot do interlaced",
            ),
            (
                "panel-timing { hactive = <800>; };",
                "panel-timing: clock-frequency: is required|panel-timing: vback-porch: is required",
            ),
            (
                &endpoint("bus-width = <8>;"),
                "bus-width: 8 is not one of 24, 18, 16",
            ),
            (
                "auo,padded-bus;",
                "auo,padded-bus: needs a bus-width of 16 or 18, not 24",
            ),
            ("vdd-supply = <0x7777>;", "vdd-supply: names no regulator"),
            (
                "rotation = <45>;",
                "rotation: 45 is not one of 0, 90, 180, 270",
            ),
            (
                "flip-vertical = <0>;",
                "flip-vertical: is 4 bytes long, must be 0",
            ),
            (
                r#"auo,sync-mode = "hv-de";"#,
                r#"auo,sync-mode: "hv-de" is not one of de, hv"#,
            ),
            (
                "auo,refresh-period-ms = <10>;",
                "auo,refresh-period-ms: 10 is outside 200..60000",
            ),
            (
                "auo,vcom-microvolt = <1920000>;",
                "auo,vcom-microvolt: 1920000 is outside -1905000..1905000",
            ),
            (
                "auo,ngvdd-microvolt = <5010000>;",
                "auo,ngvdd-microvolt: 5010000 is outside -6000000..-2655000",
            ),
            (
                "auo,gvss-microvolt = <200000>;",
                "auo,gvss-microvolt: 200000 is not a multiple of 15000 in 105000..1050000",
            ),
            (
                "auo,gamma-positive = [00 01];",
                "auo,gamma-positive: is 2 bytes long, must be 16",
            ),
            (
                "auo,gamma-negative = [00 00 00 00 00 00 10 00 00 00 00 00 00 00 00 00];",
                "auo,gamma-negative: 16 at index 6 is outside 0..15",
            ),
        ],
    );
}
