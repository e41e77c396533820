// SPDX-License-Identifier: GPL-2.0

//! What the test programs share: the mainline trees of real boards, and the seed.

// No one program uses all of it.
#![allow(dead_code)]

use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use tree_judge::source::Compiler;
use tree_judge::tool::provide;
use tree_judge::tree::Tree;
use tree_judge::TOP;

/// Stands for `pi5.dts`, since mainline's tree of the Pi 5 has no DPI node.
pub const PI5: &str = "pi5";
pub const PI4: &str = "arm64/broadcom/bcm2711-rpi-4-b";
pub const PI3: &str = "arm/broadcom/bcm2837-rpi-3-b";
pub const ZERO2: &str = "arm/broadcom/bcm2837-rpi-zero-2-w";
pub const BEAGLEBONE: &str = "arm/ti/omap/am335x-boneblack";
pub const EVK: &str = "arm/nxp/imx/imx6ul-14x14-evk";

pub fn linux() -> &'static Path {
    static LINUX: OnceLock<PathBuf> = OnceLock::new();

    LINUX.get_or_init(|| provide(&["source"]).unwrap().remove(0).into())
}

/// A folder for the files of the test that calls it.
pub fn work_dir() -> PathBuf {
    let test = std::thread::current().name().unwrap().replace("::", ".");
    let dir = PathBuf::from(std::env::var("TFT35_RESULTS").unwrap()).join(test);

    std::fs::create_dir_all(&dir).unwrap();
    dir
}

pub fn compiler(work: &Path) -> Compiler {
    Compiler {
        linux: linux(),
        work,
        virtio_spi: false,
    }
}

/// Compiles in the folder of the test that calls it.
pub fn compile(source: &str) -> Tree {
    let work = work_dir();

    compiler(&work).compile(source, &work).unwrap()
}

/// Each shipped overlay whose name starts with `prefix`.
pub fn shipped(prefix: &str) -> Vec<String> {
    let names: Vec<String> = std::fs::read_dir(format!("{TOP}/dts"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .filter(|file| file.starts_with(prefix))
        .filter_map(|file| Some(file.strip_suffix(".dtso")?.into()))
        .collect();

    assert!(!names.is_empty(), "{prefix}");
    names
}

pub fn mainline(board: &str, work: &Path) -> Tree {
    mainline_with(board, "", work)
}

/// With more source after the board's own.
pub fn mainline_with(board: &str, more: &str, work: &Path) -> Tree {
    board_in(linux(), board, more, work)
}

/// From the kernel source at `linux`.
pub fn board_in(linux: &Path, board: &str, more: &str, work: &Path) -> Tree {
    let source = match board {
        PI5 => include_str!("pi5.dts").into(),
        _ => format!("#include <{board}.dts>"),
    };
    let beside = linux
        .join("scripts/dtc/include-prefixes")
        .join(board)
        .with_file_name("");

    Compiler {
        linux,
        work,
        virtio_spi: false,
    }
    .compile(&format!("{source}\n{more}"), &beside)
    .unwrap()
}

/// The seed of the random tests.
pub fn seed() -> u64 {
    std::env::var("TFT35_SEED").map_or(1, |seed| seed.parse().unwrap())
}
