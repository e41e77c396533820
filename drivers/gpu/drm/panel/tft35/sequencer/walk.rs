// SPDX-License-Identifier: GPL-2.0

//! Walks every state that the sequencer can reach, and has [`Rig`] judge each step on the way.
//!
//! It starts from any rails on at boot, with any of them held by another consumer, and with a
//! running panel adopted or not. From each state it tries every event, and that consumer taking or
//! releasing any rail. A rail's switch may have a second regulator, which comes and goes unseen. Up
//! to two calls on the whole path fail, each in every way that it can.

mod rig;

pub(crate) use rig::Blindness;

use super::{
    Event,
    Place,
    PowerLevel,
    Sequencer, //
};
use core::{
    cell::Cell,
    fmt,
    hash::{
        Hash,
        Hasher, //
    },
    ops::DerefMut, //
};
use rig::{
    Board,
    Error,
    Failure,
    Layout,
    Rig,
    WAYS, //
};

/// What the walk needs from the kernel or the program in which it runs.
pub(crate) trait Runner {
    /// Allocates `length` empty slots.
    fn table<T: Clone>(length: usize) -> impl DerefMut<Target = [Option<T>]>;
    fn log(text: fmt::Arguments<'_>);
    /// Lets other tasks run.
    fn relax() {}
}

/// The stages of the rails, which are all that the order depends on: those of the A035VL01, and
/// those of both 320x240 panels. A KUnit case checks that each model has one of the two.
pub(crate) const TWO_RAILS: &[i8] = &[0, 1];
pub(crate) const FOUR_RAILS: &[i8] = &[0, 1, 1, 2];

const MOST_FAILURES: u8 = 2;

/// Before probe, this event stands for a node that has `boot-on`, and any other for one without.
const ADOPT: Event = Event::Prepare;

const EVENTS: [Event; 10] = [
    Event::Prepare,
    Event::Enable,
    Event::Disable,
    Event::Unprepare { keep: false },
    Event::Unprepare { keep: true },
    Event::Expire,
    Event::RailMoved,
    Event::Suspend,
    Event::Resume,
    Event::Retire,
];

const STOPS: [Event; 5] = [
    Event::Disable,
    Event::Unprepare { keep: false },
    Event::Unprepare { keep: true },
    Event::Suspend,
    Event::Retire,
];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    /// `None` before probe.
    sequencer: Option<Sequencer>,
    board: Board,
    followed: bool,
}

/// What decides how an event goes on after a call has failed.
///
/// Many pairs of a state and an event make the same calls on the same hardware, and end in the same
/// state. Trying the failures of one such pair reaches all the states that the others would.
#[derive(Clone, Copy, PartialEq, Hash)]
struct Move {
    /// The state before, with `wanted`, `suspended` and `retired` cleared.
    from: State,
    /// The state after, if no call fails.
    to: State,
    calls: u8,
    failed: u8,
    /// For a start, the index of its event, since the roll-back depends on the event.
    start: Option<u8>,
}

/// Room for more than twice the states of the largest walk.
const SLOT_BITS: u32 = 18;

struct Mixer(u32);

impl Hasher for Mixer {
    fn write(&mut self, bytes: &[u8]) {
        // No field of a state is wider than its lowest byte.
        let sum = bytes.iter().fold(0, |sum, byte| sum | byte);

        self.0 = (self.0.rotate_left(5) ^ u32::from(sum)).wrapping_mul(0x9e37_79b9);
    }

    fn finish(&self) -> u64 {
        (self.0 >> (32 - SLOT_BITS)).into()
    }
}

fn hash(value: &impl Hash) -> usize {
    let mut mixer = Mixer(0);

    value.hash(&mut mixer);
    mixer.finish() as usize
}

