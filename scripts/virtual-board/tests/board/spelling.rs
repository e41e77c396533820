// SPDX-License-Identifier: GPL-2.0

//! Misspells and moves each property of each binding. `TFT35_SEED` picks other slips.

use crate::common::seed;
use crate::harness::{Boot, PT, QN01, VL01};
use fastrand::Rng;
use std::collections::BTreeMap;
use tree_judge::TOP;

const TIMING: [&str; 15] = [
    "clock-frequency",
    "hactive",
    "hfront-porch",
    "hsync-len",
    "hback-porch",
    "vactive",
    "vfront-porch",
    "vsync-len",
    "vback-porch",
    "hsync-active",
    "vsync-active",
    "de-active",
    "pixelclk-active",
    "syncclk-active",
    "interlaced",
];

/// The names under each `properties:` in the binding's own, by the depth of that list.
///
/// Those that its patterns and the panels' common schema give are included.
fn properties(binding: &str) -> BTreeMap<usize, Vec<String>> {
    let text = std::fs::read_to_string(format!(
        "{TOP}/Documentation/devicetree/bindings/{binding}.yaml"
    ))
    .unwrap();
    let (mut names, mut lists) = (BTreeMap::<usize, Vec<String>>::new(), Vec::new());
    let own = text
        .split_once("\nproperties:")
        .unwrap()
        .1
        .lines()
        .take_while(|line| !line.starts_with(char::is_alphabetic));

    lists.push(2);
    for line in own.filter(|line| !line.is_empty()) {
        let depth = line.len() - line.trim_start().len();

        lists.retain(|&list| list <= depth);
        match line.trim().split_once(':') {
            Some(("properties", _)) => lists.push(depth + 2),
            Some((name, _)) if lists.contains(&depth) => {
                names.entry(depth).or_default().push(name.into())
            }
            _ => (),
        }
    }
    if text.contains("$ref: tft35-common.yaml#") {
        let common = properties("display/panel/tft35-common");
        let (vendor, _) = binding.rsplit('/').next().unwrap().split_once(',').unwrap();

        names.entry(2).or_default().extend(
            common[&2]
                .iter()
                .map(|name| name.replace("(auo|innolux)", vendor)),
        );
    }
    for pattern in text
        .lines()
        .filter_map(|line| line.strip_prefix("  '^")?.strip_suffix("$':"))
    {
        let both =
            ["positive", "negative"].map(|sign| pattern.replace("(positive|negative)", sign));

        names.entry(2).or_default().extend(both);
    }
    for list in names.values_mut() {
        list.sort();
        list.dedup();
    }
    names
}

/// Drops, doubles, swaps or changes one letter, but not the last: `-gpio` is no slip.
fn misspell(random: &mut Rng, name: &str, right: &[String]) -> String {
    loop {
        let (mut letters, at) = (name.as_bytes().to_vec(), random.usize(..name.len() - 1));

        match random.u8(..4) {
            0 => _ = letters.remove(at),
            1 => letters.insert(at, letters[at]),
            2 => letters.swap(at, at + 1),
            _ => letters[at] = random.lowercase() as u8,
        }
        let slip = String::from_utf8(letters).unwrap();
        if slip.starts_with(char::is_alphabetic) && !right.contains(&slip) {
            return slip;
        }
    }
}

