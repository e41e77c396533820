// SPDX-License-Identifier: GPL-2.0

//! Debian's own kernels, with modules built as its users build them.

use crate::for_each_panel;
use crate::harness::{Boot, PT, VL01};
use crate::touch::assert_taps;

/// `version` holds parts of `/proc/version`.
fn tour(panel: &str, kernel: &str, version: &str) {
    let touch = if panel == PT {
        ""
    } else {
        "open; tap 160 120; close"
    };
    let run = Boot::new(panel)
        .arg("kernel", kernel)
        .args("--timeout 300")
        .run(&format!(
            r#"has "$(cat /proc/version)" debian-kernel@lists.debian.org {version}
           lit; boardctl screenshot lit; state 'state: on'
           {touch}
           display off; safe"#
        ));

    assert_eq!(run.picture("lit").corners(), "RGBx");
    if panel != PT {
        assert_taps(panel, &run.log, &[(160, 120)]);
    }
}

fn stable(panel: &str) {
    tour(panel, "stable", "'version 6.12.' -arm64");
}

for_each_panel!(stable);

#[test]
fn lights_the_panel_and_delivers_a_touch() {
    tour(VL01, "debian", "-arm64");
}

mod long {
    use super::*;

    fn stable_armhf(panel: &str) {
        tour(panel, "stable-armmp", "'version 6.12.' -armmp");
    }

    for_each_panel!(stable_armhf);

    #[test]
    fn armhf_lights_the_panel_and_delivers_a_touch() {
        tour(VL01, "armmp", "-armmp");
    }
}
