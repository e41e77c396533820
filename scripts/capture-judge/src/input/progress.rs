// SPDX-License-Identifier: GPL-2.0

//! Says how far the reading has come, when it takes long.

use std::cell::Cell;
use std::io::{self, Read, Write};
use std::rc::Rc;
use std::time::{Duration, Instant};

const FIRST: Duration = Duration::from_secs(1);
const THEN: Duration = Duration::from_secs(3);

pub struct Progress {
    /// Zero for a pipe.
    total: u64,
    done: Cell<u64>,
    due: Cell<Instant>,
}

pub struct Watched<R>(R, Rc<Progress>);

impl Progress {
    pub fn new(total: u64) -> Rc<Self> {
        Rc::new(Self {
            total,
            done: Cell::new(0),
            due: Cell::new(Instant::now() + FIRST),
        })
    }

    /// Counts what is read from `reader` toward the total.
    pub fn watch<R>(self: &Rc<Self>, reader: R) -> Watched<R> {
        Watched(reader, self.clone())
    }

    fn advance(&self, bytes: usize) {
        let (done, now) = (self.done.get() + bytes as u64, Instant::now());

        self.done.set(done);
        if now >= self.due.get() {
            let amount = match (done * 100).checked_div(self.total) {
                Some(percent) => format!("{}%", percent.min(100)),
                None => format!("{} MiB", done >> 20),
            };

            self.due.set(now + THEN);
            let _ = writeln!(io::stderr(), "  Reading the capture: {amount}");
        }
    }
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&bytes| self.1.advance(bytes))
    }
}
