// SPDX-License-Identifier: GPL-2.0

//! Nothing runs after unbind, and a rail that cannot fall in order stays on.

use crate::for_each_panel;
use crate::harness::{facts, Boot, VL01};
use crate::panels::quick;
use crate::power::{boot_on, MAIN};

for_each_panel!(a_rail_under_a_live_one_stays_on_once: pt035tn01);

fn a_rail_under_a_live_one_stays_on_once(panel: &str) {
    let rails = facts(panel).1;
    let (logic, top) = (rails[0], rails[rails.len() - 1]);
    let run = quick(panel)
        .overlay(MAIN)
        .set(
            &format!("reg_{logic}"),
            "/delete-property/ gpio; regulator-always-on; vin-supply = <&reg_main>;",
        )
        .attempt(&format!(
            r#"lab node=panel take={top}; host unbind; lab unbind; before=$(resources)
               lab bind hold prepare unprepare drop unbind; rmmod panel-tft35; modprobe panel-tft35
               lab unbind; is "$(resources)" "$before"
               lab give={top}; board expect {logic}=on {top}=off
               lab bind; host bind; display on; lit"#
        ));

    run.breaks_only(&["left-on"]);
    assert_eq!(run.console.matches("stay on until reboot").count(), 1);
}

#[test]
fn deferred_probes_keep_no_more_than_the_first() {
    let run = boot_on(Boot::new(VL01), facts(VL01).1)
        .set("backlight", r#"status = "disabled";"#)
        .overlay(MAIN)
        .set("reg_main", "regulator-always-on; vin-supply = <&reg_vdd>;")
        .attempt(
            r#"before=$(resources)
               for _ in 1 2 3 4 5; do is "$(lab node=panel bind)" 'not bound'; done
               is "$(resources)" "$before"; board expect vddio=on vdd=on"#,
        );

    run.breaks_only(&["left-on"]);
    assert_eq!(run.console.matches("stay on until reboot").count(), 1);
}

/// Unbinds the panel's providers in each of these orders, while touch holds the rail above.
fn providers_may_go(boot: Boot, orders: &[String]) {
    let mut boot = boot
        .args("--timeout 1800 --append slab_debug=FZPU")
        .overlay("/delete-node/ &reg_touch;")
        .set("touch", "vdd-supply = <&reg_vdd>;")
        .set("display", r#"status = "disabled";"#);
    let [off, on] =
        ["disabled", "okay"].map(|status| boot.blob("panel", &format!(r#"status = "{status}";"#)));
    let run = boot.attempt(&format!(
        "off={off} on={on}; set -- '{}'\n{}",
        orders.join("' '"),
        include_str!("providers.sh")
    ));

    assert_eq!(run.report["script_status"], 0, "{}", run.log);
    // The core warns when a regulator goes that has a consumer, which is all that keeps a rail on.
    for splat in run.report["splats"].as_array().unwrap() {
        assert!(
            splat.to_string().contains("regulator_unregister"),
            "{splat}"
        );
    }
}

#[test]
fn the_regulators_may_go_under_a_rail_that_stays_on() {
    providers_may_go(
        Boot::new(VL01),
        &["reg_vddio reg_vdd".into(), "panel reg_vdd reg_vddio".into()],
    );
}

mod long {
    use super::*;

    fn orders(names: &[&str]) -> Vec<String> {
        if names.is_empty() {
            return vec![String::new()];
        }
        let starting_with = |first: &&str| {
            let (first, rest) = (
                first.to_string(),
                names.iter().filter(|name| *name != first),
            );

            orders(&rest.copied().collect::<Vec<_>>())
                .into_iter()
                .map(move |rest| format!("{first} {rest}"))
        };

        names.iter().flat_map(starting_with).collect()
    }

    #[test]
    fn providers_may_go_in_any_order_under_kasan_on_arm64() {
        let orders = orders(&["reg_vddio", "reg_vdd", "panel_spi", "backlight"]);
        let orders: Vec<_> = orders
            .iter()
            .map(|order| format!("panel {order}"))
            .collect();

        providers_may_go(Boot::new(VL01).args("--kernel arm64"), &orders);
    }
}
