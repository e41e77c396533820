// SPDX-License-Identifier: GPL-2.0

//! `tft35ctl calibrate`

use crate::fit::{Fit, Line, Pair, Position};
use crate::keyboard::Keyboard;
use crate::overlay::Overlay;
use crate::panel::require_debugfs;
use crate::pattern::cross;
use crate::screen::Screen;
use crate::touch::{Sample, Touch, FLAGS, PLATE};
use anyhow::{ensure, Result};
use std::path::Path;

/// Four targets that are clear of a bezel, and then one that takes no part in the fit.
const TARGETS: [Position; 5] = [
    [0.15, 0.15],
    [0.85, 0.15],
    [0.85, 0.85],
    [0.15, 0.85],
    [0.4, 0.6],
];

/// A touch that moves by more than this part of the sensor has slipped.
const MOST_SLIP: f64 = 0.03;
/// The linearity of the A035QN01's glass.
const MOST_ERROR: f64 = 0.015;

/// The median of some positions, unless they have wandered. A stray one at either end does not count.
fn settle(positions: impl Iterator<Item = Position> + Clone) -> Option<Position> {
    let [x, y] = [0, 1].map(|axis| {
        let mut values: Vec<f64> = positions.clone().map(|position| position[axis]).collect();
        let strays = values.len() / 10;

        values.sort_by(f64::total_cmp);
        (values[values.len() - 1 - strays] - values[strays] <= MOST_SLIP)
            .then(|| values[values.len() / 2])
    });

    Some([x?, y?])
}

/// Shows a cross near `target` until it gets a steady tap. Returns its exact place, and that tap.
fn take_tap(
    target: Position,
    screen: &mut Screen,
    touch: &mut Touch,
    keyboard: &Keyboard,
) -> Result<Option<(Position, Sample)>> {
    let last = screen.size().map(|size| f64::from(size - 1));
    let centre = [0, 1].map(|axis| (target[axis] * last[axis]).round());

    screen.draw(|point| cross(centre.map(|value| value as u32), point))?;
    loop {
        println!("Tap the cross at {} {}", centre[0], centre[1]);
        let Some(samples) = touch.next(keyboard)? else {
            return Ok(None);
        };
        let reported = settle(samples.iter().map(|sample| sample.reported));

        match reported.zip(settle(samples.iter().map(|sample| sample.raw))) {
            Some((reported, raw)) => {
                return Ok(Some((
                    [0, 1].map(|axis| centre[axis] / last[axis]),
                    Sample { reported, raw },
                )))
            }
            None => println!("That touch slipped."),
        }
    }
}

fn overlay(touch: &Touch, fit: &Fit) -> Overlay {
    let mut overlay = Overlay::default();
    let [x, y] = fit.lines;

    for (flag, is_on) in FLAGS
        .into_iter()
        .zip([x.growth < 0.0, y.growth < 0.0, fit.swapped])
    {
        overlay.add(
            &touch.node,
            &format!("{flag}={}", if is_on { "on" } else { "off" }),
        );
    }
    // The capacitive chip counts the panel's own pixels.
    if !touch.is_resistive() {
        return overlay;
    }
    // Sizes belong to the sensor's own axes, but were written to suit the picture.
    if fit.swapped != touch.node.has(FLAGS[2]) {
        for [x, y] in [["size-x", "size-y"], ["x-mm", "y-mm"]]
            .map(|pair| pair.map(|name| format!("touchscreen-{name}")))
        {
            if let Some((x_value, y_value)) = touch.node.cell(&x).zip(touch.node.cell(&y)) {
                overlay.add(&touch.node, &format!("{x}={y_value}"));
                overlay.add(&touch.node, &format!("{y}={x_value}"));
            }
        }
    }
    for (axis, Line { start, growth }) in [('x', x), ('y', y)] {
        let [a, b] = [start, start + growth].map(|edge| (edge.clamp(0.0, 1.0) * PLATE).round());

        overlay.add(
            &touch.node,
            &format!("{axis}-edge-readings={} {}", a.min(b), a.max(b)),
        );
    }
    overlay
}

/// Returns `false` if the user has stopped it.
pub fn run(path: &Path) -> Result<bool> {
    require_debugfs()?;

    let (keyboard, mut screen, mut touch) = (Keyboard::new()?, Screen::open()?, Touch::grab()?);
    let (mut raw, mut reported) = (Vec::<Pair>::new(), Vec::<Pair>::new());

    println!("Tap the middle of each cross, best with a stylus. Ctrl-C stops.");
    for target in TARGETS {
        let Some((target, sample)) = take_tap(target, &mut screen, &mut touch, &keyboard)? else {
            return Ok(false);
        };

        raw.push((target, sample.raw));
        reported.push((target, sample.reported));
    }

    let fit = Fit::of(&raw[..4]);
    let error = raw.iter().map(|pair| fit.error(pair)).fold(0.0, f64::max);
    ensure!(
        error <= MOST_ERROR,
        "the taps disagree by {:.1} % of the picture, and the limit is {} %, so nothing was written; try again",
        error * 100.0,
        MOST_ERROR * 100.0
    );
    println!(
        "All five taps are within {:.1} % of their crosses.",
        error * 100.0
    );
    overlay(&touch, &fit).save(path)?;

    let matrix = Fit::of(&reported[..4]).matrix();
    let matrix: Vec<String> = matrix
        .as_flattened()
        .iter()
        .map(|value| format!("{value:.4}"))
        .collect();
    println!(
        "To calibrate only this unit and leave the tree as it is, use this in a udev rule instead:\n  \
         ENV{{LIBINPUT_CALIBRATION_MATRIX}}=\"{}\"",
        matrix.join(" ")
    );
    Ok(true)
}
