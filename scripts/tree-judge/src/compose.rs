// SPDX-License-Identifier: GPL-2.0

//! Puts together the tree that a run boots.

use super::pi::{card::Card, clock};
use super::source::{Compiler, Overlay};
use super::tree::{Node, Tree};
use super::{carry, claims, drivers, hosts, references};
use crate::options::{Machine, Options};
use crate::tool::provide;
use crate::TOP;
use anyhow::{bail, ensure, Context, Result};
use std::fs;
use std::path::{Path, PathBuf};
use virtual_chips::panel::{self, datasheet::Datasheet, PANELS};
use virtual_chips::verdict::Verdict;

const EVK: &str = "#include <arm/nxp/imx/imx6ul-14x14-evk.dts>";

pub struct Composed {
    pub tree: Tree,
    pub blob: PathBuf,
    /// The path of the panel's node.
    pub panel: String,
    pub sheet: &'static Datasheet,
    /// The tree as the user has described it, and the paths of the nodes that are the user's.
    pub described: (Tree, Vec<String>),
}

/// The first enabled node that is one of our panels.
fn find_panel<'a>(tree: &'a Tree, verdict: &mut Verdict) -> Result<(Node<'a>, &'static Datasheet)> {
    let sheet = |node: Node<'a>| {
        Some((
            node,
            PANELS.into_iter().find(|sheet| node.is(sheet.compatible))?,
        ))
    };
    let mut panels = tree.enabled().filter_map(sheet);
    let Some(first) = panels.next() else {
        if let Some((node, _)) = tree.nodes().find_map(sheet) {
            bail!("the panel {} is disabled, or the bus above it is; or this is an overlay, and no whole tree", node.path);
        }
        bail!(
            "the tree holds none of our panels: {}",
            PANELS.map(|sheet| sheet.compatible).join(", ")
        );
    };

    verdict
        .unchecked
        .extend(panels.map(|(node, _)| format!("{}: only the first panel is tried", node.path)));
    Ok(first)
}

/// The nodes of `tree` that `base` lacks, or has in another form.
fn changed(base: &Tree, tree: &Tree) -> Vec<String> {
    // Compiling again renumbers the phandles, so a cell that may be one is compared by its node.
    let same = |old: Node, new: Node, name: &str| {
        let (before, after) = (old.cells(name), new.cells(name));
        let alike = |(&a, &b): (&u32, &u32)| {
            a == b
                || base
                    .by_handle(a)
                    .is_some_and(|node| Some(node) == tree.by_handle(b))
        };

        old.get(name) == new.get(name)
            || (old.get(name).map(<[u8]>::len) == new.get(name).map(<[u8]>::len)
                && before != after
                && before.iter().zip(&after).all(alike))
    };
    let differs = |new: &Node| {
        base.node(new.path).is_none_or(|old| {
            old.names()
                .chain(new.names())
                .any(|name| name != "phandle" && !same(old, *new, name))
        })
    };

    tree.enabled()
        .filter(differs)
        .map(|node| node.device().path.into())
        .collect()
}

/// What only a real board's tree can have wrong.
fn check_real(
    panel: Node,
    sheet: &Datasheet,
    own: &[String],
    card: Option<&Card>,
    (options, linux): (&Options, &Path),
    verdict: &mut Verdict,
) -> Result<()> {
    let (tree, host) = (panel.tree, hosts::find(panel));
    let matters = |node: Node| {
        Some(node) == host
            || own.iter().any(|path| {
                tree.node(path)
                    .is_some_and(|own| own.ancestors().take(2).any(|above| above == node))
            })
    };

    hosts::check(panel, verdict);
    hosts::check_serial_host(panel, sheet, verdict);
    if let Some(host) = host {
        clock::check(panel, host, sheet, verdict);
    }
    verdict.problems.extend(claims::conflicts(tree, matters));
    verdict.unchecked.extend(claims::uncompared(tree));

    let touch = tree.enabled().find(|&node| carry::is_touch(node));
    let providers = references::check(
        &Vec::from_iter([panel].into_iter().chain(touch)),
        host,
        verdict,
    );
    // Any other tree is booted as it is, so the boot shows whether its drivers are there.
    if options.dtb.is_some() {
        drivers::check(&providers, linux, options.kernel_config.as_deref(), verdict)?;
    }
    card.map_or(Ok(()), |card| {
        card.judge(panel, matters, options.root.as_deref(), verdict)
    })
}

