// SPDX-License-Identifier: GPL-2.0

//! Walks every state that the sequencer can reach, and has [`Rig`] judge each step on the way.
//!
//! It starts from any rails on at boot, with any of them held by another consumer. From each state
//! it tries every event, and that consumer taking or releasing any rail. Up to two calls on the
//! whole path fail, each in every way that it can.

use super::rig::{
    Blindness,
    Board,
    Failure,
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
    sequencer::{
        Event,
        Place,
        PowerLevel,
        Sequencer, //
    }, //
};
use core::cell::Cell;
use kernel::{
    prelude::*,
    rbtree::RBTree, //
};

const MOST_FAILURES: u8 = 2;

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

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    /// `None` before probe.
    sequencer: Option<Sequencer>,
    board: Board,
    followed: bool,
}

struct Walk<'a> {
    model: &'a Model,
    places: &'a [Place],
    blindness: Blindness,
    /// The fewest failures with which each state has been reached.
    seen: RBTree<State, u8>,
    /// States to go on from, by that number.
    open: [KVec<State>; MOST_FAILURES as usize + 1],
    states: u32,
    runs: u32,
}

/// The rule that was broken.
type Outcome<T = ()> = Result<T, &'static str>;

impl Walk<'_> {
    fn reach(&mut self, state: State, failed: u8) {
        let before = self.seen.get(&state).copied();

        if before.is_none_or(|before| failed < before) {
            self.states += u32::from(before.is_none());
            self.seen
                .try_create_and_insert(state, failed, GFP_KERNEL)
                .unwrap();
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
            places: self.places,
            waits: self.model.waits,
            board,
            blindness: self.blindness,
            failures,
            calls: [0; 96],
            count: 0,
            probing: false,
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
                (Sequencer::take_over(&mut rig), Ok(()))
            }
        };

        // An `enable` that follows a failed `prepare` does nothing at all.
        if result != Err(ENODEV) {
            judge(&mut rig, &sequencer, event, result, followed.get());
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
        self.reach(
            State {
                sequencer: Some(sequencer),
                board,
                followed: followed.get(),
            },
            total,
        );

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
            return self.run(state, Event::RailMoved, failed, &[]);
        }
        for event in EVENTS {
            self.run(state, event, failed, &[])?;
        }
        for rail in 0..self.places.len() {
            let mut next = state;

            next.board
                .toggle_theirs(self.rig(state.board, &[], &Cell::new(false)).twins(rail));
            self.reach(next, failed);
        }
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
        followed == (level != PowerLevel::Off && !sequencer.is_keeping()),
        "the followers were not told",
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
            rig.switched() & !(board.live & board.ours) == 0,
            "a running panel lacks a rail",
        );
    } else if rig.failures.is_empty() {
        for rail in 0..rig.places.len() {
            let (own, needed) = (
                1 << rail & rig.switched() & board.live,
                rig.above(rail) & board.live != 0,
            );

            rig.require(own & !board.theirs == 0 || needed, "a rail was left on");
            rig.require(
                own & !board.ours == 0 || !needed,
                "a rail under a live one is not held",
            );
        }
    }
}

/// Returns the number of states. `anchors` says how the board switches the model's rails.
fn walk(model: &Model, anchors: &[Option<u8>], blindness: Blindness) -> Outcome<u32> {
    let mut places = KVec::new();
    for (rail, &anchor) in model.rails.iter().zip(anchors) {
        places
            .push(
                Place {
                    stage: rail.stage,
                    anchor,
                    rise_us: rail.rise_us,
                    startup_us: 0,
                },
                GFP_KERNEL,
            )
            .unwrap();
    }
    let mut walk = Walk {
        model,
        places: &places,
        blindness,
        seen: RBTree::new(),
        open: Default::default(),
        states: 0,
        runs: 0,
    };
    let unused = Cell::new(false);
    let mut sets = KVec::new();

    let rig = walk.rig(Board::default(), &[], &unused);
    let switched = rig.switched();
    for set in (0..=switched).filter(|set| set & !switched == 0) {
        if (0..places.len()).all(|rail| set >> rail & 1 == 0 || rig.twins(rail) & !set == 0) {
            sets.push(set, GFP_KERNEL).unwrap();
        }
    }
    for &live in &sets {
        for &theirs in sets.iter().filter(|&theirs| theirs & !live == 0) {
            for running in [false, live == switched] {
                walk.expand(
                    State {
                        sequencer: None,
                        board: Board::at_boot(live, theirs, running),
                        followed: false,
                    },
                    0,
                )?;
            }
        }
    }

    for failed in 0..=MOST_FAILURES {
        while let Some(state) = walk.open[usize::from(failed)].pop() {
            if walk.seen.get(&state) == Some(&failed) {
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

fn holds(model: &Model, anchors: &[Option<u8>]) -> bool {
    walk(model, anchors, Blindness::None)
        .inspect_err(|rule| pr_err!("{}\n", *rule))
        .is_ok_and(|states| states > 50)
}

fn is_caught(blindness: Blindness) -> bool {
    [&a035qn01::MODEL, &a035vl01::MODEL, &pt035tn01::MODEL]
        .iter()
        .all(|model| {
            walk(model, &OWN_SWITCHES, blindness)
                .inspect_err(|rule| pr_info!("{}: caught: {}\n", model.compatible, *rule))
                .is_err()
        })
}

#[kunit_tests(panel_tft35_power_order)]
mod suite {
    use super::*;

    #[test]
    fn a035qn01_keeps_the_order() {
        assert!(holds(&a035qn01::MODEL, &OWN_SWITCHES));
    }

    #[test]
    fn a035vl01_keeps_the_order() {
        assert!(holds(&a035vl01::MODEL, &OWN_SWITCHES));
    }

    #[test]
    fn hyperpixel_keeps_the_order() {
        assert!(holds(&hyperpixel::MODEL, &OWN_SWITCHES));
    }

    #[test]
    fn pt035tn01_keeps_the_order() {
        assert!(holds(&pt035tn01::MODEL, &OWN_SWITCHES));
    }

    #[test]
    fn rails_may_share_a_switch_or_have_none() {
        assert!(holds(&a035vl01::MODEL, &[Some(0), Some(0)]));
        assert!(holds(
            &a035qn01::MODEL,
            &[Some(0), Some(1), Some(1), Some(1)]
        ));
        assert!(holds(&pt035tn01::MODEL, &[None, Some(1), Some(2), Some(2)]));
    }

    #[test]
    fn overlooking_the_boot_loader_is_caught() {
        assert!(is_caught(Blindness::BootLoader));
    }

    #[test]
    fn believing_the_parents_error_is_caught() {
        assert!(is_caught(Blindness::ParentError));
    }

    #[test]
    fn overlooking_other_consumers_is_caught() {
        assert!(is_caught(Blindness::OtherConsumers));
    }
}
