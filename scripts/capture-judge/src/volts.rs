// SPDX-License-Identifier: GPL-2.0

//! Channels that are in volts, and the device tree's times that follow from them.

mod meter;
mod survey;
mod watch;

pub use meter::Meter;
pub use survey::Survey;

use std::time::Duration;
use virtual_chips::panel::datasheet::Datasheet;
use virtual_chips::rules::{ms, us};
use virtual_chips::verdict::Verdict;

/// Takes out a spike of one sample, and leaves a ramp or a step as it is.
fn median(before: f32, volts: f32, after: f32) -> f32 {
    volts.max(before.min(after)).min(before.max(after))
}

/// A property for the panel's node, and what it rests on.
pub struct Property {
    pub name: String,
    pub value: u128,
    pub reason: String,
}

/// The times between rails that suit the slowest of those that were measured.
pub fn properties(sheet: &Datasheet, meters: &[Meter], verdict: &mut Verdict) -> Vec<Property> {
    // A ramp is measured to within a tenth of its end. Half as long again leaves an RC curve 3%
    // to go, and twice as long 1%. The limits are the bindings'.
    let kinds = [
        ("rail-rise-us", true, 1.5, us(1), Duration::ZERO..=ms(1000)),
        ("rail-fall-us", false, 1.5, us(1), sheet.fall_gap..=ms(1000)),
        (
            "min-off-time-ms",
            false,
            2.0,
            ms(1),
            Duration::ZERO..=ms(10_000),
        ),
    ];
    let strayed = meters.iter().filter(|meter| meter.has_strayed());
    let strayed: Vec<&str> = strayed.map(|meter| meter.rail.name).collect();
    let mut properties = Vec::new();

    for (name, rising, margin, unit, range) in kinds.into_iter().filter(|_| !meters.is_empty()) {
        let (name, verb) = (
            format!("{},{name}", sheet.vendor),
            if rising { "rise" } else { "discharge" },
        );
        let ramps = meters
            .iter()
            .filter_map(|meter| Some((if rising { meter.rise } else { meter.fall }?, meter)));
        let unfinished = meters.iter().find(|meter| meter.is_moving(rising));

        let refusal = match (ramps.max_by_key(|(time, _)| *time), unfinished) {
            _ if !strayed.is_empty() => format!("mend the voltage of {} first", strayed.join(", ")),
            (_, Some(meter)) => format!(
                "{} is at {:.1} V when the capture ends; capture for longer",
                meter.rail.name,
                meter.volts()
            ),
            (None, None) => {
                verdict
                    .unchecked
                    .push(format!("{name}: no rail is seen to {verb}"));
                continue;
            }
            (Some((time, meter)), None) => {
                let (wanted, step) = (
                    (time + meter.period).mul_f64(margin).max(*range.start()),
                    unit.max(us(100)),
                );
                let reason = format!("{} takes {time:.2?} to {verb}", meter.rail.name);

                if range.contains(&wanted) {
                    let value = wanted.as_nanos().div_ceil(step.as_nanos()) * step.as_nanos()
                        / unit.as_nanos();

                    properties.push(Property {
                        name,
                        value,
                        reason,
                    });
                    continue;
                }
                format!("{reason}, and the limit is {:?}", range.end())
            }
        };
        verdict
            .warnings
            .push(format!("there is no value for {name}: {refusal}"));
    }
    properties
}
