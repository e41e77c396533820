// SPDX-License-Identifier: GPL-2.0

//! Applies each overlay in `dts/` to its board's mainline tree, and tries the bindings' limits.

mod common;

use common::{compile, compiler, mainline, work_dir, BEAGLEBONE, EVK, PI3, PI4, PI5, ZERO2};
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use tree_judge::claims::{claims, conflicts};
use tree_judge::source::Overlay;
use tree_judge::tool::provide;
use tree_judge::tree::{Node, Tree};
use tree_judge::TOP;
use virtual_chips::verdict::Verdict;

/// A board's tree, and a compiled overlay for it.
struct Bench {
    board: Tree,
    overlay: Tree,
}

impl Bench {
    fn new(board: &str, overlay: &str) -> Self {
        Self::on(mainline(board, &work_dir()), overlay)
    }

    fn on(board: Tree, overlay: &str) -> Self {
        let overlay = compile(&format!("#include \"{TOP}/dts/{overlay}.dtso\""));

        overlay.write(&work_dir().join("shipped.dtbo")).unwrap();
        Self { board, overlay }
    }

    fn try_merge(&self, parameters: &str) -> anyhow::Result<Tree> {
        let blob = work_dir().join("shipped.dtbo");
        let parameters: Vec<_> = parameters.split_whitespace().map(String::from).collect();
        let overlay = Overlay::read(&blob, &parameters, &mut Verdict::default())?;

        compiler(&work_dir()).apply(&self.board, &overlay, &mut Verdict::default())
    }

    /// No pin may be claimed twice.
    #[track_caller]
    fn merge(&self, parameters: &str) -> Tree {
        let tree = self.try_merge(parameters).unwrap();
        let endpoint = node(&tree, "panel_in");
        let remote = endpoint.follow("remote-endpoint").unwrap();

        assert_eq!(
            conflicts(&tree, |_| true),
            conflicts(&self.board, |_| true),
            "with '{parameters}'"
        );
        assert!(remote.is_enabled() && remote.follow("remote-endpoint") == Some(endpoint));
        tree
    }

    /// None of `trees` may add a finding of dt-validate to the board's own.
    fn validate(&self, schema: &Path, trees: &[Tree]) {
        let findings = findings(schema, [&self.board].into_iter().chain(trees));

        for own in &findings[1..] {
            assert_eq!(own - &findings[0], BTreeSet::new());
        }
    }
}

/// What dt-validate says of each tree.
fn findings<'a>(schema: &Path, trees: impl IntoIterator<Item = &'a Tree>) -> Vec<BTreeSet<String>> {
    let write = |(index, tree): (usize, &Tree)| {
        let path = work_dir().join(format!("{index}.dtb"));

        tree.write(&path).unwrap();
        path.display().to_string()
    };
    let paths: Vec<String> = trees.into_iter().enumerate().map(write).collect();
    let output = Command::new("dt-validate")
        .arg("-s")
        .arg(schema)
        .args(&paths)
        .output()
        .unwrap();

    assert!(output.status.success(), "{output:?}");
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    paths
        .iter()
        .map(|path| {
            text.lines()
                .filter_map(|line| line.strip_prefix(path))
                .map(String::from)
                .collect()
        })
        .collect()
}

/// The bindings of our devices and of their usual parts.
fn own_schema() -> PathBuf {
    provide(&["schema"]).unwrap().remove(0).into()
}

fn node<'a>(tree: &'a Tree, label: &str) -> Node<'a> {
    tree.labelled(&format!("tft35_{label}")).unwrap()
}

/// The header's GPIOs that this node claims.
fn pins(node: Node) -> Vec<u32> {
    let (claims, controller) = (claims(node.tree), node.tree.labelled("gpio").unwrap().path);

    (0..28)
        .filter(|pin| {
            claims
                .get(&(controller, pin.to_string()))
                .is_some_and(|users| users.iter().any(|(user, _)| *user == node))
        })
        .collect()
}

