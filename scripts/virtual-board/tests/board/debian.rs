// SPDX-License-Identifier: GPL-2.0

//! Debian's own kernels, with modules built as its users build them.

use crate::harness::{Boot, VL01};
use crate::touch::assert_taps;

fn tour(kernel: &str, flavour: &str) {
    let run = Boot::new(VL01)
        .arg("kernel", kernel)
        .args("--timeout 300")
        .run(&format!(
            r#"has "$(cat /proc/version)" debian-kernel@lists.debian.org -{flavour}
           lit; boardctl screenshot lit; state 'state: on'
           open; tap 160 120; close
           display off; safe"#
        ));

    assert_eq!(run.picture("lit").corners(), "RGBx");
    assert_taps(VL01, &run.log, &[(160, 120)]);
}

#[test]
fn lights_the_panel_and_delivers_a_touch() {
    tour("debian", "arm64");
}

mod long {
    #[test]
    fn armhf_lights_the_panel_and_delivers_a_touch() {
        super::tour("armmp", "armmp");
    }
}
