// SPDX-License-Identifier: GPL-2.0

//! Takes the panel's display from the console, draws on it, and gives it back.

use crate::node;
use crate::pattern::{Pattern, Point};
use anyhow::{bail, Context, Result};
use drm::buffer::{Buffer, DrmFourcc};
use drm::control::connector::{self, Interface};
use drm::control::dumbbuffer::DumbBuffer;
use drm::control::{crtc, framebuffer, Device as _};
use drm::{ClientCapability, Device as _};
use std::fs::File;
use std::os::fd::{AsFd, BorrowedFd};

struct Card(File);

impl AsFd for Card {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

impl drm::Device for Card {}
impl drm::control::Device for Card {}

impl Card {
    /// The connector of a parallel panel. Some display controllers do not name its type.
    fn panel(&self) -> Option<connector::Info> {
        let resources = self.resource_handles().ok()?;
        let mut connectors = resources
            .connectors()
            .iter()
            .flat_map(|&handle| self.get_connector(handle, false));

        connectors.find(|info| matches!(info.interface(), Interface::DPI | Interface::Unknown))
    }

    /// The CRTC that feeds `connector`, or else one that can.
    fn crtc(&self, connector: &connector::Info) -> Result<crtc::Info> {
        let encoder = connector
            .current_encoder()
            .or(connector.encoders().first().copied());
        let encoder = self.get_encoder(encoder.context("the panel's connector has no encoder")?)?;
        let possible = self
            .resource_handles()?
            .filter_crtcs(encoder.possible_crtcs());

        Ok(self.get_crtc(
            encoder
                .crtc()
                .or(possible.first().copied())
                .context("no CRTC can feed the panel")?,
        )?)
    }

    /// The console may have had the display controller turn its picture, which would turn ours too.
    fn stop_rotation(&self, crtc: crtc::Handle) -> Result<()> {
        const ROTATE_0: u64 = 1;

        self.set_client_capability(ClientCapability::UniversalPlanes, true)?;
        for plane in self.plane_handles()? {
            let properties = self.get_properties(plane)?.as_hashmap(self)?;

            if let (Some(rotation), true) = (
                properties.get("rotation"),
                self.get_plane(plane)?.crtc() == Some(crtc),
            ) {
                self.set_property(plane, rotation.handle(), ROTATE_0)?;
            }
        }
        Ok(())
    }
}

pub struct Screen {
    card: Card,
    connector: connector::Handle,
    /// What the CRTC showed before.
    console: crtc::Info,
    buffer: DumbBuffer,
    frame: framebuffer::Handle,
    is_on: bool,
}

impl Screen {
    pub fn open() -> Result<Self> {
        let (card, connector) = node::entries("/dev/dri")
            .iter()
            .filter(|path| node::name(path).starts_with("card"))
            .flat_map(|path| File::options().read(true).write(true).open(path))
            .map(Card)
            .find_map(|card| card.panel().map(|connector| (card, connector)))
            .context("no display controller has a panel; tft35ctl doctor says why")?;

        if card.acquire_master_lock().is_err() {
            bail!(
                "another program has the display. Stop the desktop, as with systemctl stop \
                 display-manager, or switch to a text console with chvt 2"
            );
        }
        let connector = card.get_connector(connector.handle(), true)?;
        let mode = connector
            .modes()
            .first()
            .context("the panel has no mode; tft35ctl doctor says why")?;
        let (console, (width, height)) = (card.crtc(&connector)?, mode.size());
        let buffer =
            card.create_dumb_buffer((width.into(), height.into()), DrmFourcc::Xrgb8888, 32)?;

        card.stop_rotation(console.handle())?;
        Ok(Self {
            frame: card.add_framebuffer(&buffer, 24, 32)?,
            connector: connector.handle(),
            is_on: false,
            card,
            console,
            buffer,
        })
    }

    pub fn size(&self) -> Point {
        self.buffer.size().into()
    }

    pub fn show(&mut self, pattern: Pattern) -> Result<()> {
        let size = self.size();

        self.draw(|point| pattern.colour(point, size))
    }

    /// Gives each point its colour. A display that is off starts in the panel's preferred mode.
    pub fn draw(&mut self, colour: impl Fn(Point) -> u32) -> Result<()> {
        let ([width, height], pitch) = (self.size(), self.buffer.pitch() as usize);
        let mut memory = self.card.map_dumb_buffer(&mut self.buffer)?;

        for (y, row) in (0..height).zip(memory.chunks_mut(pitch)) {
            for (x, pixel) in (0..width).zip(row.chunks_exact_mut(4)) {
                pixel.copy_from_slice(&colour([x, y]).to_le_bytes());
            }
        }
        if !self.is_on {
            // Only a new probe of the connector brings a timing that has been tuned.
            let mode = self
                .card
                .get_connector(self.connector, true)?
                .modes()
                .first()
                .copied();

            self.card
                .set_crtc(
                    self.console.handle(),
                    Some(self.frame),
                    (0, 0),
                    &[self.connector],
                    mode,
                )
                .context("the display controller has refused the panel's mode")?;
            self.is_on = true;
        }
        Ok(())
    }

    pub fn turn_off(&mut self) -> Result<()> {
        self.is_on = false;
        Ok(self
            .card
            .set_crtc(self.console.handle(), None, (0, 0), &[], None)?)
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        let Self {
            card,
            console,
            connector,
            ..
        } = self;

        // The probe brings the panel's own clock edge back. If this fails, closing the card turns it off.
        if card.get_connector(*connector, true).is_ok() && console.mode().is_some() {
            let _ = card.set_crtc(
                console.handle(),
                console.framebuffer(),
                console.position(),
                &[*connector],
                console.mode(),
            );
        }
    }
}
