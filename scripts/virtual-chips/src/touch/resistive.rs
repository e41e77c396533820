// SPDX-License-Identifier: GPL-2.0

//! The A035QN01's two plates as a network of resistors.

use super::Point;
use crate::rules::*;
use std::time::Duration;

/// Our own choices for the board around the glass.
const GPIO_OHMS: f64 = 25.0;
const PULL_UP_OHMS: f64 = 20_000.0;
const LEAK_OHMS: f64 = 1e8;

/// The nodes are X+, X-, Y+ and Y-, then the two sides of the contact.
const X_CONTACT: usize = 4;
const Y_CONTACT: usize = 5;
const NODES: usize = 6;

/// What drives X+, X-, Y+, Y- and the pull-up resistor of X+.
pub type Drives = [Option<bool>; 5];

pub struct Glass {
    pub x_ohms: f64,
    pub y_ohms: f64,
    pub contact_ohms: f64,
    /// The most that a reading is off, in 4095ths of the supply.
    pub noise: i32,
    pub chatter: Duration,
    /// The time constant with which the voltages follow the drives.
    pub settling: Duration,
    drives: Drives,
    /// When the drives last changed, and the voltages then.
    before: (Duration, [f64; NODES]),
    /// The panel's pixels, over which the plates lie.
    pub size: (u32, u32),
    /// How the glass is mounted: whether X runs backwards, whether the plates have changed places,
    /// and by how many per cent of a plate the picture starts late.
    pub mirrored: bool,
    pub swapped: bool,
    pub margin: u32,
    position: Point,
    pressed: bool,
    pressed_changed: Option<Duration>,
    /// Whether the plates meet, which during chatter differs from `pressed`.
    closed: bool,
    random: fastrand::Rng,
    last_tick: Duration,
    current_since: Option<Duration>,
    /// How long a current has flowed while nothing pressed.
    pub idle_current: Duration,
    /// How often the Y plate has been driven from end to end, which each position takes.
    pub y_drives: u64,
}

impl Default for Glass {
    fn default() -> Self {
        Self {
            x_ohms: 650.0,
            y_ohms: 475.0,
            contact_ohms: 800.0,
            noise: 4,
            chatter: ms(20),
            settling: us(10),
            drives: [None; 5],
            before: (Duration::ZERO, [0.0; NODES]),
            size: (320, 240),
            mirrored: false,
            swapped: false,
            margin: 0,
            position: (0, 0),
            pressed: false,
            pressed_changed: None,
            closed: false,
            random: fastrand::Rng::with_seed(1),
            last_tick: Duration::ZERO,
            current_since: None,
            idle_current: Duration::ZERO,
            y_drives: 0,
        }
    }
}

impl Glass {
    pub fn press(&mut self, point: Option<Point>, now: Duration) {
        self.position = point.unwrap_or(self.position);
        if self.pressed != point.is_some() {
            self.pressed = point.is_some();
            self.pressed_changed = Some(now);
        }
    }

    pub fn drive(&mut self, drives: Drives, log: &mut Log) {
        if drives != self.drives {
            self.tick(log);
            self.before = (log.now, self.voltages(log.now));
            self.drives = drives;
            self.y_drives += u64::from(drives[2..4] == [Some(true), Some(false)]);
            // Two electrodes make one path. A third can only fight them through the contact.
            let driven = drives[..4].iter().flatten().count();
            log.require(
                driven <= 2,
                PLATE_SHORT,
                format_args!("{driven} electrodes are driven at once"),
            );
        }
    }

    pub fn is_driven(&self) -> bool {
        self.drives != [None; 5]
    }

    pub fn tick(&mut self, log: &mut Log) {
        let chatters = self
            .pressed_changed
            .is_some_and(|time| log.now < time + self.chatter);
        let [x_plus, x_minus, y_plus, y_minus, pull_up] = self.drives;
        let opposed =
            |ends: &[Option<bool>]| ends.contains(&Some(true)) && ends.contains(&Some(false));
        let flows = opposed(&[x_plus, x_minus, pull_up]) || opposed(&[y_plus, y_minus]);

        self.closed = if chatters {
            self.random.bool()
        } else {
            self.pressed
        };
        if flows && !self.pressed {
            self.idle_current += log.now - self.last_tick;
        }
        self.last_tick = log.now;
        self.current_since = self.current_since.or(Some(log.now)).filter(|_| flows);
        let lasting = self
            .current_since
            .is_some_and(|time| log.now > time + ms(5000));
        log.require(
            !lasting,
            PLATE_CURRENT,
            "a plate has carried a current for five seconds",
        );
    }

    /// The level of the interrupt pin, which is wired to X+.
    pub fn line(&self) -> bool {
        self.solve()[0] > 0.5
    }

    /// What an ADC samples at an electrode, as a fraction of the supply.
    pub fn sample(&mut self, electrode: usize, log: &mut Log) -> f64 {
        self.tick(log);

        let plate = electrode & !1;
        let floats = !self.closed
            && self.drives[plate..][..2] == [None; 2]
            && (plate != 0 || self.drives[4].is_none());

        if floats {
            return self.random.f64();
        }
        self.voltages(log.now)[electrode]
            + f64::from(self.random.i32(-self.noise..=self.noise)) / 4095.0
    }

    fn voltages(&self, now: Duration) -> [f64; NODES] {
        let (since, before) = self.before;
        let left = (-(now - since).div_duration_f64(self.settling.max(ns(1)))).exp();
        let after = self.solve();

        std::array::from_fn(|node| after[node] + (before[node] - after[node]) * left)
    }

    /// The steady voltages, as fractions of the supply.
    fn solve(&self) -> [f64; NODES] {
        let x = (f64::from(self.position.0) + 0.5) / f64::from(self.size.0);
        let y = (f64::from(self.position.1) + 0.5) / f64::from(self.size.1);
        let margin = f64::from(self.margin) / 100.0;
        let [x, y] =
            if self.swapped { [y, x] } else { [x, y] }.map(|share| margin + share * (1.0 - margin));
        let x = if self.mirrored { 1.0 - x } else { x };
        // One row for each node: its conductances, then the current fed into it.
        let mut rows = [[0.0; NODES + 1]; NODES];

        for (a, b, ohms) in [
            (0, X_CONTACT, self.x_ohms * (1.0 - x)),
            (1, X_CONTACT, self.x_ohms * x),
            (2, Y_CONTACT, self.y_ohms * (1.0 - y)),
            (3, Y_CONTACT, self.y_ohms * y),
            (
                X_CONTACT,
                Y_CONTACT,
                if self.closed {
                    self.contact_ohms
                } else {
                    f64::INFINITY
                },
            ),
        ] {
            for (from, to) in [(a, b), (b, a)] {
                rows[from][from] += 1.0 / ohms;
                rows[from][to] -= 1.0 / ohms;
            }
        }
        for (index, drive) in self.drives.into_iter().enumerate() {
            let (node, ohms) = if index == 4 {
                (0, PULL_UP_OHMS)
            } else {
                (index, GPIO_OHMS)
            };

            rows[node][node] += 1.0 / drive.map_or(LEAK_OHMS, |_| ohms);
            rows[node][NODES] += if drive == Some(true) { 1.0 / ohms } else { 0.0 };
        }

        // The diagonal dominates, so elimination needs no pivoting.
        for node in 0..NODES {
            let pivot = rows[node].map(|value| value / rows[node][node]);

            rows = rows
                .map(|row| std::array::from_fn(|column| row[column] - row[node] * pivot[column]));
            rows[node] = pivot;
        }
        rows.map(|row| row[NODES])
    }
}
