// SPDX-License-Identifier: GPL-2.0

//! Has sigrok-cli turn its own files, and CSV, into VCD.

use super::parse_rate;
use anyhow::{bail, ensure, Context, Result};
use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

pub struct Converter {
    child: Child,
    complaints: File,
}

/// The options with which sigrok-cli reads this CSV file, in which each row is one sample.
fn csv_options(path: &Path, rate: Option<f64>) -> Result<String> {
    let head: Vec<String> = BufReader::new(File::open(path)?.take(1 << 16))
        .lines()
        .map_while(Result::ok)
        .collect();
    let stated = head
        .iter()
        .find_map(|line| parse_rate(line.split_once("amplerate:")?.1).ok());
    let mut rows = head.iter().enumerate().filter(|(_, line)| {
        !line.trim().is_empty() && !line.starts_with(';') && !line.starts_with("META")
    });
    let (start, first) = rows.next().context("it has no rows")?;
    let cells: Vec<&str> = first.split(',').map(str::trim).collect();
    let has_names = cells.iter().any(|cell| cell.parse::<f64>().is_err());
    let has_time = cells[0].to_lowercase().contains("time")
        || cells[0].ends_with("seconds")
        || cells[0] == "samples";

    // sigrok-cli would take each row for one sample, and so make every wait wrong.
    let times: Vec<f64> = rows
        .filter(|_| has_time)
        .filter_map(|(_, row)| row.split_once(',')?.0.trim().parse().ok())
        .collect();
    let steps = || times.windows(2).map(|pair| pair[1] - pair[0]);
    let shortest = steps().fold(f64::INFINITY, f64::min);
    ensure!(
        steps().all(|step| step <= shortest * 2.0),
        "its rows are changes and not samples; export the capture as VCD"
    );

    let in_seconds = cells[0].to_lowercase().replace(' ', "").ends_with("[s]");
    let derived = times
        .last()
        .filter(|_| in_seconds && times.len() > 1)
        .map(|last| (times.len() - 1) as f64 / (last - times[0]));
    let Some(rate) = rate.or(stated).or(derived) else {
        bail!("it does not say at which rate it was sampled; give --sample-rate");
    };
    let columns = if has_time { "-,*l" } else { "*l" };

    Ok(format!(
        "csv:samplerate={}:start_line={}:header={has_names}:column_formats={columns}",
        rate.round(),
        start + 1
    ))
}

impl Converter {
    /// Starts to convert the file, unless its name says that it is VCD already.
    pub fn start(path: &Path, rate: Option<f64>) -> Result<Option<(Self, ChildStdout)>> {
        let mut sigrok = Command::new("sigrok-cli");

        match path
            .extension()
            .map(|extension| extension.to_ascii_lowercase())
        {
            Some(extension) if extension == "sr" => drop(File::open(path)?),
            Some(extension) if extension == "csv" => {
                _ = sigrok.arg("-I").arg(csv_options(path, rate)?)
            }
            _ => return Ok(None),
        }
        let complaints = tempfile::tempfile()?;
        let mut child = sigrok
            .args(["-O", "vcd", "-i"])
            .arg(path)
            .stdout(Stdio::piped())
            .stderr(complaints.try_clone()?)
            .spawn()
            .context("cannot run sigrok-cli")?;
        let output = child.stdout.take().context("sigrok-cli has no output")?;

        Ok(Some((Self { child, complaints }, output)))
    }

    /// Fails if sigrok-cli has complained, which it does without failing itself.
    pub fn finish(mut self) -> Result<()> {
        let (status, mut text) = (self.child.wait()?, String::new());

        self.complaints.rewind()?;
        (&self.complaints).take(2000).read_to_string(&mut text)?;
        ensure!(
            status.success() && text.is_empty(),
            "sigrok-cli: {}",
            text.trim_end()
        );
        Ok(())
    }
}

impl Drop for Converter {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
