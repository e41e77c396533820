// SPDX-License-Identifier: GPL-2.0

//! The KUnit suites, the other kernels, and the soak.

use crate::harness::{Boot, PT, QN01, VL01};
use crate::panels::quick;

/// The walk of the power states takes minutes in emulation, so it only runs with `walk`.
fn kunit(kernel: &str, walk: bool) {
    let filter = if walk { "very_slow" } else { "normal" };
    let run = Boot::new(VL01)
        .arg("kernel", kernel)
        .arg("append", format!("kunit.filter=speed>={filter}"))
        .args("--kunit --timeout 10800")
        .run("modprobe resistive_4wire_touch; cat $debug/kunit/*/results");

    for suite in [
        "panel_tft35_power_order",
        "panel_tft35_registers",
        "panel_tft35_timing",
        "auo_a035vl01_ts",
        "resistive_4wire_touch",
    ] {
        assert_eq!(
            run.log.contains(&format!("\nok 1 {suite}\n")),
            walk || suite != "panel_tft35_power_order",
            "{suite}: {}",
            run.log
        );
    }
    assert!(run.console.contains("Lock dependency validator"));
    assert!(!run.log.contains("not ok") && !run.log.contains("SKIP"));
}

#[test]
fn kunit_on_arm() {
    kunit("arm", false);
}

/// A GIC with one CPU has no target mask, so with a second in the tree Linux cannot interrupt itself.
#[test]
fn a_machine_with_one_core_boots_if_its_tree_has_one() {
    let mut boot = Boot::new(VL01).overlay("/ { cpus { /delete-node/ cpu@1; }; };");

    boot.qemu = &["-smp", "1"];
    boot.run(r#"is "$(cat /sys/devices/system/cpu/possible)" 0; lit; open; tap 50 50"#);
}

mod long {
    use super::*;
    use crate::for_each_panel;

    #[test]
    fn kunit_under_kasan_on_arm64() {
        kunit("arm64", true);
    }

    #[test]
    fn kunit_with_the_walk_on_arm() {
        kunit("arm", true);
    }

    /// Reaches every callback, which arm64 checks with KASAN and control-flow integrity.
    fn tour(panel: &str, kernel: &str) -> String {
        let touch = if panel == PT {
            ""
        } else {
            "open; tap 50 50; sleep_system; boardctl touch 60 60; finger down; lab node=touch unbind"
        };
        let run = quick(panel).arg("kernel", kernel).args("--cpus 2 --timeout 300").set(if panel == VL01 { "touch" } else { "panel" }, if panel == VL01 { "panel = <&panel>;" } else { "" }).run(&format!(
            "lit; boardctl screenshot lit; query range; state 'state: on'; {touch}
             display off; safe; display on; lit
             lab node=panel hold unbind; safe; lab disable unprepare prepare enable query drop; lsmod"
        ));

        assert_eq!(run.picture("lit").corners(), "RGBx");
        run.log + &run.console
    }

    fn arm64(panel: &str) {
        assert!(tour(panel, "arm64").contains("KernelAddressSanitizer initialized"));
    }

    fn built_in(panel: &str) {
        assert!(!tour(panel, "builtin").contains("\npanel_tft35 "));
    }

    fn previous_linux(panel: &str) {
        assert!(tour(panel, "previous").contains("Linux version 7.2."));
    }

    /// The carried crate, with KASAN, CFI, shadow call stacks and randomised structs.
    fn oldest_linux(panel: &str) {
        let log = tour(panel, "oldest");

        assert!(log.contains("Linux version 6.12."));
        assert!(log.contains("Lock dependency validator"));
        assert!(log.contains("KernelAddressSanitizer initialized"));
    }

    /// The board's usual CPU ignores these instructions.
    #[test]
    fn a_carried_crate_keeps_to_bti_and_pointer_authentication() {
        let mut boot = Boot::new(VL01).args("--kernel oldest --timeout 300");

        boot.qemu = &["-cpu", "max,pauth-impdef=on"];
        boot.run(
            r#"has "$(dmesg)" 'Branch Target Identification' 'Address authentication'
               lit; open; tap 50 50; state 'state: on'; sleep_system; lit"#,
        );
    }

    /// A leak of one object in each cycle or report would be ten times what is let through.
    fn soak(panel: &str) {
        let (touch, check) = match panel {
            VL01 => (
                "boardctl stream 100000 &",
                "at_most 100000 $(boardctl get i2c-transactions)",
            ),
            QN01 => ("boardctl touch 50 50; sleep 60 &", "finger down"),
            _ => ("", ""),
        };
        let run = quick(panel)
            .debugging()
            .arg("append", "kmemleak=on slab_debug=FZP")
            .args("--timeout 3000 --spi-words 4,8,9")
            .run(&format!(
                "touch='{touch}' check='{check}'\n{}",
                include_str!("soak.sh")
            ));

        assert!(run.power_edges().matches("+backlight").count() > 1000);
    }

    for_each_panel!(arm64, built_in, previous_linux, oldest_linux, soak);
}
