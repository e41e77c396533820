// SPDX-License-Identifier: GPL-2.0

//! KUnit suites. Every expected figure is a datasheet's.

// For the entry points that `kunit_tests` writes.
#![allow(unsafe_code)]

mod power_order;
mod registers;
mod timing;
mod voltage_tables;
