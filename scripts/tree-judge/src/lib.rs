// SPDX-License-Identifier: GPL-2.0

//! Puts a board's device tree together, judges it, and wires the virtual chips as it says.

mod backlight;
mod carry;
pub mod claims;
pub mod compose;
mod drivers;
mod fit;
pub mod hosts;
pub mod lines;
pub mod options;
mod pi;
mod pin_states;
mod references;
pub mod source;
mod supplies;
pub mod text;
pub mod tool;
pub mod tree;
mod unchecked;
mod validate;
pub mod wiring;

use anyhow::Result;
use compose::Composed;
use options::Options;
use std::path::Path;
use virtual_chips::verdict::Verdict;
use wiring::Chips;

/// The top of the checkout.
pub const TOP: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

/// Makes every check that needs no boot. Returns the tree to boot, and the chips on its pins.
pub fn examine(options: &Options, work: &Path, verdict: &mut Verdict) -> Result<(Composed, Chips)> {
    let composed = compose::compose(options, work, verdict)?;
    let chips = wiring::wire(
        &composed.tree,
        (&composed.panel, composed.sheet),
        options,
        verdict,
    )?;

    if !options.no_validate {
        validate::check(&composed, verdict)?;
    }
    verdict.unchecked = unchecked::fold(&verdict.unchecked);
    Ok((composed, chips))
}
