// SPDX-License-Identifier: GPL-2.0

//! The driver's `tune` file.

use crate::harness::{Boot, PT, QN01, VL01};
use crate::results::Run;

const HELPERS: &str = r#"
    file=$(echo $debug/panel-tft35.*/tune)
    tune() { echo "$*" >"$file"; }
    answers() { has "$(cat "$file")" "$@"; }
    refused() {
        before="$(board get commands) $(grep -v '^#' "$file" || true)"
        ! tune "$1" 2>/dev/null || fail "$1 was taken"
        answers "$2"
        is "$(board get commands) $(grep -v '^#' "$file" || true)" "$before"
    }
"#;

fn run(boot: Boot, script: &str) -> Run {
    boot.run(&format!("{HELPERS}\n{script}"))
}

#[test]
fn settings_meet_the_limits_of_probe_and_last_until_unbind() {
    run(
        Boot::new(VL01).set("panel", "flip-vertical;"),
        r#"is "$(stat -c %a "$file")" 600
           is "$(growth dark-us tune flip-vertical=off auo,gamma-negative=[0102030405060708090a0b0c0d0e0f10])" 0
           registers '36 00' 'e1 01 02 03'
           tune auo,factory-voltages; registers 'c5 00 68' 'c6 bd 04' 'c7 bd 04'
           tune auo,gvss-microvolt=180000; registers 'c5 00 68' 'c6 bd 85' 'c7 bd 04'

           refused 'flip-horizontal auo,vcom-microvolt=7' '7 is not a multiple of 15000'
           refused auo,gamma-positive=[400000000000000000000000000000ff] '64 at index 0 is outside 0..63'
           refused auo,gamma-positive=[0] 'the value must be'
           refused auo,vcom-microvolt=010 'the value must be'
           refused auo,vcom-microvolt 'is 0 bytes long'
           refused rotation=90 'rotation: is not a property that can be tuned'
           refused vdd-supply=off 'vdd-supply: is not a property that can be tuned'
           refused bus-width=18 'the wiring of the data lines'
           refused pclk-sample=0 'turn the display off first'
           refused hactive=800 'clock-frequency: is required'
           refused read=3 'needs a PT035TN01'
           refused frame=9:0x10 'needs an A035QN01'

           display off; display on; lit; registers '36 00' 'c6 bd 85'
           echo 60000 >/sys/bus/spi/devices/spi0.0/power/autosuspend_delay_ms
           display off; tune flip-horizontal; display on; lit; registers '36 40'
           display off; host unbind; lab node=panel unbind bind; host bind; display on; lit
           registers '36 80' 'c6 bd 84'; is "$(cat "$file")" ''"#,
    );
}

#[test]
fn writes_are_safe_beside_blanks_a_suspend_and_an_unbind() {
    let run = run(
        Boot::new(VL01).args("--cpus 2 --timeout 300"),
        r#"(while tune flip-horizontal && tune flip-horizontal=off; do :; done; echo 'the file has gone') &
           for _ in 1 2 3; do display off; safe; display on; lit; done
           sleep_system; lit
           lab node=panel unbind; safe; wait $!"#,
    );

    assert!(run.log.contains("the file has gone"));
    assert!(run.commands().matches("36 40").count() > 3);
}

#[test]
fn a_pt035tn01_is_read_back_only_on_request() {
    run(
        Boot::new(PT).set("panel", "spi-3wire; innolux,contrast = <0xa5>;"),
        r#"is "$(tft35ctl tune read=3)" 'register 3: cd'
           tune read=8; answers 'register 8: a5'
           tune innolux,contrast=0x5a; tune read=8; answers 'register 8: 5a'
           refused read=64 'an address in 0..63'
           display off; refused read=3 'is on'"#,
    );
    run(Boot::new(PT), "refused read=3 'with spi-3wire'");
}

#[test]
fn an_a035qn01_takes_a_raw_frame() {
    let run = Boot::new(QN01).attempt(&format!(
        "{HELPERS}
         refused frame=0:0 1..32; refused frame=33:1 1..32; refused frame=4:0x10 'hold the value'
         tune frame=24:0x70a5c3; answers 'sent 24:0x70a5c3'"
    ));

    // The virtual chip only knows the frame that we assume.
    run.breaks_only(&["framing"]);
    assert_eq!(run.sigrok(8), [0x70, 0xa5, 0xc3]);
}
