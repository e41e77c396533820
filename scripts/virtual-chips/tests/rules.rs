// SPDX-License-Identifier: GPL-2.0

//! Proves that the board can fail. Each test spoils one thing in a waveform that passes.

use std::collections::BTreeSet;
use std::time::Duration;
use virtual_chips::panel::datasheet::Datasheet;
use virtual_chips::panel::video::{Format, Scan, Video};
use virtual_chips::panel::{a035qn01, a035vl01, pins, pt035tn01, Connections, Panel, Pin, Supply};
use virtual_chips::rules::*;
use virtual_chips::touch::capacitive::{self, Controller};
use virtual_chips::touch::resistive::Glass;

/// A panel, and a waveform in words: `+pin` and `-pin` are edges, `5000us` is a wait, `9:1a8` is
/// a selection with 9 bits, and `video` and `still` start and stop the scanout.
struct Bench {
    sheet: &'static Datasheet,
    millivolts: Vec<i32>,
    video: Video,
    half_cycle: Duration,
    ramp: (Duration, Duration),
    waveform: String,
}

fn video(pixel_hz: f64, h: [u32; 4], v: [u32; 4]) -> Video {
    let [h, v] = [h, v].map(|[active, front, sync, back]| Scan {
        active,
        front,
        sync,
        back,
    });

    Video {
        pixel_hz,
        h,
        v,
        active_high: [false, false, true],
        sample_rising: true,
    }
}

fn vl01() -> Bench {
    Bench {
        sheet: &a035vl01::DATASHEET,
        millivolts: vec![3300, 3300],
        video: video(27e6, [800, 50, 20, 50], [480, 3, 2, 3]),
        half_cycle: ns(60),
        ramp: Default::default(),
        waveform: "+vddio +vdd 5050us +reset 120000us 9:001 120000us 9:036 9:100 video \
                   9:011 120000us 9:029 +backlight -backlight 9:028 9:010 70000us still \
                   -reset 1000us -vdd 1000us -vddio"
            .into(),
    }
}

fn pt() -> Bench {
    Bench {
        sheet: &pt035tn01::DATASHEET,
        millivolts: vec![3300, 5000, -10_000, 15_000],
        video: video(6.4e6, [320, 18, 30, 40], [240, 10, 3, 10]),
        half_cycle: ns(500),
        ramp: Default::default(),
        waveform: "+vcc +avdd +vgl +vgh 150000us +reset 10000us 16:0ecc 16:1246 16:160d video \
                   150000us +backlight -backlight still -reset -vgh -vgl -avdd -vcc"
            .into(),
    }
}

fn qn01() -> Bench {
    Bench {
        sheet: &a035qn01::DATASHEET,
        millivolts: vec![3300, 5000, -10_000, 15_000],
        video: video(6.4e6, [320, 20, 30, 38], [240, 4, 3, 15]),
        half_cycle: ns(30),
        ramp: Default::default(),
        waveform: "+vdd +vgl +avdd +vgh 1000us +reset 12:2aa video +backlight -backlight still \
                   -reset -vgh -avdd -vgl -vdd"
            .into(),
    }
}

impl Bench {
    fn pin(&self, name: &str) -> Pin {
        pins(self.sheet).iter().find(|pin| pin.1 == name).unwrap().0
    }

    fn edges(&self, word: &str) -> Vec<(Pin, bool)> {
        let Some((bits, value)) = word.split_once(':') else {
            return vec![(self.pin(&word[1..]), word.starts_with('+'))];
        };
        let value = u32::from_str_radix(value, 16).unwrap();
        let bit = |bit: u32| {
            [
                (Pin::Sck, false),
                (Pin::Sda, (value >> bit) & 1 == 1),
                (Pin::Sck, true),
            ]
        };

        [(Pin::Cs, false)]
            .into_iter()
            .chain((0..bits.parse().unwrap()).rev().flat_map(bit))
            .chain([(Pin::Cs, true)])
            .collect()
    }

    fn broken_rules(&self) -> BTreeSet<&'static str> {
        let supply = |(index, mv): (usize, &i32)| Supply {
            switch: Some(index),
            microvolts: Some(mv * 1000),
            rise: self.ramp.0,
            fall: self.ramp.1,
        };
        let supplies = self.millivolts.iter().enumerate().map(supply).collect();
        let wiring = Connections {
            supplies,
            reset: true,
            backlight: true,
            format: Some(Format::Parallel),
        };
        let (mut panel, mut log) = (Panel::new(self.sheet, wiring), Log::default());

