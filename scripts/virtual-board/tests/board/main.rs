// SPDX-License-Identifier: GPL-2.0

//! The drivers on the virtual board. Run them with `scripts/test`.
//!
//! Every boot also fails on a broken datasheet rule or a kernel splat. Tests in a module named
//! `long` are left to `make test-all`.

mod a035qn01;
mod a035vl01;
mod backlight;
mod boardctl;
mod capacitive;
#[path = "../../../tree-judge/tests/common/mod.rs"]
mod common;
mod compatibles;
mod ctl;
mod debian;
mod desktop;
mod doctor;
mod events;
mod faults;
mod folder;
mod harness;
mod imx6ul;
mod interface;
mod interrupt;
mod kernels;
mod lifecycle;
mod manual;
mod panels;
mod power;
mod pt035tn01;
mod random;
mod real_trees;
mod regulators;
mod resistive;
mod results;
mod rotation;
mod scratch;
mod shared_lines;
mod spelling;
mod splash;
mod touch;
mod trees;
mod tune;
mod unbind;
mod wake;
