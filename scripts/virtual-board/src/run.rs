// SPDX-License-Identifier: GPL-2.0

//! One boot of the board, from its options to its verdict.

use crate::board::Shared;
use crate::control::Control;
use crate::device_tree::{execute, read_text, Compiler};
use crate::panel::{self, datasheet::Datasheet};
use crate::rules::ms;
use crate::virtio::{self, gpio::Gpio, i2c::I2c, spi::Spi};
use crate::waveform::Waveform;
use crate::{qemu, wiring, TOP};
use anyhow::{bail, ensure, Context, Result};
use serde_json::json;
use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::net::UnixListener;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

const PANELS: [&Datasheet; 3] = [
    &panel::a035qn01::DATASHEET,
    &panel::a035vl01::DATASHEET,
    &panel::pt035tn01::DATASHEET,
];

/// How the kernel's complaints begin.
const SPLATS: [&str; 9] = [
    "WARNING:",
    "BUG:",
    "Oops",
    "Division by zero",
    "Internal error",
    "Kernel panic",
    "panicked at",
    "INFO: task",
    "nobody cared",
];

#[derive(clap::Parser)]
pub struct Options {
    #[arg(long, value_parser = PANELS.map(name))]
    pub panel: String,
    /// An overlay's source, to go on top of the panel's default tree
    #[arg(long, value_name = "FILE.dtso")]
    pub overlay: Option<PathBuf>,
    /// A shell script to run in the guest [default: show modetest's pattern]
    #[arg(long, value_name = "FILE.sh")]
    pub script: Option<PathBuf>,
    /// The folder for the picture, the waveform, the logs and the report
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Gives the script no frame buffer, so the display stays off unless it runs modetest
    #[arg(long)]
    pub dark: bool,
    /// Copies a file to /files in the guest
    #[arg(long)]
    pub file: Vec<PathBuf>,
    /// Uses an SPI host with only these word sizes, in place of spi-gpio
    #[arg(long, value_name = "BITS,...", value_delimiter = ',', value_parser = clap::value_parser!(u8).range(1..=32))]
    pub spi_words: Vec<u8>,
    /// arm has lock debugging, arm64 also KASAN, bench neither, and builtin the drivers built in
    #[arg(long, default_value = "arm", value_parser = ["arm", "arm64", "bench", "builtin"])]
    pub kernel: String,
    /// Builds the modules with their KUnit suites, which run as they load
    #[arg(long)]
    pub kunit: bool,
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=2))]
    pub cpus: u8,
    /// More words for the kernel's command line
    #[arg(long, value_name = "WORDS")]
    pub append: Option<String>,
    /// Stops a guest that runs for longer
    #[arg(long, value_name = "SECONDS", default_value_t = 120)]
    pub timeout: u32,
}

fn name(sheet: &Datasheet) -> &'static str {
    sheet.compatible.rsplit(',').next().unwrap_or_default()
}

/// Puts the script and the user's files where `initramfs` takes them from.
fn stage(options: &Options, work: &Path) -> Result<()> {
    let files = work.join("root/files");

    fs::create_dir_all(&files)?;
    fs::write(
        work.join("root/script"),
        options
            .script
            .as_deref()
            .map_or(Ok("show\n".into()), read_text)?,
    )?;
    for file in &options.file {
        fs::copy(file, files.join(file.file_name().unwrap_or_default()))
            .with_context(|| format!("cannot read {}", file.display()))?;
    }
    Ok(())
}

fn initramfs(parts: &[&str], work: &Path) -> Result<()> {
    let mut file = File::create(work.join("initramfs"))?;

    for part in parts {
        io::copy(&mut File::open(part)?, &mut file)?;
    }
    let own = execute(
        Command::new("sh")
            .args(["-c", "find . | cpio -o -H newc -R 0:0"])
            .current_dir(work.join("root")),
    )?;
    Ok(file.write_all(&own)?)
}

/// Returns whether the guest has ended by itself.
fn supervise(mut qemu: Command, board: &Shared, timeout: u32) -> Result<bool> {
    let mut child = qemu.spawn().context("cannot start QEMU")?;
    let start = Instant::now();

    while start.elapsed().as_secs() < timeout.into() {
        if let Some(status) = child.try_wait()? {
            ensure!(status.success(), "QEMU ended with {status}");
            return Ok(true);
        }
        // Chips scan, and video starts and stops, with no request from the guest.
        drop(board.now());
        std::thread::sleep(ms(2));
    }
    child.kill()?;
    child.wait()?;
    Ok(false)
}

