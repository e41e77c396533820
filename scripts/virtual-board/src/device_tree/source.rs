// SPDX-License-Identifier: GPL-2.0

//! Compiles device trees, and applies overlays to them.

use super::parameters;
use super::text::{read_bytes, read_text, refuse_foreign, unpaste};
use super::tree::{Tree, MAGIC};
use crate::tool::execute;
use crate::verdict::Verdict;
use crate::TOP;
use anyhow::{ensure, Context, Result};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub struct Compiler<'a> {
    /// The kernel's source, for its headers.
    pub linux: &'a Path,
    /// A folder for intermediate files.
    pub work: &'a Path,
    pub virtio_spi: bool,
}

/// A user's overlay.
pub struct Overlay<'a> {
    path: &'a Path,
    parameters: &'a [String],
    /// Without its two header lines, or `None` if the file is compiled.
    source: Option<String>,
}

impl<'a> Overlay<'a> {
    pub fn read(path: &'a Path, parameters: &'a [String], verdict: &mut Verdict) -> Result<Self> {
        let name = path
            .display()
            .to_string()
            .replace('\\', "\\\\")
            .replace('"', "\\\"");
        let source = if read_bytes(path)?.starts_with(&MAGIC) {
            None
        } else {
            let text = unpaste(path, &read_text(path)?, verdict);

            Some(format!(
                "#line 1 \"{name}\"\n{}",
                text.replace("/dts-v1/;", "").replace("/plugin/;", "")
            ))
        };

        Ok(Self {
            path,
            parameters,
            source,
        })
    }

    /// The folder in which its includes lie.
    fn beside(&self) -> PathBuf {
        Path::new(".").join(self.path).with_file_name("")
    }
}

impl Compiler<'_> {
    /// Preprocesses and compiles `source`, whose includes lie in `beside`.
    pub fn compile(&self, source: &str, beside: &Path) -> Result<Tree> {
        let [input, expanded, blob] =
            ["source.dts", "expanded.dts", "compiled.dtb"].map(|name| self.work.join(name));
        let (mut cpp, mut dtc) = (Command::new("cpp"), Command::new("dtc"));

        fs::write(&input, source)?;
        cpp.args([
            "-nostdinc",
            "-undef",
            "-D__DTS__",
            "-x",
            "assembler-with-cpp",
        ]);
        cpp.arg("-iquote")
            .arg(beside)
            .arg(format!("-I{TOP}/dts/virtual"))
            .args(self.virtio_spi.then_some("-DVIRTIO_SPI"));
        cpp.arg("-I")
            .arg(self.linux.join("scripts/dtc/include-prefixes"));
        execute(cpp.arg(input).arg("-o").arg(&expanded))?;
        refuse_foreign(&String::from_utf8_lossy(&fs::read(&expanded)?))?;

        dtc.args(["-q", "-@", "-I", "dts", "-i"]).arg(beside);
        execute(dtc.arg("-o").arg(&blob).arg(expanded))?;
        Tree::read(&blob)
    }

    /// Compiles `base`, a tree's source, with `overlay` on top.
    pub fn compile_with(&self, base: &str, overlay: &Overlay) -> Result<Tree> {
        match &overlay.source {
            // As part of the tree's source, it can delete things too, and every error has a line.
            Some(text) if !text.contains("__overlay__") && overlay.parameters.is_empty() => {
                self.compile(&format!("{base}\n{text}"), &overlay.beside())
            }
            _ => self.apply(&self.compile(base, self.work)?, overlay),
        }
    }

    /// Applies `overlay` as a boot loader would.
    pub fn apply(&self, base: &Tree, overlay: &Overlay) -> Result<Tree> {
        let name = overlay.path.display();
        let mut fragments = match &overlay.source {
            Some(text) => {
                self.compile(&format!("/dts-v1/;\n/plugin/;\n{text}"), &overlay.beside())?
            }
            None => Tree::read(overlay.path)?,
        };

        for parameter in overlay.parameters {
            parameters::set(&mut fragments, parameter.trim())
                .with_context(|| format!("{name}: parameter {parameter}"))?;
        }
        ensure!(
            fragments.nodes().any(|node| node.name() == "__overlay__"),
            "{name} is no overlay: it has no fragment, and changes no node by its label"
        );

        let labels = fragments
            .node("/__fixups__")
            .into_iter()
            .flat_map(|fixups| fixups.properties());
        let unknown: Vec<&str> = labels
            .map(|(label, _)| label)
            .filter(|label| base.labelled(label).is_none())
            .collect();
        ensure!(
            unknown.is_empty(),
            "{name} names labels that the tree does not have: {}; {}",
            unknown.join(", "),
            if base.node("/__symbols__").is_some() {
                "give the tree of the board that it is for with --dtb"
            } else {
                "it has none at all, so build it with DTC_FLAGS=-@"
            }
        );

        let [tree, blob] = ["base.dtb", "overlay.dtbo"].map(|name| self.work.join(name));
        base.write(&tree)?;
        fragments.write(&blob)?;
        execute(
            Command::new("fdtoverlay")
                .arg("-i")
                .arg(&tree)
                .arg("-o")
                .arg(&tree)
                .arg(blob),
        )
        .with_context(|| format!("{name} names a path that the tree does not have"))?;
        Tree::read(&tree)
    }
}
