// SPDX-License-Identifier: GPL-2.0

//! Numbers, units and time stamps, as instruments and spreadsheets write them.

use super::decode;
use anyhow::{bail, ensure, Context, Result};
use chrono::{DateTime, FixedOffset, NaiveDateTime};

/// A decimal number. An `f64` would lose the nanoseconds of a time since 1970.
#[derive(Clone, Copy)]
pub struct Number {
    negative: bool,
    digits: u64,
    exponent: i32,
}

fn sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        // The second is the minus sign of Unicode.
        [b'-', rest @ ..] | [0xe2, 0x88, 0x92, rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}

impl Number {
    /// The number at the start of `text`, with a decimal point or comma, and what follows it.
    pub fn split(text: &[u8]) -> Option<(Self, &[u8])> {
        // A spreadsheet marks a number that it keeps as text with an apostrophe.
        let (negative, mut rest) = sign(text.strip_prefix(b"'").unwrap_or(text));
        let (mut digits, mut exponent, mut any, mut fraction) = (0u64, 0, false, false);

        loop {
            match *rest {
                [digit @ b'0'..=b'9', ..] if digits < u64::MAX / 10 - 1 => {
                    digits = digits * 10 + u64::from(digit - b'0');
                    exponent -= i32::from(fraction);
                    any = true;
                }
                [b'0'..=b'9', ..] => exponent += i32::from(!fraction),
                [b'.' | b',', b'0'..=b'9', ..] | [b'.', ..] if !fraction => fraction = true,
                _ => break,
            }
            rest = &rest[1..];
        }
        if let [b'e' | b'E', power @ ..] = rest {
            let (below, power) = sign(power);
            let length = power.iter().take_while(|c| c.is_ascii_digit()).count();

            if (1..=3).contains(&length) {
                let value = power[..length]
                    .iter()
                    .fold(0, |sum, c| sum * 10 + i32::from(c - b'0'));

                exponent += if below { -value } else { value };
                rest = &power[length..];
            }
        }
        any.then_some((
            Self {
                negative,
                digits,
                exponent,
            },
            rest.trim_ascii_start(),
        ))
    }

    /// `text`, if it is a number and nothing else.
    pub fn plain(text: &[u8]) -> Option<f64> {
        Self::split(text)
            .filter(|(_, rest)| rest.is_empty())
            .map(|(number, _)| number.value())
    }

    pub fn value(self) -> f64 {
        let (digits, scale) = (self.digits as f64, 10f64.powi(self.exponent.abs().min(300)));
        let size = if self.exponent < 0 {
            digits / scale
        } else {
            digits * scale
        };

        if self.negative {
            -size
        } else {
            size
        }
    }

    /// The nearest whole number to this times ten to the `power`.
    pub fn scaled(self, power: i32) -> Option<i64> {
        let power = self.exponent + power;
        let size = match 10u64.checked_pow(power.unsigned_abs()) {
            Some(scale) if power >= 0 => self.digits.checked_mul(scale)?,
            Some(scale) => self.digits / scale + u64::from(self.digits % scale >= scale / 2),
            None if power < 0 || self.digits == 0 => 0,
            None => return None,
        };

        i64::try_from(size)
            .ok()
            .map(|size| if self.negative { -size } else { size })
    }
}

/// The power of ten that turns this unit of time into nanoseconds.
pub fn time_unit(unit: &str) -> Option<i32> {
    let unit = unit.to_lowercase();
    let prefix = ["seconds", "second", "secs", "sec", "s"]
        .iter()
        .find_map(|suffix| unit.strip_suffix(suffix))?;

    Some(match prefix {
        "" => 9,
        "m" | "milli" => 6,
        "u" | "\u{b5}" | "\u{3bc}" | "micro" => 3,
        "n" | "nano" => 0,
        "p" | "pico" => -3,
        "f" | "femto" => -6,
        _ => return None,
    })
}

pub fn parse_time_unit(unit: &str) -> Result<i32> {
    time_unit(unit).context("it is not one of s, ms, us, ns, ps")
}

/// What one of this unit is in volts.
pub fn volt_unit(unit: &str) -> Option<f64> {
    match unit.to_lowercase().trim_end_matches(" dc") {
        "v" | "volt" | "volts" => Some(1.0),
        "mv" | "millivolt" | "millivolts" => Some(1e-3),
        _ => None,
    }
}

/// An ISO 8601 time, in nanoseconds since 1970.
pub fn timestamp(text: &[u8]) -> Option<i64> {
    let text = decode(text).trim_start_matches('\'').replace(',', ".");
    let zoned = text
        .parse::<DateTime<FixedOffset>>()
        .map(|time| time.naive_utc());
    let time = zoned.or_else(|_| text.replacen(' ', "T", 1).parse::<NaiveDateTime>());

    time.ok()?.and_utc().timestamp_nanos_opt()
}

/// A rate such as `24M`, `24 MHz`, `1GSa/s` or `500000`.
pub fn parse_rate(text: &str) -> Result<f64> {
    let (number, unit) = Number::split(text.trim().as_bytes()).context("it is no number")?;
    let unit = decode(unit).to_lowercase();
    let prefix = ["hz", "sa/s", "s/s", "sps"]
        .iter()
        .find_map(|suffix| unit.strip_suffix(suffix));
    let scale = match prefix.unwrap_or(&unit) {
        "" => 1.0,
        "k" => 1e3,
        "m" => 1e6,
        "g" => 1e9,
        other => bail!("{other} is not one of k, M, G"),
    };
    let rate = number.value() * scale;

    ensure!(
        (1.0..=1e12).contains(&rate),
        "{rate} is outside 1 Hz..1000 GHz"
    );
    Ok(rate)
}
