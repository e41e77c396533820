// SPDX-License-Identifier: GPL-2.0

//! `tft35ctl` on the virtual board, judged by the glass and the pins.

use crate::harness::{Boot, QN01, VL01};
use crate::panels::quick;
use crate::results::Run;
use crate::touch::assert_taps;

pub fn in_terminal(script: &str) -> String {
    format!("{}\n{script}", include_str!("terminal.sh"))
}

/// The lines of the script's output that follow `start`.
fn printed(run: &Run, start: &str) -> String {
    let lines: Vec<&str> = run
        .log
        .lines()
        .filter_map(|line| line.strip_prefix(start))
        .collect();

    assert!(!lines.is_empty(), "{}", run.log);
    lines.join("\n")
}

/// Boots with the overlay that `run` has written, compiled by itself as its user would.
fn reboot(boot: Boot, run: &Run, script: &str) -> Run {
    let (source, blob) = (boot.dir.join("found.dtso"), boot.dir.join("found.dtbo"));

    std::fs::write(&source, printed(run, "overlay: ")).unwrap();
    tree_judge::tool::execute(
        std::process::Command::new("dtc")
            .arg("-o")
            .arg(&blob)
            .arg(source),
    )
    .unwrap();
    let run = boot.validated().arg("overlay", blob.display()).run(script);

    assert_eq!(run.warnings, "");
    run
}

fn assert_patterns(run: &Run) {
    const WHITE: [u8; 3] = [255; 3];

    let [border, mesh, flicker, ramps, lines] =
        ["border", "chequerboard", "flicker", "ramps", "lines"].map(|name| run.picture(name));

    for (x, y) in [(0, 200), (799, 200), (400, 0), (400, 479)] {
        assert_eq!(
            [border.at(x, y), border.at(x.clamp(1, 798), y.clamp(1, 478))],
            [WHITE, [0; 3]]
        );
    }
    assert_eq!(
        [mesh.at(10, 10), mesh.at(11, 10), mesh.at(11, 11)],
        [[0; 3], WHITE, [0; 3]]
    );
    assert_eq!(
        [flicker.at(10, 11), flicker.at(10, 400)],
        [[128; 3], [0, 128, 0]]
    );
    assert_eq!(
        [60, 180, 300, 420].map(|y| ramps.at(400, y)),
        [[128; 3], [128, 0, 0], [0, 128, 0], [0, 0, 128]]
    );
    // Each row of a colour adds one more data line.
    for row in 0..24 {
        let mut wanted = [0; 3];

        wanted[row / 8] = (0xff80_u16 >> (row % 8)) as u8;
        assert_eq!(lines.at(799, 20 * row as u32 + 5), wanted);
    }
}

fn from_first_light_to_an_overlay(kernel: &str) {
    let boot = || Boot::new(VL01).args(kernel).args("--timeout 400");
    let run = boot()
        .set("touch", "touchscreen-inverted-y;")
        .run(&in_terminal(include_str!("ctl.sh")));
    let again = reboot(
        boot(),
        &run,
        r#"lit; echo "tuned: $(board get video) $(board get registers)""#,
    );
    // A start leaves this register alone in DE mode, and a refresh writes the same mode to it.
    let state = |run| {
        printed(run, "tuned: ")
            .split(", ")
            .filter(|register| !register.starts_with("b1"))
            .collect::<String>()
    };

    assert_patterns(&run);
    assert_eq!(state(&again), state(&run));
    assert!(state(&run).contains("800/48/20/52") && state(&run).contains("falling"));
}

fn glass_that_is_offset_mirrored_and_swapped(kernel: &str) {
    const MOUNT: &str = "board glass margin 12; board glass mirrored 1; board glass swapped 1";
    const POINTS: [(i32, i32); 5] = [(0, 0), (319, 0), (319, 239), (0, 239), (200, 90)];

    let boot = || Boot::new(QN01).args(kernel).args("--timeout 400");
    let run = boot().run(&in_terminal(&format!(
        "{MOUNT}; start calibrate; await_cross 1; press ctrl-c; ends_with 1; console_is_back
         start calibrate; tap_crosses 1 2 3 4; await_cross 5; board tap $((x + 20)) $y 400; ends_with 1
         hears 'the taps disagree'; test ! -e tft35-touch.dtso
         start calibrate; await_cross 1
         board touch $x $y; sleep 1; board touch $((x + 40)) $y; sleep 1; board release
         hears 'That touch slipped'; tap_crosses 2 3 4 5 6; ends_with 0
         print_overlay tft35-touch.dtso"
    )));
    let taps = POINTS.map(|(x, y)| format!("tap {x} {y}")).join("; ");
    let again = reboot(
        boot().args("--dark"),
        &run,
        &format!("{MOUNT}; open; {taps}"),
    );
    let matrix = run
        .log
        .split_once("MATRIX}=\"")
        .unwrap()
        .1
        .split(['"', ' '])
        .take(6);
    let matrix: Vec<f64> = matrix.map(|word| word.parse().unwrap()).collect();

    assert_taps(QN01, &again.log, &POINTS);
    // The picture's X is the glass's Y from 0.12 on, and its Y is the glass's X backwards from 0.88.
    for (found, wanted) in matrix.iter().zip([0.0, 1.0, -0.12, -1.0, 0.0, 0.88]) {
        assert!((found - wanted / 0.88).abs() < 0.02, "{matrix:?}");
    }
}

#[test]
fn an_a035vl01_goes_from_first_light_to_an_overlay() {
    from_first_light_to_an_overlay("");
}

#[test]
fn calibrate_mends_glass_that_is_offset_mirrored_and_swapped() {
    glass_that_is_offset_mirrored_and_swapped("");
}

#[test]
fn a_porch_from_the_command_line_moves_the_mode_and_the_registers_together() {
    quick(QN01).run(&in_terminal(
        "start tune hback-porch=42 hfront-porch=16; hears 'Enter keeps'; lit; video 320/16/30/42; registers '00 04'
         press enter; ends_with 0; console_is_back; video 320/20/30/38; registers '00 00'
         grep 'hback-porch = <42>' tft35-tune.dtso",
    ));
}

mod long {
    #[test]
    fn on_stable() {
        super::from_first_light_to_an_overlay("--kernel stable");
        super::glass_that_is_offset_mirrored_and_swapped("--kernel stable");
    }
}
