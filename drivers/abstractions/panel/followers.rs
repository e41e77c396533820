// SPDX-License-Identifier: GPL-2.0

//! Tells a panel's followers of the changes of power that the core does not know of.
//!
//! The core tells them around `prepare` and `unprepare` only. While it takes a panel for prepared
//! that has no power, the followers are moved off its list, so that none hears the same news twice.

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
/// `container` is valid, and its `follower_lock` is held during `'a`.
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
            let enabled = self.caller == Caller::Driver && bindings::helper_panel_is_enabled(head);

            if !powered {
                bindings::helper_followers_set_aside(head, true);
            }
            bindings::helper_followers_tell(head, powered, enabled);
            if powered {
                bindings::helper_followers_set_aside(head, false);
            }
        }
    }

    /// Ends a callback: leaves the core those followers for whom what it says next is true.
    pub(super) fn hand_back(self, succeeded: bool) {
        // SAFETY: The lock that guards the flag and both lists is held, by the type invariant.
        unsafe {
            let aside = match self.caller {
                Caller::Prepare => succeeded && !(*self.container).told_powered,
                Caller::Unprepare => false,
                Caller::EnableOrDisable | Caller::Driver => return,
            };
            bindings::helper_followers_set_aside(self.container.cast(), aside);
        }
    }
}
