// SPDX-License-Identifier: GPL-2.0

//! Describes a boot, and runs it.

use crate::results::Run;
use clap::Parser;
use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};
use tree_judge::tool::execute;
use virtual_board::options::Options;
use virtual_board::run::run;

pub const QN01: &str = "a035qn01";
pub const VL01: &str = "a035vl01";
pub const PT: &str = "pt035tn01";

/// Makes a test for each panel out of a function that takes its name.
///
/// `function: panel` is for code that the panels share. The other panels' tests are then long ones.
#[macro_export]
macro_rules! for_each_panel {
    ($($function:ident $(: $first:ident)?),* $(,)?) => {$(
        $crate::for_each_panel!(@ $function [$($first)?] a035qn01 a035vl01 pt035tn01);
    )*};
    (@ $function:ident [] $($panel:ident)+) => {
        mod $function {$(
            #[test]
            fn $panel() { super::$function(stringify!($panel)) }
        )+}
    };
    (@ $function:ident [$first:ident] $($panel:ident)+) => {
        mod $function {
            #[test]
            fn $first() { super::$function(stringify!($first)) }

            mod long {
                macro_rules! unless_first {
                    ($first) => {};
                    ($other:ident) => {
                        #[test]
                        fn $other() { super::super::$function(stringify!($other)) }
                    };
                }
                $(unless_first!($panel);)+
            }
        }
    };
}

/// The kernel of each test that needs no special one.
fn kernel() -> String {
    std::env::var("TFT35_KERNEL").unwrap_or("arm".into())
}

/// On Linux 6.12, `regulator-fixed` reports success although the write of its GPIO has failed.
pub fn switches_hide_failures() -> bool {
    kernel().starts_with("stable") || kernel() == "oldest"
}

/// The panel's vendor, and its rails in the order of rising.
pub fn facts(panel: &str) -> (&'static str, &'static [&'static str]) {
    match panel {
        QN01 => ("auo", &["vdd", "vgl", "avdd", "vgh"]),
        VL01 => ("auo", &["vddio", "vdd"]),
        _ => ("innolux", &["vcc", "avdd", "vgl", "vgh"]),
    }
}

/// A `panel-timing` node. Each axis is its active part, front porch, sync and back porch.
pub fn timing(hz: u32, h: [u32; 4], v: [u32; 4], more: &str) -> String {
    let axis = |a, [active, front, sync, back]: [u32; 4]| {
        format!("{a}active = <{active}>; {a}front-porch = <{front}>; {a}sync-len = <{sync}>; {a}back-porch = <{back}>;")
    };

    format!(
        "panel-timing {{ clock-frequency = <{hz}>; {} {} {more} }};",
        axis('h', h),
        axis('v', v)
    )
}

/// Properties of the endpoint, for the inside of the panel's node.
pub fn endpoint(properties: &str) -> String {
    format!("port {{ endpoint {{ {properties} }}; }};")
}

pub struct Boot {
    /// The folder for this boot's input and results.
    pub dir: PathBuf,
    /// More words for QEMU
    pub qemu: &'static [&'static str],
    arguments: Vec<String>,
    overlay: String,
    blobs: usize,
    debugging: bool,
}

impl Boot {
    pub fn new(panel: &str) -> Self {
        Self::bare().args(&format!("--panel {panel}"))
    }

    /// With no panel chosen.
    pub fn bare() -> Self {
        static BOOTS: AtomicUsize = AtomicUsize::new(0);

        let test = std::thread::current().name().unwrap().replace("::", ".");
        let results = std::env::var("TFT35_RESULTS").expect("run this through scripts/test");
        let dir = PathBuf::from(format!(
            "{results}/{test}-{}",
            BOOTS.fetch_add(1, Ordering::Relaxed)
        ));

        fs::create_dir_all(&dir).unwrap();
        Self {
            dir,
            qemu: &[],
            arguments: vec!["board".into(), "--no-validate".into()],
            overlay: String::new(),
            blobs: 0,
            debugging: false,
        }
    }

    /// Has dt-validate look at the tree too, which takes a second or two.
    pub fn validated(mut self) -> Self {
        self.arguments.retain(|word| word != "--no-validate");
        self
    }

    /// For a script that fails allocations or looks for leaks.
    pub fn debugging(mut self) -> Self {
        self.debugging = true;
        self
    }

    pub fn args(mut self, words: &str) -> Self {
        self.arguments
            .extend(words.split_whitespace().map(String::from));
        self
    }

    pub fn arg(mut self, option: &str, value: impl std::fmt::Display) -> Self {
        self.arguments.push(format!("--{option}={value}"));
        self
    }

    pub fn overlay(mut self, text: &str) -> Self {
        self.overlay += text;
        self
    }