/// The width, whether the bus is padded, and the data pins.
fn wiring(name: &str) -> Option<(u32, bool, Vec<u32>)> {
    Some(
        match name.strip_prefix("rgb").or(name.strip_prefix("bgr"))? {
            "888" => (24, false, (4..=27).collect()),
            "666" => (18, false, (4..=21).collect()),
            "666-padhi" => (18, true, (4..=9).chain(12..=17).chain(20..=25).collect()),
            "565" => (16, false, (4..=19).collect()),
            _ => (16, true, (4..=8).chain(12..=17).chain(20..=24).collect()),
        },
    )
}

/// Every pin that a bus or an electrode uses must have lost the pull-down that it starts with.
fn assert_pulls(tree: &Tree) {
    for user in tree
        .enabled()
        .filter(|node| node.is("i2c-gpio") || node.name().starts_with("touchscreen"))
    {
        let group = user.follow("pinctrl-0");

        assert_eq!(
            group.map_or(Vec::new(), |group| group.cells("brcm,pins")),
            pins(user),
            "{}",
            user.path
        );
        assert!(group.is_none_or(
            |group| group.cell("brcm,pull") == Some(if user.is("i2c-gpio") { 2 } else { 0 })
        ));
    }
}

/// Checks what one parameter does. Returns whether it is a flag.
fn try_parameter(bench: &Bench, plain: &Tree, name: &str) -> bool {
    let hyperpixel = node(plain, "panel").is("pimoroni,hyperpixel");
    let pwm = if hyperpixel {
        "backlight-pwm"
    } else {
        "rgb666-padhi backlight-pwm"
    };
    let number = |before: &str, label, property, index: usize, value: u32| {
        let tree = bench
            .try_merge(&format!("{before} {name}={value}"))
            .unwrap();

        assert_eq!(node(&tree, label).cells(property)[index], value);
        false
    };
    let flag = |label, property, value: Option<u32>| {
        let tree = bench.merge(name);

        assert!(
            node(&tree, label).has(property) && node(&tree, label).cell(property) == value,
            "{name}"
        );
        true
    };

    match name {
        "rotate" => number("", "panel", "rotation", 0, 90),
        "clock-frequency" => number("", "timing", name, 0, 6_500_000),
        "width-mm" | "height-mm" => number("", "panel", name, 0, 60),
        "hfp" => number("", "timing", "hfront-porch", 0, 21),
        "hsync" => number("", "timing", "hsync-len", 0, 31),
        "hbp" => number("", "timing", "hback-porch", 0, 37),
        "vfp" => number("", "timing", "vfront-porch", 0, 5),
        "vsync" => number("", "timing", "vsync-len", 0, 4),
        "vbp" => number("", "timing", "vback-porch", 0, 6),
        "backlight-gpio" => number(
            if hyperpixel { "" } else { "rgb666-padhi" },
            "backlight",
            "gpios",
            1,
            12,
        ),
        "backlight-pwm-chan" => number(pwm, "pwm_backlight", "pwms", 1, 0),
        "backlight-pwm-gpio" => number(pwm, "pwm_pins", "brcm,pins", 0, 18),
        "backlight-pwm-func" => number(pwm, "pwm_pins", "brcm,function", 0, 4),
        "backlight-def-brightness" => {
            number(pwm, "pwm_backlight", "default-brightness-level", 0, 8)
        }
        "hsync-invert" => {
            flag("timing", "hsync-active", Some(1)) && number("", "timing", "hsync-active", 0, 0)
        }
        "vsync-invert" => {
            flag("timing", "vsync-active", Some(1)) && number("", "timing", "vsync-active", 0, 0)
        }
        "flip-horizontal" | "flip-vertical" => flag("panel", name, None),
        "factory-voltages" => flag("panel", "auo,factory-voltages", None),
        "vcom" => {
            let tree = bench.merge("vcom=-300000");

            assert_eq!(
                node(&tree, "panel").cell("auo,vcom-microvolt"),
                Some(-300_000_i32 as u32)
            );
            false
        }
        "x-edge-low" => number("x-edge-high=3700", "touch", "x-edge-readings", 0, 400),
        "x-edge-high" => number("x-edge-low=400", "touch", "x-edge-readings", 1, 3700),
        "y-edge-low" => number("y-edge-high=3700", "touch", "y-edge-readings", 0, 400),
        "y-edge-high" => number("y-edge-low=400", "touch", "y-edge-readings", 1, 3700),
        "de-invert" => flag("timing", "de-active", Some(0)),
        "pixclk-invert" => flag("panel_in", "pclk-sample", Some(hyperpixel.into())),
        _ if name.starts_with("touchscreen-") => flag("touch", name, None),
        "backlight-pwm" => {
            let tree = bench.merge(pwm);

            assert!(node(&tree, "panel")
                .follow("backlight")
                .unwrap()
                .is("pwm-backlight"));
            assert_eq!(pins(tree.labelled("pwm").unwrap()), [19]);
            assert_eq!(
                node(&tree, "pwm_backlight").cells("pwms")[1],
                if tree.is_any("brcm,bcm2712") { 3 } else { 1 }
            );
            true
        }
        "spi0" => {
            let tree = bench.merge("rgb666-padhi spi0");
            let (panel, bus) = (node(&tree, "panel"), node(&tree, "panel").parent().unwrap());

            assert!(panel.is_enabled() && !bus.is("spi-gpio") && !node(&tree, "spi").is_enabled());
            assert_eq!(bus.children().filter(|child| child.is_enabled()).count(), 1);
            assert_eq!([pins(bus), pins(panel)], [vec![10, 11, 18], vec![26]]);
            true
        }
        "disable-touch" => {
            let works = |tree: &Tree| {
                tree.enabled()
                    .any(|node| node.name().starts_with("touchscreen"))
            };

            assert!(works(plain) && !works(&bench.merge(name)));
            true
        }
        _ => {
            let tree = bench.merge(name);
            let panel = node(&tree, "panel");
            let has = |suffix| panel.names().any(|name| name.ends_with(suffix));
            let data = pins(tree.labelled("dpi").unwrap())
                .into_iter()
                .filter(|&pin| pin >= 4)
                .collect();

            assert_eq!(
                Some((
                    node(&tree, "panel_in").cell("bus-width").unwrap(),
                    has(",padded-bus"),
                    data
                )),
                wiring(name),
                "{name}"
            );
            assert_eq!(has(",bgr-bus"), name.starts_with("bgr"));
            assert!(panel.follow("backlight").is_none_or(Node::is_enabled));
            assert_pulls(&tree);
            true
        }
    }
}