/// The tree before the user's overlays, and the SD card that it comes from if there is one.
fn base(
    options: &Options,
    compiler: &Compiler,
    verdict: &mut Verdict,
) -> Result<(Tree, Option<Card>)> {
    if let Some(path) = &options.dtb {
        let tree = compiler.read(path, verdict)?;
        let card = options
            .config
            .as_ref()
            .map(|config| Card::load(config, &tree, verdict))
            .transpose()?;

        return Ok((card.as_ref().map_or(tree, |card| card.tree.clone()), card));
    }
    if options.machine == Machine::Virt {
        return Ok((
            compiler.compile(&default_source(options)?, compiler.work)?,
            None,
        ));
    }
    let evk = compiler.compile(EVK, compiler.work)?;
    let name = match options.panel.as_deref() {
        None if !options.overlays.0.is_empty() => return Ok((evk, None)),
        None | Some("a035qn01") => "imx6ul-evk-a035qn01".into(),
        Some(panel) => format!("virtual/imx6ul-evk-{panel}"),
    };
    let path = PathBuf::from(format!("{TOP}/dts/{name}.dtso"));

    Ok((
        compiler.apply(&evk, &Overlay::read(&path, &[], verdict)?, verdict)?,
        None,
    ))
}

/// The source of the virtual board's own tree for the chosen panel.
fn default_source(options: &Options) -> Result<String> {
    let panel = options.panel.as_deref().context("give --panel or --dtb")?;

    Ok(format!("#include <{panel}.dts>"))
}

/// The panel of one of the virtual board's own trees.
fn default_panel<'a>(tree: &'a Tree, options: &Options) -> Result<(Node<'a>, &'static Datasheet)> {
    let node = tree
        .labelled("panel")
        .context("the overlay leaves no node with the label 'panel'")?;
    let asked = options
        .panel
        .as_deref()
        .and_then(panel::by_name)
        .context("no such panel")?;
    // An overlay may turn an A035VL01 into a HyperPixel, but not into a different panel.
    let product = PANELS
        .into_iter()
        .find(|sheet| node.is(sheet.compatible) && node.is(asked.compatible));

    Ok((node, product.unwrap_or(asked)))
}

/// The panel of a real board's tree, which must be the one that `--panel` names.
fn real_panel<'a>(
    tree: &'a Tree,
    options: &Options,
    card: Option<&Card>,
    verdict: &mut Verdict,
) -> Result<(Node<'a>, &'static Datasheet)> {
    let (node, sheet) = find_panel(tree, verdict).map_err(|e| match card {
        Some(card) => card.explain(e, verdict),
        None => e,
    })?;
    let asked = options.panel.as_deref().and_then(panel::by_name);

    ensure!(
        asked.is_none_or(|asked| node.is(asked.compatible)),
        "the tree's panel is a {}, so leave --panel out",
        sheet.compatible
    );
    Ok((node, sheet))
}

pub fn compose(options: &Options, work: &Path, verdict: &mut Verdict) -> Result<Composed> {
    let linux = provide(&["source"])?.remove(0);
    let compiler = Compiler {
        linux: linux.as_ref(),
        work,
        virtio_spi: !options.spi_words.is_empty(),
    };
    let overlays = options
        .overlays
        .0
        .iter()
        .map(|(path, parameters)| Overlay::read(path, parameters, verdict))
        .collect::<Result<Vec<_>>>()?;
    let is_real = options.dtb.is_some() || options.machine != Machine::Virt;

    let (base, card) = base(options, &compiler, verdict)?;
    let described = if is_real || overlays.is_empty() {
        compiler.apply_all(base.clone(), &overlays, verdict)?
    } else {
        compiler.compile_with(&default_source(options)?, &overlays, verdict)?
    };
    let (node, sheet) = if is_real {
        real_panel(&described, options, card.as_ref(), verdict)?
    } else {
        default_panel(&described, options)?
    };
    let (mut tree, mut panel) = (described.clone(), node.path.to_owned());
    let mut own = changed(&base, &described);

    own.extend(card.iter().flat_map(|card| card.own.clone()));
    if options.dtb.is_some() {
        let carried = carry::carry(node, verdict)?;

        own.extend(carried.paths);
        fs::write(options.out.join("carried.dts"), &carried.source)?;
        tree = compiler.compile(&carried.source, work)?;
        panel = tree.labelled("panel").unwrap_or(node).path.into();
    } else if is_real {
        own.push(panel.clone());
    }
    if is_real {
        check_real(
            node,
            sheet,
            &own,
            card.as_ref(),
            (options, compiler.linux),
            verdict,
        )?;
    }

    let blob = work.join("board.dtb");
    tree.write(&blob)?;
    Ok(Composed {
        tree,
        blob,
        panel,
        sheet,
        described: (described, own),
    })
}
