// SPDX-License-Identifier: GPL-2.0

//! What a run or a check has found, and `report.json`.

use crate::rules::Log;
use anyhow::{ensure, Context, Result};
use serde_json::{json, Value};
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(Default, Debug)]
pub struct Verdict {
    /// Every reason why it has failed.
    pub problems: Vec<String>,
    /// What deserves a look, and fails nothing.
    pub warnings: Vec<String>,
    /// What was not judged, and why.
    pub unchecked: Vec<String>,
    /// Whether it has failed only because too little could be judged.
    pub inconclusive: bool,
    /// What was judged and what was not, in a sentence each.
    pub scope: Option<String>,
}

impl Verdict {
    fn print(&self) {
        self.unchecked
            .iter()
            .for_each(|line| eprintln!("unchecked: {line}"));
        self.warnings
            .iter()
            .for_each(|line| eprintln!("warning: {line}"));
        self.problems.iter().for_each(|line| eprintln!("{line}"));
    }

    pub fn summary(&self) -> String {
        let outcome = match (self.problems.len(), self.warnings.len()) {
            (1.., _) if self.inconclusive => "NOT PASSED".into(),
            (1.., _) => "FAILED".into(),
            (0, 0) => "Passed".into(),
            (0, 1) => "Passed, with a warning".into(),
            (0, count) => format!("Passed, with {count} warnings"),
        };

        match &self.scope {
            Some(scope) => format!("{outcome}. {scope}"),
            None => outcome,
        }
    }

    pub fn exit_status(&self) -> u8 {
        match (self.problems.len(), self.inconclusive) {
            (0, _) => 0,
            (_, false) => 1,
            (_, true) => 2,
        }
    }

    /// Adds the violations in `log` to the problems, and writes `report.json`.
    ///
    /// `own` has the keys that only a run, or only a check, gives.
    pub fn report(&mut self, log: &Log, mut own: Value, out: &Path) -> Result<()> {
        let path = out.join("report.json");
        let violations = log.violations.iter().map(|violation| {
            let (rule, time, seen) = (violation.rule, violation.time, &violation.seen);

            self.problems.push(format!(
                "violation of {rule} at {}: {seen}",
                log.stamp(time)
            ));
            json!({ "rule": rule, "time": log.seconds(time), "seen": seen })
        });

        own["violations"] = violations.collect();
        own["waits"] = log
            .waits
            .iter()
            .map(|wait| {
                json!({
                    "rule": wait.rule,
                    "what": wait.what,
                    "shortest": wait.shortest.as_secs_f64(),
                    "limit": wait.least.as_secs_f64(),
                    "count": wait.count,
                })
            })
            .collect();
        own["format"] = 1.into();
        own["passed"] = self.problems.is_empty().into();
        own["problems"] = self.problems.clone().into();
        own["warnings"] = self.warnings.clone().into();
        own["unchecked"] = self.unchecked.clone().into();
        fs::write(&path, format!("{own:#}\n"))
            .with_context(|| format!("cannot write {}", path.display()))
    }
}

/// Prints the outcome of a command and the file that shows it, and gives the exit status.
pub fn conclude(outcome: Result<Verdict>, what: &str, file: &Path) -> ExitCode {
    match outcome {
        Ok(verdict) => {
            verdict.print();
            println!("{}. The {what} is {}", verdict.summary(), file.display());
            ExitCode::from(verdict.exit_status())
        }
        Err(e) => {
            eprintln!("error: {e:#}");
            ExitCode::from(2)
        }
    }
}

/// Refuses a folder in which one of these files, which will be replaced, is one of the inputs.
pub fn spare_inputs<'a>(
    out: &Path,
    files: &[&str],
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<()> {
    let identity = |path: &Path| fs::metadata(path).ok().map(|file| (file.dev(), file.ino()));
    let results: Vec<_> = files
        .iter()
        .filter_map(|file| identity(&out.join(file)))
        .collect();

    for input in inputs {
        ensure!(
            identity(input).is_none_or(|input| !results.contains(&input)),
            "{} is an input, and a result would replace it; give another folder to --out",
            input.display()
        );
    }
    Ok(())
}

/// Makes the folder, without these files: a failure must not leave the verdict of an older run.
///
/// Name files only once the command is known to be able to start.
pub fn prepare_folder(out: &Path, files: &[&str]) -> Result<()> {
    fs::create_dir_all(out).with_context(|| format!("cannot create {}", out.display()))?;
    for stale in files {
        let _ = fs::remove_file(out.join(stale));
    }
    Ok(())
}
