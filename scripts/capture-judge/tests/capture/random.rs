// SPDX-License-Identifier: GPL-2.0

//! Seeded tests of what must hold for any capture.

use crate::layouts::{LAYOUTS, PACE, RATE, SAVES};
use crate::tables::table;
use crate::waveform::{session, Capture, GOOD, PINS};
use crate::{check_bytes, common, judge, volts, Checked, FAULTS};
use fastrand::Rng;

/// `GOOD` and each fault in turn, with the rule that it breaks.
fn waveforms(count: usize) -> impl Iterator<Item = (String, &'static str)> {
    let changes = [("", "", "")].into_iter().chain(FAULTS).cycle().take(count);

    changes.map(|(from, to, rule)| (GOOD.replacen(from, to, 1), rule))
}

/// With up to two more channels, and all of them in any order.
fn with_spares(mut capture: Capture, random: &mut Rng) -> Capture {
    for _ in 0..random.u8(..3) {
        capture = capture.with_clock(20_000 * random.i64(20..2000));
    }
    let mut order: Vec<usize> = (0..capture.names.len()).collect();

    random.shuffle(&mut order);
    capture.pick(&order)
}

/// In any format that can hold it: one that is `fine` has pulses far shorter than `RATE` shows.
fn in_any_format(capture: &Capture, fine: bool, random: &mut Rng) -> (Checked, String) {
    let fits = |layout: &&crate::layouts::Layout| {
        !fine || (layout.is_small() && layout.options.is_empty() && layout.name != "DSView")
    };
    let layout = random
        .choice(LAYOUTS.iter().filter(fits).collect::<Vec<_>>())
        .unwrap();
    let (save_name, save) = random.choice(SAVES).unwrap();
    let fast = random.choice(["", "--sample-rate 25M"]).filter(|_| fine);
    let rate = if fine { 25_000_000 } else { RATE };
    let (name, bytes, options) = match random.u8(..if fine { 40 } else { 8 }) {
        0 => ("session".into(), capture.session_in(rate, 4 << 20), ""),
        other if other % 4 == 1 => (
            "VCD".into(),
            capture.clone().later(-random.i64(0..1 << 30)).vcd().into(),
            fast.unwrap_or(""),
        ),
        _ => (
            format!("{} with {save_name}", layout.name),
            save(&layout.write(capture)),
            fast.unwrap_or(layout.options),
        ),
    };

    (
        check_bytes(bytes, options).unwrap_or_else(|e| panic!("{name}: {e}")),
        format!("{name} {options}"),
    )
}

fn formats_agree(count: usize) {
    let mut random = Rng::with_seed(common::seed());

    for (waveform, rule) in waveforms(count) {
        let capture = with_spares(Capture::paced(&waveform, PACE), &mut random);
        let (checked, format) = in_any_format(&capture, false, &mut random);

        assert_eq!(
            (
                checked.broken_rules().concat(),
                checked.verdict.exit_status()
            ),
            (rule.into(), u8::from(!rule.is_empty())),
            "{format}"
        );
    }
}

#[test]
fn neither_format_nor_spare_channels_change_a_verdict() {
    formats_agree(33);
}

fn noise_hides_nothing(count: usize) {
    let mut random = Rng::with_seed(common::seed());
    let (mut good, mut passed, mut named) = (0, 0, 0);

    for (waveform, rule) in waveforms(count) {
        let mut capture = Capture::paced(&waveform, random.choice([200, 1000, 4000]).unwrap());
        let is_mild = random.bool();

        // Most spikes come near an edge, where they can do the most harm.
        for _ in 0..random.usize(1..if is_mild { 4 } else { 60 }) {
            let near =
                capture.rows[random.usize(1..capture.rows.len() - 1)].0 + 40 * random.i64(-30..30);
            let time = if random.u8(..4) == 0 {
                40 * random.i64(1..capture.end() / 40 - 9)
            } else {
                near
            };
            let channels = if is_mild || random.u8(..9) > 0 {
                4..7
            } else {
                0..4
            };
            let channel = random.usize(channels);

            capture = capture.spike(
                channel,
                time.clamp(40, 400_000_000),
                40 * random.i64(1..if is_mild { 2 } else { 5 }),
            );
        }
        let capture = with_spares(capture, &mut random);
        let [(one, format), (other, other_format)] =
            [(); 2].map(|()| in_any_format(&capture, true, &mut random));
        let statuses = [&one, &other].map(|checked| checked.verdict.exit_status());

        assert!(
            rule.is_empty() || !statuses.contains(&0),
            "{rule} passes as {format} or {other_format}"
        );
        if is_mild {
            assert_eq!(
                statuses[0] == 0,
                statuses[1] == 0,
                "{format}: {:?}\n{other_format}: {:?}",
                one.verdict,
                other.verdict
            );
            good += 1;
            passed += usize::from(rule.is_empty() && statuses[0] == 0);
            named += usize::from(!rule.is_empty() && one.broken_rules() == [rule]);
        }
    }
    // Refusing every noisy capture would keep the promise too.
    assert!(
        (passed + named) * 100 >= good * 95,
        "{passed} + {named} of {good}"
    );
}

