// SPDX-License-Identifier: GPL-2.0

//! The drivers on the virtual board. Run them with `scripts/test`.
//!
//! Every boot also fails on a broken datasheet rule or a kernel splat. Tests in a module named
//! `long` are left to `make test-all`.

mod a035qn01;
mod a035vl01;
mod capacitive;
mod events;
mod faults;
mod harness;
mod interface;
mod kernels;
mod lifecycle;
mod panels;
mod pt035tn01;
mod random;
mod resistive;
mod results;
mod touch;
