// SPDX-License-Identifier: GPL-2.0

//! Draws `timing.svg`: the rails, reset, the commands and the backlight, with violations marked.
//!
//! Waits range from microseconds to seconds, so the time axis is not to scale. Each step gets the
//! same width, and the time from the step before is written under it.

mod trace;

pub use trace::Trace;

use crate::panel::{Panel, Pin};
use crate::rules::{ms, Log};
use anyhow::{Context, Result};
use std::path::Path;
use std::time::Duration;
use svg::node::element::{Line, Polyline, Rectangle, Text};
use svg::{Document, Node};

const PWM_PERIOD: Duration = ms(10);
/// Later steps are counted, and not drawn.
const MOST_STEPS: usize = 120;
/// Later violations are only in the report.
const MOST_MARKS: usize = 20;
/// Commands that follow each other within this time are one step.
const BURST: Duration = ms(40);

const LEFT: usize = 90;
const TOP: usize = 44;
const STEP: usize = 58;
const ROW: usize = 34;
const HIGH: usize = 20;
const RED: &str = "#c62828";

enum Change {
    Edge(Pin, bool),
    /// The address of each command.
    Commands(Vec<String>),
    /// A measured rail has ended its ramp.
    Settled,
}

struct Step {
    from: Duration,
    until: Duration,
    change: Change,
}

pub struct Diagram {
    title: &'static str,
    /// Each row's name, and its pin with the first level. The row of the commands has none.
    rows: Vec<(&'static str, Option<(Pin, bool)>)>,
    /// The names of a capture's channels, and the rails that it has in volts.
    labels: Vec<(Pin, String)>,
    traces: Vec<(Pin, Trace)>,
    steps: Vec<Step>,
    /// When the first step came that there was no room for, and how many did.
    left_out: Option<(Duration, u64)>,
}

fn duration(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds @ 1.0.. => format!("{seconds:.2} s"),
        seconds @ 0.1.. => format!("{:.0} ms", seconds * 1e3),
        seconds @ 0.001.. => format!("{:.1} ms", seconds * 1e3),
        seconds => format!("{:.0} us", seconds * 1e6),
    }
}

fn text(x: usize, y: usize, anchor: &str, content: &str) -> Text {
    Text::new(content)
        .set("x", x)
        .set("y", y)
        .set("text-anchor", anchor)
}

fn upright(x: usize, bottom: usize, colour: &str) -> Line {
    Line::new()
        .set("x1", x)
        .set("x2", x)
        .set("y1", TOP - 6)
        .set("y2", bottom)
        .set("stroke", colour)
}

