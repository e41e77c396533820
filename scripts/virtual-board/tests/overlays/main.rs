// SPDX-License-Identifier: GPL-2.0

//! Applies each overlay in `dts/` to its board's mainline tree, and tries the bindings' limits.

mod tree;

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;
use std::process::Command;
use tree::{compile, linux, Blob};
use virtual_board::device_tree::{execute, Compiler};
use virtual_board::TOP;

const RPI4: &str = "arm64/boot/dts/broadcom/bcm2711-rpi-4-b";
const COMMON: &str = "rotate=90 clock-frequency=6500000 hfp=21 hsync=31 hbp=37 vfp=4 vsync=2 vbp=3";

fn work_dir() -> PathBuf {
    let dir = PathBuf::from(std::env::var("TFT35_RESULTS").unwrap())
        .join(std::thread::current().name().unwrap());

    fs::create_dir_all(&dir).unwrap();
    dir
}

/// The lines that dt-validate prints for these trees, each with the tree's name in front.
fn validate(trees: &[PathBuf]) -> String {
    let schema = format!(
        "{}.out/Documentation/devicetree/bindings/processed-schema.json",
        linux()
    );
    let output = Command::new("dt-validate")
        .args(["-m", "-s", &schema])
        .args(trees)
        .output()
        .unwrap();

    assert!(output.status.success(), "{output:?}");
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

/// What is wrong with a tree: its findings, and the pins that it claims twice.
fn faults(tree: &Blob, findings: &str) -> BTreeSet<String> {
    let twice = tree
        .claims()
        .into_iter()
        .filter(|(_, users)| users.len() > 1)
        .map(|claim| format!("{claim:?}"));
    let prefix = tree.path.to_str().unwrap();

    findings
        .lines()
        .filter_map(|line| line.strip_prefix(prefix))
        .map(String::from)
        .chain(twice)
        .collect()
}

fn merge(board: &Blob, overlay: &str, parameters: &str, index: usize) -> Blob {
    let [blob, merged] =
        ["dtbo", "dtb"].map(|extension| work_dir().join(format!("{index}.{extension}")));

    compile(&format!("{TOP}/dts/{overlay}.dtso"), &blob);
    parameters
        .split_whitespace()
        .for_each(|parameter| Blob::read(&blob).set_parameter(parameter));
    execute(
        Command::new("fdtoverlay")
            .arg("-i")
            .arg(&board.path)
            .arg("-o")
            .arg(&merged)
            .arg(blob),
    )
    .unwrap();
    Blob::read(&merged)
}

fn mainline(board: &str) -> Blob {
    let blob = work_dir().join("board.dtb");

    compile(&format!("{}/arch/{board}.dts", linux()), &blob);
    Blob::read(&blob)
}

/// Merges the overlay with each list of parameters. None may add a fault to the board's own.
fn apply(board: &str, overlay: &str, lists: &[&str]) -> Vec<Blob> {
    let board = mainline(board);
    let trees: Vec<Blob> = lists
        .iter()
        .enumerate()
        .map(|(index, list)| merge(&board, overlay, list, index))
        .collect();
    // dt-validate is slow, and one flag shows as much as three.
    let validated = trees
        .iter()
        .zip(lists)
        .filter(|(_, list)| !list.starts_with("touchscreen-inverted"));
    let findings = validate(
        &validated
            .map(|(tree, _)| tree)
            .chain([&board])
            .map(|tree| tree.path.clone())
            .collect::<Vec<_>>(),
    );

    for (tree, list) in trees.iter().zip(lists) {
        let new = &faults(tree, &findings) - &faults(&board, &findings);
        let endpoint = tree.by_label("tft35_panel_in");
        let remote = |path| tree.by_handle(tree.get(path, "remote-endpoint").unwrap()[0]);

        assert!(new.is_empty(), "with '{list}': {new:#?}");
        assert!(remote(remote(endpoint)) == endpoint && tree.is_enabled(remote(endpoint)));
    }
    trees
}

fn property(tree: &Blob, label: &str, name: &str) -> Option<Vec<u32>> {
    tree.get(tree.by_label(&format!("tft35_{label}")), name)
}

/// The header's GPIOs that the node with this label, and no other, claims.
fn pins(tree: &Blob, label: &str) -> Vec<u32> {
    let (claims, controller) = (tree.claims(), tree.by_label("gpio"));

    (0..28)
        .filter(|pin| {
            claims
                .get(&format!("{controller} {pin}"))
                .is_some_and(|users| users == &[tree.by_label(label)])
        })
        .collect()
}

/// Tries every parameter that the overlay has. `own` are those beside the common ones.
fn raspberry_pi(overlay: &str, own: &[&str]) {
    const FLIPS: [&str; 3] = [
        "touchscreen-inverted-x",
        "touchscreen-inverted-y",
        "touchscreen-swapped-x-y",
    ];

    let vl01 = overlay.contains("vl01") || overlay.contains("hyperpixel");
    let (hz, touch) = (
        if vl01 { 26_000_000 } else { 6_500_000 },
        own.contains(&"disable-touch"),
    );
    // With touch on, no pin is free for the backlight to move to.
    let spare = if overlay.contains("hyperpixel") {
        11
    } else {
        25
    };
    let common = format!(
        "{} backlight-gpio={spare} {}",
        COMMON.replace("6500000", &hz.to_string()),
        if touch { "disable-touch" } else { "" }
    );
    let trees = apply(RPI4, overlay, &[&["", &common], own].concat());

    let offered: BTreeSet<String> = Blob::read(&work_dir().join("0.dtbo")).nodes["/__overrides__"]
        .keys()
        .cloned()
        .collect();
    let tried = common
        .split_whitespace()
        .chain(own.iter().flat_map(|list| list.split(' ')));
    assert_eq!(
        offered,
        tried
            .map(|parameter| parameter.split('=').next().unwrap().into())
            .collect()
    );

    let timing = [
        "clock-frequency",
        "hfront-porch",
        "hsync-len",
        "hback-porch",
        "vfront-porch",
        "vsync-len",
        "vback-porch",
    ];
    assert_eq!(
        timing.map(|name| property(&trees[1], "timing", name).unwrap()[0]),
        [hz, 21, 31, 37, 4, 2, 3]
    );
    assert_eq!(property(&trees[1], "panel", "rotation"), Some(vec![90]));
    assert_eq!(pins(&trees[1], "tft35_backlight"), [spare]);

    for (tree, &list) in trees[2..].iter().zip(own) {
        let data: Vec<u32> = pins(tree, "dpi")
            .into_iter()
            .filter(|&pin| pin >= 4)
            .collect();
        let padded = tree.nodes[tree.by_label("tft35_panel")]
            .keys()
            .any(|name| name.ends_with(",padded-bus"));
        let wiring = (
            property(tree, "panel_in", "bus-width").unwrap()[0],
            padded,
            data,
        );

        match list {
            "rgb888" => assert_eq!(wiring, (24, false, (4..=27).collect())),
            "rgb666-padhi" => assert_eq!(
                wiring,
                (18, true, (4..=9).chain(12..=17).chain(20..=25).collect())
            ),
            "disable-touch" => {
                let works = |tree: &Blob| {
                    tree.nodes
                        .keys()
                        .any(|path| path.contains("/touchscreen") && tree.is_enabled(path))
                };
                assert!(works(&trees[0]) && !works(tree));
            }
            _ => assert_eq!(
                FLIPS.map(|flip| property(tree, "touch", flip).is_some()),
                FLIPS.map(|flip| flip == list)
            ),
        }
    }
}

const TOUCH: [&str; 4] = [
    "disable-touch",
    "touchscreen-inverted-x",
    "touchscreen-inverted-y",
    "touchscreen-swapped-x-y",
];

#[test]
fn rpi4_a035qn01() {
    raspberry_pi(
        "rpi4-a035qn01",
        &[&TOUCH[..], &["rgb666-padhi", "rgb888"]].concat(),
    );
}

#[test]
fn rpi4_a035qn01_tsc2007() {
    raspberry_pi("rpi4-a035qn01-tsc2007", &["disable-touch", "rgb666-padhi"]);
}

#[test]
fn rpi4_a035vl01() {
    raspberry_pi("rpi4-a035vl01", &[&TOUCH[..], &["rgb666-padhi"]].concat());
}

#[test]
fn rpi4_pt035tn01() {
    raspberry_pi("rpi4-pt035tn01", &["rgb666-padhi"]);
}

#[test]
fn rpi4_pt035tn01_plain() {
    raspberry_pi("rpi4-pt035tn01-plain", &["rgb666-padhi", "rgb888"]);
}

#[test]
fn rpi4_hyperpixel() {
    raspberry_pi("rpi4-hyperpixel", &TOUCH);

    let tree = Blob::read(&work_dir().join("0.dtb"));
    assert_eq!(
        ["spi", "i2c", "backlight"].map(|label| pins(&tree, &format!("tft35_{label}"))),
        [vec![18, 26, 27], vec![10, 11], vec![19]]
    );
    assert_eq!(property(&tree, "panel", "rotation"), Some(vec![180]));
}

#[test]
fn beaglebone_black() {
    apply(
        "arm/boot/dts/ti/omap/am335x-boneblack",
        "boneblack-a035vl01",
        &[""],
    );
}

#[test]
fn imx6ul_evk() {
    apply(
        "arm/boot/dts/nxp/imx/imx6ul-14x14-evk",
        "imx6ul-evk-a035qn01",
        &[""],
    );
}

#[test]
fn a_pin_that_is_claimed_twice_is_found() {
    let tree = merge(&mainline(RPI4), "rpi4-a035vl01", "backlight-gpio=12", 0);

    assert!(faults(&tree, "")
        .iter()
        .any(|fault| fault.contains(" 12") && fault.contains("backlight")));
}

#[test]
fn the_bindings_take_the_virtual_boards_and_refuse_bad_values() {
    let cases = [
        ("a035qn01", "", ""),
        ("a035vl01", "", ""),
        ("pt035tn01", "", ""),
        (
            "a035vl01",
            "&panel { auo,vcom-microvolt = <(-1920000)>; };",
            "auo,vcom-microvolt",
        ),
        (
            "a035vl01",
            "&panel { auo,gamma-positive = [00 00 00 00 00 00 10 00 00 00 00 00 00 00 00 00]; };",
            "auo,gamma-positive",
        ),
        ("a035vl01", "&panel { auo,padded-bus; };", "bus-width"),
        ("a035vl01", "&panel { rotation = <45>; };", "rotation"),
        (
            "a035vl01",
            "&panel_in { hsync-active = <1>; };",
            "hsync-active",
        ),
        (
            "a035vl01",
            "&touch { wakeup-source; panel = <&panel>; };",
            "False schema",
        ),
        ("a035qn01", "&panel { flip-vertical; };", "flip-vertical"),
        (
            "a035qn01",
            "&panel { auo,black-fields = <80>; auo,black-time-ms = <1>; };",
            "False schema",
        ),
        (
            "a035qn01",
            "&touch { /delete-property/ pullup-gpios; };",
            "pullup-gpios",
        ),
        (
            "pt035tn01",
            "&panel { innolux,contrast = <256>; };",
            "innolux,contrast",
        ),
        ("pt035tn01", "&panel_in { bus-width = <12>; };", "bus-width"),
    ];
    let trees: Vec<PathBuf> = cases
        .iter()
        .enumerate()
        .map(|(index, (panel, overlay, _))| {
            let work = work_dir().join(index.to_string());
            let source = work.join("case.dtso");

            fs::create_dir_all(&work).unwrap();
            fs::write(&source, overlay).unwrap();
            Compiler {
                linux: linux().as_ref(),
                work: &work,
                virtio_spi: false,
            }
            .build(panel, Some(&source))
            .unwrap()
        })
        .collect();
    let findings = validate(&trees);

    for (tree, (_, overlay, complaint)) in trees.iter().zip(cases) {
        let is_ours = |line: &&str| {
            line.strip_prefix(tree.to_str().unwrap())
                .is_some_and(|rest| {
                    rest.starts_with(": panel") || rest.starts_with(": touchscreen")
                })
        };
        let ours: Vec<&str> = findings.lines().filter(is_ours).collect();

        assert_eq!(
            ours.iter().any(|line| line.contains(complaint)),
            !overlay.is_empty(),
            "{overlay}: {ours:#?}"
        );
    }
}
