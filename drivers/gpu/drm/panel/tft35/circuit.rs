// SPDX-License-Identifier: GPL-2.0

//! The real [`Hardware`]: a panel's regulators, lines and serial port.

use crate::{
    abstractions::{
        backlight::Backlight,
        gpio,
        pinctrl::PinStates,
        retry::persist,
        spi,
        time::{
            after,
            later,
            sleep_until,
            Time, //
        },
        timer::Timer, //
    },
    backlight::Light,
    program::{
        Program,
        Write, //
    },
    rails::{
        sources::Sources,
        wiring::{
            Wiring,
            RESET, //
        },
        Waits, //
    },
    sequencer::{
        Hardware,
        Moment,
        Phase,
        Place,
        Trouble, //
    },
    serial::{
        Protocol,
        SerialPort, //
    }, //
};
use kernel::{
    device::{
        Bound,
        Device, //
    },
    prelude::*,
    sync::{
        aref::ARef,
        Arc, //
    }, //
};

pub(crate) struct Circuit {
    dev: ARef<Device>,
    waits: Waits,
    pub(crate) sources: Sources,
    reset: Option<gpio::Output>,
    backlight: Option<Light>,
    pins: Option<PinStates>,
    port: Option<SerialPort>,
    program: Program,
    /// Whether the panel's registers are still those of an earlier program.
    is_stale: bool,
    /// Indexed by [`Moment`]. A wait is only slept when the next step is due, so whatever happens
    /// in between counts toward it.
    moments: [Option<Time>; 4],
    /// The last write to each register since power came, oldest first.
    written: KVec<Write>,
}

impl Circuit {
    /// Gets the regulators and lines that a power-down needs, and leaves each as it finds it.
    ///
    /// `on_change` is kicked whenever anybody switches one of the rails.
    pub(crate) fn take_over(
        dev: &Device<Bound>,
        wiring: &Wiring,
        on_change: &Arc<Timer>,
    ) -> Result<Self> {
        let sources = Sources::get(dev, &wiring.rails, on_change)?;
        let pins = wiring.has_sleep_pins.then(|| PinStates::get(dev));
        let pins = pins.transpose()?;
        let reset = gpio::Line::get(dev, RESET, gpio::Initial::AsIs)?.map(gpio::Output::new);

        let mut this = Self {
            dev: dev.into(),
            waits: wiring.waits,
            sources,
            reset,
            backlight: None,
            pins,
            port: None,
            program: Program::default(),
            is_stale: false,
            moments: [None; 4],
            written: KVec::new(),
        };
        // Even a regulator that is always on may have been enabled only a moment ago.
        if !wiring.rails.is_empty() {
            this.note(Moment::RailUp, 0);
        }
        // If the backlight names the same GPIO as `enable-gpios`, the backlight must get it.
        if wiring.rails.iter().any(|named| named.holder.is_none()) {
            this.get_backlight(dev)?;
            this.sources.get_enable_line(wiring.enable_is_taken)?;
        }
        Ok(this)
    }

    /// Gets the backlight, unless that has been done already.
    pub(crate) fn get_backlight(&mut self, dev: &Device<Bound>) -> Result {
        if self.backlight.is_none() {
            self.backlight = Light::get(dev)?;
        }
        Ok(())
    }

    /// Opens the serial port. A host that cannot send the panel's frames is only a fault if there
    /// is anything to send.
    pub(crate) fn connect(
        &mut self,
        spi: Option<spi::Device<'_>>,
        protocol: Protocol,
        program: Program,
        wiring: &Wiring,
    ) -> Result {
        let Some(spi) = spi.filter(|spi| program.len() > 0 || protocol.word(spi).is_some()) else {
            return Ok(());
        };
        let port = SerialPort::open(&self.dev, spi, protocol)?;

        // spi-gpio starts with its clock low. A HyperPixel's touch chip drives the same pin high,
        // so the clock goes to its idle level at once.
        if wiring.is_always_powered() && program.len() > 0 {
            port.park()?;
        }
        self.written.reserve(program.len(), GFP_KERNEL)?;
        (self.port, self.program) = (Some(port), program);
        Ok(())
    }

    pub(crate) fn port(&mut self) -> Option<&mut SerialPort> {
        self.port.as_mut()
    }

    /// The panel gets the new registers from [`Self::catch_up`], or at its next start.
    pub(crate) fn replace_program(&mut self, program: Program) -> Result {
        self.written.reserve(program.len(), GFP_KERNEL)?;
        self.is_stale |= self.program.writes_at_start() || program.writes_at_start();
        self.program = program;
        Ok(())
    }

    /// Brings the registers of a lit panel up to date, without blanking it.
    pub(crate) fn catch_up(&mut self) -> Result {
        if self.is_stale {
            self.play(Phase::Refresh)?;
        }
        Ok(())
    }

