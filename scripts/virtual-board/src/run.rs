// SPDX-License-Identifier: GPL-2.0

//! One boot of the board, from its options to its verdict.

mod judge;

use crate::board::{Board, Shared};
use crate::control::Control;
use crate::imx6ul::Imx6ul;
use crate::options::Options;
use crate::scratch::Scratch;
use crate::virtio::{self, gpio::Gpio, i2c::I2c, spi::Spi};
use crate::waveform::Waveform;
use crate::{guest, qemu};
use anyhow::{ensure, Context, Result};
use serde_json::json;
use std::os::unix::net::UnixListener;
use std::path::Path;
use std::process::Command;
use std::time::Instant;
use tree_judge::options::Machine;
use virtual_chips::rules::{ms, Log};
use virtual_chips::verdict::{prepare_folder, spare_inputs, Verdict};

const RESULTS: [&str; 7] = [
    "screen.png",
    "pins.vcd",
    "timing.svg",
    "console.log",
    "script.log",
    "report.json",
    "carried.dts",
];

/// Removes the results of an older run, once this one can start.
fn clear_folder(options: &Options) -> Result<()> {
    // With --dtb, carried.dts has just been written.
    let is_stale = |file: &&str| *file != "carried.dts" || options.board.dtb.is_none();
    let stale: Vec<_> = RESULTS.into_iter().filter(is_stale).collect();

    prepare_folder(&options.board.out, &stale)
}

/// Boots the board.
pub fn run(options: &Options) -> Result<Verdict> {
    let work = Scratch::new()?;
    let (work, out) = (work.path(), &options.board.out);
    let mut verdict = Verdict::default();

    ensure!(
        options.board.machine == Machine::Virt
            || (options.kernel == "arm" && options.board.spi_words.is_empty() && options.cpus == 1),
        "the i.MX6UL has one CPU and its own SPI hosts, and only the arm kernel boots it"
    );
    let overlays = options.board.overlays.0.iter().map(|(path, _)| path);
    let singles = [
        &options.board.dtb,
        &options.board.config,
        &options.board.kernel_config,
        &options.script,
    ];
    let inputs = singles.into_iter().flatten().chain(overlays);

    spare_inputs(out, &RESULTS, inputs.chain(&options.file))?;
    prepare_folder(out, &[])?;
    guest::stage(options, work, &mut verdict)?;

    // Whatever is wrong with the user's files shows before anything slow is built.
    let (composed, chips) = tree_judge::examine(&options.board, work, &mut verdict)?;
    if options.no_boot {
        clear_folder(options)?;
        verdict.scope = Some("Only the tree was judged, and no driver has run".into());
        verdict.report(
            &Log::default(),
            json!({ "panel": composed.sheet.name() }),
            out,
        )?;
        return Ok(verdict);
    }
    let guest = guest::build(options, work)?;

    clear_folder(options)?;
    let fine = !options.board.spi_words.is_empty();
    let waveform = Waveform::create(&out.join("pins.vcd"), &chips.panels[0].chip, fine)
        .with_context(|| format!("cannot write in {}", out.display()))?;
    let board = Shared::new(Board::new(chips, waveform));
    let control = Control {
        board: board.clone(),
        out: out.clone(),
    };

    attach(options, work, &board)?;
    control
        .clone()
        .serve(UnixListener::bind(work.join("control"))?);

    let ended = supervise(
        qemu::command(options, &guest, &composed.blob, work),
        &board,
        options.timeout,
    )?;
    if board.now().script_status.is_none() {
        control.screenshot("screen")?;
    }
    let mut board = board.now();
    judge::judge(options, &mut board, ended, verdict)
}

/// Readies what QEMU will connect the machine's pins to.
fn attach(options: &Options, work: &Path, board: &Shared) -> Result<()> {
    if options.board.machine == Machine::Imx6ulEvk {
        let (soc, memory) = Imx6ul::new(work)?;

        board.now().attach_imx6ul(soc, memory);
        return Ok(());
    }
    virtio::serve(Gpio, &work.join("gpio"), board)?;
    virtio::serve(I2c::default(), &work.join("i2c"), board)?;
    if !options.board.spi_words.is_empty() {
        virtio::serve(
            Spi {
                words: options.board.spi_words.clone(),
            },
            &work.join("spi"),
            board,
        )?;
    }
    Ok(())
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
