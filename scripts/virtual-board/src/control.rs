// SPDX-License-Identifier: GPL-2.0

//! The host's side of `boardctl`.

mod commands;

use crate::board::Shared;
use crate::screen::{self, Picture};
use anyhow::{bail, ensure, Context, Result};
use clap::Parser;
use commands::{Command, Fault, GlassProperty};
use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::UnixListener;
use std::path::PathBuf;
use std::thread::{sleep, spawn};
use std::time::{Duration, Instant};
use virtual_chips::rules::{ms, us};
use virtual_chips::touch::Point;

/// How long a touch or a release is held before the script goes on, so that a driver sees it.
const DWELL: Duration = ms(120);

#[derive(Clone)]
pub struct Control {
    pub board: Shared,
    pub out: PathBuf,
}

impl Control {
    /// Answers one guest in the background.
    pub fn serve(self, listener: UnixListener) {
        spawn(move || -> Result<()> {
            let (mut stream, _) = listener.accept()?;

            let mut log = File::options()
                .append(true)
                .create(true)
                .open(self.out.join("script.log"))?;

            for line in BufReader::new(stream.try_clone()?).split(b'\n') {
                let line = line?;

                // A machine with no port to spare sends the script's output this way.
                if let Some(output) = line.strip_prefix(b"#") {
                    log.write_all(&[output, b"\n"].concat())?;
                    continue;
                }
                let answer = match self.line(&String::from_utf8_lossy(&line)) {
                    Ok(text) => text + "ok\n",
                    Err(e) if e.is::<clap::Error>() => format!("{e}error\n"),
                    Err(e) => format!("boardctl: {e:#}\nerror\n"),
                };
                stream.write_all(answer.as_bytes())?;
            }
            Ok(())
        });
    }

    fn line(&self, line: &str) -> Result<String> {
        match Command::try_parse_from(line.split_whitespace()) {
            Err(e) if !e.use_stderr() => Ok(e.to_string()),
            command => self.execute(command?),
        }
    }

    fn execute(&self, command: Command) -> Result<String> {
        match command {
            Command::Touch { x, y, x2, y2 } => {
                self.dwell([(x, y)].into_iter().chain(x2.zip(y2)).collect())?
            }
            Command::Release => self.dwell(Vec::new())?,
            Command::Tap { x, y, milliseconds } => {
                self.place(&[(x, y)])?;
                sleep(ms(milliseconds.into()));
                self.dwell(Vec::new())?;
            }
            Command::Stream { count, hz } => {
                self.stream(count, hz.map(|hz| ms(1000) / hz.get()))?
            }
            Command::Glass { property, value } => self.glass(property, value)?,
            Command::Screenshot { name } => self.screenshot(&name)?,
            Command::Pixel { x, y } => {
                let [red, green, blue] = Picture::take(&self.board.now())?.at((x, y))?;

                return Ok(format!("{red} {green} {blue}\n"));
            }
            Command::Get { key: Some(key) } => return Ok(self.get(&key)? + "\n"),
            Command::Get { key: None } => {
                return Ok(self
                    .board
                    .now()
                    .status()
                    .iter()
                    .fold(String::new(), |text, (key, value)| {
                        format!("{text}{key}={value}\n")
                    }))
            }
            Command::Expect { pairs } => self.expect(&pairs)?,
            Command::Await { pairs } => {
                wait_until(|| self.expect(&pairs).is_ok());
                self.expect(&pairs)?;
            }
            Command::Fault(fault) => return self.fault(fault),
            Command::After {
                milliseconds,
                command,
            } => {
                let (this, command) = (self.clone(), Command::try_parse_from(command)?);

                spawn(move || {
                    sleep(ms(milliseconds.into()));
                    this.execute(command)
                        .inspect_err(|e| eprintln!("boardctl after: {e:#}"))
                });
            }
            Command::Done { status } => {
                // A panel may still be in the black time that follows its reset.
                wait_until(|| self.board.now().glass_shows() != "black");
                self.screenshot("screen")?;
                self.board.now().script_status = Some(status);
            }
        }
        Ok(String::new())
    }

    pub fn screenshot(&self, name: &str) -> Result<()> {
        ensure!(!name.contains('/'), "the name {name} has a slash in it");
        let picture = Picture::take(&self.board.now())?;

        picture.save(
            &self
                .out
                .join(format!("{}.png", name.trim_end_matches(".png"))),
        )
    }

    fn get(&self, key: &str) -> Result<String> {
        let status = self.board.now().status();

        status
            .get(key)
            .cloned()
            .with_context(|| format!("{key} is not one of {:?}", status.keys()))
    }

