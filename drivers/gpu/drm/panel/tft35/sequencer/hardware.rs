// SPDX-License-Identifier: GPL-2.0

//! All that the sequencer can see of a panel, and do to it.

/// One rail's place in the power order.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    /// A rail lies above all those of a lower stage.
    pub(crate) stage: i8,
    /// The index of the rail that turns this rail's switch on. That is the rail itself, unless an
    /// earlier rail has the same switch or is fed through it. `None` if the rail has no switch.
    pub(crate) switch_owner: Option<u8>,
    /// Whether another regulator on the same GPIO may keep the switch on. The driver cannot read
    /// that regulator's state, so it never takes this rail for dead.
    pub(crate) has_unseen_holder: bool,
    /// How long the rail takes to rise.
    pub(crate) rise_us: u32,
    /// The regulator's own start-up delay, which the regulator core sleeps. It counts toward
    /// `rise_us`.
    pub(crate) startup_us: u32,
}

/// The least time between steps of the power sequence, in microseconds.
#[derive(Clone, Copy)]
pub(crate) struct Waits {
    /// From the last rail having risen, and from the assertion of reset, to its release.
    pub(crate) reset_hold: u32,
    /// From the release of reset to the first command.
    pub(crate) reset_recovery: u32,
    /// From the last command of a start to the backlight.
    pub(crate) backlight: u32,
    /// From the assertion of reset to the fall of the first rail.
    pub(crate) reset_to_fall: u32,
    /// From the fall of one rail to that of the next.
    pub(crate) fall: u32,
    /// From the fall of the last rail to the rise of the first.
    pub(crate) off: u32,
}

/// Names one of a panel's four sequences of register writes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Phase {
    Init,
    Start,
    Stop,
    Refresh,
}

/// Something from which waits are counted.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Moment {
    /// The last rail has finished rising.
    RailUp,
    /// The last rail has begun to fall.
    RailDown,
    /// Reset was asserted.
    Reset,
    /// The panel is done with its reset and its last command.
    Ready,
}

/// Something that the user should hear of.
#[derive(Clone, Copy)]
pub(crate) enum Trouble<Error> {
    Start(Error),
    Stop(Error),
    Reset(Error),
    Pins(Error),
    RailOn(usize, Error),
    RailOff(usize, Error),
}

/// A panel's rails, lines and clock. A call that fails may still have had its effect.
///
/// Rails are numbered as in [`Hardware::places`]. Setting a line that the board lacks succeeds.
pub(crate) trait Hardware {
    type Error: Copy + PartialEq;

    /// The error for a rail that has not come up, although no call has failed.
    const RAIL_IS_DEAD: Self::Error;
    /// The error for an `enable` whose `prepare` has failed.
    const NOT_PREPARED: Self::Error;

    /// In the order of rising.
    fn places(&self) -> &[Place];
    fn waits(&self) -> Waits;
    fn has_reset(&self) -> bool;
    fn has_backlight(&self) -> bool;

    /// Whether the rail's regulators are on, for us or anybody else.
    fn is_live(&mut self, rail: usize) -> Result<bool, Self::Error>;
    /// Whether this driver has enabled the rail's supply, which is called holding the rail.
    fn is_held(&self, rail: usize) -> bool;
    fn hold(&mut self, rail: usize) -> Result<(), Self::Error>;
    /// Disables the rail's supply. The rail falls unless another consumer holds it.
    fn release(&mut self, rail: usize) -> Result<(), Self::Error>;
    fn check_voltages(&mut self) -> Result<(), Self::Error>;

    /// `false` if there is no line, or its level is unknown.
    fn is_in_reset(&mut self) -> bool;
    fn set_reset(&mut self, asserted: bool) -> Result<(), Self::Error>;
    fn set_backlight(&mut self, on: bool) -> Result<(), Self::Error>;
    /// Connects the serial and video pins, or keeps them from feeding a panel with no power.
    fn set_pins(&mut self, active: bool) -> Result<(), Self::Error>;
    /// Sends a sequence. Each write waits for [`Moment::Ready`], and then moves it.
    fn play(&mut self, phase: Phase) -> Result<(), Self::Error>;

    /// Sets `moment` to `us` microseconds from now, unless it is later already.
    fn note(&mut self, moment: Moment, us: u32);
    /// Sleeps until `us` microseconds after `moment`, if that has ever been noted.
    fn wait(&mut self, moment: Moment, us: u32);

    fn report(&mut self, trouble: Trouble<Self::Error>);
}
