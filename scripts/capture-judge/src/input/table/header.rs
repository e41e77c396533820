// SPDX-License-Identifier: GPL-2.0

//! Reads what stands before a table's numbers: comments, settings and up to two rows of headings.

use super::clock::Heading;
use super::is_number;
use crate::input::decode;
use crate::input::number::{parse_rate, time_unit, volt_unit, Number};
use anyhow::{ensure, Result};

/// The text before the numbers.
pub struct Preamble(pub Vec<Vec<String>>);

impl Preamble {
    /// What follows `key` in the first row that has it, wherever a spreadsheet has split that.
    pub fn after(&self, key: &str) -> Option<String> {
        self.0.iter().find_map(|row| {
            let line = row.join("\t");
            let start = line.to_ascii_lowercase().find(key)?;

            Some(line[start + key.len()..].into())
        })
    }

    pub fn rate(&self) -> Option<f64> {
        let text = ["samplerate", "sample rate"]
            .iter()
            .find_map(|key| self.after(key))?;
        // Siglent puts the kind of channel in front.
        let mut fields = text.split(['\t', ':']).map(str::trim);

        fields.find_map(|field| parse_rate(field).ok())
    }

    /// The words that follow `key`.
    fn words(&self, key: &str) -> Vec<String> {
        let text = self.after(key).unwrap_or_default();

        text.split(|c: char| !c.is_alphanumeric())
            .map(String::from)
            .collect()
    }

    /// The unit of the times, as a power of ten that makes nanoseconds.
    pub fn time_unit(&self) -> Option<i32> {
        self.words("horizontal unit")
            .iter()
            .skip(1)
            .find_map(|word| time_unit(word))
    }

    /// The unit of the channels in volts, if they all have the same.
    pub fn volt_unit(&self) -> Option<f64> {
        let mut units = self
            .words("vertical unit")
            .into_iter()
            .filter_map(|word| volt_unit(&word));

        units
            .next()
            .filter(|&first| units.all(|unit| unit == first))
    }

    /// The channels that sigrok lists in a comment, or that an oscilloscope's settings name.
    pub fn names(&self) -> Vec<String> {
        let listed = self.after("channels (").and_then(|text| {
            let names = text.split_once("):")?.1.split([',', '\t']);

            Some(names.map(|name| name.trim().to_owned()).collect())
        });
        let set = ["vertical scale", "source"].into_iter().map(|key| {
            let mut words = self.words(key);

            words.retain(|word| word.starts_with("CH"));
            words
        });

        listed
            .into_iter()
            .chain(set)
            .find(|names: &Vec<_>| !names.is_empty())
            .unwrap_or_default()
    }

    /// The rows that may be headings, the last one first.
    fn headings(&self) -> impl Iterator<Item = &Vec<String>> {
        self.0.iter().rev().filter(|row| {
            let line = row.concat();
            let is_comment = line.starts_with([';', '#']) || line.starts_with("META");
            // With ";" between the cells, a comment's mark is gone and its first cell is empty.
            let was_comment = row.first().is_some_and(String::is_empty) && line.contains(':');
            let has_time = row.len() > 1
                && row[..2]
                    .iter()
                    .any(|cell| !cell.contains(':') && Heading::of(cell, false).is_some());

            !line.is_empty() && (has_time || !(is_comment || was_comment))
        })
    }
}

/// The headings of the columns.
#[derive(Default)]
pub struct Header {
    pub names: Vec<String>,
    units: Vec<String>,
    /// The time of the first sample and that between two, in seconds, as Rigol gives them.
    pub scale: Option<(f64, f64)>,
}

impl Header {
    pub fn find(preamble: &Preamble) -> Self {
        let mut rows = preamble.headings().cloned();
        let (last, before) = (
            rows.next().unwrap_or_default(),
            rows.next().unwrap_or_default(),
        );
        let is_unit = |cell: &String| {
            let word = cell.trim_matches(['(', ')', '[', ']']).to_lowercase();

            volt_unit(&word).is_some() || ["logic", "value", "-"].contains(&&word[..])
        };
        let is_no_name = |cell: &String| {
            is_unit(cell)
                || cell.is_empty()
                || is_number(cell.as_bytes())
                || Heading::of(cell, true).is_some()
        };
        let units = last.iter().filter(|cell| is_unit(cell)).count();
        let is_units = units > 2 * last.iter().skip(1).filter(|cell| !is_no_name(cell)).count();
        let names_them = before.first().is_some_and(String::is_empty)
            || before.iter().any(|cell| {
                ["x", "x-axis", "source", "time"].contains(&&*cell.to_lowercase())
                    || matches!(Heading::of(cell, false), Some(Heading::Time(Some(_))))
            });
        let (names, units) = match (is_units, names_them) {
            (true, true) => (before, last),
            (true, false) => (Vec::new(), last),
            (false, _) => (last, Vec::new()),
        };
        let mut this = Self {
            names,
            units,
            scale: None,
        };

        this.take_scale();
        this
    }

