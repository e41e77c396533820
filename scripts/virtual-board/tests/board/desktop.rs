// SPDX-License-Identifier: GPL-2.0

//! The recipes of Documentation/desktop.rst and hyperpixel.rst, with Debian's kernel and programs.

use crate::harness::Boot;
use std::fs;
use tree_judge::TOP;

/// Each recipe's name in the guest, its page, and the words that lead up to it.
const RECIPES: [(&str, &str, &str); 8] = [
    ("map-x11", "desktop", "after each change of the layout"),
    ("90-tft35.rules", "desktop", "90-tft35.rules"),
    ("weston.ini", "desktop", "no window gets that touch"),
    ("idle", "desktop", "turns off only the backlight"),
    ("item.qml", "desktop", "and the touches follow"),
    ("autostart", "hyperpixel", "labwc/autostart"),
    ("touch.xml", "hyperpixel", "labwc/rc.xml"),
    ("turn-x11", "hyperpixel", "Under X11"),
];

/// A boot whose `/files` has the recipes, and a set of programs of `scripts/setup/desktop.sh`.
pub fn with_programs(panel: &str, set: &str) -> Boot {
    let programs = tree_judge::tool::provide(&["desktop", set]).unwrap();
    let mut boot = Boot::new(panel)
        .args("--kernel debian --timeout 1200")
        .arg("file", &programs[0]);

    // pl111 does not say that its output is DPI.
    let output = if set == "x11" { "None-1" } else { "Unknown-1" };

    for (name, page, lead) in RECIPES {
        let page = fs::read_to_string(format!("{TOP}/Documentation/{page}.rst")).unwrap();
        let block = page
            .split_once(lead)
            .unwrap()
            .1
            .split_once("::\n\n")
            .unwrap()
            .1;
        let lines = block.lines().map_while(|line| line.strip_prefix("  "));
        let file = boot.dir.join(name);

        fs::write(
            &file,
            lines
                .flat_map(|line| [line, "\n"])
                .collect::<String>()
                .replace("DPI-1", output),
        )
        .unwrap();
        boot = boot.arg("file", file.display());
    }
    boot
}

pub fn script(steps: &str) -> String {
    format!("{}\n{steps}", include_str!("desktop.sh"))
}

mod long {
    use super::*;
    use crate::harness::{QN01, VL01};

    const X11: &str = include_str!("x11.sh");

    fn upside_down(set: &str, steps: &str) {
        with_programs("hyperpixel", set)
            .set("panel", "rotation = <180>;")
            .run(&script(steps));
    }

    #[test]
    fn x11_is_turned_and_mapped() {
        let steps = r#"
            sh -e /files/turn-x11
            window_is_at 779 439

            # A larger desktop, as beside HDMI. The touches are spread over it until they are mapped.
            # The picture stays turned, since pl111 cannot show a part of a wider buffer.
            xrandr --fb 1000x700
            eventually hears '\(2[4-8],(5[7-9]|6[0-2])\), root' 779 439
            sh -e /files/map-x11
            window_is_at 779 439
            killall Xorg"#;

        upside_down("x11", &[X11, steps].concat());
    }

    /// pl111 takes at most 768 lines, so only a small panel can be stood on its side.
    #[test]
    fn x11_is_turned_by_a_quarter() {
        let steps = r#"
            sed -i 's/AUO A035VL01/Four-wire Resistive/' /files/map-x11
            xrandr --output None-1 --rotate left
            sh -e /files/map-x11
            window_is_at 40 219
            xrandr --output None-1 --rotate right
            sh -e /files/map-x11
            window_is_at 279 20
            killall Xorg"#;

        with_programs(QN01, "x11").run(&script(&[X11, steps].concat()));
    }

    #[test]
    fn labwc_is_turned_and_mapped() {
        upside_down("wayland", include_str!("labwc.sh"));
    }

    #[test]
    fn toolkits_and_the_kiosk_take_resistive_touches() {
        with_programs(QN01, "toolkits").run(&script(include_str!("toolkits.sh")));
    }

    #[test]
    fn toolkits_and_the_kiosk_take_capacitive_touches() {
        with_programs(VL01, "toolkits").run(&script(include_str!("toolkits.sh")));
    }
}