    pub(crate) fn backlight(&self) -> Option<&Backlight> {
        Some(&self.backlight.as_ref()?.device)
    }

    /// Lets the driver turn the backlight off, although the boot loader has turned it on.
    pub(crate) fn adopt_backlight(&mut self) {
        if let Some(light) = &mut self.backlight {
            light.adopt();
        }
    }

    pub(crate) fn has_stop_sequence(&self) -> bool {
        !self.program.writes(Phase::Stop).is_empty()
    }

    pub(crate) fn written(&self) -> &[Write] {
        &self.written
    }

    fn send(&mut self, write: &Write) -> Result {
        self.wait(Moment::Ready, 0);
        let result = self.port.as_mut().ok_or(ENODEV)?.send(write);
        // A transfer that failed may still have reached the panel.
        self.note(Moment::Ready, u32::from(write.wait_ms) * 1000);
        result?;

        self.written.retain(|old| old.address != write.address);
        Ok(self.written.push_within_capacity(*write)?)
    }
}

impl Hardware for Circuit {
    type Error = Error;

    const RAIL_IS_DEAD: Error = EIO;
    const NOT_PREPARED: Error = ENODEV;

    fn places(&self) -> &[Place] {
        &self.sources.places
    }

    fn waits(&self) -> Waits {
        self.waits
    }

    fn has_reset(&self) -> bool {
        self.reset.is_some()
    }

    fn has_backlight(&self) -> bool {
        self.backlight().is_some()
    }

    fn is_live(&mut self, rail: usize) -> Result<bool> {
        let source = self.sources.at(rail)?;

        // If the state is unknown, the rails below stay on until the next event, which may never
        // come.
        persist(|| source.is_live())
    }

    fn is_held(&self, rail: usize) -> bool {
        self.sources.at(rail).is_ok_and(|source| source.is_held())
    }

    fn hold(&mut self, rail: usize) -> Result {
        self.sources.set(rail, true)
    }

    fn release(&mut self, rail: usize) -> Result {
        self.sources.set(rail, false)
    }

    fn check_voltages(&mut self) -> Result {
        self.sources.check_voltages()
    }

    fn is_in_reset(&mut self) -> bool {
        self.reset
            .as_ref()
            .is_some_and(|line| line.is_active() == Ok(true))
    }

    fn set_reset(&mut self, asserted: bool) -> Result {
        self.reset
            .as_mut()
            .map_or(Ok(()), |line| line.set(asserted))
    }

    fn set_backlight(&mut self, on: bool) -> Result {
        self.backlight
            .as_mut()
            .map_or(Ok(()), |light| light.set(&self.dev, on))
    }

    fn set_pins(&mut self, active: bool) -> Result {
        self.written.clear();
        self.pins
            .as_mut()
            .map_or(Ok(()), |pins| pins.select(active))
    }

    fn play(&mut self, phase: Phase) -> Result {
        let (mut result, mut next) = (Ok(()), 0);

        while let Some(&write) = self.program.writes(phase).get(next) {
            if phase == Phase::Stop {
                // The panel must get to sleep, so the remaining writes are sent even if one fails.
                result = result.and(persist(|| self.send(&write)));
            } else {
                self.send(&write)?;
            }
            next += 1;
        }
        match phase {
            Phase::Init | Phase::Refresh => self.is_stale = false,
            // A panel that has kept its power has had no new set-up.
            Phase::Start => self.catch_up()?,
            Phase::Stop => (),
        }
        result
    }

    fn note(&mut self, moment: Moment, us: u32) {
        let time = after(Time::now(), us);

        if let Some(noted) = self.moments.get_mut(moment as usize) {
            *noted = Some(noted.map_or(time, |old| later(old, time)));
        }
    }

    fn wait(&mut self, moment: Moment, us: u32) {
        if let Some(Some(time)) = self.moments.get(moment as usize) {
            sleep_until(after(*time, us));
        }
    }

    fn report(&mut self, trouble: Trouble<Error>) {
        let name = |rail| self.sources.name(rail);

        match trouble {
            Trouble::Start(e) => dev_err!(self.dev, "cannot start, powering down: {:?}\n", e),
            Trouble::Stop(e) => dev_err!(self.dev, "cannot stop, powering down: {:?}\n", e),
            Trouble::Reset(e) => dev_err!(self.dev, "cannot assert reset: {:?}\n", e),
            Trouble::Pins(e) => dev_err!(self.dev, "cannot select the sleep pin state: {:?}\n", e),
            Trouble::RailOn(rail, e) => {
                dev_err!(self.dev, "cannot turn {} on: {:?}\n", name(rail), e)
            }
            Trouble::RailOff(rail, e) => dev_err!(
                self.dev,
                "cannot turn {} off, so the rails below it stay on: {:?}\n",
                name(rail),
                e
            ),
        }
    }
}
