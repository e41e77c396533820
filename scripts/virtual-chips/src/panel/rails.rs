// SPDX-License-Identifier: GPL-2.0

//! A panel's rails, which take time to rise and to fall, and are judged by their voltage.

use super::datasheet::Datasheet;
use crate::rules::*;
use std::time::Duration;

/// When a measured rail settles, until it has been seen to.
pub const PENDING: Duration = Duration::from_secs(1 << 40);

/// What the board does with one rail.
#[derive(Clone, Copy, Default)]
pub struct Supply {
    /// Rails with the same switch move together. One with none is always up.
    pub switch: Option<usize>,
    pub microvolts: Option<i32>,
    /// From nothing to the operating range, and back.
    pub rise: Duration,
    pub fall: Duration,
}

#[derive(Clone, Copy)]
struct State {
    supply: Supply,
    on: bool,
    /// When the voltage reaches, or has reached, what the switch asks for.
    settled_at: Duration,
    /// The last reading, of a rail whose ramps are measured and not taken from its supply.
    volts: Option<f32>,
}

impl State {
    fn reading(&self) -> String {
        self.volts
            .map_or_else(String::new, |volts| format!(", at {volts:.1} V"))
    }
}

pub struct Rails {
    sheet: &'static Datasheet,
    rails: Vec<State>,
    /// When the last rail to rise was in its range.
    pub powered_at: Option<Duration>,
    /// The last step of a power-down, and the switch that made it.
    pub last_fall: (Option<Duration>, Option<usize>),
}

impl Rails {
    pub fn new(sheet: &'static Datasheet, supplies: &[Supply]) -> Self {
        let rail = |&supply: &Supply| State {
            supply,
            on: supply.switch.is_none(),
            settled_at: Duration::ZERO,
            volts: None,
        };

        Self {
            sheet,
            rails: supplies.iter().map(rail).collect(),
            powered_at: None,
            last_fall: (None, None),
        }
    }

    pub fn is_on(&self, index: usize) -> bool {
        self.rails[index].on
    }

    pub fn is_switched(&self, index: usize) -> bool {
        self.rails[index].supply.switch.is_some()
    }

    pub fn all_on(&self) -> bool {
        self.rails.iter().all(|rail| rail.on)
    }

    /// Whether a rail that the board can switch is on.
    pub fn draw_power(&self) -> bool {
        self.rails
            .iter()
            .any(|rail| rail.on && rail.supply.switch.is_some())
    }

    /// Gives a rail the state that it has had since before the start.
    pub fn preset(&mut self, index: usize, on: bool) {
        self.rails[index].on = on;
    }

    /// Takes a reading. From then on, each move of this rail lasts until `settle`.
    pub fn measure(&mut self, index: usize, volts: f32) {
        self.rails[index].volts = Some(volts);
    }

    /// A measured rail has reached its voltage, or has discharged.
    pub(super) fn settle(&mut self, index: usize, log: &mut Log) {
        self.rails[index].settled_at = log.now;
        if self.rails[index].on {
            let live = self.rails.iter().filter(|rail| rail.on);

            self.powered_at = live.map(|rail| rail.settled_at).max();
            if self.sheet.rails_overlap {
                self.check_order(index, log);
            }
        }
    }

    pub fn set(&mut self, index: usize, on: bool, log: &mut Log) {
        let rail = &mut self.rails[index];
        let supply = rail.supply;
        let name = self.sheet.rails[index].name;
        let (ramp, other_ramp) = if on {
            (supply.rise, supply.fall)
        } else {
            (supply.fall, supply.rise)
        };
        // A rail that turns round half-way has only part of the way to go.
        let unfinished = rail.settled_at.saturating_sub(log.now);
        let done = 1.0 - unfinished.div_duration_f64(other_ramp.max(ns(1))).min(1.0);

        rail.on = on;
        rail.settled_at = rail.volts.map_or(log.now + ramp.mul_f64(done), |_| PENDING);
        self.check_order(index, log);

        if on {
            self.powered_at = self.powered_at.max(Some(self.rails[index].settled_at));
            log.require(
                unfinished.is_zero(),
                RAIL_WAIT,
                format_args!("{name} rose again before it had discharged"),
            );
            if let Some(uv) = supply.microvolts {
                let range = &self.sheet.rails[index].millivolts;

                log.require(
                    range.contains(&(uv.saturating_abs() / 1000)),
                    RAIL_VOLTAGE,
                    format_args!("{name} got {uv} uV, outside {range:?} mV"),
                );
            }
        } else {
            // Rails that fall in the same instant are on one switch, whatever is known of it.
            let together = self.last_fall.1.is_some()
                && (self.last_fall.1 == supply.switch || self.last_fall.0 == Some(log.now));

            if !together {
                log.require_wait(
                    self.last_fall.0,
                    self.sheet.fall_gap,
                    RAIL_WAIT,
                    format_args!("before {name} fell"),
                );
            }
            self.last_fall = (Some(log.now), supply.switch);
        }
    }

    /// The rail at `index` has just been switched.
    fn check_order(&self, index: usize, log: &mut Log) {
        let (this, own) = (self.rails[index], &self.sheet.rails[index]);
        let (name, verb) = (own.name, if this.on { "rose" } else { "fell" });
        let deadline = if this.on && self.sheet.rails_overlap {
            this.settled_at
        } else {
            log.now
        };

        for (other, sheet) in self.rails.iter().zip(self.sheet.rails) {
            let goes_first = if this.on {
                sheet.stage < own.stage
            } else {
                sheet.stage > own.stage
            };

            if !goes_first
                || other.supply.switch.is_none()
                || other.supply.switch == this.supply.switch
            {
                continue;
            }
            if other.on != this.on {
                log.breach(
                    RAIL_ORDER,
                    format_args!("{name} {verb} before {}", sheet.name),
                );
            } else {
                let state = if this.on { "rising" } else { "falling" };

                log.require(
                    other.settled_at <= deadline,
                    RAIL_ORDER,
                    format_args!(
                        "{name} {verb} while {} was still {state}{}",
                        sheet.name,
                        other.reading()
                    ),
                );
            }
        }
    }
}
