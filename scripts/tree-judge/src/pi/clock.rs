// SPDX-License-Identifier: GPL-2.0

//! The pixel clock that a Raspberry Pi 3 or 4 really sends, going by mainline's `clk-bcm2835.c`.
//!
//! The DPI divider has only four integer bits, and vc4 takes whatever rate comes nearest. A divider
//! with a fraction mixes periods of two lengths.

use crate::tree::Node;
use std::time::Duration;
use virtual_chips::panel::datasheet::Datasheet;
use virtual_chips::panel::registers::Registers;
use virtual_chips::panel::video::{Format, Scan, Video};
use virtual_chips::rules::{Log, VIDEO_TIMING};
use virtual_chips::verdict::Verdict;

/// The divider counts in 256ths, from 1 up to just below 16.
const ONE: u64 = 256;
const MOST_DIVIDER: u64 = 16 * ONE - 1;

struct Clock {
    parent_hz: u64,
    divider: u64,
}

impl Clock {
    /// The parents are the oscillator and PLLD.
    fn nearest(is_pi4: bool, asked_hz: u32) -> Self {
        // A DRM mode holds whole kilohertz.
        let asked_hz = u64::from(asked_hz / 1000 * 1000).max(1);
        let parents = if is_pi4 {
            [54_000_000, 750_000_000]
        } else {
            [19_200_000, 500_000_000]
        };
        let [slow, fast] = parents.map(|parent_hz| Self {
            parent_hz,
            divider: (parent_hz * ONE / asked_hz).clamp(ONE, MOST_DIVIDER),
        });

        std::cmp::min_by_key(slow, fast, |clock| clock.hz().abs_diff(asked_hz))
    }

    fn hz(&self) -> u64 {
        self.parent_hz * ONE / self.divider
    }

    /// The shortest and the longest period.
    fn periods_ns(&self) -> [f64; 2] {
        [self.divider / ONE, self.divider.div_ceil(ONE)]
            .map(|cycles| cycles as f64 * 1e9 / self.parent_hz as f64)
    }
}

/// The limits of the datasheet that the scanout in `timing` breaks at this rate.
fn breaches(timing: Node, sheet: &Datasheet, pixel_hz: f64) -> Vec<String> {
    let scan = |axis: char| {
        let [active, front, sync, back] =
            ["active", "front-porch", "sync-len", "back-porch"].map(|name| {
                typical(timing, &format!("{axis}{name}")).map_or(0, |count| count.min(1 << 16))
            });

        Scan {
            active,
            front,
            sync,
            back,
        }
    };
    let video = Video {
        pixel_hz,
        h: scan('h'),
        v: scan('v'),
        active_high: [false, false, true],
        sample_rising: true,
    };
    let (registers, mut log) = (Registers::new(sheet.reset_values), Log::default());

    (sheet.logic)(Duration::ZERO).check_video(&video, Format::Parallel, &registers, &mut log);
    log.violations
        .into_iter()
        .filter(|violation| violation.rule == VIDEO_TIMING)
        .map(|violation| violation.seen)
        .collect()
}

/// A figure of a timing, which is one number or three: least, typical and most.
fn typical(timing: Node, name: &str) -> Option<u32> {
    let cells = timing.cells(name);

    cells.get(cells.len() / 2).copied()
}

/// Warns if the DPI output `host` cannot send `panel` an even clock within its limits.
pub fn check(panel: Node, host: Node, sheet: &Datasheet, verdict: &mut Verdict) {
    if !host.is("brcm,bcm2835-dpi") {
        return;
    }
    let timing = panel
        .children()
        .find(|child| child.name() == "panel-timing");
    let Some((timing, asked)) =
        timing.and_then(|node| Some((node, typical(node, "clock-frequency")?)))
    else {
        return verdict.warnings.push(
            "a Pi 3 or 4 makes few pixel clocks evenly, and this one is not judged; give the \
             panel a panel-timing"
                .into(),
        );
    };
    let clock = Clock::nearest(panel.tree.is_any("brcm,bcm2711"), asked);
    let [shortest, longest] = clock.periods_ns();
    let (phases, mut faults) = (&sheet.clock_phase_ns, Vec::new());

    // A timing that is wrong as it is written is the driver's to refuse.
    if breaches(timing, sheet, asked.into()).is_empty() {
        faults = breaches(timing, sheet, clock.hz() as f64);
    }
    if clock.divider % ONE != 0 {
        faults.push(format!(
            "it is uneven, with periods of {shortest:.1} and {longest:.1} ns"
        ));
    }
    for phase in [shortest / 2.0, longest / 2.0] {
        let limit = phase.clamp(*phases.start(), *phases.end());

        if phase != limit {
            faults.push(format!(
                "half a period is {phase:.1} ns, beyond the limit of {limit} ns"
            ));
        }
    }
    faults.dedup();

    let result = format!(
        "this Pi makes a pixel clock of {:.2} MHz for clock-frequency = <{asked}>",
        clock.hz() as f64 / 1e6
    );
    if !faults.is_empty() {
        verdict
            .warnings
            .push(format!("{result}: {}", faults.join("; ")));
    }
    verdict.unchecked.push(format!(
        "{}: with mainline's clock driver, {result}; the duty cycle is not known, and Raspberry \
         Pi's own kernel may choose another parent clock, so measure GPIO 0",
        host.path
    ));
}