    /// Takes out the columns that only carry a figure: "Start" over a number, or "t0 = -0.01s".
    fn take_scale(&mut self) {
        let figure = |names: [&str; 2]| {
            self.names.iter().enumerate().find_map(|(column, cell)| {
                let under = self.units.get(column).map(|under| (&cell[..], &under[..]));
                let (name, text) = cell.split_once('=').or(under)?;
                let (number, unit) = Number::split(text.trim().as_bytes())?;
                let power = if unit.is_empty() {
                    9
                } else {
                    time_unit(&decode(unit))?
                };

                names
                    .contains(&&*name.trim().to_lowercase())
                    .then(|| (column, number.value() * 10f64.powi(power - 9)))
            })
        };

        if let (Some(start), Some(step)) = (figure(["start", "t0"]), figure(["increment", "tinc"]))
        {
            self.scale = Some((start.1, step.1)).filter(|_| step.1 > 0.0);
            self.names.truncate(start.0.min(step.0));
            self.units.truncate(start.0.min(step.0));
        }
    }

    pub fn width(&self) -> usize {
        self.names.len().max(self.units.len())
    }

    pub fn name(&self, column: usize) -> &str {
        self.names.get(column).map_or("", String::as_str)
    }

    pub fn unit(&self, column: usize) -> &str {
        self.units
            .get(column)
            .map_or("", |unit| unit.trim_matches(['(', ')', '[', ']']))
    }

    pub fn heading(&self, column: usize) -> Option<Heading> {
        [self.unit(column), self.name(column)]
            .into_iter()
            .find_map(|text| Heading::of(text, column == 0))
    }

    /// The column whose heading says that it gives the time.
    pub fn time(&self) -> Result<Option<(usize, Heading)>> {
        let all: Vec<_> = (0..self.width())
            .filter_map(|column| Some((column, self.heading(column)?)))
            .collect();
        let mut with_unit = all
            .iter()
            .filter(|found| matches!(found.1, Heading::Time(Some(_))));
        let best = with_unit.next();

        if let (Some(first), Some(second)) = (best, with_unit.next()) {
            ensure!(
                second.0 == first.0 + 1,
                "its channels have separate columns of times; \
                 export them with one, or give --time-column"
            );
        }
        Ok(best.or(all.first()).copied())
    }

    /// A channel's name without its unit, and that unit in volts if it has one.
    pub fn channel(&self, column: usize) -> (&str, Option<f64>) {
        let name = self.name(column);
        // The unit is the last word, as in "CH1 (mV)", "0 (Unit: mV)" and "C1 in V".
        let own = name
            .strip_suffix([')', ']'])
            .and_then(|name| name.rsplit_once(['(', '[']))
            .or_else(|| name.rsplit_once(" in "));
        let own = own.and_then(|(name, unit)| {
            Some((
                name.trim_end(),
                Some(volt_unit(unit.rsplit(':').next()?.trim())?),
            ))
        });
        // Rigol writes CH1V.
        let bare = name.strip_suffix('V').filter(|name| {
            name.strip_prefix("CH")
                .is_some_and(|number| number.parse::<u8>().is_ok())
        });

        own.unwrap_or((bare.unwrap_or(name), volt_unit(self.unit(column))))
    }
}

/// Refuses the tables that instruments write and that hold no usable samples.
pub fn refuse_others(preamble: &Preamble, header: &Header) -> Result<()> {
    let has = |kind| header.units.iter().any(|unit| unit.ends_with(kind));

    ensure!(
        preamble.after("generated by libsigrok 0.5").is_none() || !(has("V DC") && has("logic")),
        "libsigrok 0.5 garbles a table that has both logic and analog channels; save the session as .sr"
    );
    Ok(())
}
