// SPDX-License-Identifier: GPL-2.0

//! Seeded random calls, properties and touch bytes. `TFT35_SEED` picks another seed.

use crate::common::seed;
use crate::events::frames;
use crate::faults::reporting;
use crate::harness::{endpoint, facts, switches_hide_failures, timing, Boot, PT, QN01, VL01};
use crate::power::{boot_on, MAIN};
use fastrand::Rng;

mod short {
    fn calls(panel: &str) {
        super::calls(panel, 60);
    }

    fn properties(panel: &str) {
        super::properties(panel, 30);
    }

    crate::for_each_panel!(calls: a035qn01, properties: a035vl01);
}

mod long {
    fn calls(panel: &str) {
        super::calls(panel, 600);
    }

    fn properties(panel: &str) {
        super::properties(panel, 300);
    }

    crate::for_each_panel!(calls, properties);
}

fn calls(panel: &str, count: u64) {
    let mut random = Rng::with_seed(seed() + count);
    let rails = facts(panel).1;
    let left_on: Vec<&str> = rails.iter().copied().filter(|_| random.bool()).collect();
    let mut boot = boot_on(reporting(panel), &left_on).args("--cpus 2 --timeout 900");
    // A parent whose failed request has had its effect cannot be seen through its child.
    let failure = if random.bool() {
        // Without the flag, the parent's own probe would cut the rail.
        if left_on.contains(&rails[0]) {
            boot = boot.overlay(MAIN).set("reg_main", "regulator-boot-on;");
        } else {
            boot = boot.overlay(MAIN);
        }
        boot = boot.set(&format!("reg_{}", rails[0]), "vin-supply = <&reg_main>;");
        ""
    } else {
        "--effect"
    };
    // The other consumer keeps the order itself: it only joins a panel that is up.
    let top = rails[rails.len() - 1];
    let mut script = format!("top={top}\n{}", include_str!("random.sh"));

    for _ in 0..count {
        script += &match random.u8(0..42) {
            0 => "sleep_system".into(),
            // The panel that is held is then a stale one.
            1..=2 => "give; lab unbind; safe".into(),
            3..=7 => "lab bind hold".into(),
            8..=13 => "lab prepare".into(),
            14..=19 => "lab enable".into(),
            20..=23 => "lab disable".into(),
            24..=27 => "lab unprepare".into(),
            28..=29 => "take".into(),
            30..=31 => "give".into(),
            32..=33 => format!("keep_for {}", random.choice([0, 30, 60_000]).unwrap()),
            34..=38 if !switches_hide_failures() => format!(
                "board fault fail gpio {} {failure}; lab {}; board fault clear",
                random.u8(1..8),
                random.choice(["prepare", "disable unprepare"]).unwrap()
            ),
            _ => "lab query >/dev/null &".into(),
        };
        script += "\n";
    }
    boot.run(&(script + "wait; give; lab bind hold; keep_for 0; lab disable unprepare; board await power=off; lab prepare enable; lit; lab unbind"));
}

/// Mostly near `usual`, and sometimes anything.
fn near(random: &mut Rng, usual: u32) -> u32 {
    match random.u8(0..24) {
        0 => random.u32(..),
        1 => random
            .choice([0, 0xffff, 0x1_0000, 1 << 31, u32::MAX])
            .unwrap(),
        2..=7 => random.u32(usual - usual / 8..=usual + usual / 8 + 1),
        _ => usual,
    }
}

fn properties(panel: &str, count: u64) {
    let (hz, h, v, cells): (_, _, _, &[_]) = match panel {
        QN01 => (
            6_400_000,
            [320, 20, 30, 38],
            [240, 4, 3, 15],
            &[("auo,ntsc-even-field-offset", 1), ("auo,black-fields", 104)],
        ),
        PT => (
            6_400_000,
            [320, 18, 30, 40],
            [240, 10, 3, 10],
            &[
                ("innolux,contrast", 250),
                ("innolux,refresh-period-ms", 220),
            ],
        ),
        _ => (
            27_000_000,
            [800, 50, 20, 50],
            [480, 3, 2, 3],
            &[("auo,vcom-microvolt", 0), ("auo,gvdd-microvolt", 5_010_000)],
        ),
    };
    let mut random = Rng::with_seed(seed() + count);
    let mut boot = Boot::new(panel).args("--dark --timeout 900");
    let mut script = String::from("host unbind; lab node=panel unbind\n");

    for _ in 0..count {
        let mut node = String::new();
        for &(name, usual) in cells.iter().chain(&[("rotation", 90)]) {
            node += &match random.u8(0..40) {
                0 => format!("{name};"),
                1 => format!("{name} = \"text\";"),
                2..=15 => format!("{name} = <{}>;", near(&mut random, usual)),
                _ => String::new(),
            };
        }
        let [h, v] = [h, v].map(|[active, front, sync, back]| {
            [
                active,
                near(&mut random, front),
                near(&mut random, sync),
                near(&mut random, back),
            ]
        });
        node += &timing(near(&mut random, hz), h, v, "");
        node += &endpoint(&format!("bus-width = <{}>;", near(&mut random, 18)));

        // A kernel with SYMBOLIC_ERRNAME prints -EINVAL where others print -22.
        script += &format!(
            r#"dmesg -c >/dev/null
               if [ "$(lab apply={} bind)" = bound ]; then
                   query 'modes 1'; lab hold prepare unprepare drop unbind; echo taken
               else
                   has "$(dmesg | sed s/-EINVAL/-22/)" 'error -22: '; echo refused
               fi
               safe; lab revert
            "#,
            boot.blob("panel", &node)
        );
    }
    let run = boot.run(&script);
    assert!(run.log.contains("taken") && run.log.contains("refused"));
}

#[test]
fn touch_bytes_stay_in_range() {
    for (panel, width, height) in [(VL01, 800, 480), (QN01, 320, 240)] {
        let run = Boot::new(panel)
            .args("--dark")
            .set(
                "touch",
                "/delete-property/ interrupts-extended; poll-interval = <1>;",
            )
            .run(&format!(
                "open; boardctl fault garbage {}
             until [ $(board get i2c-transactions) -gt 400 ]; do usleep 200000; done
             boardctl fault clear >/dev/null; finger up; tap 9 9",
                seed()
            ));
        let frames = frames(&run.log);

        assert!(frames.len() >= 2);
        for frame in frames {
            for (code, size) in [
                ("ABS_X", width),
                ("ABS_Y", height),
                ("ABS_MT_POSITION_X1", width),
                ("ABS_MT_POSITION_Y1", height),
                ("ABS_PRESSURE", 4096),
            ] {
                assert!((0..size).contains(&frame.get(code)), "{frame:?}");
            }
        }
    }
}