/// Each property of each node, in an order that does not depend on how the tree was put together.
fn contents(tree: &Tree) -> BTreeSet<(&str, &str, &[u8])> {
    tree.nodes()
        .flat_map(|node| {
            node.properties()
                .map(move |(name, value)| (node.path, name, value))
        })
        .collect()
}

fn parameters(overlay: &Tree) -> Vec<&str> {
    overlay.node("/__overrides__").unwrap().names().collect()
}

/// Tries every parameter that the overlay has. It must have at least `released`.
fn raspberry_pi(overlay: &str, released: &str) {
    const COMMON: &str = "rotate clock-frequency hfp hsync hbp vfp vsync vbp backlight-gpio";

    let bench = Bench::new(PI4, &format!("rpi4-{overlay}"));
    let plain = bench.merge("");
    let offered = parameters(&bench.overlay);
    let flags: Vec<String> = offered
        .iter()
        .filter(|name| try_parameter(&bench, &plain, name))
        .map(|name| format!("{name}=off"))
        .collect();

    assert!(COMMON
        .split(' ')
        .chain(released.split_whitespace())
        .all(|name| offered.contains(&name)));
    // With parameters the board's own loader merges, and with none fdtoverlay does.
    let off = bench.merge(&flags.join(" "));
    let changes = &contents(&off) ^ &contents(&plain);
    assert!(
        changes.is_empty(),
        "=off is not the same as nothing: {changes:?}"
    );
    assert_pulls(&plain);

    let most: Vec<&str> = ["rgb666-padhi", "backlight-pwm"]
        .into_iter()
        .filter(|name| offered.contains(name))
        .collect();
    bench.validate(&own_schema(), &[plain, bench.merge(&most.join(" "))]);

    let pi5 = Bench::new(PI5, &format!("rpi5-{overlay}"));
    let plain = pi5.merge("");
    assert_eq!(parameters(&pi5.overlay), offered);
    for name in most.iter() {
        try_parameter(&pi5, &plain, name);
    }
    for board in [PI3, ZERO2] {
        Bench::new(board, &format!("rpi3-{overlay}")).merge(&most.join(" "));
    }
}

