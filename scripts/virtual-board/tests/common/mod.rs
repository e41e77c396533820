// SPDX-License-Identifier: GPL-2.0

//! What the test programs share: the mainline trees of real boards, and the seed.

// No one program uses all of it.
#![allow(dead_code)]

use std::path::{Path, PathBuf};
use virtual_board::device_tree::source::Compiler;
use virtual_board::device_tree::tree::Tree;
use virtual_board::tool::provide;

pub const PI4: &str = "arm64/broadcom/bcm2711-rpi-4-b";
pub const PI3: &str = "arm/broadcom/bcm2837-rpi-3-b";
pub const ZERO2: &str = "arm/broadcom/bcm2837-rpi-zero-2-w";
pub const BEAGLEBONE: &str = "arm/ti/omap/am335x-boneblack";
pub const EVK: &str = "arm/nxp/imx/imx6ul-14x14-evk";

pub fn linux() -> PathBuf {
    provide(&["source"]).unwrap().remove(0).into()
}

pub fn mainline(board: &str, work: &Path) -> Tree {
    let linux = linux();
    let beside = linux
        .join("scripts/dtc/include-prefixes")
        .join(board)
        .with_file_name("");

    Compiler {
        linux: &linux,
        work,
        virtio_spi: false,
    }
    .compile(&format!("#include <{board}.dts>"), &beside)
    .unwrap()
}

/// The seed of the random tests.
pub fn seed() -> u64 {
    std::env::var("TFT35_SEED").map_or(1, |seed| seed.parse().unwrap())
}
