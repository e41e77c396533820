// SPDX-License-Identifier: GPL-2.0

//! One of our touch screens, through its event device and debugfs.

use crate::fit::Position;
use crate::keyboard::Keyboard;
use crate::node::{self, Node};
use crate::panel::{numbers, DEBUGFS};
use anyhow::{Context, Result};
use evdev::{AbsoluteAxisCode as Axis, Device, EventSummary, KeyCode};
use std::os::fd::{AsFd, BorrowedFd};
use std::path::{Path, PathBuf};

pub const RESISTIVE: &str = "resistive-4wire-touch";
pub const COMPATIBLES: [&str; 2] = [RESISTIVE, "auo,a035vl01-touch"];

/// The standard flags, in the order in which the kernel applies them.
pub const FLAGS: [&str; 3] = [
    "touchscreen-inverted-x",
    "touchscreen-inverted-y",
    "touchscreen-swapped-x-y",
];

/// A whole plate, in the units of the edge readings.
pub const PLATE: f64 = 4096.0;

/// Where a finger is at one moment.
#[derive(Clone, Copy)]
pub struct Sample {
    /// As the kernel reports it with the present device tree.
    pub reported: Position,
    /// Along the sensor's own axes, whatever the tree says.
    pub raw: Position,
}

pub struct Touch {
    pub node: Node,
    device: Device,
    raw_file: PathBuf,
}

impl Touch {
    /// Opens the touch screen of this device in sysfs, which starts its sensor.
    pub fn open(device: &Path) -> Result<Self> {
        let inputs = node::entries(device.join("input"))
            .into_iter()
            .flat_map(node::entries);
        let event = inputs
            .map(|path| node::name(&path).to_owned())
            .find(|name| name.starts_with("event"))
            .context("the touch screen has no event device; load the module evdev")?;
        let driver = node::driver(device).unwrap_or_default();

        Ok(Self {
            node: Node::of(device).context("the touch screen has no node")?,
            device: Device::open(format!("/dev/input/{event}"))?,
            raw_file: format!("{DEBUGFS}/{driver}.{}/raw", node::name(device)).into(),
        })
    }

    /// The first touch screen that has bound. No other program gets its events meanwhile.
    pub fn grab() -> Result<Self> {
        let device = Node::compatible(&COMPATIBLES)
            .iter()
            .filter_map(Node::device)
            .find(|device| node::driver(device).is_some())
            .context("no touch screen of panel-tft35 has bound; tft35ctl doctor says why")?;
        let mut this = Self::open(&device)?;

        this.device
            .grab()
            .context("another program has the touch screen to itself; stop it")?;
        Ok(this)
    }

    pub fn is_resistive(&self) -> bool {
        self.node
            .strings("compatible")
            .iter()
            .any(|name| name == RESISTIVE)
    }

    pub fn raw(&self) -> String {
        node::text(&self.raw_file)
    }

    fn sample(&self, values: [i32; 2]) -> Result<Sample> {
        let axes = self.device.get_abs_state()?;
        let reported = [0, 1].map(|axis| {
            let (least, most) = (axes[axis].minimum, axes[axis].maximum);

            f64::from(values[axis] - least) / f64::from(most - least)
        });
        let raw = if self.is_resistive() {
            let readings = numbers(&self.raw().replace('\n', " "));

            readings
                .first_chunk()
                .with_context(|| self.raw())?
                .map(|reading| reading as f64 / PLATE)
        } else {
            [0, 1].map(|own| {
                let value = reported[own ^ usize::from(self.node.has(FLAGS[2]))];

                if self.node.has(FLAGS[own]) {
                    1.0 - value
                } else {
                    value
                }
            })
        };

        Ok(Sample { reported, raw })
    }

    /// The samples of the next touch, from its press to its release, unless a signal comes first.
    pub fn next(&mut self, keyboard: &Keyboard) -> Result<Option<Vec<Sample>>> {
        let axes = self.device.get_abs_state()?;
        let (mut values, mut is_down, mut samples) =
            ([axes[0].value, axes[1].value], false, Vec::new());

        while keyboard.wait_for(self.as_fd())? {
            let events: Vec<_> = self.device.fetch_events()?.collect();

            for event in events {
                match event.destructure() {
                    EventSummary::AbsoluteAxis(_, Axis::ABS_X, value) => values[0] = value,
                    EventSummary::AbsoluteAxis(_, Axis::ABS_Y, value) => values[1] = value,
                    EventSummary::Key(_, KeyCode::BTN_TOUCH, value) => is_down = value != 0,
                    EventSummary::Synchronization(..) if is_down => {
                        samples.push(self.sample(values)?)
                    }
                    EventSummary::Synchronization(..) if !samples.is_empty() => {
                        return Ok(Some(samples))
                    }
                    _ => (),
                }
            }
        }
        Ok(None)
    }
}

impl AsFd for Touch {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.device.as_fd()
    }
}
