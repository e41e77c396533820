// SPDX-License-Identifier: GPL-2.0

//! Retries. The panel's sequencer uses this file, so it may use nothing but `core`.

/// Tries `step` up to three times. It is for steps such as a power-down, where giving up after a
/// single glitch would leave the hardware in a worse state.
pub(crate) fn persist<T, E>(mut step: impl FnMut() -> Result<T, E>) -> Result<T, E> {
    step().or_else(|_| step()).or_else(|_| step())
}
