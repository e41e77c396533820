// SPDX-License-Identifier: GPL-2.0

//! Finds how a sensor's axes lie on the picture. Positions are fractions of their whole range.

pub type Position = [f64; 2];

/// A point of the picture, and what was read when it was tapped.
pub type Pair = (Position, Position);

/// What one axis of the sensor reads at the picture's first pixel, and by how much that grows up to
/// its last.
#[derive(Clone, Copy)]
pub struct Line {
    pub start: f64,
    pub growth: f64,
}

/// The line that best gives the sensor's axis `own` from the picture's axis `along`.
fn line(pairs: &[Pair], own: usize, along: usize) -> Line {
    let mean =
        |value: &dyn Fn(&Pair) -> f64| pairs.iter().map(value).sum::<f64>() / pairs.len() as f64;
    let (x, y) = (mean(&|pair| pair.0[along]), mean(&|pair| pair.1[own]));
    let growth =
        mean(&|pair| (pair.0[along] - x) * pair.1[own]) / mean(&|pair| (pair.0[along] - x).powi(2));

    Line {
        start: y - growth * x,
        growth,
    }
}

pub struct Fit {
    /// Whether the sensor's X runs along the picture's Y.
    pub swapped: bool,
    /// For the sensor's X and Y.
    pub lines: [Line; 2],
}

impl Fit {
    pub fn of(pairs: &[Pair]) -> Self {
        let [straight, crossed] = [0, 1].map(|swap| [0, 1].map(|own| line(pairs, own, own ^ swap)));
        let strength = |[x, y]: [Line; 2]| x.growth.abs() + y.growth.abs();
        let swapped = strength(crossed) > strength(straight);

        Self {
            swapped,
            lines: if swapped { crossed } else { straight },
        }
    }

    /// The rows of the matrix that turns a reading into a point of the picture, as libinput takes it.
    pub fn matrix(&self) -> [[f64; 3]; 2] {
        [0, 1].map(|along| {
            let own = along ^ usize::from(self.swapped);
            let Line { start, growth } = self.lines[own];
            let mut row = [0.0, 0.0, -start / growth];

            row[own] = 1.0 / growth;
            row
        })
    }

    /// How far from its target this fit puts a tap, on the worse axis. A sensor that does not move at
    /// all is infinitely far off.
    pub fn error(&self, (target, [x, y]): &Pair) -> f64 {
        let errors = self
            .matrix()
            .into_iter()
            .zip(target)
            .map(|([a, b, c], target)| (a * x + b * y + c - target).abs());

        errors
            .map(|error| if error.is_nan() { f64::INFINITY } else { error })
            .fold(0.0, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TARGETS: [Position; 4] = [[0.15, 0.15], [0.85, 0.15], [0.85, 0.85], [0.15, 0.85]];

    #[test]
    fn every_mounting_of_a_sensor_is_found() {
        for mounting in 0..8 {
            let read = |point: Position| {
                let turned = [0, 1].map(|own| point[own ^ (mounting >> 2)]);

                [0, 1].map(|own| {
                    if (mounting >> own) & 1 == 1 {
                        0.9 - 0.8 * turned[own]
                    } else {
                        0.05 + 0.9 * turned[own]
                    }
                })
            };
            let fit = Fit::of(&TARGETS.map(|target| (target, read(target))));

            assert_eq!(fit.swapped, mounting >= 4);
            assert_eq!(
                fit.lines.map(|line| line.growth < 0.0),
                [mounting & 1 == 1, mounting & 2 == 2]
            );
            assert!(fit.error(&([0.3, 0.6], read([0.3, 0.6]))) < 1e-9);
        }
    }

    #[test]
    fn a_sensor_that_is_stuck_fits_no_tap() {
        let pairs = TARGETS.map(|target| (target, [0.0, target[1]]));

        assert!(Fit::of(&pairs).error(&pairs[0]) > 1.0);
    }
}
