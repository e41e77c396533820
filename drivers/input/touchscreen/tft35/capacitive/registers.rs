// SPDX-License-Identifier: GPL-2.0

//! The controller's registers.

use kernel::bitfield;

/// The raw levels: 8 words for Y and 14 for X, low byte first. Source: field, one program only.
pub(super) const RAW_Y: u8 = 0x00;
pub(super) const RAW_X: u8 = 0x10;
/// The two points of a report. Source: field.
pub(super) const COORDINATES: u8 = 0x40;
pub(super) const X_SENSITIVITY: u8 = 0x67;
pub(super) const Y_SENSITIVITY: u8 = 0x68;
pub(super) const INT_SETTING: u8 = 0x6e;
pub(super) const INT_WIDTH: u8 = 0x6f;
pub(super) const POWER_MODE: u8 = 0x70;

bitfield! {
    pub(super) struct IntSetting(u8) {
        3:3 enable;
        2:2 active_high;
        1:0 mode;
    }
}

pub(super) const INT_SETTING_BITS: u8 = 0x0f;
pub(super) const INT_PERIODIC: u8 = 0;
pub(super) const INT_COORDINATE: u8 = 1;
pub(super) const INT_TOUCH: u8 = 2;

bitfield! {
    pub(super) struct PowerMode(u8) {
        7:4 idle_period;
        2:2 allow_sleep;
        1:0 mode;
    }
}

/// The bits that stay as they are written. The chip changes its mode by itself.
pub(super) const POWER_MODE_BITS: u8 = 0xf4;
pub(super) const POWER_MODE_RESET: u8 = 0xa0;
pub(super) const SLEEP: u8 = 1;
pub(super) const DEEP_SLEEP: u8 = 2;
