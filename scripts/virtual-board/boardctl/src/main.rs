// SPDX-License-Identifier: GPL-2.0

//! The guest's handle on the virtual board. All but the commands below are the host's.

mod events;
mod screen;

use std::fs::OpenOptions;
use std::io::{self, BufRead, BufReader, ErrorKind, Write};
use std::process::ExitCode;
use std::thread::sleep;
use std::time::Duration;

/// Sends one line. The answer is any number of lines, then `ok` or `error`.
fn ask_host(words: &[&str]) -> io::Result<bool> {
    // The port has one user at a time.
    let mut port = loop {
        match OpenOptions::new()
            .read(true)
            .write(true)
            .open("/dev/control")
        {
            Err(e) if e.kind() == ErrorKind::ResourceBusy => sleep(Duration::from_millis(5)),
            port => break port?,
        }
    };
    port.write_all((words.join(" ") + "\n").as_bytes())?;

    let mut answer = String::new();
    for line in BufReader::new(port).lines() {
        match line?.as_str() {
            "ok" => return io::stdout().write_all(answer.as_bytes()).map(|()| true),
            "error" => return io::stderr().write_all(answer.as_bytes()).map(|()| false),
            line => answer = answer + line + "\n",
        }
    }
    Err(ErrorKind::UnexpectedEof.into())
}

fn paint(device: &str) -> io::Result<()> {
    let screen = screen::Screen::open()?;
    let mut last = None;

    events::read(device, |frame| {
        if let Some(to) = frame.touch {
            screen.line(last.unwrap_or(to), to)?;
        }
        last = frame.touch;
        Ok(())
    })
}

fn print_frames(device: &str) -> io::Result<()> {
    events::read(device, |frame| match frame.touch {
        Some((x, y)) => writeln!(io::stdout(), "frame {} {x} {y}", frame.microseconds),
        None => writeln!(io::stdout(), "frame {} up", frame.microseconds),
    })
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let words: Vec<&str> = arguments.iter().map(String::as_str).collect();

    let result = match words[..] {
        ["pattern"] => screen::Screen::open()
            .and_then(|screen| screen.pattern())
            .map(|()| true),
        ["paint", device] => paint(device).map(|()| true),
        ["frames", device] => print_frames(device).map(|()| true),
        _ => ask_host(&words),
    };
    match result {
        Ok(true) => return ExitCode::SUCCESS,
        Ok(false) => (),
        Err(e) => eprintln!("boardctl {}: {e}", words.join(" ")),
    }
    ExitCode::FAILURE
}
