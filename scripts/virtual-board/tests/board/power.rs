// SPDX-License-Identifier: GPL-2.0

//! The power order, whatever the boot loader, the regulators and other consumers do.

use crate::faults::reporting;
use crate::for_each_panel;
use crate::harness::{facts, Boot, PT, QN01, VL01};
use crate::panels::quick;

for_each_panel!(
    a_panel_that_the_boot_loader_lit_goes_down_in_order,
    a_lit_panel_whose_node_is_refused_is_put_to_sleep_first,
    rails_left_on_go_down_even_if_the_backlight_never_comes: a035vl01,
    a_parent_that_fails_and_another_consumer: pt035tn01,
    rails_get_their_time: a035qn01,
    an_order_that_the_board_makes_impossible_is_named_once: pt035tn01,
);

/// A regulator on a free line, under the label `reg_main`.
pub const MAIN: &str = r#"/ { RAIL(reg_main, regulator-main, "main", 16, 3300000); };"#;

pub fn boot_on(boot: Boot, rails: &[&str]) -> Boot {
    rails.iter().fold(boot, |boot, rail| {
        boot.set(&format!("reg_{rail}"), "regulator-boot-on;")
    })
}

pub fn edges(sign: char, rails: impl Iterator<Item = impl std::fmt::Display>) -> String {
    rails
        .map(|rail| format!("{sign}{rail}"))
        .collect::<Vec<_>>()
        .join(" ")
}

fn a_panel_that_the_boot_loader_lit_goes_down_in_order(panel: &str) {
    let rails = facts(panel).1;
    let run = boot_on(quick(panel), rails).args("--lit --dark").run(
        r#"safe; is "$(cat $debug/regulator/*v[cdg]*/use_count | sort -u)" 0
           show; lit"#,
    );

    assert!(
        run.power_edges().starts_with(&format!(
            "-backlight -reset {} +",
            edges('-', rails.iter().rev())
        )),
        "{}",
        run.power_edges()
    );
    assert!(panel != VL01 || run.commands().starts_with("28 | 10 | 01"));
    assert_eq!(run.console.matches(",boot-on would keep it").count(), 1);
}

#[test]
fn some_rails_left_on_go_down_and_no_other_rises() {
    let run = boot_on(Boot::new(QN01), &["avdd", "vgh"])
        .args("--dark")
        .run("safe");

    assert_eq!(run.power_edges(), "-vgh -avdd");
}

fn a_lit_panel_whose_node_is_refused_is_put_to_sleep_first(panel: &str) {
    let rails = facts(panel).1;
    let run = boot_on(quick(panel), rails)
        .args("--lit --dark")
        .set("panel", "rotation = <45>;")
        .run("safe");

    assert_eq!(
        run.power_edges(),
        format!("-backlight -reset {}", edges('-', rails.iter().rev()))
    );
    assert_ne!(run.commands(), "");
    assert!(panel != VL01 || run.commands() == "28 | 10");
    assert!(run.warnings.contains("has not bound") && run.warnings.contains("rotation: 45"));
}