const TOUCH: &str =
    "disable-touch touchscreen-inverted-x touchscreen-inverted-y touchscreen-swapped-x-y";

#[test]
fn rpi_a035qn01() {
    raspberry_pi("a035qn01", &format!("{TOUCH} rgb666-padhi rgb888"));
}

#[test]
fn rpi_a035qn01_tsc2007() {
    raspberry_pi("a035qn01-tsc2007", "disable-touch rgb666-padhi");
}

#[test]
fn rpi_a035vl01() {
    raspberry_pi("a035vl01", &format!("{TOUCH} rgb666-padhi"));
}

#[test]
fn rpi_pt035tn01() {
    raspberry_pi("pt035tn01", "rgb666-padhi spi0");
}

#[test]
fn rpi_pt035tn01_plain() {
    raspberry_pi("pt035tn01-plain", "rgb666-padhi rgb888");
}

#[test]
fn rpi_hyperpixel() {
    raspberry_pi("hyperpixel", TOUCH);

    let tree = Bench::new(PI4, "rpi4-hyperpixel").merge("");
    assert_eq!(
        ["spi", "i2c", "backlight"].map(|label| pins(node(&tree, label))),
        [vec![18, 26, 27], vec![10, 11], vec![19]]
    );
    assert_eq!(
        [
            node(&tree, "panel").cell("rotation"),
            node(&tree, "timing").cell("clock-frequency")
        ],
        [Some(180), Some(27_000_000)]
    );
}

const OTHERS: [(&str, &str); 2] = [
    (BEAGLEBONE, "boneblack-a035vl01"),
    (EVK, "imx6ul-evk-a035qn01"),
];

#[test]
fn the_other_boards() {
    for (board, overlay) in OTHERS {
        let bench = Bench::new(board, overlay);

        bench.validate(&own_schema(), &[bench.merge("")]);
    }
}

#[test]
fn a_pin_that_is_claimed_twice_and_a_wrong_parameter_are_found() {
    let bench = Bench::new(PI4, "rpi4-a035vl01");
    let error = |parameters| format!("{:#}", bench.try_merge(parameters).err().unwrap());

    assert!(
        conflicts(&bench.try_merge("backlight-gpio=12").unwrap(), |_| true)
            .iter()
            .any(|line| line.contains(" 12 ") && line.contains("backlight"))
    );
    assert!(error("rotation=90").contains("the overlay has only rotate, "));
    assert!(error("rotate=left").contains("left is neither a number nor on or off"));
}

/// A tree with a few bytes changed is read or refused, and never makes the board panic.
#[test]
fn damaged_trees_are_survived() {
    let bench = Bench::new(PI3, "rpi3-a035vl01");
    let path = work_dir().join("shipped.dtbo");
    let mut random = fastrand::Rng::with_seed(common::seed());
    let good = fs::read(&path).unwrap();
    let mut outcomes = BTreeSet::new();

    for _ in 0..300 {
        let mut bytes = good.clone();

        for _ in 0..random.u8(1..4) {
            bytes[random.usize(4..good.len())] = random.u8(..);
        }
        fs::write(&path, bytes).unwrap();
        let read = Tree::read(&path).inspect(|tree| _ = conflicts(tree, |_| true));

        if read.is_ok() {
            _ = bench.try_merge("rgb666-padhi backlight-pwm rotate=90");
        }
        outcomes.insert(read.is_ok());
    }
    assert_eq!(outcomes.len(), 2);
}