#[test]
fn noise_never_turns_a_failure_into_a_pass() {
    noise_hides_nothing(220);
}

#[test]
fn the_verdict_depends_on_neither_time_scale_nor_names_nor_polarity() {
    let mut random = Rng::with_seed(common::seed());
    let scales = [
        ("1 us", 9),
        ("100ns", 8),
        ("10 ns", 7),
        ("100 ps", 5),
        ("1 fs", 0),
    ];

    for (waveform, rule) in waveforms(110) {
        let (moved, inverted) = (random.usize(..4), random.bool());
        let mut capture =
            Capture::of(&waveform).map(|levels| levels ^ (u32::from(inverted) << moved));
        let (scale, power) = random.choice(scales).unwrap();

        capture.names[moved] = "Channel 7".into();
        capture.names[4] = "CS".into();
        let text = with_spares(capture, &mut random).vcd_in(scale, 10i64.pow(power));
        let mapping = format!(
            "--channel {}={}channel7",
            PINS[moved],
            if inverted { "!" } else { "" }
        );
        let checked = judge(
            text.replace('\n', random.choice(["\n", "\r\n"]).unwrap()),
            &mapping,
        );

        assert_eq!(checked.broken_rules().concat(), rule);
        assert_eq!(
            checked.diagram.contains(&format!("1. {rule} at")),
            !rule.is_empty()
        );
    }
}

#[test]
fn any_part_of_a_good_capture_breaks_no_rule_and_says_what_it_lacks() {
    let (mut random, good) = (Rng::with_seed(common::seed()), Capture::of(GOOD));
    let mut passed = 0;

    for _ in 0..1000 {
        let mut ends =
            [(); 2].map(|()| good.rows[random.usize(1..good.rows.len())].0 - random.i64(0..2));
        let pins: Vec<usize> = (0..7).filter(|_| random.u8(..5) > 0).collect();

        ends.sort();
        let (from, to) = (
            if random.u8(..4) == 0 { 0 } else { ends[0] },
            if random.bool() { good.end() } else { ends[1] },
        );
        match check_bytes(good.clone().window(from, to).pick(&pins).vcd(), "") {
            Ok(checked) => {
                let has_commands = checked.report["command_count"] != 0;

                passed += usize::from(has_commands);
                assert_eq!(
                    checked.verdict.exit_status(),
                    if has_commands { 0 } else { 2 },
                    "{from}..{to} of {pins:?}: {:?}",
                    checked.verdict
                );
                assert!((0..7)
                    .filter(|pin| !pins.contains(pin))
                    .all(|pin| checked.is_unchecked("no channel has", PINS[pin])));
            }
            Err(e) => assert!(
                e.contains("nothing that can be judged") || pins.is_empty(),
                "{e}"
            ),
        }
    }
    assert!(passed > 300, "{passed}");
}

#[test]
fn a_file_that_is_cut_anywhere_breaks_no_rule() {
    let (mut random, good) = (Rng::with_seed(common::seed()), Capture::of(GOOD));

    for text in [good.vcd(), LAYOUTS[0].write(&good), LAYOUTS[1].write(&good)] {
        for _ in 0..150 {
            judge(&text[..random.usize(text.len() / 3..text.len())], "").says(0, &[]);
        }
    }
}

