// SPDX-License-Identifier: GPL-2.0

//! How near one name is to another.

use kernel::prelude::*;

/// Names are compared up to this length.
const LONGEST: usize = 48;

/// Whether `written` is `name`, or the older `-gpio` for its `-gpios`, which gpiolib takes too.
pub(crate) fn is_form_of(written: &CStr, name: &CStr) -> bool {
    let (written, name) = (written.to_bytes(), name.to_bytes());

    written == name || (written.ends_with(b"-gpio") && name.strip_suffix(b"s") == Some(written))
}

fn without_vendor(name: &[u8]) -> &[u8] {
    name.rsplit(|&byte| byte == b',').next().unwrap_or(name)
}

/// The number of letters to add, drop or change to make `a` of `b`. A wrong vendor counts as one.
pub(crate) fn distance(a: &[u8], b: &[u8]) -> usize {
    edits(a, b).min(1 + edits(without_vendor(a), without_vendor(b)))
}

/// Levenshtein's distance, by one row of its table at a time.
fn edits(a: &[u8], b: &[u8]) -> usize {
    let mut row: [usize; LONGEST] = core::array::from_fn(|column| column + 1);
    let mut last = b.len();

    for (index, from) in a.iter().take(LONGEST).enumerate() {
        let mut diagonal = index;

        last = index + 1;
        for (above, to) in row.iter_mut().zip(b) {
            let changed = diagonal + usize::from(!from.eq_ignore_ascii_case(to));

            diagonal = *above;
            last = changed.min(*above + 1).min(last + 1);
            *above = last;
        }
    }
    last
}