struct Walk<'a> {
    layout: &'a Layout<'a>,
    blindness: Blindness,
    /// A hash table of the states, each with the fewest failures with which it has been reached.
    seen: &'a mut [Option<(State, u8)>],
    /// A cache of the moves whose failures have been tried.
    tried: &'a mut [Option<Move>],
    /// For each number of failures, a stack of the states still to be expanded, and its height.
    open: [(&'a mut [Option<State>], usize); MOST_FAILURES as usize + 1],
    states: u32,
    runs: u32,
}

/// The rule that was broken.
type Outcome<T = ()> = Result<T, &'static str>;

impl Walk<'_> {
    fn slot(&mut self, state: &State) -> &mut Option<(State, u8)> {
        let mut index = hash(state);

        while self.seen[index].is_some_and(|(other, _)| other != *state) {
            index = (index + 1) % (1 << SLOT_BITS);
        }
        &mut self.seen[index]
    }

    fn reach(&mut self, state: State, failed: u8) {
        let slot = self.slot(&state);

        if slot.is_none_or(|(_, before)| failed < before) {
            self.states += u32::from(slot.replace((state, failed)).is_none());
            assert!(self.states < 1 << (SLOT_BITS - 1));
            let (stack, height) = &mut self.open[usize::from(failed)];
            stack[*height] = Some(state);
            *height += 1;
        }
    }

    fn pop(&mut self, failed: u8) -> Option<State> {
        let (stack, height) = &mut self.open[usize::from(failed)];

        *height = height.checked_sub(1)?;
        stack[*height]
    }

    /// Runs `event` with these failures, and then with each later one added.
    fn run(
        &mut self,
        from: State,
        event: Event,
        failed: u8,
        failures: &[(u8, Failure)],
    ) -> Outcome {
        let followed = Cell::new(from.followed);
        let mut rig = Rig {
            layout: self.layout,
            board: from.board,
            blindness: self.blindness,
            failures,
            calls: [0; 96],
            count: 0,
            probing: from.sequencer.is_none(),
            blanked: false,
            followed: &followed,
            broken: None,
        };
        let (sequencer, result) = match from.sequencer {
            Some(mut sequencer) => {
                let result =
                    sequencer.handle(event, &mut rig, &mut |powered| followed.set(powered));
                (sequencer, result)
            }
            None => (Sequencer::take_over(&mut rig, event == ADOPT).0, Ok(())),
        };

        // An `enable` that follows a failed `prepare` does nothing at all.
        if result != Err(Error::NotPrepared) {
            judge(&mut rig, &sequencer, event, result, followed.get());
        }
        let may_keep = match from.sequencer {
            Some(before) => before.is_adopted() && !STOPS.contains(&event),
            None => event == ADOPT && from.board.awake,
        };
        // A sequencer that has been blinded is to be caught breaking the order, not this.
        if may_keep && failures.is_empty() && self.blindness == Blindness::None {
            rig.require(!rig.blanked, "the boot loader's picture was lost");
        }
        let (board, calls, count) = (rig.board, rig.calls, rig.count);
        rig.broken.map_or(Ok(()), Err)?;

        let total = failed + failures.len() as u8;
        self.runs += 1;
        let to = State {
            sequencer: Some(sequencer),
            board,
            followed: followed.get(),
        };
        self.reach(to, total);

        if let (Some(before), [], true) = (from.sequencer, failures, failed < MOST_FAILURES) {
            let is_start = sequencer.level() > before.level() || before.is_adopted();
            let this = Move {
                from: State {
                    sequencer: Some(Sequencer {
                        wanted: PowerLevel::Off,
                        suspended: false,
                        retired: false,
                        ..before
                    }),
                    ..from
                },
                to,
                calls: count as u8,
                failed,
                start: is_start
                    .then(|| EVENTS.iter().take_while(|&&other| other != event).count() as u8),
            };

            if self.tried[hash(&this)].replace(this) == Some(this) {
                return Ok(());
            }
        }

        // One failed call is enough to catch a blinded sequencer, and that walk is far quicker.
        let spared = u8::from(self.blindness != Blindness::None);

        if total + spared < MOST_FAILURES {
            let first = failures.last().map_or(0, |(call, _)| call + 1);

            for call in first..count as u8 {
                for &way in &WAYS[..calls[usize::from(call)].into()] {
                    match *failures {
                        [earlier] => self.run(from, event, failed, &[earlier, (call, way)])?,
                        _ => self.run(from, event, failed, &[(call, way)])?,
                    }
                }
            }
        }
        Ok(())
    }

    fn expand(&mut self, state: State, failed: u8) -> Outcome {
        if state.sequencer.is_none() {
            self.run(state, ADOPT, failed, &[])?;
            return self.run(state, Event::RailMoved, failed, &[]);
        }
        for event in EVENTS {
            self.run(state, event, failed, &[])?;
        }
        for twins in self.layout.twins {
            let mut next = state;

            next.board.toggle_theirs(twins);
            self.reach(next, failed);
        }
        let mut next = state;
        next.board.toggle_second(self.layout.shared);
        self.reach(next, failed);
        Ok(())
    }
}

