// SPDX-License-Identifier: GPL-2.0

//! The trees of real boards, carried to the virtual one.

use crate::common::{mainline_with, BEAGLEBONE, EVK, PI3, PI4, PI5, ZERO2};
use crate::harness::Boot;
use crate::results::Run;
use std::fs;
use std::process::Command;
use tree_judge::tool::execute;
use tree_judge::TOP;

fn on(board: &str) -> Boot {
    on_changed(board, "")
}

fn on_changed(board: &str, more: &str) -> Boot {
    let boot = Boot::bare();
    let blob = boot.dir.join("board.dtb");

    mainline_with(board, more, &boot.dir).write(&blob).unwrap();
    boot.arg("dtb", blob.display())
}

fn shipped(board: &str, overlay: &str) -> Boot {
    on(board).arg("overlay", format!("{TOP}/dts/{overlay}.dtso"))
}

/// The default script has shown modetest's bars, and tapped where `tap` says.
#[track_caller]
fn assert_works(run: &Run, tap: Option<(i32, i32)>) {
    let picture = run.picture("screen");
    let reported = run
        .log
        .lines()
        .find_map(|line| line.split_once("is reported at ")?.1.split_once(' '));
    let reported = reported.map(|(x, y)| (x.parse::<i32>().unwrap(), y.parse::<i32>().unwrap()));

    assert_eq!(picture.at(picture.0 .0 * 3 / 14, 50), [192, 192, 0]);
    assert_eq!(reported.is_some(), tap.is_some());
    assert!(
        reported
            .zip(tap)
            .is_none_or(|(seen, tap)| (seen.0 - tap.0).abs() <= 4 && (seen.1 - tap.1).abs() <= 3),
        "{reported:?}"
    );
}

const SMALL: Option<(i32, i32)> = Some((80, 180));
const LARGE: Option<(i32, i32)> = Some((200, 360));

macro_rules! shipped {
    ($($test:ident: $board:expr, $parameters:expr, $tap:expr $(, $warning:expr)?;)*) => {
        $(#[test]
        fn $test() {
            let run = shipped($board, &stringify!($test).replace('_', "-")).args($parameters).run("");
            let warnings: &[&str] = &[$($warning)?];

            assert_works(&run, $tap);
            warnings.iter().for_each(|warning| run.warns_once(warning));
            assert_eq!(run.warnings.lines().count(), warnings.len(), "{}", run.warnings);
        })*

        pub const SHIPPED: &[&str] = &[$(stringify!($test)),*];
    };
}

#[test]
fn the_example_with_a_bias_chip_passes_with_the_ramps_in_its_head() {
    let source = fs::read_to_string(format!("{TOP}/dts/example/bias-chip.dtso")).unwrap();
    let ramps = source.lines().find(|line| line.contains("--ramp")).unwrap();
    let run = shipped(EVK, "example/bias-chip")
        .args(ramps.trim_start_matches([' ', '*']))
        .run("");

    assert_works(&run, SMALL);
    assert_eq!(run.warnings, "");
}

// The overlays for the Pi 3 differ from those for the Pi 4 in so little that they try the wirings.
shipped! {
    boneblack_a035vl01: BEAGLEBONE, "", LARGE;
    imx6ul_evk_a035qn01: EVK, "", None;
    rpi3_a035qn01: PI3, "--param rgb666-padhi,touchscreen-inverted-x", Some((239, 180));
    rpi3_a035qn01_tsc2007: ZERO2, "--param rgb565", None;
    rpi3_a035vl01: PI3, "--param bgr666-padhi,backlight-pwm", LARGE, "a pixel clock of 31.26 MHz";
    rpi3_hyperpixel: ZERO2, "--param backlight-pwm", LARGE, "periods of 30.0 and 32.0 ns";
    rpi3_pt035tn01: PI3, "--param rgb565-padhi,spi0", None;
    rpi3_pt035tn01_plain: ZERO2, "--param rgb888,hbp=117,hfp=120,vbp=15,clock-frequency=9600000", None;
    rpi4_a035qn01: PI4, "", SMALL;
    rpi4_a035qn01_tsc2007: PI4, "", None;
    rpi4_a035vl01: PI4, "", LARGE;
    rpi4_hyperpixel: PI4, "", LARGE;
    rpi4_pt035tn01: PI4, "", None, "spi-gpio has no delays";
    rpi4_pt035tn01_plain: PI4, "", None;
    rpi5_a035vl01: PI5, "--param rgb666-padhi,backlight-pwm", LARGE;
}

// The overlays for the Pi 5 give the drivers the same nodes as those for the Pi 4.
mod long {
    use super::*;

    shipped! {
        rpi5_a035qn01: PI5, "--param rgb666-padhi", SMALL;
        rpi5_a035qn01_tsc2007: PI5, "--param rgb565-padhi", None;
        rpi5_hyperpixel: PI5, "", LARGE;
        rpi5_pt035tn01: PI5, "--param bgr666-padhi,spi0", None;
        rpi5_pt035tn01_plain: PI5, "--param rgb888", None;
    }
}