#[test]
fn a_backlight_that_a_working_panel_shares_is_left_alone() {
    let other = |name, more| {
        format!(
            r#"/ {{ {name}: {name} {{ compatible = "innolux,pt035tn01"; backlight = <&backlight>; {more} }}; }};"#
        )
    };
    let run = Boot::new(VL01)
        .overlay(&(other("refused", "rotation = <45>;") + &other("spare", "")))
        .run(r#"is "$(lab node=refused bind node=spare unbind bind unbind | xargs)" 'not bound bound'; lit"#);

    assert_eq!(run.power_edges().matches("backlight").count(), 2);
}

fn rails_left_on_go_down_even_if_the_backlight_never_comes(panel: &str) {
    let rails = facts(panel).1;
    let run = boot_on(Boot::new(panel), rails)
        .set("backlight", r#"status = "disabled";"#)
        .run("safe");

    assert_eq!(run.power_edges(), edges('-', rails.iter().rev()));
    assert!(run.warnings.contains("cannot get backlight"));
}

fn a_parent_that_fails_and_another_consumer(panel: &str) {
    let rails = facts(panel).1;
    let (logic, top) = (rails[0], rails[rails.len() - 1]);
    // Reset, each rail, and then the parent.
    let parents_request = rails.len() + 2;

    reporting(panel)
        .overlay(MAIN)
        .set(&format!("reg_{logic}"), "vin-supply = <&reg_main>;")
        .run(&format!(
            "logic={logic} top={top} parents_request={parents_request}\n{}",
            include_str!("other-consumer.sh")
        ));
}

#[test]
fn a_touch_chip_on_the_panels_rail_keeps_the_rail_below_up() {
    let run = Boot::new(VL01)
        .overlay("/delete-node/ &reg_touch;")
        .set("touch", "vdd-supply = <&reg_vdd>;")
        .run(
            "open; display off; board expect vddio=on vdd=on; tap 9 9
         close; board await power=off
         display on; open; sleep_system; lit; tap 9 9
         reboot -f",
        );

    assert!(run.power_edges().ends_with("-reset -vdd -vddio"));
    assert_eq!(run.power_edges().matches("-vddio").count(), 3);
    assert_eq!(
        run.console
            .matches("touchscreen@5c can raise vdd while vddio is off")
            .count(),
        1
    );
}

#[test]
fn a_follower_can_share_a_rail_with_no_warning() {
    let run = Boot::new(VL01)
        .overlay("/delete-node/ &reg_touch;")
        .set("touch", "vdd-supply = <&reg_vdd>; panel = <&panel>;")
        .run("open; display off; safe; close; open; safe; display on; tap 9 9");

    assert_eq!(run.warnings, "");
}

#[test]
fn rails_may_share_a_regulator_or_have_no_switch_of_their_own() {
    const CYCLE: &str = "display off; safe; display on; lit";

    let boots = [
        Boot::new(VL01)
            .overlay("/delete-node/ &reg_vdd;")
            .set("panel", "vdd-supply = <&reg_vddio>;"),
        // VGH comes from AVDD with no switch, so VGL must go before both.
        Boot::new(PT).set(
            "reg_vgh",
            "/delete-property/ gpio; vin-supply = <&reg_avdd>;",
        ),
        Boot::new(QN01)
            .overlay("/delete-node/ &reg_vdd;")
            .set("panel", "vdd-supply = <&reg_3v3>;"),
    ];
    for boot in boots {
        assert_eq!(boot.run(CYCLE).warnings, "");
    }
}

fn an_order_that_the_board_makes_impossible_is_named_once(panel: &str) {
    let rails = facts(panel).1;
    let (logic, top) = (rails[0], rails[rails.len() - 1]);
    let run = quick(panel)
        .args("--append fw_devlink=off")
        .set(&format!("reg_{top}"), "/delete-property/ gpio;")
        .attempt("display off; display on; lit");

    assert_eq!(run.problems.len(), 1, "{:?}", run.problems);
    assert!(run.problems[0].contains(&format!("{top} is up while {logic} is off")));
    assert_eq!(
        run.console
            .matches(&format!(
                "the power order is impossible: {top} is always on, but {logic} is switched"
            ))
            .count(),
        1
    );
}

#[test]
fn a_regulator_that_will_not_turn_off_is_named_once() {
    let run = Boot::new(PT)
        .overlay(
            r#"/delete-node/ &reg_vgh; / { reg_vgh: lab-regulator { compatible = "lab"; }; };"#,
        )
        .attempt("display off; board expect vcc=on glass=dark; display on; lit");

    assert_eq!(
        run.console
            .matches("vgh-supply: the power order is impossible: vgh cannot be turned off")
            .count(),
        1
    );
    assert_eq!(
        (run.broken_rules(), &run.report["script_status"]),
        (vec!["left-on"], &0.into())
    );
}

#[test]
fn a_logic_rail_that_is_fed_from_a_higher_one_is_named() {
    let run = quick(QN01)
        .set("reg_vdd", "vin-supply = <&reg_avdd>;")
        .attempt("display off; safe; display on; lit");

    assert!(run
        .warnings
        .contains("the switch that raises avdd is needed before vdd is up"));
    assert_eq!(
        (run.broken_rules(), &run.report["script_status"]),
        (vec!["rail-order"], &0.into())
    );
}

fn rails_get_their_time(panel: &str) {
    let (vendor, rails) = facts(panel);
    let [rise, fall] = ['+', '-'].map(|sign| [0, 1].map(|index| format!("{sign}{}", rails[index])));
    let own = format!("{vendor},rail-rise-us = <400000>; {vendor},rail-fall-us = <30000>; {vendor},min-off-time-ms = <700>;");
    const CYCLE: &str = "lab node=panel hold disable unprepare prepare enable";

    let run = quick(panel).cases("panel", &[("", CYCLE), (&own, CYCLE)]);
    // The boot has made one cycle, and each case two.
    let times = |nth| {
        [
            run.gap(&rise[0], nth, &rise[1]),
            run.gap(&fall[1], nth, &fall[0]),
            run.gap(&fall[0], nth, &rise[0]),
        ]
    };
    let ([rise_us, fall_us, off_us], [own_rise, own_fall, own_off]) = (times(1), times(3));

    assert!(
        (panel == VL01 || rise_us >= 5000) && fall_us >= 10_000 && off_us >= 100_000,
        "{:?}",
        times(1)
    );
    assert!(
        own_rise >= 400_000 && own_fall >= 30_000 && own_off >= 700_000,
        "{:?}",
        times(3)
    );
}

#[test]
fn a_regulators_own_delay_counts_toward_the_wait() {
    let run = Boot::new(PT)
        .set("reg_vcc", "startup-delay-us = <800000>;")
        .set("panel", "innolux,rail-rise-us = <1000000>;")
        .run("lit");

    assert!((1_000_000..1_800_000).contains(&run.gap("+vcc", 0, "+avdd")));
}

#[test]
fn a_rail_that_is_slower_than_its_wait_is_a_violation() {
    let run = quick(QN01).args("--ramp vgh=2000,900000").attempt("lit");

    assert_eq!(run.broken_rules(), ["rail-order"]);
}

#[test]
fn serial_pins_that_feed_a_dead_panel_are_found() {
    let wrong = Boot::new(PT)
        .set("panel", "pinctrl-1 = <&serial_driven>, <&video_released>;")
        .attempt("lit");
    let none = Boot::new(PT)
        .set("panel", "/delete-property/ pinctrl-names;")
        .run("lit");

    assert_eq!(wrong.broken_rules(), ["serial-backfeed"]);
    assert!(none
        .warnings
        .contains("the serial pins will feed the panel while vcc is off"));
}

#[test]
fn video_pins_that_feed_a_dead_panel_are_found() {
    let with = |states| {
        Boot::new(VL01)
            .set("panel", states)
            .attempt("display off; display on; lit")
    };
    let stuck = with("pinctrl-1 = <&serial_released>;");
    let unnamed = with("pinctrl-0 = <&serial_driven>;");

    assert_eq!(stuck.broken_rules(), ["video-backfeed"]);
    unnamed.breaks_only(&[]);
    unnamed.warns_once("the video pins can feed the panel while vddio is off");
}

#[test]
fn followers_hear_of_each_change_once() {
    reporting(VL01)
        .set("touch", "panel = <&panel>;")
        .run(include_str!("followers.sh"));
}

#[test]
fn a_follower_that_comes_after_a_failed_start_waits_for_the_power() {
    reporting(VL01)
        .overlay("/delete-node/ &reg_touch;")
        .set("touch", "vdd-supply = <&reg_vdd>; panel = <&panel>;")
        .run(include_str!("late-follower.sh"));
}

#[test]
fn a_host_that_needs_a_select_can_start_the_panel() {
    Boot::new(PT)
        .args("--spi-words 8")
        .set("panel_spi", "cs-gpios = <&gpio 17 GPIO_ACTIVE_LOW>;")
        .run("lab node=panel need-select; display off; display on; lit");
}

#[test]
fn no_debugfs_file_outlives_its_module() {
    Boot::new(VL01).args("--dark").run(
        r#"for module in auo-a035vl01-ts panel-tft35; do
               for file in $debug/$module.*/*; do
                   exec 3<"$file"
                   ! rmmod $module 2>/dev/null || fail "$module has gone under $file"
               done
               exec 3<&-; rmmod $module
           done"#,
    );
}

mod short_blanks {
    use super::*;

    #[test]
    fn a035vl01() {
        keep_the_rails_for_the_autosuspend_delay(VL01);
    }

    #[test]
    fn pt035tn01() {
        keep_the_rails_for_the_autosuspend_delay(PT);
    }

    fn keep_the_rails_for_the_autosuspend_delay(panel: &str) {
        let run = quick(panel).run(include_str!("autosuspend.sh"));

        assert_eq!(
            run.power_edges().matches("+reset").count() + 1,
            run.power_edges().matches("+backlight").count()
        );
    }

    #[test]
    fn are_not_offered_to_a_panel_that_cannot_sleep() {
        quick(QN01).args("--dark").run(
            "! cat /sys/bus/spi/devices/*/power/autosuspend_delay_ms || fail 'a delay is on offer'",
        );
    }
}

mod long {
    use super::*;

    /// The guest's init waits as long as a slow PC takes.
    #[test]
    fn a_clean_up_before_the_drivers_have_loaded_is_named_as_the_cause() {
        let run = boot_on(Boot::new(QN01), facts(QN01).1)
            .args("--lit --dark")
            .arg(
                "append",
                r#"rdinit=/bin/busybox -- sh -c "/bin/busybox sleep 32; exec /init""#,
            )
            .attempt("true");

        assert!(run.broken_rules().contains(&"rail-order"));
        assert!(
            run.problems[0].contains("took over 30 s to load the drivers"),
            "{:?}",
            run.problems
        );
    }

    /// The regulator core cuts unused rails 30 s after boot.
    #[test]
    fn the_core_finds_nothing_to_cut() {
        let run = boot_on(Boot::new(QN01), facts(QN01).1)
            .args("--dark")
            .run("sleep 35");

        assert_eq!(run.power_edges(), "-vgh -avdd -vgl -vdd");
        assert!(!run.console.contains("disabling"));
    }
}