fn never_silent(panel: &str, label: &str, binding: &str) {
    let mut random = Rng::with_seed(seed());
    let lists = properties(binding);
    let (own, in_endpoint) = (&lists[&2], lists.get(&10).cloned().unwrap_or_default());
    let in_timing: Vec<String> = TIMING
        .iter()
        .filter(|_| label == "panel")
        .map(|&name| name.into())
        .collect();
    let right = [own.clone(), in_endpoint.clone(), in_timing.clone()].concat();
    let mut slips = |names: &[String]| {
        names
            .iter()
            .map(|name| misspell(&mut random, name, &right))
            .collect::<Vec<_>>()
    };
    // Any node may have a reg.
    let movable: Vec<String> = own.iter().filter(|name| *name != "reg").cloned().collect();

    assert!(
        own.len() > 20 && (label != "panel" || in_endpoint.len() == 6),
        "{lists:?}"
    );
    let mut cases = vec![("", slips(own))];
    if label == "panel" {
        cases.extend([
            ("port/endpoint", slips(&in_endpoint)),
            ("panel-timing", slips(&in_timing)),
            ("", [in_endpoint.clone(), in_timing.clone()].concat()),
            ("port/endpoint", movable.clone()),
            ("panel-timing", movable),
            ("port", in_endpoint),
        ]);
    } else {
        cases.push(("inner", movable));
    }

    let mut boot = Boot::new(panel).set("display", r#"status = "disabled";"#);
    let mut script = format!("lab node={label} unbind\n");
    for (index, (path, names)) in cases.iter_mut().enumerate() {
        names.sort();
        names.dedup();
        let inside: String = names
            .iter()
            .map(|name| {
                format!(
                    "{name} = {};",
                    if name == "pinctrl-names" || name == "compatible" {
                        "\"x\""
                    } else {
                        "<0>"
                    }
                )
            })
            .collect::<Vec<_>>()
            .concat();
        let node = path
            .rsplit('/')
            .filter(|name| !name.is_empty())
            .fold(inside, |inside, name| format!("{name} {{ {inside} }};"));

        script += &format!(
            "dmesg -c >/dev/null; lab apply={} bind unbind revert; echo 'case {index}'; dmesg\n",
            boot.blob(label, &node)
        );
    }

    let run = boot.run(&script);
    for ((path, names), log) in cases.iter().zip(crate::events::cases(&run.log)) {
        // A child that nothing reads is named as a whole.
        for name in names.iter().map(|name| {
            if *path == "inner" {
                path
            } else {
                name.as_str()
            }
        }) {
            assert!(
                log.contains(&format!(" {name}: ")),
                "{name} in '{path}' passes in silence: {log}"
            );
        }
    }
    assert_eq!(crate::events::cases(&run.log).len(), cases.len());
}

#[test]
fn a035qn01() {
    never_silent(QN01, "panel", "display/panel/auo,a035qn01");
}

#[test]
fn a035vl01() {
    never_silent(VL01, "panel", "display/panel/auo,a035vl01");
}

#[test]
fn pt035tn01() {
    never_silent(PT, "panel", "display/panel/innolux,pt035tn01");
}

#[test]
fn capacitive() {
    never_silent(VL01, "touch", "input/touchscreen/auo,a035vl01-touch");
}

#[test]
fn resistive() {
    never_silent(QN01, "touch", "input/touchscreen/resistive-4wire-touch");
}

/// Takes the names from the kernel's own binding, so that one which is added there is noticed.
#[test]
fn no_standard_touch_property_gets_a_nearest_name() {
    let path = "Documentation/devicetree/bindings/input/touchscreen/touchscreen.yaml";
    let binding = std::fs::read_to_string(crate::common::linux().join(path)).unwrap();
    let (_, properties) = binding.split_once("\nproperties:\n").unwrap();
    let names = properties
        .lines()
        .take_while(|line| line.is_empty() || line.starts_with(' '))
        .filter_map(|line| line.strip_prefix("  ")?.strip_suffix(':'))
        .filter(|name| !name.starts_with(' '));
    let source = |name: &str| match name {
        "panel" => "panel = <&panel>;".into(),
        "touch-overlay" => String::new(),
        _ if name.contains("inverted") || name.contains("swapped") => format!("{name};"),
        _ if name.contains("size") || name.contains("ohms") || name.contains("max") => {
            format!("{name} = <480>;")
        }
        _ => format!("{name} = <4>;"),
    };
    let all: String = names.map(source).collect();

    assert!(all.matches(';').count() >= 19, "{all}");
    for (panel, ignored) in [(QN01, 2), (VL01, 8)] {
        let run = Boot::new(panel)
            .args("--dark")
            .set("touch", &format!("{all} touch-overlay {{ }};"))
            .run("[ -e /dev/input/event0 ]");
        let lines = run
            .warnings
            .lines()
            .filter(|line| line.contains("is ignored"));

        assert_eq!(lines.clone().count(), ignored, "{}", run.warnings);
        assert!(
            lines.clone().all(|line| line.contains(" cannot ")),
            "{}",
            run.warnings
        );
    }
}

#[test]
fn a_mode_that_the_spi_host_lacks_is_named() {
    let three_wire = || Boot::new(VL01).validated().set("panel", "spi-3wire;");
    let run = three_wire().args("--spi-words 8,9").run("safe");

    run.warns_once("unsupported mode bits 10\": the host lacks spi-3wire, so remove it");
    assert!(!run.warnings.contains("compatible"));
    assert_eq!(three_wire().run("lit").warnings, "");
}