        for word in self.waveform.split_whitespace() {
            if let Some(count) = word.strip_suffix("us") {
                log.now += us(count.parse().unwrap());
            } else if let "video" | "still" = word {
                panel.set_video((word == "video").then_some(self.video), &mut log);
            } else {
                for (pin, level) in self.edges(word) {
                    panel.set(pin, level, &mut log);
                    log.now += self.half_cycle
                        * match pin {
                            Pin::Sck => 1,
                            Pin::Cs => 2,
                            _ => 0,
                        };
                }
            }
        }
        panel.finish(&mut log);
        rules_of(&log)
    }

    /// The waveform passes as it is, and breaks `rule` alone after `change`.
    #[track_caller]
    fn trips_by(mut self, change: impl FnOnce(&mut Self), rule: &str) {
        assert_eq!(self.broken_rules(), [].into());
        change(&mut self);
        assert_eq!(self.broken_rules(), [rule].into());
    }

    #[track_caller]
    fn trips(self, from: &str, to: &str, rule: &str) {
        self.trips_by(
            |bench| bench.waveform = bench.waveform.replacen(from, to, 1),
            rule,
        );
    }
}

fn rules_of(log: &Log) -> BTreeSet<&'static str> {
    log.violations
        .iter()
        .map(|violation| violation.rule)
        .collect()
}

#[test]
fn rail_order() {
    vl01().trips("+vddio +vdd", "+vdd +vddio", RAIL_ORDER);
    vl01().trips("-vdd 1000us -vddio", "-vddio 1000us -vdd", RAIL_ORDER);
    pt().trips("+vgl +vgh", "+vgh +vgl", RAIL_ORDER);
    pt().trips("-avdd -vcc", "-vcc -avdd", RAIL_ORDER);
    qn01().trips("+vdd +vgl", "+vgl +vdd", RAIL_ORDER);
    qn01().trips("-vgh -avdd", "-avdd -vgh", RAIL_ORDER);
}

/// With rails that take 2 ms to rise and 5 ms to fall.
fn slow_qn01() -> Bench {
    Bench {
        ramp: (ms(2), ms(5)),
        waveform: "+vdd 2000us +vgl +avdd 2000us +vgh 3000us +reset -reset -vgh 5000us -avdd -vgl \
                   5000us -vdd 5000us +vdd 2000us -vdd"
            .into(),
        ..qn01()
    }
}

#[test]
fn rails_are_judged_by_their_voltage() {
    slow_qn01().trips("+vdd 2000us", "+vdd 1999us", RAIL_ORDER);
    slow_qn01().trips("-vgh 5000us", "-vgh 4999us", RAIL_ORDER);
    slow_qn01().trips("3000us +reset", "2999us +reset", RESET_HOLD);
    slow_qn01().trips("-vdd 5000us", "-vdd 4999us", RAIL_WAIT);
}

#[test]
fn rail_voltage() {
    vl01().trips_by(|bench| bench.millivolts[1] = 3501, RAIL_VOLTAGE);
    pt().trips_by(|bench| bench.millivolts[2] = -9499, RAIL_VOLTAGE);
    qn01().trips_by(|bench| bench.millivolts[3] = 18_001, RAIL_VOLTAGE);
}

#[test]
fn rail_wait() {
    vl01().trips("1000us -vdd ", "999us -vdd ", RAIL_WAIT);
    vl01().trips("1000us -vddio", "999us -vddio", RAIL_WAIT);
}

#[test]
fn reset_order() {
    qn01().trips("+vgh 1000us +reset", "1000us +reset +vgh", RESET_ORDER);
    pt().trips("-reset -vgh", "-vgh -reset", RESET_ORDER);
}

#[test]
fn reset_hold() {
    vl01().trips("5050us", "5049us", RESET_HOLD);
    vl01().trips("+reset", "+reset -reset 49us +reset", RESET_HOLD);
    pt().trips("150000us", "149999us", RESET_HOLD);
    qn01().trips("1000us", "999us", RESET_HOLD);
}

#[test]
fn reset_recovery() {
    vl01().trips("+reset 120000us", "+reset 119990us", RESET_RECOVERY);
    pt().trips(" 10000us", " 9950us", RESET_RECOVERY);
}

#[test]
fn command_wait() {
    vl01().trips("001 120000us", "001 119990us", COMMAND_WAIT);
    vl01().trips("011 120000us", "011 119990us", COMMAND_WAIT);
}

#[test]
fn sleep_order() {
    vl01().trips("9:010 70000us still -reset", "-reset still", SLEEP_ORDER);
}

#[test]
fn sleep_wait() {
    vl01().trips("70000us still", "still 70000us", SLEEP_WAIT);
    vl01().trips("70000us still -reset", "69990us -reset still", SLEEP_WAIT);
}

