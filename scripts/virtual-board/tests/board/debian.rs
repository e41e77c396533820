// SPDX-License-Identifier: GPL-2.0

//! Debian's own arm64 kernel, with modules built as its users build them.

use crate::harness::{Boot, VL01};
use crate::touch::assert_taps;

#[test]
fn lights_the_panel_and_delivers_a_touch() {
    let run = Boot::new(VL01).args("--kernel debian --timeout 300").run(
        r#"has "$(cat /proc/version)" debian-kernel@lists.debian.org -arm64
           lit; boardctl screenshot lit; state 'state: on'
           open; tap 160 120; close
           display off; safe"#,
    );

    assert_eq!(run.picture("lit").corners(), "RGBx");
    assert_taps(VL01, &run.log, &[(160, 120)]);
}