fn mutate(mut bytes: Vec<u8>, random: &mut Rng) -> Vec<u8> {
    let pieces = [
        "#",
        "$end",
        "-",
        "e308",
        "e-999",
        "99999999999999999999",
        "\"",
        ",",
        ";",
        "\n",
        "\0",
        "x",
        "r1e39 !",
        "nan",
        "=",
        "0",
        "\u{b5}",
        "",
    ];

    for _ in 0..random.usize(1..5) {
        // The head of a file decides the most.
        let most = if random.bool() {
            bytes.len().min(400)
        } else {
            bytes.len()
        };
        let from = random.usize(..=most);
        let to = (from + random.usize(..4)).min(bytes.len());

        match random.u8(..8) {
            0 => bytes.truncate(from),
            1 => drop(bytes.splice(from..from, bytes[random.usize(..=from)..from].to_vec())),
            2 | 3 => bytes[from..to].fill_with(|| random.u8(..)),
            _ => drop(bytes.splice(from..to, random.choice(pieces).unwrap().bytes())),
        }
    }
    bytes
}

/// Says whether the file was judged, and fails if that panics or takes a minute.
fn survives(bytes: Vec<u8>, options: &'static str) -> bool {
    let (done, outcome) = std::sync::mpsc::channel();

    std::thread::spawn(move || done.send(check_bytes(bytes, options).is_ok()));
    outcome
        .recv_timeout(std::time::Duration::from_secs(60))
        .unwrap()
}

fn mutations_are_survived(rounds: usize) {
    let mut random = Rng::with_seed(common::seed());
    let short = Capture::paced(
        "100 +vddio 50 +vdd 500 +reset 100 :001 +backlight -reset 50 -vdd",
        PACE,
    );
    let scope: String = volts::good_table()
        .lines()
        .step_by(10)
        .flat_map(|row| [row, "\n"])
        .collect();
    let mut files: Vec<(Vec<u8>, &str)> = LAYOUTS
        .iter()
        .map(|layout| (layout.write(&short).into(), layout.options))
        .collect();
    let mut judged = 0;

    files.extend(
        [
            short.vcd().into(),
            short.session(RATE),
            volts::mixed(&short, RATE, [2e-5; 3]),
            SAVES[3].1(&LAYOUTS[0].write(&short)),
        ]
        .map(|bytes| (bytes, "")),
    );
    files.push((scope.into(), "--panel pt035tn01"));
    // Times that are found by their rise: with settings beside them, and rounded.
    let beside = table("", |_, time, volts| format!("Source,CH1,{time:e},{volts}"));
    let rounded = table("", |_, time, volts| format!("{:.4},{volts}", time + 1.0));
    files.extend([beside, rounded].map(|text| (text.into(), "--channel vdd=CH1")));
    for head in ["X,CH1\n", "in s,CH1 in V\n", "Source,CH1\nThe samples\n"] {
        let text = table(head, |_, time, volts| format!("{time:.5},{volts:.3}"));

        files.push((text.into(), "--channel vdd=CH1"));
    }
    for _ in 0..rounds {
        // A checksum hides what is inside a session, so that is also changed before it is packed.
        let metadata = mutate(short.metadata(RATE, &["vcc"]).into(), &mut random);
        let (logic, analog) = (
            mutate(short.bytes(RATE), &mut random),
            (0..600).map(|_| random.u8(..)).collect::<Vec<_>>(),
        );
        let packed = session(
            &String::from_utf8_lossy(&metadata),
            &[("logic-1", &logic), ("analog-1-8", &analog)],
            99,
        );

        judged += usize::from(survives(packed, "--channel vdd=vcc"));
        for (bytes, options) in &files {
            judged += usize::from(survives(mutate(bytes.clone(), &mut random), options));
        }
    }
    assert!(judged > rounds * 3, "{judged}");
}

#[test]
fn a_damaged_file_never_panics_or_hangs() {
    mutations_are_survived(40);
}

mod long {
    #[test]
    fn neither_format_nor_spare_channels_change_a_verdict() {
        super::formats_agree(440);
    }

    #[test]
    fn noise_never_turns_a_failure_into_a_pass() {
        super::noise_hides_nothing(4400);
    }

    #[test]
    fn a_damaged_file_never_panics_or_hangs() {
        super::mutations_are_survived(1000);
    }
}