#[test]
fn clock_stopped() {
    vl01().trips("video 9:011", "9:011 video", CLOCK_STOPPED);
}

#[test]
fn serial_unpowered() {
    vl01().trips("+reset", "9:001 +reset", SERIAL_UNPOWERED);
    qn01().trips("+vdd", "12:2aa +vdd", SERIAL_UNPOWERED);
}

#[test]
fn serial_timing() {
    vl01().trips_by(|bench| bench.half_cycle = ns(32), SERIAL_TIMING);
    // The clock is slow enough, but the gap between frames is short.
    pt().trips_by(|bench| bench.half_cycle = ns(490), SERIAL_TIMING);
    qn01().trips_by(|bench| bench.half_cycle = ns(29), SERIAL_TIMING);
}

#[test]
fn framing() {
    for wrong in [
        "9:036 9:100 8:00",
        "9:036",
        "9:100",
        "9:0aa",
        "-sck 9:036 9:100",
    ] {
        vl01().trips("9:036 9:100", wrong, FRAMING);
    }
    pt().trips("16:0ecc", "16:0ccc", FRAMING);
    pt().trips("16:0ecc 16:1246", "32:0ecc1246", FRAMING);
    qn01().trips("12:2aa", "16:2aa0", FRAMING);
}

#[test]
fn register_value() {
    vl01().trips(
        "9:036 9:100",
        &format!("9:0e0{}", " 9:110".repeat(16)),
        REGISTER_VALUE,
    );
    pt().trips("16:0ecc", "16:0eff", REGISTER_VALUE);
    qn01().trips("12:2aa", "12:202", REGISTER_VALUE);
}

#[test]
fn backlight() {
    vl01().trips("9:029 +backlight", "+backlight 9:029", BACKLIGHT);
    vl01().trips("-backlight 9:028", "9:028 -backlight", BACKLIGHT);
    pt().trips("150000us +backlight", "149000us +backlight", BACKLIGHT);
    qn01().trips("-backlight still", "still -backlight", BACKLIGHT);
}

#[test]
fn video_timing() {
    vl01().trips_by(|bench| bench.video.h.front = 53, VIDEO_TIMING);
    vl01().trips_by(|bench| bench.video.v.sync = 1, VIDEO_TIMING);
    vl01().trips_by(|bench| bench.video.pixel_hz = 22e6, VIDEO_TIMING);
    pt().trips_by(|bench| bench.video.pixel_hz = 6.9e6, VIDEO_TIMING);
    qn01().trips_by(|bench| bench.video.h.front = 45, VIDEO_TIMING);
}

#[test]
fn video_polarity() {
    vl01().trips_by(|bench| bench.video.active_high[2] = false, VIDEO_POLARITY);
    pt().trips_by(|bench| bench.video.sample_rising = false, VIDEO_POLARITY);
    qn01().trips("12:2aa", "12:2ae", VIDEO_POLARITY);
}

#[test]
fn video_offset() {
    vl01().trips("9:036 9:100", "9:0b1 9:106 9:147 9:105", VIDEO_OFFSET);
    pt().trips("16:1246", "16:1293", VIDEO_OFFSET);
    qn01().trips("12:2aa", "12:110", VIDEO_OFFSET);
}

#[test]
fn video_format() {
    pt().trips("16:0ecc", "16:0ec9", VIDEO_FORMAT);
}

#[test]
fn left_on() {
    vl01().trips("-vddio", "", LEFT_ON);
}

#[test]
fn touch_register() {
    let rules = |bytes: &[u8]| {
        let mut log = Log::default();

        Controller::new(&capacitive::A035VL01, true).write(bytes, &mut log);
        rules_of(&log)
    };

    assert_eq!(rules(&[0x70, 0xa2]), [].into());
    assert_eq!(rules(&[0x70, 0xa3]), [TOUCH_REGISTER].into());
    assert_eq!(rules(&[0x40, 0x00]), [TOUCH_REGISTER].into());
}

#[test]
fn plate_short_and_plate_current() {
    let rules = |drives, time| {
        let (mut glass, mut log) = (Glass::default(), Log::default());

        glass.drive(drives, &mut log);
        glass.tick(&mut log);
        log.now += time;
        glass.tick(&mut log);
        rules_of(&log)
    };
    let (high, low) = (Some(true), Some(false));

    assert_eq!(rules([high, low, None, None, None], ms(4900)), [].into());
    assert_eq!(rules([None, None, None, low, high], ms(9000)), [].into());
    assert_eq!(
        rules([high, low, None, None, None], ms(5100)),
        [PLATE_CURRENT].into()
    );
    assert_eq!(
        rules([high, low, None, low, None], ms(1)),
        [PLATE_SHORT].into()
    );
}
