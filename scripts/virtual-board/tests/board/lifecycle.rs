// SPDX-License-Identifier: GPL-2.0

//! Starting and stopping a panel, in every way that the kernel can.

use crate::for_each_panel;
use crate::harness::{facts, Boot, VL01};
use crate::panels::quick;

for_each_panel!(
    blank_suspend_and_unload,
    unbind_while_lit_and_touched: a035qn01,
    shutdown_while_lit: a035vl01,
    resources_may_come_late: pt035tn01,
    overlay_removed_while_lit: a035qn01,
);

/// The edges of one start and one stop.
fn cycle(panel: &str) -> String {
    let pins = [facts(panel).1, &["reset", "backlight"]].concat();
    let edges = pins
        .iter()
        .map(|pin| format!("+{pin}"))
        .chain(pins.iter().rev().map(|pin| format!("-{pin}")));

    edges.collect::<Vec<_>>().join(" ")
}

/// Starts a touch that lasts, if the panel has a touch screen.
const TOUCH: &str =
    "if [ -e /dev/input/event0 ]; then open; boardctl touch 100 100; finger down; fi";

fn blank_suspend_and_unload(panel: &str) {
    let run = quick(panel).run(&format!(
        "panel={panel} vendor={}\n{}",
        facts(panel).0,
        include_str!("blank-suspend-unload.sh")
    ));

    assert_eq!(run.power_edges(), [cycle(panel).as_str(); 4].join(" "));
    assert_eq!(run.picture("resumed").corners(), "RGBx");
    assert!(!run.console.contains("spi_device_id"));
}

fn unbind_while_lit_and_touched(panel: &str) {
    let run = quick(panel).args("--cpus 2").run(&format!(
        r#"{TOUCH}
           lab node=panel hold unbind; safe
           lab disable unprepare prepare enable; safe
           has "$(lab query)" 'modes 0'
           is "$(lab bind)" bound; safe
           lab hold prepare enable; lit
           lab disable unprepare drop"#
    ));

    assert_eq!(run.power_edges(), [cycle(panel).as_str(); 2].join(" "));
}

fn shutdown_while_lit(panel: &str) {
    // With its driver's panel gone, the display controller is a host that never turns this one off.
    for script in [
        "reboot -f",
        "lab node=panel unbind bind hold prepare enable; lit; poweroff -f",
    ] {
        let run = quick(panel).run(&format!("{TOUCH}\n{script}"));

        assert!(run.power_edges().ends_with(&cycle(panel)));
        assert!(run.console.contains("] reboot: "));
    }
}

fn resources_may_come_late(panel: &str) {
    let rail = facts(panel).1.last().unwrap();

    // With fw_devlink, the driver core would wait for them and probe would never be called.
    quick(panel).args("--append fw_devlink=off").run(&format!(
        "rail={rail}\n{}",
        include_str!("late-resources.sh")
    ));
}

#[test]
fn the_gpio_controller_may_come_late() {
    let bare = "/delete-property/ vddio-supply; /delete-property/ vdd-supply; /delete-property/ backlight;";
    let unused = ["reg_vddio", "reg_vdd", "reg_touch", "backlight", "touch"]
        .map(|label| format!("/delete-node/ &{label};"))
        .concat();

    Boot::new(VL01)
        .args("--spi-words 9 --append fw_devlink=off")
        .set("panel", bare)
        .overlay(&unused)
        .run(
            r#"host unbind; lab node=panel unbind
           echo virtio0 >/sys/bus/virtio/drivers/gpio_virtio/unbind
           is "$(lab bind)" 'not bound'
           has "$(cat $debug/devices_deferred)" 'cannot get reset-gpios'
           echo virtio0 >/sys/bus/virtio/drivers/gpio_virtio/bind
           lab settle; host bind; display on; lit"#,
        );
}

fn overlay_removed_while_lit(panel: &str) {
    let mut boot = quick(panel)
        .args("--append fw_devlink=off")
        .set("panel", r#"status = "disabled";"#);
    let blob = boot.blob("panel", r#"status = "okay";"#);

    let run = boot.run(&format!(
        "lab apply={blob}; modprobe panel_tft35; lab settle; [ -e /dev/fb0 ] || host bind
         display on; lit
         lab node=panel hold revert; safe
         lab disable unprepare prepare enable drop; display off; safe"
    ));
    assert_eq!(run.power_edges(), cycle(panel));
}
