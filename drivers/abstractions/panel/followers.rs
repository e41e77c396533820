// SPDX-License-Identifier: GPL-2.0

//! Tells a panel's followers of the changes of power that the core does not know of.
//!
//! The core tells them around `prepare` and `unprepare` only. While it takes a panel for prepared
//! that has no power, the followers are moved off its list, so that none is told twice.
//!
//! `helpers/followers.h` has all the code that touches that list and its lock.

use super::{
    bindings,
    Container, //
};
use core::marker::PhantomData;

/// Who is changing the power.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Caller {
    Prepare,
    EnableOrDisable,
    Unprepare,
    Driver,
}

/// The devices that follow a panel's power.
///
/// # Invariants
///
/// `container` is valid, and the followers' lock is held during `'a`.
pub(crate) struct Followers<'a> {
    container: *mut Container,
    caller: Caller,
    _lock: PhantomData<&'a mut ()>,
}

impl Followers<'_> {
    /// # Safety
    ///
    /// `container` must be valid, and stay locked for as long as the result lives.
    pub(super) unsafe fn new(container: *mut Container, caller: Caller) -> Self {
        Self {
            container,
            caller,
            _lock: PhantomData,
        }
    }

    /// Says that the panel has just got its power, or is about to lose it. Repeats are dropped.
    pub(crate) fn set_powered(&mut self, powered: bool) {
        let head = self.container.cast();

        // SAFETY: The lock that guards the flag and both lists is held, by the type invariant.
        unsafe {
            let told = core::mem::replace(&mut (*self.container).told_powered, powered);
            if told == powered || matches!(self.caller, Caller::Prepare | Caller::Unprepare) {
                return;
            }
            // Around `enable` and `disable`, the core itself says what became of the picture.
            let picture = self.caller == Caller::Driver;

            if !powered {
                bindings::helper_followers_set_detached(head, true);
            }
            bindings::helper_followers_tell(head, powered, picture);
            if powered {
                bindings::helper_followers_set_detached(head, false);
            }
        }
    }

    /// Ends a callback of the core.
    ///
    /// After a `prepare` that succeeds, the core tells the followers on its list that the panel has
    /// power. During system sleep it has none, so they are detached. After `unprepare` the core
    /// knows the true state again, so they go back on its list.
    pub(super) fn hand_back(self, succeeded: bool) {
        // SAFETY: The lock that guards the flag and both lists is held, by the type invariant.
        unsafe {
            let detached = match self.caller {
                Caller::Prepare => succeeded && !(*self.container).told_powered,
                Caller::Unprepare => false,
                Caller::EnableOrDisable | Caller::Driver => return,
            };
            bindings::helper_followers_set_detached(self.container.cast(), detached);
        }
    }
}