/// Writes the report, and returns every reason why the run has failed.
fn judge(options: &Options, board: &Shared, ended: bool) -> Result<Vec<String>> {
    let board = &mut *board.now();
    let console = String::from_utf8_lossy(&fs::read(options.out.join("console.log"))?).into_owned();
    // The kernel says this of every overlay that adds a property to an existing node.
    let splats: Vec<&str> = console
        .lines()
        .filter(|line| {
            SPLATS.iter().any(|splat| line.contains(splat))
                && !line.contains("OF: overlay: WARNING")
        })
        .collect();
    let mut problems = Vec::new();

    if ended {
        board
            .chips
            .panels
            .iter_mut()
            .for_each(|panel| panel.model.finish(&mut board.log));
    } else {
        problems.push(format!(
            "the guest was stopped after {} s; see console.log, or raise --timeout",
            options.timeout
        ));
    }
    board
        .waveform
        .finish(board.log.now)
        .context("cannot write pins.vcd")?;

    match board.script_status {
        Some(0) => (),
        Some(status) => problems.push(format!("the script exited with {status}; see script.log")),
        // The script has shut the guest down.
        None if console.contains("] reboot: ") => (),
        None => problems.push("the script did not finish".into()),
    }
    problems.extend(splats.iter().map(|line| format!("kernel: {line}")));
    problems.extend(
        console
            .lines()
            .filter(|line| line.contains("not ok "))
            .map(|line| format!("KUnit: {line}")),
    );

    let mut violations = Vec::new();
    for violation in &board.log.violations {
        problems.push(format!(
            "violation of {} at {:.6?}: {}",
            violation.rule, violation.time, violation.seen
        ));
        violations.push(json!({ "rule": violation.rule, "time": violation.time.as_secs_f64(), "seen": violation.seen }));
    }
    let report = json!({
        "format": 1,
        "panel": options.panel,
        "passed": problems.is_empty(),
        "script_status": board.script_status,
        "timed_out": !ended,
        "splats": splats,
        "violations": violations,
        "commands": board.panel().registers.commands,
    });

    fs::write(options.out.join("report.json"), format!("{report:#}\n"))?;
    Ok(problems)
}

/// Boots the board, and returns every reason why the run has failed.
pub fn run(options: &Options) -> Result<Vec<String>> {
    let sheet = PANELS
        .into_iter()
        .find(|sheet| name(sheet) == options.panel)
        .context("no such panel")?;
    let work = tempfile::tempdir()?;
    let (work, out) = (work.path(), &options.out);
    let virtio_spi = !options.spi_words.is_empty();

    fs::create_dir_all(out).with_context(|| format!("cannot create {}", out.display()))?;
    // A run that fails early must not leave the verdict of an older one.
    for stale in [
        "screen.png",
        "pins.vcd",
        "console.log",
        "script.log",
        "report.json",
    ] {
        let _ = fs::remove_file(out.join(stale));
    }
    stage(options, work)?;

    let mut build = Command::new(format!("{TOP}/scripts/setup/build-guest"));
    let built = execute(
        build
            .arg(&options.kernel)
            .args(options.kunit.then_some("kunit"))
            .stderr(Stdio::inherit()),
    )
    .ok()
    .context("the guest could not be built")?;
    let built = String::from_utf8(built)?;
    let [linux, arch, image, parts @ ..] = &built.lines().collect::<Vec<_>>()[..] else {
        bail!("build-guest printed too little");
    };
    initramfs(parts, work)?;
    let tree = Compiler {
        linux: linux.as_ref(),
        work,
        virtio_spi,
    }
    .build(&options.panel, options.overlay.as_deref())?;

    let chips = wiring::wire(&fs::read(&tree)?, sheet)?;
    let waveform = Waveform::create(&out.join("pins.vcd"), &chips.panels[0].model, virtio_spi)
        .with_context(|| format!("cannot write in {}", out.display()))?;
    let board = Shared::new(chips, waveform);
    let control = Control {
        board: board.clone(),
        out: out.clone(),
    };

    virtio::serve(Gpio, &work.join("gpio"), &board)?;
    virtio::serve(I2c::default(), &work.join("i2c"), &board)?;
    if virtio_spi {
        virtio::serve(
            Spi {
                words: options.spi_words.clone(),
            },
            &work.join("spi"),
            &board,
        )?;
    }
    control
        .clone()
        .serve(UnixListener::bind(work.join("control"))?);

    let ended = supervise(
        qemu::command(options, arch, image.as_ref(), &tree, work),
        &board,
        options.timeout,
    )?;
    if board.now().script_status.is_none() {
        control.screenshot("screen")?;
    }
    judge(options, &board, ended)
}
