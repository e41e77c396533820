// SPDX-License-Identifier: GPL-2.0

//! Compiles the board's device tree, with the user's overlay on top.

use crate::TOP;
use anyhow::{ensure, Context, Result};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Runs a tool, and makes its complaints the error.
pub fn execute(command: &mut Command) -> Result<Vec<u8>> {
    let program = command.get_program().to_string_lossy().into_owned();
    let output = command
        .output()
        .with_context(|| format!("cannot run {program}"))?;

    ensure!(
        output.status.success(),
        "{program}: {}",
        String::from_utf8_lossy(&output.stderr).trim_end()
    );
    Ok(output.stdout)
}

/// Reads a text file however an editor has saved it.
pub fn read_text(path: &Path) -> Result<String> {
    let bytes = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    let utf16 = |rest: &[u8], word: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(
            &rest
                .chunks_exact(2)
                .map(|pair| word([pair[0], pair[1]]))
                .collect::<Vec<_>>(),
        )
    };
    let text = match &bytes[..] {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => String::from_utf8_lossy(rest).into_owned(),
    };

    ensure!(
        !text.contains('\0'),
        "{} is not text; give the source, not a compiled file",
        path.display()
    );
    Ok(text.replace("\r\n", "\n").replace('\r', "\n") + "\n")
}

/// Preprocesses and compiles `input`, whose includes lie in `beside`. `options` are for cpp.
pub fn compile(
    linux: &Path,
    input: &Path,
    beside: &Path,
    options: &[String],
    blob: &Path,
) -> Result<()> {
    let expanded = blob.with_extension("i");
    let (mut cpp, mut dtc) = (Command::new("cpp"), Command::new("dtc"));

    cpp.args([
        "-nostdinc",
        "-undef",
        "-D__DTS__",
        "-x",
        "assembler-with-cpp",
    ]);
    cpp.arg("-iquote").arg(beside).args(options);
    cpp.arg("-I")
        .arg(linux.join("scripts/dtc/include-prefixes"));
    execute(cpp.arg(input).arg("-o").arg(&expanded))?;

    dtc.args(["-q", "-@", "-I", "dts", "-i"]).arg(beside);
    execute(dtc.arg("-o").arg(blob).arg(expanded))?;
    Ok(())
}

pub struct Compiler<'a> {
    pub linux: &'a Path,
    /// A folder for intermediate files.
    pub work: &'a Path,
    pub virtio_spi: bool,
}

impl Compiler<'_> {
    fn compile(&self, source: &str, beside: &Path, name: &str) -> Result<PathBuf> {
        let [input, blob] =
            ["dts", "dtb"].map(|extension| self.work.join(name).with_extension(extension));
        let mut options = vec![format!("-I{TOP}/dts/virtual")];

        options.extend(self.virtio_spi.then(|| "-DVIRTIO_SPI".into()));
        fs::write(&input, source)?;
        compile(self.linux, &input, beside, &options, &blob)?;
        Ok(blob)
    }

    /// Returns the path of the finished tree.
    pub fn build(&self, panel: &str, overlay: Option<&Path>) -> Result<PathBuf> {
        let base = format!("#include <{panel}.dts>\n");
        let Some(path) = overlay else {
            return self.compile(&base, self.work, "board");
        };
        let beside = Path::new(".").join(path).with_file_name("");
        let name = path
            .display()
            .to_string()
            .replace('\\', "\\\\")
            .replace('"', "\\\"");
        let text = format!("#line 1 \"{name}\"\n{}", read_text(path)?);

        if !text.contains("__overlay__") {
            // As part of the tree's source, it can delete things too, and every error has a line.
            let text = text.replace("/dts-v1/;", "").replace("/plugin/;", "");
            return self.compile(&(base + &text), &beside, "board");
        }
        let (tree, fragments) = (
            self.compile(&base, self.work, "board")?,
            self.compile(&text, &beside, "overlay")?,
        );
        execute(
            Command::new("fdtoverlay")
                .arg("-i")
                .arg(&tree)
                .arg("-o")
                .arg(&tree)
                .arg(fragments),
        )
        .with_context(|| {
            format!(
                "{} names a label or a path that the board does not have",
                path.display()
            )
        })?;
        Ok(tree)
    }
}
