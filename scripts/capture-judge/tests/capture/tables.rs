// SPDX-License-Identifier: GPL-2.0

//! One reader finds the numbers in any table, and the user can say what the table does not.

use crate::layouts::LAYOUTS;
use crate::waveform::{Capture, GOOD};
use crate::{check_bytes, is_refused, judge, Checked};

/// A rail of 3.3 V that rises evenly in 400 us. `row` gets the number, the seconds and the volts.
pub fn table(head: &str, row: impl Fn(usize, f64, f64) -> String) -> String {
    (0..300).fold(head.into(), |text, number| {
        let time = (number as f64 - 80.0) * 1e-5;

        text + &row(number, time, 3.3 * (time / 4e-4).clamp(0.0, 1.0)) + "\n"
    })
}

fn plain(head: &str) -> String {
    table(head, |_, time, volts| format!("{time:.4e},{volts:.3}"))
}

#[track_caller]
fn is_read(text: &str, options: &str) -> Checked {
    let checked = check_bytes(text, options).unwrap_or_else(|e| panic!("{e}\n{}", &text[..200]));
    let rail = &checked.says(0, &[]).report["rails"][0];
    let near = |key: &str, wanted: f64, by| (rail[key].as_f64().unwrap() - wanted).abs() < by;

    assert!(
        near("volts", 3.3, 0.01) && near("rise", 350e-6, 5e-6),
        "{rail}\n{}",
        &text[..200]
    );
    checked
}

#[test]
fn the_numbers_are_found_wherever_they_lie() {
    let settings = ["Points,300", "Source,CH3", ",", "Horizontal Units,ms"];
    let beside = table("", |number, time, volts| {
        format!(
            "{},,{:.3},{volts:.3},",
            settings.get(number).unwrap_or(&","),
            time * 1e3
        )
    });
    let aligned = table("Time [s]     CH3 (V)\n", |_, time, volts| {
        format!("{time:12.6}{volts:9.3}")
    });
    let pairs = table(
        "Source,CH2,Source,CH3\nHorizontal Units,s\nSamples:\n",
        |_, time, volts| format!("{time:e},0.01,{time:e},{volts:.3}"),
    );

    for text in [
        beside.replace(',', "\t "),
        beside,
        aligned,
        pairs,
        plain("Source,CH3,\nHorizontal Units,S,\nThe samples,\n"),
        plain("in s,CH3 in V\n"),
        table("; Sample rate: 100 kHz\nCH3 (Unit: mV)\n", |_, _, volts| {
            format!("{:.1}", volts * 1e3)
        }),
    ] {
        assert!(!is_read(&text, "--channel vdd=CH3").warns_of("seconds"));
    }
}

#[test]
fn a_column_that_rises_evenly_is_the_time() {
    for text in [
        plain("X,CH 1 (V)\n"),
        plain("#a remark\n"),
        table("CH1,when\n", |_, time, volts| {
            format!("{volts:.3},{time:.5}")
        }),
    ] {
        is_read(&text, "--channel vdd=CH1").says(0, &["taken as seconds", "--time-unit"]);
    }
}

#[test]
fn rounded_times_are_spread_evenly() {
    let text = table("Time(s),vdd\n", |_, time, volts| {
        format!("{:.4E},{volts:.3}", time + 2.34562)
    });

    is_read(&text, "");
}

#[test]
fn the_files_own_times_win_over_the_sample_rate() {
    let slow = |head| {
        table(head, |_, time, volts| {
            format!("{:.3},{volts:.3}", time * 200.0)
        })
    };

    judge(slow("Horizontal Units,s\nTIME,vdd\n"), "--sample-rate 1M")
        .says(1, &["vdd took 69.97ms", "disagrees with the file"]);
    is_read(&plain("TIME,vdd\n"), "--sample-rate 1k").says(0, &["disagrees with the file"]);
    is_refused(slow("TIME,vdd\n"), "--sample-rate 1M", &["--time-unit"]);
}

#[test]
fn the_user_can_name_the_time_and_its_unit() {
    let even = table("X,vdd\n", |_, time, volts| {
        format!("{:.2},{volts:.3}", time * 1e3)
    });
    let changes = LAYOUTS[0]
        .write(&Capture::of(GOOD))
        .replacen("Time [s]", "when", 1);

    is_refused(&even, "", &["--time-unit", "#1 X, #2 vdd"]);
    is_read(&even, "--time-unit ms");
    is_refused(&changes, "", &["--time-column", "#1 when, #2 vddio"]);
    for column in ["when", "#1"] {
        judge(&changes, &format!("--time-column {column} --time-unit s")).says(0, &["6 commands"]);
    }
    is_refused(
        &even,
        "--time-column #3",
        &["--time-column #3", "#1 X, #2 vdd"],
    );
    is_refused(
        &changes,
        "--time-unit s --sample-rate 1M",
        &["--time-column"],
    );
    is_refused(
        Capture::of(GOOD).vcd(),
        "--time-unit s",
        &["only for a table"],
    );
}

#[test]
fn a_wrong_scale_is_refused_and_can_be_mended() {
    let times = |factor: f64| {
        table("Time [s],CH1\n", move |_, time, volts| {
            format!("{time:e},{:.4}", volts * factor)
        })
    };

    is_refused(
        times(1e3),
        "--channel vdd=CH1",
        &["vdd has 3299 V", "--scale vdd=0.001"],
    );
    is_read(&times(1e3), "--channel vdd=CH1 --scale vdd=0.001");
    is_read(&times(0.1), "--channel vdd=CH1 --scale CH1=10");
    judge(times(10.0), "--channel vdd=CH1").says(1, &["--scale vdd=0.1"]);
    for (scale, text) in [
        ("CH2=10", "in use are vdd=CH1"),
        ("CH1=0", "other than 0"),
        ("CH1=2,vdd=2", "twice"),
    ] {
        is_refused(
            times(1.0),
            &format!("--channel vdd=CH1 --scale {scale}"),
            &[text],
        );
    }
}

#[test]
fn a_name_that_two_columns_share_is_refused() {
    for (name, options) in [("Voltage", "--channel vdd=Voltage"), ("vdd", "")] {
        let text = table(
            &format!("Time (s),{name} (V),{name} (V)\n"),
            |_, time, volts| format!("{time:e},0.02,{volts:.3}"),
        );

        is_refused(
            &text,
            options,
            &[&format!("#2 {name}, #3 {name}"), "--channel vdd=#2"],
        );
        is_read(&text, "--channel vdd=#3");
    }
}

#[test]
fn a_table_with_unread_rows_does_not_pass() {
    let good = table("Time [s],vdd,note\n", |_, time, volts| {
        format!("{time:e},{volts:.3},")
    });

    for ending in ["\n", "\r\n"] {
        for (line, row, text) in [
            (290, "\"1e-3,3.3,", "line 290: a quote"),
            (290, "2.08e-3,3.3,\"", "line 290: a quote"),
            (290, "#REF!,#REF!,", "line 290: vdd is"),
            (301, "3e-3,OVER,", "line 301: vdd is"),
        ] {
            let mut rows: Vec<&str> = good.lines().collect();

            rows[line - 1] = row;
            is_refused(rows.join(ending) + ending, "", &[text]);
        }
    }
}
