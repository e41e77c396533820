// SPDX-License-Identifier: GPL-2.0

//! Waits for keys. A signal counts as one, so that every command ends by cleaning up.

use anyhow::Result;
use rustix::event::{poll, PollFd, PollFlags};
use rustix::io::Errno;
use rustix::termios::{
    tcgetattr, tcsetattr, LocalModes, OptionalActions, SpecialCodeIndex, Termios,
};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use std::io::stdin;
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::Arc;

/// A signal that comes just before a wait begins is noticed after this long.
const RECHECK_MS: i32 = 200;

#[derive(Clone, Copy, PartialEq)]
pub enum Key {
    Up,
    Down,
    Left,
    Right,
    Enter,
    /// Ctrl-C, q, another signal, or the end of the input.
    Cancel,
}

pub struct Keyboard {
    signalled: Arc<AtomicBool>,
    /// The settings to give back, if the input is a terminal.
    terminal: Option<Termios>,
}

impl Keyboard {
    /// Makes a terminal pass on each key at once, with no echo.
    pub fn new() -> Result<Self> {
        let this = Self {
            signalled: Arc::default(),
            terminal: tcgetattr(stdin()).ok(),
        };

        for signal in [SIGHUP, SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, this.signalled.clone())?;
        }
        if let Some(mut settings) = this.terminal.clone() {
            settings.local_modes -= LocalModes::ICANON | LocalModes::ECHO;
            settings.special_codes[SpecialCodeIndex::VMIN] = 1;
            tcsetattr(stdin(), OptionalActions::Now, &settings)?;
        }
        Ok(this)
    }

    pub fn is_terminal(&self) -> bool {
        self.terminal.is_some()
    }

    /// Waits until `file` can be read. Returns `false` if a signal has come first.
    pub fn wait_for(&self, file: BorrowedFd) -> Result<bool> {
        while !self.signalled.load(Ordering::Relaxed) {
            match poll(&mut [PollFd::new(&file, PollFlags::IN)], RECHECK_MS) {
                Ok(0) | Err(Errno::INTR) => (),
                ready => return Ok(ready? > 0),
            }
        }
        Ok(false)
    }

    pub fn next(&self) -> Result<Key> {
        let mut last = [0; 3];

        while self.wait_for(stdin().as_fd())? {
            last.rotate_left(1);
            // A terminal that has hung up gives an error.
            if rustix::io::read(stdin(), &mut last[2..]) != Ok(1) {
                break;
            }
            return Ok(match last {
                [0x1b, b'[' | b'O', b'A'] => Key::Up,
                [0x1b, b'[' | b'O', b'B'] => Key::Down,
                [0x1b, b'[' | b'O', b'C'] => Key::Right,
                [0x1b, b'[' | b'O', b'D'] => Key::Left,
                [.., b'\n' | b'\r'] => Key::Enter,
                [.., b'q'] => Key::Cancel,
                _ => continue,
            });
        }
        Ok(Key::Cancel)
    }

    /// Waits for Enter. Returns `false` if the user cancels instead.
    pub fn confirm(&self) -> Result<bool> {
        loop {
            if let key @ (Key::Enter | Key::Cancel) = self.next()? {
                return Ok(key == Key::Enter);
            }
        }
    }
}

impl Drop for Keyboard {
    fn drop(&mut self) {
        if let Some(settings) = &self.terminal {
            let _ = tcsetattr(stdin(), OptionalActions::Now, settings);
        }
    }
}