impl Diagram {
    /// Has a row for each of `pins`, at the level that `panel` has now.
    pub fn new(panel: &Panel, pins: &[(Pin, &'static str)]) -> Self {
        let row = |wanted: Pin| {
            pins.iter()
                .find(|(pin, _)| *pin == wanted)
                .map(|&(pin, name)| (name, Some((pin, panel.level(pin)))))
        };
        let rails = (0..panel.sheet.rails.len()).map(|index| row(Pin::Rail(index)));
        let commands = row(Pin::Sda).map(|_| ("commands", None));

        Self {
            title: panel.sheet.compatible,
            rows: rails
                .chain([row(Pin::Reset), commands, row(Pin::Backlight)])
                .flatten()
                .collect(),
            labels: Vec::new(),
            traces: Vec::new(),
            steps: Vec::new(),
            left_out: None,
        }
    }

    /// Writes the name of a pin's channel under its own.
    pub fn label(&mut self, pin: Pin, label: &str) {
        self.labels.push((pin, label.into()));
    }

    /// Draws a rail by its voltage, in place of its edges.
    pub fn add_trace(&mut self, pin: Pin, trace: Trace) {
        self.traces.push((pin, trace));
    }

    /// Makes a step of the end of a ramp, so that the ramp gets room and its time.
    pub fn mark(&mut self, time: Duration) {
        if self.steps.last().is_none_or(|last| last.until < time) {
            self.add_step(time, Change::Settled);
        }
    }

    /// Takes an edge, and the command that it has completed if any.
    pub fn record(&mut self, time: Duration, pin: Pin, level: bool, command: Option<&String>) {
        let address =
            command.map(|command| command.split(' ').next().unwrap_or_default().to_owned());
        let change = match (address, self.steps.last_mut()) {
            (
                Some(address),
                Some(Step {
                    until,
                    change: Change::Commands(burst),
                    ..
                }),
            ) if time < *until + BURST && burst.len() < 99 => {
                *until = time;
                return burst.push(address);
            }
            // A backlight that is dimmed by PWM is drawn as lit.
            (
                None,
                Some(Step {
                    until,
                    change: Change::Edge(Pin::Backlight, false),
                    ..
                }),
            ) if pin == Pin::Backlight && time < *until + PWM_PERIOD && self.left_out.is_none() => {
                self.steps.pop();
                return;
            }
            (Some(address), _) => Change::Commands(vec![address]),
            (None, _) if pin.is_serial() => return,
            (None, _) => Change::Edge(pin, level),
        };

        self.add_step(time, change);
    }

    fn add_step(&mut self, time: Duration, change: Change) {
        if self.steps.len() < MOST_STEPS {
            self.steps.push(Step {
                from: time,
                until: time,
                change,
            });
        } else {
            self.left_out.get_or_insert((time, 0)).1 += 1;
        }
    }

    fn x(step: usize) -> usize {
        LEFT + STEP * (step + 1)
    }

    /// The points of a trace, in a row whose top is at `top`. Time is linear between two steps.
    fn trace_points(&self, trace: &Trace, top: usize) -> Vec<String> {
        let ends = trace.points().next().zip(trace.points().last());
        let (start, end) = ends.map_or_else(Default::default, |(first, last)| (first.0, last.0));
        let end = self.left_out.map_or(end, |(time, _)| time);
        let x = |time: Duration| {
            let next = self.steps.partition_point(|step| step.until < time);
            let from = next
                .checked_sub(1)
                .map_or(start, |last| self.steps[last].until);
            let to = self.steps.get(next).map_or(end, |step| step.from);
            let share = time
                .saturating_sub(from)
                .div_duration_f64(to.saturating_sub(from));

            (LEFT + STEP * next) as f64 + STEP as f64 * share.min(1.0) * f64::from(time > start)
        };
        // A negative rail hangs from the top of its row.
        let zero = if trace.level < 0.0 { 0.0 } else { 1.0 };
        let y = |volts: f32| {
            top as f32 + HIGH as f32 * (zero - volts / trace.level.abs().max(1.0)).clamp(-0.3, 1.3)
        };
        let mut points: Vec<_> = trace.points().take_while(|point| point.0 <= end).collect();

        // The axis bends at each step, so a line between two points must bend there too.
        for time in self.steps.iter().map(|step| step.from).chain([end]) {
            let next = points.partition_point(|point| point.0 < time);

            if next > 0 && points.get(next).is_none_or(|point| point.0 > time) {
                points.insert(next, (time, points[next - 1].1));
            }
        }
        points
            .iter()
            .map(|&(time, volts)| format!("{:.1},{:.1}", x(time), y(volts)))
            .collect()
    }

    fn draw_row(&self, page: &mut Document, row: usize) {
        let (name, pin) = self.rows[row];
        let y = |level: bool| TOP + ROW * row + if level { 0 } else { HIGH };
        let mut level = pin.is_some_and(|(_, level)| level);
        let mut points = vec![(LEFT, y(level))];
        let mut boxes = Vec::new();

        for (index, step) in self.steps.iter().enumerate() {
            match (&step.change, pin) {
                (&Change::Edge(moved, to), Some((own, _))) if moved == own => {
                    points.extend([(Self::x(index), y(level)), (Self::x(index), y(to))]);
                    level = to;
                }
                (Change::Commands(burst), None) => boxes.push((Self::x(index), burst)),
                _ => (),
            }
        }
        points.push((Self::x(self.steps.len()), y(level)));

        let own = pin.map(|(pin, _)| pin);
        let trace = self
            .traces
            .iter()
            .find(|entry| Some(entry.0) == own)
            .map(|entry| &entry.1);
        let label = self
            .labels
            .iter()
            .find(|entry| Some(entry.0) == own && !entry.1.eq_ignore_ascii_case(name));
        let (points, title): (Vec<String>, _) = match trace {
            Some(trace) => (
                self.trace_points(trace, y(true)),
                format!("{name} {:.1} V", trace.level),
            ),
            None => (
                points.iter().map(|(x, y)| format!("{x},{y}")).collect(),
                name.into(),
            ),
        };

        page.append(text(LEFT - 8, y(false) - 5, "end", &title));
        if let Some((_, label)) = label {
            page.append(
                text(LEFT - 8, y(false) + 6, "end", label)
                    .set("font-size", 9)
                    .set("fill", "#555"),
            );
        }
        page.append(
            Polyline::new()
                .set("points", points.join(" "))
                .set("fill", "none")
                .set("stroke", "#1a4f8b")
                .set("stroke-width", 2),
        );
        for (x, burst) in boxes {
            let label = match &burst[..] {
                [first, _, .., last] => format!("{first}..{last}"),
                few => few.join(" "),
            };

            page.append(
                Rectangle::new()
                    .set("x", x - 23)
                    .set("y", y(true))
                    .set("width", 46)
                    .set("height", HIGH)
                    .set("fill", "#e3eefa")
                    .set("stroke", "#1a4f8b"),
            );
            page.append(text(x, y(false) - 6, "middle", &label));
        }
    }

    /// A line at each step, and the time between each two.
    fn draw_steps(&self, page: &mut Document, bottom: usize) {
        (0..self.steps.len())
            .for_each(|index| page.append(upright(Self::x(index), bottom + 12, "#ddd")));
        for (index, pair) in self.steps.windows(2).enumerate() {
            page.append(
                text(
                    Self::x(index) + STEP / 2,
                    bottom + 8,
                    "middle",
                    &duration(pair[1].from - pair[0].until),
                )
                .set("font-size", 11),
            );
        }
    }

    /// A numbered red line for each violation. Those at one place share a line.
    fn draw_violations(&self, page: &mut Document, log: &Log, bottom: usize) {
        let mut marks: Vec<(usize, usize, usize)> = Vec::new();

        for (number, violation) in (1..).zip(log.violations.iter().take(MOST_MARKS)) {
            // On its step, or half-way between two.
            let time = violation.time;
            let next = self.steps.partition_point(|step| step.until < time);
            let is_on_step = self.steps.get(next).is_some_and(|step| step.from <= time);
            let x = Self::x(next) - if is_on_step { 0 } else { STEP / 2 };

            match marks.last_mut().filter(|mark| mark.0 == x) {
                Some(mark) => mark.2 = number,
                None => marks.push((x, number, number)),
            }
        }
        for (x, first, last) in marks {
            let label = if first == last {
                first.to_string()
            } else {
                format!("{first}-{last}")
            };

            page.append(
                upright(x, bottom - 6, RED)
                    .set("stroke-width", 2)
                    .set("stroke-dasharray", "4 3"),
            );
            page.append(
                text(x, TOP - 10, "middle", &label)
                    .set("fill", RED)
                    .set("font-weight", "bold"),
            );
        }
    }

    pub fn save(&self, log: &Log, out: &Path) -> Result<()> {
        let bottom = TOP + ROW * self.rows.len();
        let mut page = Document::new()
            .set("font-family", "sans-serif")
            .set("font-size", 12);
        let mut notes = vec![(
            "Not to scale: each figure is the time between two steps.".to_owned(),
            "#555",
        )];

        page.append(
            Rectangle::new()
                .set("width", "100%")
                .set("height", "100%")
                .set("fill", "white"),
        );
        page.append(text(8, 18, "start", self.title).set("font-weight", "bold"));
        self.draw_steps(&mut page, bottom);
        (0..self.rows.len()).for_each(|row| self.draw_row(&mut page, row));

        if let Some((time, count)) = self.left_out {
            let note = format!(
                "{count} more steps, from {} on, are not drawn.",
                duration(time)
            );

            notes.push((note, "#555"));
        }
        self.draw_violations(&mut page, log, bottom);
        for (number, violation) in (1..).zip(log.violations.iter().take(MOST_MARKS)) {
            let (rule, seconds) = (violation.rule, log.seconds(violation.time));
            let note = format!("{number}. {rule} at {seconds:.6} s: {}", violation.seen);

            notes.push((note, RED));
        }
        if log.violations.len() > MOST_MARKS {
            notes.push(("report.json has the rest.".into(), RED));
        }

        for (line, (note, colour)) in notes.iter().enumerate() {
            page.append(text(8, bottom + 34 + 17 * line, "start", note).set("fill", *colour));
        }
        let longest = notes.iter().map(|(note, _)| note.len()).max().unwrap_or(0);
        let (width, height) = (
            (Self::x(self.steps.len()) + 10).max(7 * longest + 16),
            bottom + 28 + 17 * notes.len(),
        );
        let path = out.join("timing.svg");

        svg::save(
            &path,
            &page
                .set("width", width)
                .set("height", height)
                .set("viewBox", (0, 0, width, height)),
        )
        .with_context(|| format!("cannot write {}", path.display()))
    }
}
