// SPDX-License-Identifier: GPL-2.0

//! Walks every state that the sequencer can reach, and has [`Rig`] judge each step on the way.
//!
//! It starts from any rails on at boot, with any of them held by another consumer, and with a
//! running panel adopted or not. From each state it tries every event, and that consumer taking or
//! releasing any rail. A rail's switch may have a second regulator, which comes and goes unseen. Up
//! to two calls on the whole path fail, each in every way that it can.

use super::rig::{
    Blindness,
    Board,
    Failure,
    Layout,
    Rig,
    WAYS, //
};
use crate::{
    model::Model,
    models::{
        a035qn01,
        a035vl01,
        hyperpixel,
        pt035tn01, //
    },
    rails::order::Place,
    sequencer::{
        Event,
        PowerLevel,
        Sequencer, //
    }, //
};
use core::{
    cell::Cell,
    hash::{
        Hash,
        Hasher, //
    }, //
};
use kernel::{
    bindings,
    prelude::*, //
};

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
/// Most events, from most wishes, do the same to the same hardware and leave the same wishes. To
/// try the failures of one of them reaches all the states that the others would.
#[derive(Clone, Copy, PartialEq, Hash)]
struct Move {
    /// Without the wishes.
    from: State,
    /// With no failure.
    to: State,
    calls: u8,
    failed: u8,
    /// A start that fails is taken back by its event.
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
    layout: &'a Layout,
    blindness: Blindness,
    /// A hash table of the states, each with the fewest failures with which it has been reached.
    seen: KVVec<Option<(State, u8)>>,
    /// A cache of the moves whose failures have been tried.
    tried: KVVec<Option<Move>>,
    /// States to go on from, by that number.
    open: [KVVec<State>; MOST_FAILURES as usize + 1],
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
            self.open[usize::from(failed)]
                .push(state, GFP_KERNEL)
                .unwrap();
        }
    }

    fn rig<'b>(
        &'b self,
        board: Board,
        failures: &'b [(u8, Failure)],
        followed: &'b Cell<bool>,
    ) -> Rig<'b> {
        Rig {
            layout: self.layout,
            board,
            blindness: self.blindness,
            failures,
            calls: [0; 96],
            count: 0,
            probing: false,
            blanked: false,
            followed,
            broken: None,
        }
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
        let mut rig = self.rig(from.board, failures, &followed);
        let (sequencer, result) = match from.sequencer {
            Some(mut sequencer) => {
                let result =
                    sequencer.handle(event, &mut rig, &mut |powered| followed.set(powered));
                (sequencer, result)
            }
            None => {
                rig.probing = true;
                (Sequencer::take_over(&mut rig, event == ADOPT).0, Ok(()))
            }
        };

        // An `enable` that follows a failed `prepare` does nothing at all.
        if result != Err(ENODEV) {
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
        let Rig {
            board,
            calls,
            count,
            broken,
            ..
        } = rig;
        broken.map_or(Ok(()), Err)?;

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
                    sequencer: Some(before.without_wishes()),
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

        // One failure is enough to show each fault that is put back, and far quicker.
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
fn judge(rig: &mut Rig<'_>, sequencer: &Sequencer, event: Event, result: Result, followed: bool) {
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
            let own = 1 << rail & rig.layout.switched & board.live & board.shown;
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
/// `anchors` says how the board switches the model's rails, and `shared` which of them have a
/// second regulator on their switch.
fn walk(model: &Model, anchors: &[Option<u8>], shared: u8, blindness: Blindness) -> Outcome<u32> {
    let mut places = KVec::new();
    for (rail, &anchor) in model.rails.iter().zip(anchors) {
        let place = Place {
            stage: rail.stage,
            anchor,
            pinned: shared >> places.len() & 1 == 1 && blindness != Blindness::SecondRegulator,
            rise_us: rail.rise_us,
            startup_us: 0,
        };

        places.push(place, GFP_KERNEL).unwrap();
    }
    let layout = Layout::new(places, model.waits, shared);
    let mut walk = Walk {
        layout: &layout,
        blindness,
        seen: KVVec::from_elem(None, 1 << SLOT_BITS, GFP_KERNEL).unwrap(),
        tried: KVVec::from_elem(None, 1 << SLOT_BITS, GFP_KERNEL).unwrap(),
        open: Default::default(),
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
        while let Some(state) = walk.open[usize::from(failed)].pop() {
            if *walk.slot(&state) == Some((state, failed)) {
                walk.expand(state, failed)?;
            }
            kernel::task::might_sleep();
        }
    }
    pr_info!(
        "{}: {} states, {} runs\n",
        model.compatible,
        walk.states,
        walk.runs
    );
    Ok(walk.states)
}

const OWN_SWITCHES: [Option<u8>; 4] = [Some(0), Some(1), Some(2), Some(3)];

fn holds(model: &Model, anchors: &[Option<u8>], shared: u8) -> bool {
    walk(model, anchors, shared, Blindness::None)
        .inspect_err(|rule| pr_err!("{}\n", *rule))
        .is_ok_and(|states| states > 50)
}

fn is_caught(blindness: Blindness) -> bool {
    [&a035qn01::MODEL, &a035vl01::MODEL, &pt035tn01::MODEL]
        .iter()
        .all(|model| {
            let shared = u8::from(blindness == Blindness::SecondRegulator) << 1;

            walk(model, &OWN_SWITCHES, shared, blindness)
                .inspect_err(|rule| pr_info!("{}: caught: {}\n", model.compatible, *rule))
                .is_err()
        })
}

/// Declares a suite of very slow cases, which `kunit_tests` cannot: a name and a condition each.
macro_rules! slow_tests {
    ($suite:ident { $($name:literal: $condition:expr,)* }) => {
        static mut CASES: [bindings::kunit_case; [$($name),*].len() + 1] = [
            $({
                extern "C" fn run(_test: *mut bindings::kunit) {
                    crate::abstractions::kunit::expect($condition);
                }
                let mut case = kernel::kunit::kunit_case(kernel::c_str!($name), run);

                case.attr.speed = bindings::kunit_speed_KUNIT_SPEED_VERY_SLOW;
                case
            },)*
            pin_init::zeroed(),
        ];
        kernel::kunit_unsafe_test_suite!($suite, CASES);
    };
}

slow_tests!(panel_tft35_power_order {
    "a035qn01_keeps_the_order": holds(&a035qn01::MODEL, &OWN_SWITCHES, 0),
    "a035vl01_keeps_the_order": holds(&a035vl01::MODEL, &OWN_SWITCHES, 0),
    "hyperpixel_keeps_the_order": holds(&hyperpixel::MODEL, &OWN_SWITCHES, 0),
    "pt035tn01_keeps_the_order": holds(&pt035tn01::MODEL, &OWN_SWITCHES, 0),
    // The two 320x240 panels have the same stages, so they share these out.
    "a_second_regulator_on_vdd": holds(&a035qn01::MODEL, &OWN_SWITCHES, 1 << 0),
    "a_second_regulator_on_avdd": holds(&pt035tn01::MODEL, &OWN_SWITCHES, 1 << 1),
    "a_second_regulator_on_vgl": holds(&pt035tn01::MODEL, &OWN_SWITCHES, 1 << 2),
    "a_second_regulator_on_vgh": holds(&a035qn01::MODEL, &OWN_SWITCHES, 1 << 3),
    "a_second_regulator_on_the_a035vl01": holds(&a035vl01::MODEL, &OWN_SWITCHES, 1 << 0)
        && holds(&a035vl01::MODEL, &OWN_SWITCHES, 1 << 1),
    "rails_may_share_a_switch_or_have_none": holds(&a035vl01::MODEL, &[Some(0), Some(0)], 0)
        && holds(&a035qn01::MODEL, &[Some(0), Some(1), Some(1), Some(1)], 0)
        && holds(&pt035tn01::MODEL, &[None, Some(1), Some(2), Some(2)], 0),
    "overlooking_the_boot_loader_is_caught": is_caught(Blindness::BootLoader),
    "believing_the_parents_error_is_caught": is_caught(Blindness::ParentError),
    "overlooking_other_consumers_is_caught": is_caught(Blindness::OtherConsumers),
    "overlooking_a_second_regulator_is_caught": is_caught(Blindness::SecondRegulator),
});
