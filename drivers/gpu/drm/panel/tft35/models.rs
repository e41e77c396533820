// SPDX-License-Identifier: GPL-2.0

//! The panels, one module each.
//!
//! This file imports what every model is made of, and each model takes that with `use super::*`.

pub(crate) mod a035qn01;
pub(crate) mod a035vl01;
pub(crate) mod hyperpixel;
pub(crate) mod pt035tn01;

use crate::{
    abstractions::{
        display::Axis,
        spi, //
    },
    limits::{
        AxisLimits,
        Limits, //
    },
    model::Model,
    node::{
        Adjustable,
        PanelNode, //
    },
    program::{
        Program,
        Write, //
    },
    rails::{
        Rail,
        Waits, //
    },
    serial::{
        Frame,
        Protocol, //
    },
    vendor::Vendor,
    video::{
        Mode,
        SyncMode,
        Video, //
    }, //
};
use kernel::{
    bitfield,
    fmt,
    prelude::*, //
};