/// What must hold once an event has been handled.
fn judge(
    rig: &mut Rig<'_>,
    sequencer: &Sequencer,
    event: Event,
    result: Result<(), Error>,
    followed: bool,
) {
    let (board, level) = (rig.board, sequencer.level());

    rig.require(
        board.lit == (level == PowerLevel::On),
        "the backlight disagrees with the state",
    );
    rig.require(
        // They hear of an adopted panel when it is prepared, as they would from the core.
        if sequencer.is_adopted() {
            followed || event != Event::Prepare || rig.probing
        } else {
            followed == (level != PowerLevel::Off && !sequencer.is_keeping())
        },
        "the followers were not told",
    );
    rig.require(
        !board.inherited || sequencer.is_adopted() && event != Event::Enable,
        "the boot loader's registers were kept",
    );
    rig.require(
        result.is_ok() || level == PowerLevel::Off,
        "a failed start left the panel up",
    );
    rig.require(
        result.is_ok() || !rig.failures.is_empty(),
        "a start failed for no reason",
    );
    if matches!(
        event,
        Event::Suspend | Event::Retire | Event::Unprepare { keep: false }
    ) {
        rig.require(level == PowerLevel::Off, "the panel stayed up");
    }
    rig.require(
        event != Event::Expire || !sequencer.is_keeping(),
        "the power was kept for too long",
    );

    if level != PowerLevel::Off {
        rig.require(
            rig.layout.switched & !(board.live & board.ours) == 0,
            "a running panel lacks a rail",
        );
    } else if rig.failures.is_empty() {
        for rail in 0..rig.layout.places.len() {
            let own = (1 << rail) & rig.layout.switched & board.live & board.shown;
            let needed = rig.layout.above[rail] & (board.live | rig.layout.shared) != 0;

            rig.require(own & !board.theirs == 0 || needed, "a rail was left on");
            rig.require(
                own & !board.ours == 0 || !needed,
                "a rail under a live one is not held",
            );
        }
    }
}

/// Returns the number of states.
///
/// `switch_owners` says how the board switches the rails, and `shared` which of them have a second
/// regulator on their switch.
fn walk<R: Runner>(
    stages: &[i8],
    switch_owners: [Option<u8>; 4],
    shared: u8,
    blindness: Blindness,
) -> Outcome<u32> {
    let places: [Place; 4] = core::array::from_fn(|rail| Place {
        stage: stages.get(rail).copied().unwrap_or(0),
        switch_owner: switch_owners[rail],
        has_unseen_holder: (shared >> rail) & 1 == 1 && blindness != Blindness::SecondRegulator,
        rise_us: 0,
        startup_us: 0,
    });
    let layout = Layout::new(&places[..stages.len()], shared);
    let (mut seen, mut tried) = (R::table(1 << SLOT_BITS), R::table(1 << SLOT_BITS));
    let mut stacks: [_; MOST_FAILURES as usize + 1] =
        core::array::from_fn(|_| R::table(1 << (SLOT_BITS - 1)));
    let mut walk = Walk {
        layout: &layout,
        blindness,
        seen: &mut seen,
        tried: &mut tried,
        open: stacks.each_mut().map(|stack| (&mut **stack, 0)),
        states: 0,
        runs: 0,
    };
    // The sets of rails that can be on together.
    let twins = layout.twins;
    let sets = |within: u8| {
        (0..=within).filter(move |set| {
            set & !within == 0
                && twins
                    .iter()
                    .all(|twins| set & twins == 0 || twins & !set == 0)
        })
    };

    for shown in sets(layout.switched) {
        for theirs in sets(shown) {
            for running in [false, shown == layout.switched] {
                let state = State {
                    sequencer: None,
                    board: Board::at_boot(shown, theirs, shared, running),
                    followed: false,
                };

                walk.expand(state, 0)?;
            }
        }
    }

    for failed in 0..=MOST_FAILURES {
        while let Some(state) = walk.pop(failed) {
            if *walk.slot(&state) == Some((state, failed)) {
                walk.expand(state, failed)?;
            }
            R::relax();
        }
    }
    R::log(format_args!("{} states, {} runs", walk.states, walk.runs));
    Ok(walk.states)
}

