// SPDX-License-Identifier: GPL-2.0

//! The panels, one module each.

pub(crate) mod a035qn01;
pub(crate) mod a035vl01;
pub(crate) mod hyperpixel;
pub(crate) mod pt035tn01;