#[test]
fn every_shipped_overlay_is_run() {
    let mut files: Vec<String> = fs::read_dir(format!("{TOP}/dts"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .filter_map(|file| Some(file.strip_suffix(".dtso")?.replace('-', "_")))
        .collect();
    let mut tests = [SHIPPED, long::SHIPPED].concat();

    files.sort();
    tests.sort();
    assert_eq!(files, tests);
}

#[test]
fn the_wrong_clock_edge_fails_on_a_hyperpixel() {
    let run = shipped(PI4, "rpi4-hyperpixel")
        .args("--param pixclk-invert")
        .attempt("lit");

    assert_eq!(run.broken_rules(), ["video-polarity"]);
}

/// The touch chip's interrupt pin is on the same GPIO, and rests high.
#[test]
fn a_hyperpixels_serial_clock_is_high_before_any_mode_set() {
    shipped(PI4, "rpi4-hyperpixel")
        .args("--dark")
        .run("state 'state: off'; board expect sck=high");
}

#[test]
fn a_touch_is_felt_in_a_blank_on_the_beaglebone() {
    let run = shipped(BEAGLEBONE, "boneblack-a035vl01").run("open; display off; safe; tap 9 9");

    assert!(run.unchecked.contains("boot straps"), "{}", run.unchecked);
}

#[test]
fn an_adc_that_clips_and_an_electrode_that_interrupts_are_named() {
    let gains: String = (4..8)
        .map(|channel| format!("channel@{channel} {{ ti,gain = <2>; }};"))
        .collect::<Vec<_>>()
        .concat();
    let run = on(PI4)
        .overlay(&format!(
            "#include \"{TOP}/dts/rpi4-a035qn01.dtso\"
         &tft35_adc {{ {gains} }};
         &tft35_touch {{ interrupts-extended = <&gpio 22 2>; pullup-gpios = <&gpio 28 0>; }};"
        ))
        .run("");

    assert!(
        run.warnings.contains("the ADC clips at 2047"),
        "{}",
        run.warnings
    );
    assert!(
        run.warnings
            .contains("interrupts: is the pin of x-plus-gpios"),
        "{}",
        run.warnings
    );
    assert!(run.log.contains("is reported at"));
}

#[test]
fn a_panel_that_its_host_names_with_no_endpoint_is_lit() {
    let run = on_changed(
        "arm/nvidia/tegra20-colibri-eval-v3",
        r#"&panel { compatible = "auo,a035qn01"; };"#,
    )
    .run("");

    assert_works(&run, None);
    assert_eq!(run.warnings, "");
}

/// Three-cell GPIOs, an inverted backlight, a PMIC with a parent, and a host that cannot pad.
const OTHER_SOC: &str = include_str!("other-soc.dts");

fn compiled(boot: &Boot, source: &str) -> String {
    let [input, blob] = ["other.dts", "other.dtb"].map(|name| boot.dir.join(name));

    fs::write(&input, source).unwrap();
    execute(Command::new("dtc").args(["-q", "-o"]).arg(&blob).arg(input)).unwrap();
    blob.display().to_string()
}

#[test]
fn any_soc_is_carried_and_its_faults_are_reported() {
    let boot = Boot::bare();
    let blob = compiled(&boot, OTHER_SOC);
    let run = boot.arg("dtb", blob).attempt("");

    assert_works(&run, LARGE);
    assert_eq!(
        run.problems,
        [
            "/lcd-controller (sun4i) cannot send the format that auo,padded-bus asks for",
            "pins claimed twice: PD21 of /pinctrl, by /spi/panel@1 and /led",
        ]
    );
    assert!(
        run.power_edges()
            .starts_with("-vddio +vddio +vdd +reset +backlight"),
        "{}",
        run.power_edges()
    );
    assert!(run.gap("+vddio", 0, "+vdd") >= 30_000);
    for part in [
        "/pmic/ldo1: a fixed regulator stands in",
        "/spi (allwinner,sun4i-a10-spi): spi-gpio stands in",
        "/camera: is not carried",
    ] {
        assert!(run.unchecked.contains(part), "{}", run.unchecked);
    }
}

#[test]
fn a_bad_file_gets_a_clear_error_before_any_boot() {
    let boot = Boot::bare();
    let tree = |source: &str| fs::read(compiled(&boot, source)).unwrap();
    let good = tree(OTHER_SOC);
    let cases = [
        (OTHER_SOC.as_bytes().to_vec(), "is no compiled device tree"),
        (Vec::new(), "is no compiled device tree"),
        (good[..good.len() / 2].to_vec(), "is cut short"),
        (
            [&good[..], &vec![0; 4 << 20]].concat(),
            "is larger than 4 MiB",
        ),
        (
            [&good[..64], &vec![0xee; good.len() - 64]].concat(),
            "is damaged",
        ),
        (
            tree(&format!("{OTHER_SOC} &main {{ vin-supply = <&ldo1>; }};")),
            "the supplies make a loop",
        ),
        (
            tree(&OTHER_SOC.replace("\"auo,a035vl01\"", "\"other\"")),
            "holds none of our panels",
        ),
        (
            tree(&format!(
                "{OTHER_SOC} / {{ spi {{ status = \"disabled\"; }}; }};"
            )),
            "/spi/panel@1 is disabled",
        ),
    ];

    for (bytes, message) in cases {
        fs::write(boot.dir.join("bad.dtb"), bytes).unwrap();
        let output = Command::new(env!("CARGO_BIN_EXE_virtual-board"))
            .args(["--dtb", "bad.dtb", "--out", "out"])
            .current_dir(&boot.dir)
            .output()
            .unwrap();
        let errors = String::from_utf8_lossy(&output.stderr);

        assert!(
            output.status.code() == Some(2) && errors.contains(message),
            "{message}: {errors}"
        );
        assert!(!boot.dir.join("out/console.log").exists());
    }
}
