// SPDX-License-Identifier: GPL-2.0

//! The rotations of Documentation/desktop.rst, with Debian's kernel and Debian's Weston.

mod long {
    use crate::desktop::{script, with_programs};
    use crate::events::cases;
    use crate::harness::{QN01, VL01};
    use crate::results::Run;
    use crate::touch::assert_taps;

    type Point = (i32, i32);

    /// Each angle, and what turns the events along with the console.
    const CONSOLE: [(u32, &str); 4] = [
        (0, ""),
        (90, "touchscreen-swapped-x-y; touchscreen-inverted-x;"),
        (180, "touchscreen-inverted-x; touchscreen-inverted-y;"),
        (270, "touchscreen-swapped-x-y; touchscreen-inverted-y;"),
    ];
    const DESKTOP: [u32; 2] = [0, 90];

    /// The middle of the console's red cells.
    const CELLS: Point = (48, 40);

    /// Where a point of a picture lies on the glass, once the picture is turned clockwise.
    fn turn((x, y): Point, angle: u32, (width, height): Point) -> Point {
        match angle {
            0 => (x, y),
            90 => (width - 1 - y, x),
            180 => (width - 1 - x, height - 1 - y),
            _ => (y, height - 1 - x),
        }
    }

    /// Weston puts the window where it likes, but always over these.
    fn taps((width, height): Point) -> [Point; 3] {
        [(44, 30), (56, 70), (47, 60)].map(|(x, y)| (width * x / 100, height * y / 100))
    }

    fn boot(panel: &str, size: Point) -> Run {
        let mut boot =
            with_programs(panel, "wayland").arg("append", "fbcon=map:0 fbcon=font:VGA8x16");
        // One overlay for both nodes.
        let mut blob = |(angle, touch)| {
            boot.blob(
                "panel",
                &format!("rotation = <{angle}>; }}; &touch {{ {touch}"),
            )
        };
        let mut script = script(&format!(
            "width={}\n{}",
            size.0,
            include_str!("rotation.sh")
        ));
        let taps = taps(size).map(|(x, y)| format!("{x} {y}")).join(" ");

        for case @ (angle, _) in CONSOLE {
            let (x, y) = turn(CELLS, angle, size);

            script += &format!("with {} console console-{angle} {x} {y}\n", blob(case));
        }
        for angle in DESKTOP {
            script += &format!("with {} desktop {taps}\n", blob((angle, "")));
        }
        if panel == VL01 {
            // The console's properties turn a touch a second time, as the page warns.
            script += &format!("with {} misses 352 269 448 268\n", blob(CONSOLE[1]));
        }
        boot.run(&script)
    }

    /// The points in its window at which the client has heard of a touch.
    fn heard(log: &str) -> Vec<Point> {
        let point = |line: &str| {
            let arguments = line.split_once(".down(")?.1.trim_end().strip_suffix(')')?;
            let mut numbers = arguments.rsplit(", ").map(|word| word.parse::<f64>().ok());
            let y = numbers.next()??;

            Some((numbers.next()?? as i32, y as i32))
        };

        log.lines().filter_map(point).collect()
    }

    /// `slack` is how many pixels a touch may be off.
    fn picture_and_touch_turn_together(panel: &str, size: Point, slack: i32) {
        let run = boot(panel, size);
        let logs = cases(&run.log);
        let (consoles, desktops) = logs.split_at(CONSOLE.len());

        for ((angle, _), log) in CONSOLE.into_iter().zip(consoles) {
            let picture = run.picture(&format!("console-{angle}"));

            for (other, _) in CONSOLE {
                let (x, y) = turn(CELLS, other, size);
                let is_red = matches!(picture.at(x as u32, y as u32), [160..=255, 0, 0]);

                assert_eq!(is_red, other == angle, "{angle} degrees, at {x} {y}");
            }
            assert_taps(panel, log, &[CELLS]);
        }

        // The script has found each dot under the finger. This shows that the window has turned.
        for (index, angle) in DESKTOP.into_iter().enumerate() {
            let (taps, heard) = (taps(size), heard(desktops[index]));
            let origins: Vec<Point> = taps
                .iter()
                .zip(&heard)
                .map(|(tap, &point)| {
                    let (x, y) = turn(point, angle, size);

                    (tap.0 - x, tap.1 - y)
                })
                .collect();
            let agrees =
                |&(x, y): &Point| (x - origins[0].0).abs().max((y - origins[0].1).abs()) <= slack;

            assert!(
                heard.len() == taps.len() && origins.iter().all(agrees),
                "{heard:?} for {taps:?} at {angle} degrees"
            );
        }
    }

    #[test]
    fn capacitive() {
        picture_and_touch_turn_together(VL01, (800, 480), 1);
    }

    #[test]
    fn resistive() {
        picture_and_touch_turn_together(QN01, (320, 240), 2);
    }
}
