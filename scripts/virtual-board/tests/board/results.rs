// SPDX-License-Identifier: GPL-2.0

//! Reads what a boot has left.

use std::fs::{self, File};
use std::io::BufReader;
use std::path::PathBuf;
use std::process::Command;
use tree_judge::tool::execute;
use virtual_chips::verdict::Verdict;

pub struct Run {
    pub dir: PathBuf,
    pub problems: Vec<String>,
    /// One on each line.
    pub warnings: String,
    pub unchecked: String,
    /// The script's output.
    pub log: String,
    pub console: String,
    pub report: serde_json::Value,
}

/// The size of a picture, and its pixels.
pub struct Picture(pub (u32, u32), Vec<u8>);

impl Picture {
    pub fn at(&self, x: u32, y: u32) -> [u8; 3] {
        self.1[3 * (y * self.0 .0 + x) as usize..][..3]
            .try_into()
            .unwrap()
    }

    /// The colours of the corners in reading order. The upright pattern gives "RGBx".
    pub fn corners(&self) -> String {
        let (right, bottom) = (self.0 .0 - 1, self.0 .1 - 1);
        let name = |(x, y)| match self.at(x, y) {
            [255, 0, 0] => 'R',
            [0, 255, 0] => 'G',
            [0, 0, 255] => 'B',
            [0, 0, 0] => '-',
            _ => 'x',
        };

        [(0, 0), (right, 0), (0, bottom), (right, bottom)]
            .map(name)
            .iter()
            .collect()
    }
}

impl Run {
    pub fn read(dir: PathBuf, verdict: Verdict) -> Self {
        let text = |name| String::from_utf8_lossy(&fs::read(dir.join(name)).unwrap()).into_owned();

        Self {
            log: text("script.log"),
            console: text("console.log"),
            report: serde_json::from_str(&text("report.json")).unwrap(),
            problems: verdict.problems,
            warnings: verdict.warnings.join("\n"),
            unchecked: verdict.unchecked.join("\n"),
            dir,
        }
    }

    /// Every command that the panel has received, in hexadecimal.
    pub fn commands(&self) -> String {
        let commands: Vec<String> =
            serde_json::from_value(self.report["commands"].clone()).unwrap();

        commands.join(" | ")
    }

    pub fn broken_rules(&self) -> Vec<&str> {
        let mut rules: Vec<&str> = self.report["violations"]
            .as_array()
            .unwrap()
            .iter()
            .map(|violation| violation["rule"].as_str().unwrap())
            .collect();

        rules.sort();
        rules.dedup();
        rules
    }

    /// The script has passed, and nothing is wrong but these rules.
    #[track_caller]
    pub fn breaks_only(&self, rules: &[&str]) {
        assert_eq!(self.report["script_status"], 0, "{}", self.log);
        assert_eq!(self.report["splats"], serde_json::json!([]));
        assert_eq!(self.broken_rules(), rules, "{:#?}", self.problems);
    }

    #[track_caller]
    pub fn warns_once(&self, text: &str) {
        assert_eq!(self.warnings.matches(text).count(), 1, "{}", self.warnings);
    }

    pub fn picture(&self, name: &str) -> Picture {
        let file = File::open(self.dir.join(format!("{name}.png"))).unwrap();
        let mut reader = png::Decoder::new(BufReader::new(file)).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];

        reader.next_frame(&mut pixels).unwrap();
        Picture(reader.info().size(), pixels)
    }

    /// The edges in `pins.vcd`, such as "+vdd", with their times in ticks.
    pub fn edges(&self) -> Vec<(u64, String)> {
        let mut parser = vcd::Parser::new(BufReader::new(
            File::open(self.dir.join("pins.vcd")).unwrap(),
        ));
        let header = parser.parse_header().unwrap();
        let name = |id| {
            header
                .find_scope(&["panel"])
                .unwrap()
                .items
                .iter()
                .find_map(|item| match item {
                    vcd::ScopeItem::Var(var) if var.code == id => Some(&var.reference),
                    _ => None,
                })
        };
        let (mut now, mut edges) = (0, Vec::new());

        for command in parser {
            match command.unwrap() {
                vcd::Command::Timestamp(time) => now = time,
                vcd::Command::ChangeScalar(id, level) if now > 0 => {
                    edges.push((
                        now,
                        format!(
                            "{}{}",
                            if level == vcd::Value::V1 { '+' } else { '-' },
                            name(id).unwrap()
                        ),
                    ));
                }
                _ => (),
            }
        }
        edges
    }

    /// The edges of every pin but those of the serial port.
    pub fn power_edges(&self) -> String {
        let edges = self.edges().into_iter().map(|(_, edge)| edge);

        edges
            .filter(|edge| !["sck", "sda", "cs"].contains(&&edge[1..]))
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// The ticks from the `nth` edge `from` to the first edge `to` after it.
    pub fn gap(&self, from: &str, nth: usize, to: &str) -> u64 {
        let edges = self.edges();
        let (start, _) = edges
            .iter()
            .enumerate()
            .filter(|(_, edge)| edge.1 == from)
            .nth(nth)
            .unwrap();

        edges[start..].iter().find(|edge| edge.1 == to).unwrap().0 - edges[start].0
    }

    #[track_caller]
    pub fn never_powered(&self) {
        assert_eq!(self.power_edges(), "");
    }

    /// The words in `pins.vcd`, as sigrok's decoder reads them.
    pub fn sigrok(&self, bits: u32) -> Vec<u16> {
        let mut sigrok = Command::new("sigrok-cli");

        sigrok.args(["-I", "vcd:compress=100", "-A", "spi=mosi-data", "-P"]);
        sigrok.arg(format!(
            "spi:clk=sck:mosi=sda:cs=cs:cpol=1:cpha=1:wordsize={bits}"
        ));
        let output =
            String::from_utf8(execute(sigrok.arg("-i").arg(self.dir.join("pins.vcd"))).unwrap())
                .unwrap();

        output
            .lines()
            .map(|line| u16::from_str_radix(line.rsplit(' ').next().unwrap(), 16).unwrap())
            .collect()
    }
}
