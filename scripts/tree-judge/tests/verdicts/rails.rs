// SPDX-License-Identifier: GPL-2.0

//! What the virtual board's own trees say of the rails before any driver has run.

use crate::{assert_has, assert_lines, examined, verdict_of, write};

#[test]
fn rails_on_one_switch_are_judged_by_their_ramps() {
    let judge = |ramps: &str| {
        verdict_of(&format!(
            "--panel a035qn01 --no-validate --overlay ./bias.dtso {ramps}"
        ))
    };

    write(
        "bias.dtso",
        "&reg_vgh { /delete-property/ gpio; vin-supply = <&reg_avdd>; };",
    );
    for (vgh, problems) in [
        ("3000,4000", &[][..]),
        (
            "1500,4000",
            &["rail-order: avdd and vgh are on one switch, and vgh arrives 500µs before avdd"],
        ),
        (
            "3000,7000",
            &["rail-order: avdd and vgh are on one switch, and vgh outlasts avdd by 2ms"],
        ),
    ] {
        let verdict = judge(&format!("--ramp avdd=2000,5000 --ramp vgh={vgh}"));

        assert_lines(&verdict.problems, problems);
        assert_lines(
            &verdict.unchecked,
            &["avdd and vgh: on one switch, so only the ends of their ramps"],
        );
    }

    // The other ramp is only assumed, so it can neither pass nor fail this one.
    let verdict = judge("--ramp vgh=1,90000");
    assert_lines(&verdict.problems, &[]);
    assert_lines(
        &verdict.unchecked,
        &["safety: avdd and vgh: on one switch, so their order is not judged"],
    );
}

#[test]
fn the_order_of_rails_with_no_switch_is_unchecked() {
    let source = "&reg_vdd { /delete-property/ gpio; }; &reg_vddio { /delete-property/ gpio; };";

    write("on.dtso", source);
    let verdict = verdict_of("--panel a035vl01 --no-validate --overlay ./on.dtso");

    assert_has(
        &verdict.unchecked,
        &["safety: vddio and vdd: no switch is seen"],
    );
}

#[test]
fn a_lit_start_has_the_modules_switches_on_beside_the_logic_rails_own() {
    let source = r#"/ { RAIL(reg_main, regulator-main, "main", 16, 3300000); };
        &panel { power-supply = <&reg_main>; enable-gpios = <&gpio 17 GPIO_ACTIVE_LOW>; };"#;
    let driven = |start: &str| {
        let words = format!("--panel a035vl01 --no-validate --overlay ./module.dtso {start}");

        examined(&words).unwrap().2.left_by_boot_loader
    };

    write("module.dtso", source);
    let lit = driven("--lit");
    assert!(
        lit.contains(&(16, true)) && lit.contains(&(17, false)),
        "{lit:?}"
    );
    assert_eq!(driven(""), []);
}