    /// Adds to the node with this label.
    pub fn set(self, label: &str, properties: &str) -> Self {
        self.overlay(&format!("&{label} {{ {properties} }};\n"))
    }

    pub fn file(self, option: &str, name: &str, text: &str) -> Self {
        let path = self.dir.join(name);

        fs::write(&path, text).unwrap();
        self.arg(option, path.display())
    }

    /// Compiles an overlay for use at run time, and returns its path in the guest.
    pub fn blob(&mut self, label: &str, properties: &str) -> String {
        let (name, source) = (
            format!("{}.dtbo", self.blobs),
            self.dir.join(format!("{}.dtso", self.blobs)),
        );

        fs::write(
            &source,
            format!("/dts-v1/; /plugin/; &{label} {{ {properties} }};"),
        )
        .unwrap();
        execute(
            Command::new("dtc")
                .args(["-q", "-o"])
                .arg(self.dir.join(&name))
                .arg(source),
        )
        .unwrap();
        self.arguments
            .push(format!("--file={}", self.dir.join(&name).display()));
        self.blobs += 1;
        format!("/files/{name}")
    }

    /// Boots with the default script if `script` is empty, and accepts any verdict.
    pub fn attempt(mut self, script: &str) -> Run {
        let (dir, overlay) = (self.dir.clone(), self.overlay.clone());

        if !overlay.is_empty() {
            self = self.file("overlay", "board.dtso", &overlay);
        }
        if !script.is_empty() {
            self = self.file(
                "script",
                "script.sh",
                &format!("{}\n{script}", include_str!("prelude.sh")),
            );
        }
        if !self
            .arguments
            .iter()
            .any(|word| word.starts_with("--kernel") || word.starts_with("--machine"))
        {
            // Debian 13's kernel has neither those tools nor overlays at run time.
            let special = self.debugging || self.blobs > 0;

            self = match kernel().as_str() {
                "stable" if special => self.arg("kernel", "oldest"),
                name => self.arg("kernel", name),
            };
        }
        let options = Options {
            qemu: self.qemu.iter().map(ToString::to_string).collect(),
            ..Options::parse_from(self.arg("out", dir.display()).arguments)
        };
        let verdict = run(&options).unwrap();
        Run::read(dir, verdict)
    }

    #[track_caller]
    pub fn run(self, script: &str) -> Run {
        let run = self.attempt(script);
        let tail: Vec<&str> = run.log.lines().rev().take(12).collect();

        assert!(
            run.problems.is_empty(),
            "{:#?}\nin {}; the last output, newest first: {tail:#?}",
            run.problems,
            run.dir.display()
        );
        run
    }

    /// Binds the node `label` once for each case, with its properties, and runs its script. That
    /// saves a boot for each. The panel is lit if it is the one.
    #[track_caller]
    pub fn cases(mut self, label: &str, cases: &[(&str, &str)]) -> Run {
        let (first, before, after) = match label {
            "panel" => (
                "host unbind",
                "host bind; boardctl pattern; display on; lit",
                "display off; safe; host unbind",
            ),
            _ => ("", "open", "close"),
        };
        let mut script = format!("{first}\nlab node={label} unbind\n");

        for (index, (properties, check)) in cases.iter().enumerate() {
            let blob = self.blob(label, properties);

            script += &format!(
                "echo 'case {index}'; is \"$(lab apply={blob} node={label} bind)\" bound\n\
                 {before}\n{check}\n{after}; lab node={label} unbind revert\n"
            );
        }
        self.args(if label == "panel" { "" } else { "--dark" })
            .run(&script)
    }

    /// Each set of properties must bind, and get each of the messages that `|` parts.
    #[track_caller]
    pub fn warns(mut self, label: &str, cases: &[(&str, &str)]) {
        let mut script = format!("lab node={label} unbind\n");

        for (properties, messages) in cases {
            script += &format!(
                "binds {} '{}'\n",
                self.blob(label, properties),
                messages.replace('\'', r"'\''").replace('|', "' '")
            );
        }
        self.set("display", r#"status = "disabled";"#).run(&script);
    }

    /// Each set of properties must fail probe with its messages, and no rail may ever rise.
    #[track_caller]
    pub fn refuses(mut self, label: &str, cases: &[(&str, &str)]) {
        let mut script = format!("lab node={label} unbind\n");

        for (properties, message) in cases {
            script += &format!(
                "is_refused {} '{}'\n",
                self.blob(label, properties),
                message.replace('\'', r"'\''").replace('|', "' '")
            );
        }
        // pl111 warns if its panel goes first.
        self.set("display", r#"status = "disabled";"#)
            .run(&script)
            .never_powered();
    }
}