#[test]
fn the_bindings_take_the_virtual_boards_and_refuse_bad_values() {
    let cases = [
        ("a035qn01", "", ""),
        ("a035vl01", "", ""),
        ("pt035tn01", "", ""),
        ("hyperpixel", "", ""),
        (
            "a035vl01",
            "&panel { auo,rail-fall-us = <500>; };",
            "auo,rail-fall-us",
        ),
        (
            "a035qn01",
            "&touch { x-edge-readings = <400 5000>; };",
            "x-edge-readings",
        ),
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
    let trees =
        cases.map(|(panel, overlay, _)| compile(&format!("#include <{panel}.dts>\n{overlay}")));

    for (findings, (_, overlay, complaint)) in findings(&own_schema(), &trees).iter().zip(cases) {
        let ours: Vec<&String> = findings
            .iter()
            .filter(|line| line.starts_with(": panel") || line.starts_with(": touchscreen"))
            .collect();

        assert_eq!(
            ours.iter().any(|line| line.contains(complaint)),
            !overlay.is_empty(),
            "{overlay}: {ours:#?}"
        );
    }
}

mod long {
    use super::*;
    use common::{board_in, shipped};
    use tree_judge::hosts;

    #[test]
    fn each_parameter_works_on_the_pi_5() {
        for overlay in shipped("rpi5-") {
            let bench = Bench::new(PI5, &overlay);
            let plain = bench.merge("");

            for name in parameters(&bench.overlay) {
                try_parameter(&bench, &plain, name);
            }
            assert_pulls(&plain);
        }
    }

    /// The trees are compiled with symbols. The manual says which of Debian's have none.
    #[test]
    fn each_overlay_merges_with_debian_stables_tree_but_those_of_the_pi_5() {
        let stable = PathBuf::from(provide(&["stable-source"]).unwrap().remove(0));
        let mut tried = BTreeSet::new();

        for (prefix, board) in [
            ("rpi3-", PI3),
            ("rpi3-", "arm/broadcom/bcm2837-rpi-3-b-plus"),
            ("rpi3-", ZERO2),
            ("rpi4-", PI4),
            ("rpi5-", "arm64/broadcom/bcm2712-rpi-5-b"),
            ("boneblack-", BEAGLEBONE),
            ("imx6ul-evk-", EVK),
        ] {
            let tree = board_in(&stable, board, "", &work_dir());

            for overlay in shipped(prefix) {
                let bench = Bench::on(tree.clone(), &overlay);

                if prefix == "rpi5-" {
                    let error = format!("{:#}", bench.try_merge("").err().unwrap());

                    assert!(error.contains("does not have: dpi,"), "{error}");
                } else {
                    let (merged, mut verdict) = (bench.merge(""), Verdict::default());

                    hosts::check(node(&merged, "panel"), &mut verdict);
                    assert_eq!(verdict.summary(), "Passed", "{overlay}: {verdict:#?}");
                }
                tried.insert(overlay);
            }
        }
        assert_eq!(tried, BTreeSet::from_iter(shipped("")));
    }

    #[test]
    fn every_binding_of_the_kernel_takes_the_overlays() {
        let schema = provide(&["whole-schema"]).unwrap().remove(0);
        let pis = [
            "a035qn01",
            "a035qn01-tsc2007",
            "a035vl01",
            "hyperpixel",
            "pt035tn01",
            "pt035tn01-plain",
        ]
        .map(|name| format!("rpi4-{name}"));

        for (board, overlay) in pis
            .iter()
            .map(|name| (PI4, name.as_str()))
            .chain(OTHERS)
            .chain([(ZERO2, "rpi3-hyperpixel")])
        {
            let bench = Bench::new(board, overlay);

            bench.validate(schema.as_ref(), &[bench.merge("")]);
        }
    }
}
