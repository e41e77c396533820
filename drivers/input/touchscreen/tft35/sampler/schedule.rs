// SPDX-License-Identifier: GPL-2.0

//! Reads a running sensor, and decides when to read it next.

use super::{
    health::InterruptRate,
    Sampler,
    State, //
};
use crate::{
    abstractions::time::{
        after,
        elapsed_us,
        has_come,
        later,
        Time, //
    },
    sensor::Sensor, //
};
use kernel::prelude::*;

/// A contact is checked after this long without an interrupt, in case its release was lost.
const WATCHDOG_US: u32 = 100_000;

/// When to read the sensor next.
enum Next {
    OnInterrupt,
    /// This many microseconds after the last poll was due, so that the period does not drift.
    Poll(u32),
    /// This many microseconds from now.
    After(u32),
}

impl<S: Sensor> Sampler<S> {
    pub(super) fn stop_polling(&self, state: &mut State<S>) {
        self.arm(state, Next::OnInterrupt, 0);
    }

    /// Reads the sensor once, and arranges for the next time.
    pub(super) fn run(&self, state: &mut State<S>, interrupted: bool) {
        let start = Time::now();
        let next = match self.sample(state, interrupted) {
            Ok(next) => {
                state.errors.clear();
                next
            }
            Err(e) => self.back_off(state, e),
        };

        self.arm(state, next, elapsed_us(start));
    }

    /// `busy_us` is how long the last sample has taken.
    fn arm(&self, state: &mut State<S>, next: Next, busy_us: u32) {
        let (last, now) = (state.due.take(), Time::now());

        self.timer.set(match next {
            Next::OnInterrupt => None,
            Next::After(us) => Some(after(now, us)),
            Next::Poll(us) => {
                let due = after(last.unwrap_or(now), us);

                // Polls that are a whole period late are dropped, not made up for.
                state.due = Some(if has_come(after(due, us)) { now } else { due });
                // A sensor that is slower than its period must not starve its reader or its bus.
                Some(later(due, after(now, (busy_us / 2).min(us / 2))))
            }
        });
    }

    fn sample(&self, state: &mut State<S>, interrupted: bool) -> Result<Next> {
        let streaming = self.pacing.interrupt_per_report;
        let (idle_us, touch_us) = (self.pacing.idle_us, self.pacing.touch_us);

        if !streaming {
            state.listen(false);
        }
        state.ensure_started()?;

        let sample = state.sensor.sample(&mut state.input)?;
        let poll = Next::Poll(if sample.touching { touch_us } else { idle_us });
        let rate = if interrupted {
            state.idle_interrupts.count(&sample)
        } else {
            InterruptRate::Normal
        };

        // A chip that has lost its power, and with it our settings, also fires for nothing.
        state.started &= rate != InterruptRate::StormBegins;
        if rate != InterruptRate::Normal || state.irq.is_none() || (sample.touching && !streaming) {
            state.listen(false);
            return Ok(poll);
        }

        let was_masked = state.listen(true);
        Ok(if sample.touching {
            Next::After(WATCHDOG_US)
        } else if was_masked && state.sensor.is_touched()? {
            // Not every controller remembers an edge that came while it was masked.
            Next::After(touch_us)
        } else {
            Next::OnInterrupt
        })
    }

    /// Deals with an error, and returns when to try again.
    fn back_off(&self, state: &mut State<S>, error: Error) -> Next {
        // The line may be stuck, and nothing that we can do would clear it.
        state.listen(false);
        state.started = false;

        if state.errors.count() {
            state.sensor.release(&mut state.input);
            if state.errors.may_log() {
                match state.sensor.fault() {
                    Some(fault) => dev_err!(self.dev, "{}\n", fault),
                    None => dev_err!(
                        self.dev,
                        "cannot reach the sensor, will keep trying: {:?}\n",
                        error
                    ),
                }
            }
        }
        Next::After(state.errors.retry_us())
    }
}