pub(crate) const OWN_SWITCHES: [Option<u8>; 4] = [Some(0), Some(1), Some(2), Some(3)];

/// Whether the sequencer breaks no rule on such a board.
pub(crate) fn holds<R: Runner>(stages: &[i8], switch_owners: [Option<u8>; 4], shared: u8) -> bool {
    walk::<R>(stages, switch_owners, shared, Blindness::None)
        .inspect_err(|rule| R::log(format_args!("broken: {rule}")))
        .is_ok_and(|states| states > 50)
}

/// Whether the walk finds a broken rule once the sequencer is blinded. This tests the walk itself.
pub(crate) fn is_caught<R: Runner>(blindness: Blindness) -> bool {
    let shared = u8::from(blindness == Blindness::SecondRegulator) << 1;

    [TWO_RAILS, FOUR_RAILS].iter().all(|stages| {
        walk::<R>(stages, OWN_SWITCHES, shared, blindness)
            .inspect_err(|rule| R::log(format_args!("caught: {rule}")))
            .is_err()
    })
}

/// Passes each case's name and condition to the macro `$suite`. `$runner` is a [`Runner`].
macro_rules! cases {
    ($suite:ident, $runner:ty) => {
        $suite! {
            two_rails_keep_the_order: holds::<$runner>(TWO_RAILS, OWN_SWITCHES, 0),
            four_rails_keep_the_order: holds::<$runner>(FOUR_RAILS, OWN_SWITCHES, 0),
            a_second_regulator_on_rail_0: holds::<$runner>(FOUR_RAILS, OWN_SWITCHES, 1 << 0),
            a_second_regulator_on_rail_1: holds::<$runner>(FOUR_RAILS, OWN_SWITCHES, 1 << 1),
            a_second_regulator_on_rail_2: holds::<$runner>(FOUR_RAILS, OWN_SWITCHES, 1 << 2),
            a_second_regulator_on_rail_3: holds::<$runner>(FOUR_RAILS, OWN_SWITCHES, 1 << 3),
            a_second_regulator_with_two_rails: holds::<$runner>(TWO_RAILS, OWN_SWITCHES, 1 << 0)
                && holds::<$runner>(TWO_RAILS, OWN_SWITCHES, 1 << 1),
            rails_may_share_a_switch_or_have_none: holds::<$runner>(TWO_RAILS, [Some(0); 4], 0)
                && holds::<$runner>(FOUR_RAILS, [Some(0), Some(1), Some(1), Some(1)], 0)
                && holds::<$runner>(FOUR_RAILS, [None, Some(1), Some(2), Some(2)], 0),
            overlooking_the_boot_loader_is_caught: is_caught::<$runner>(Blindness::BootLoader),
            believing_the_parents_error_is_caught: is_caught::<$runner>(Blindness::ParentError),
            overlooking_other_consumers_is_caught: is_caught::<$runner>(Blindness::OtherConsumers),
            overlooking_a_second_regulator_is_caught:
                is_caught::<$runner>(Blindness::SecondRegulator),
        }
    };
}
pub(crate) use cases;
