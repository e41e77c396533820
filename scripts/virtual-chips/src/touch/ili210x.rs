// SPDX-License-Identifier: GPL-2.0

//! As much of the Ilitek ILI210x as its mainline driver needs to poll it, for the benchmarks.

use super::Point;

/// Answers a read with the touch data, which is all that the driver asks for.
pub fn read(fingers: &[Point], bytes: &mut [u8]) {
    let report = fingers.first().map_or(Vec::new(), |(x, y)| {
        [&[1][..], &x.to_be_bytes(), &y.to_be_bytes()].concat()
    });

    bytes.fill(0);
    bytes
        .iter_mut()
        .zip(report)
        .for_each(|(to, from)| *to = from);
}
