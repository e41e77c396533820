// SPDX-License-Identifier: GPL-2.0

//! Compiles device trees, and applies overlays to them.

use super::fit::{check_labels, check_soc};
use super::pi::{loader, parameters};
use super::text::{folder_of, read_bytes, read_text, refuse_foreign, unpaste};
use super::tree::{Node, Tree, MAGIC};
use crate::tool::execute;
use crate::TOP;
use anyhow::{ensure, Context, Result};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use virtual_chips::verdict::Verdict;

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

/// A user's source, marked so that an error names its file.
fn read_source(path: &Path, verdict: &mut Verdict) -> Result<String> {
    let name = path
        .display()
        .to_string()
        .replace('\\', "\\\\")
        .replace('"', "\\\"");

    Ok(format!(
        "#line 1 \"{name}\"\n{}",
        unpaste(path, &read_text(path)?, verdict)
    ))
}

impl<'a> Overlay<'a> {
    pub fn read(path: &'a Path, parameters: &'a [String], verdict: &mut Verdict) -> Result<Self> {
        let source = if read_bytes(path)?.starts_with(&MAGIC) {
            None
        } else {
            Some(
                read_source(path, verdict)?
                    .replace("/dts-v1/;", "")
                    .replace("/plugin/;", ""),
            )
        };

        Ok(Self {
            path,
            parameters,
            source,
        })
    }
}

impl Compiler<'_> {
    /// Reads a board's tree, which is source if its name says so.
    pub fn read(&self, path: &Path, verdict: &mut Verdict) -> Result<Tree> {
        if path
            .extension()
            .is_some_and(|end| end.eq_ignore_ascii_case("dts"))
        {
            return self.compile(&read_source(path, verdict)?, &folder_of(path));
        }
        Tree::read(path)
    }

    /// Preprocesses and compiles `source`, whose includes lie in `beside`.
    pub fn compile(&self, source: &str, beside: &Path) -> Result<Tree> {
        self.compile_beside(source, &[beside.into()])
    }

    fn compile_beside(&self, source: &str, folders: &[PathBuf]) -> Result<Tree> {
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
        for folder in folders {
            cpp.arg("-iquote").arg(folder);
            dtc.arg("-i").arg(folder);
        }
        cpp.arg(format!("-I{TOP}/dts/virtual"))
            .args(self.virtio_spi.then_some("-DVIRTIO_SPI"));
        cpp.arg("-I")
            .arg(self.linux.join("scripts/dtc/include-prefixes"));
        execute(cpp.arg(input).arg("-o").arg(&expanded))?;
        refuse_foreign(&String::from_utf8_lossy(&fs::read(&expanded)?))?;

        dtc.args(["-q", "-@", "-I", "dts"]);
        execute(dtc.arg("-o").arg(&blob).arg(expanded))?;
        Tree::read(&blob)
    }

    /// Compiles `base`, a tree's source, with `overlays` on top.
    pub fn compile_with(
        &self,
        base: &str,
        overlays: &[Overlay],
        verdict: &mut Verdict,
    ) -> Result<Tree> {
        // As part of the tree's source, they can delete things too, and every error has a line.
        let texts = overlays.iter().map_while(|overlay| {
            let text = overlay.source.as_deref()?;

            (!text.contains("__overlay__") && overlay.parameters.is_empty()).then_some(text)
        });
        let texts: Vec<&str> = texts.collect();
        let (inside, on_top) = overlays.split_at(texts.len());
        let tree = self.compile_beside(
            &format!("{base}\n{}", texts.join("\n")),
            &inside
                .iter()
                .map(|overlay| folder_of(overlay.path))
                .collect::<Vec<_>>(),
        )?;

        self.apply_all(tree, on_top, verdict)
    }

    pub fn apply_all(
        &self,
        base: Tree,
        overlays: &[Overlay],
        verdict: &mut Verdict,
    ) -> Result<Tree> {
        overlays
            .iter()
            .try_fold(base, |tree, overlay| self.apply(&tree, overlay, verdict))
    }

    /// Applies `overlay` as a boot loader would, or with parameters as a Raspberry Pi's firmware.
    pub fn apply(&self, base: &Tree, overlay: &Overlay, verdict: &mut Verdict) -> Result<Tree> {
        let name = overlay.path.display();
        let fragments = match &overlay.source {
            Some(text) => self.compile(
                &format!("/dts-v1/;\n/plugin/;\n{text}"),
                &folder_of(overlay.path),
            )?,
            None => Tree::read(overlay.path)?,
        };

        ensure!(
            fragments
                .nodes()
                .any(|node| ["__overlay__", "__dormant__"].contains(&node.name())),
            "{name} is no overlay: it has no fragment, and changes no node by its label"
        );
        check_soc(base, &fragments)
            .and_then(|()| check_labels(base, &fragments))
            .with_context(|| name.to_string())?;
        verdict.warnings.extend(strays(&fragments).map(|node| {
            format!("{name}: {} is in no fragment, so no boot loader adds it to the tree; write \"&{{/}} {{\" in place of \"/ {{\"", node.path)
        }));
        if !overlay.parameters.is_empty() {
            let mut fragments =
                loader::resolve(base, &fragments).with_context(|| name.to_string())?;

            for parameter in overlay.parameters {
                let place = format!("{name}: parameter {parameter}");
                let doubt =
                    parameters::set(&mut fragments, parameter.trim()).context(place.clone())?;

                verdict
                    .warnings
                    .extend(doubt.map(|doubt| format!("{place}: {doubt}")));
            }
            return loader::merge(base, fragments, loader::Labels::All)
                .with_context(|| name.to_string());
        }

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

/// The nodes at an overlay's root that are neither fragments nor the compiler's own.
fn strays(overlay: &Tree) -> impl Iterator<Item = Node> {
    let is_special = |node: Node| node.name().starts_with("__");

    overlay
        .node("")
        .into_iter()
        .flat_map(Node::children)
        .filter(move |&node| !is_special(node) && !node.children().any(is_special))
}