    fn expect(&self, pairs: &[String]) -> Result<()> {
        for pair in pairs {
            let (key, wanted) = pair
                .split_once('=')
                .with_context(|| format!("{pair} is not KEY=VALUE"))?;
            let value = self.get(key)?;

            ensure!(value == wanted, "{key} is {value}, not {wanted}");
        }
        Ok(())
    }

    fn dwell(&self, fingers: Vec<Point>) -> Result<()> {
        self.place(&fingers)?;
        sleep(DWELL);
        Ok(())
    }

    /// Controllers scan at once, so that a script sets the pace of their reports.
    fn place(&self, fingers: &[Point]) -> Result<()> {
        let board = &mut *self.board.now();

        ensure!(
            board.chips.glass.is_some() || !board.chips.controllers.is_empty(),
            "this panel has no touch screen"
        );
        for &finger in fingers {
            screen::index(finger, board.panel().sheet.size)?;
        }
        if let Some((glass, _)) = &mut board.chips.glass {
            ensure!(fingers.len() < 2, "resistive glass takes one finger");
            glass.press(fingers.first().copied(), board.log.now);
        }

        board
            .chips
            .controllers
            .iter_mut()
            .for_each(|controller| controller.chip.end_pulse());
        board.update_interrupts();
        for controller in &mut board.chips.controllers {
            controller.chip.fingers = fingers.to_vec();
            controller.chip.scan(board.log.now);
        }
        board.update_interrupts();
        Ok(())
    }

    fn stream(&self, count: u32, period: Option<Duration>) -> Result<()> {
        ensure!(
            !self.board.now().chips.controllers.is_empty(),
            "this panel has no capacitive touch screen"
        );
        for index in 0..count {
            let start = Instant::now();

            self.place(&[((1 + index % 799) as u16, (1 + index / 799 % 479) as u16)])?;
            match period {
                // Counted from this report, so that a late one never crowds the next.
                Some(period) => sleep(period.saturating_sub(start.elapsed() + us(60))),
                None if wait_until(|| self.board.now().chips.controllers[0].chip.collected) => (),
                None => bail!("report {index} was never read"),
            }
        }
        Ok(())
    }

    fn glass(&self, property: GlassProperty, value: u32) -> Result<()> {
        let mut board = self.board.now();
        let (glass, _) = board
            .chips
            .glass
            .as_mut()
            .context("this panel has no resistive glass")?;
        let ohms = f64::from(value.max(1));

        match property {
            GlassProperty::XOhms => glass.x_ohms = ohms,
            GlassProperty::YOhms => glass.y_ohms = ohms,
            GlassProperty::ContactOhms => glass.contact_ohms = ohms,
            GlassProperty::Noise => glass.noise = value as i32,
            GlassProperty::ChatterMs => glass.chatter = ms(value.into()),
            GlassProperty::Mirrored => glass.mirrored = value != 0,
            GlassProperty::Swapped => glass.swapped = value != 0,
            GlassProperty::Margin => {
                ensure!(value <= 50, "margin: {value} is outside 0..50");
                glass.margin = value;
            }
            GlassProperty::SettlingUs => glass.settling = us(value.into()),
        }
        Ok(())
    }

    fn fault(&self, fault: Fault) -> Result<String> {
        let board = &mut *self.board.now();

        match fault {
            Fault::Fail { bus, nth, effect } => {
                ensure!(
                    board.imx6ul.is_none(),
                    "the i.MX6UL's buses are QEMU's own, which cannot fail a request"
                );
                let (nth, count) = nth.map_or((1, u64::MAX), |nth| (nth.get(), 1));

                board.faults.arm(bus, nth, count);
                board.faults.with_effect = effect;
            }
            Fault::Scramble => board.chips.panels[0].chip.registers.scramble(),
            Fault::Stuck { level } => board.faults.stuck_line = Some(level == 1),
            Fault::Brownout => board
                .chips
                .controllers
                .iter_mut()
                .for_each(|controller| controller.chip.glitch_power()),
            Fault::Garbage { seed } => board.faults.garbage = Some(fastrand::Rng::with_seed(seed)),
            Fault::Clear => return Ok(format!("{}\n", board.faults.clear())),
        }
        Ok(String::new())
    }
}

/// Says whether `condition` came true within five seconds.
fn wait_until(condition: impl Fn() -> bool) -> bool {
    let start = Instant::now();

    while !condition() {
        if start.elapsed() > ms(5000) {
            return false;
        }
        sleep(us(200));
    }
    true
}
