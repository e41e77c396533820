// SPDX-License-Identifier: GPL-2.0

//! A compiled tree or overlay, in memory.

use super::text::read_bytes;
use crate::tool::execute;
use anyhow::{ensure, Context, Result};
use fdt::{node::FdtNode, Fdt};
use indexmap::IndexMap;
use std::collections::HashMap;
use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

pub const MAGIC: [u8; 4] = [0xd0, 0x0d, 0xfe, 0xed];
/// As in the kernel.
const MOST_DEPTH: usize = 64;

pub type Properties = IndexMap<String, Vec<u8>>;

#[derive(Clone, Default)]
pub struct Tree {
    /// By path, each node before its children. The root's path is empty.
    pub nodes: IndexMap<String, Properties>,
    handles: HashMap<u32, usize>,
}

#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub tree: &'a Tree,
    pub path: &'a str,
    index: usize,
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path
    }
}

/// A property in source form.
pub fn property_source(name: &str, value: &[u8]) -> String {
    let is_word = |word: &[u8]| {
        !word.is_empty()
            && word
                .iter()
                .all(|byte| matches!(byte, b' '..=b'~') && !b"\"\\".contains(byte))
    };

    match value {
        [] => format!("{name};"),
        [words @ .., 0] if words.split(|&byte| byte == 0).all(is_word) => {
            format!(
                "{name} = \"{}\";",
                String::from_utf8_lossy(words).replace('\0', "\", \"")
            )
        }
        _ if value.len() % 4 == 0 => {
            let cells = Vec::from_iter(cells(value).iter().map(u32::to_string));

            format!("{name} = <{}>;", cells.join(" "))
        }
        _ => {
            let bytes = Vec::from_iter(value.iter().map(|byte| format!("{byte:02x}")));

            format!("{name} = [{}];", bytes.join(" "))
        }
    }
}

/// Whether a node or a property can have this name.
pub fn is_name(name: &str) -> bool {
    !name.is_empty()
        && name
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b",._+*#?@-".contains(&byte))
}

pub fn cells(bytes: &[u8]) -> Vec<u32> {
    bytes
        .chunks_exact(4)
        .map(|cell| u32::from_be_bytes([cell[0], cell[1], cell[2], cell[3]]))
        .collect()
}

impl Tree {
    pub fn read(path: &Path) -> Result<Self> {
        let (bytes, name) = (read_bytes(path)?, path.display());

        ensure!(
            bytes.starts_with(&MAGIC),
            "{name} is no compiled device tree; source needs a name that ends in .dts"
        );
        let size = cells(&bytes)
            .get(1)
            .map_or(usize::MAX, |&size| size as usize);
        ensure!(
            size <= bytes.len(),
            "{name} is cut short, after {} bytes",
            bytes.len()
        );

        // The parser trusts its input, so it only gets what dtc has written afresh.
        let mut copy = tempfile::NamedTempFile::new()?;
        std::io::Write::write_all(&mut copy, &bytes)?;
        let convert = |format| {
            let words = ["-qqq", "-f", "-I", "dtb", "-O", format];

            execute(Command::new("dtc").args(words).arg(copy.path()))
        };
        let damaged = || format!("{name} is damaged");
        let clean = convert("dtb").with_context(damaged)?;
        let text = cells(&clean)
            .get(3)
            .and_then(|&start| clean.get(start as usize..));
        ensure!(
            text.is_some_and(<[u8]>::is_ascii),
            "{name} is damaged: a property's name is not text"
        );

        ensure!(
            convert("dts")?.is_ascii(),
            "{name} is damaged: a node's name is not text"
        );

        let fdt = Fdt::new(&clean).ok().with_context(damaged)?;
        let root = fdt
            .all_nodes()
            .next()
            .with_context(|| format!("{name} has no root"))?;
        let mut tree = Self::default();

        tree.add(String::new(), root, 0).with_context(damaged)?;
        tree.index_handles();
        Ok(tree)
    }

    /// Must follow any change of a phandle, or of the nodes' order.
    pub fn index_handles(&mut self) {
        self.handles = self
            .nodes()
            .filter_map(|node| Some((node.handle()?, node.index)))
            .collect();
    }

    fn add(&mut self, path: String, node: FdtNode, depth: usize) -> Result<()> {
        let properties: Properties = node
            .properties()
            .map(|property| (property.name.into(), property.value.into()))
            .collect();

        ensure!(
            depth < MOST_DEPTH,
            "its nodes nest more than {MOST_DEPTH} deep"
        );
        ensure!(
            properties.keys().all(|name| is_name(name)),
            "a property of {path}/ has no proper name"
        );
        ensure!(
            self.nodes.insert(path.clone(), properties).is_none(),
            "it has {path} twice"
        );

        node.children().try_for_each(|child| {
            ensure!(is_name(child.name), "a child of {path}/ has no proper name");
            self.add(format!("{path}/{}", child.name), child, depth + 1)
        })
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        let (mut source, mut open) = (String::from("/dts-v1/;\n"), 0);

        for node in self.nodes() {
            let depth = node.path.matches('/').count();

            source += &"};\n".repeat(open - depth);
            writeln!(source, "{} {{", if depth == 0 { "/" } else { node.name() })?;
            node.properties().try_for_each(|(name, value)| {
                writeln!(source, "{}", property_source(name, value))
            })?;
            open = depth + 1;
        }
        fs::write(path.with_extension("dts"), source + &"};\n".repeat(open))?;
        execute(
            Command::new("dtc")
                .args(["-qqq", "-f", "-o"])
                .arg(path)
                .args(["-O", "dtb"])
                .arg(path.with_extension("dts")),
        )?;
        Ok(())
    }

    fn at(&self, index: usize) -> Option<Node> {
        Some(Node {
            tree: self,
            path: self.nodes.get_index(index)?.0,
            index,
        })
    }

    pub fn nodes(&self) -> impl Iterator<Item = Node> {
        (0..).map_while(|index| self.at(index))
    }

    pub fn node(&self, path: &str) -> Option<Node> {
        self.at(self.nodes.get_index_of(path)?)
    }

    /// Whether the root has one of these compatibles, which white space parts.
    pub fn is_any(&self, compatibles: &str) -> bool {
        self.at(0).is_some_and(|root| root.is_any(compatibles))
    }

    pub fn by_handle(&self, handle: u32) -> Option<Node> {
        self.at(*self.handles.get(&handle)?)
    }

    pub fn labelled(&self, label: &str) -> Option<Node> {
        self.node(self.node("/__symbols__")?.strings(label).first()?)
    }

    /// The nodes that the kernel would make devices of, if it has a driver.
    pub fn enabled(&self) -> impl Iterator<Item = Node> {
        self.nodes()
            .filter(|node| !node.path.starts_with("/__") && node.is_enabled())
    }
}

impl<'a> Node<'a> {
    pub fn name(self) -> &'a str {
        self.path.rsplit('/').next().unwrap_or_default()
    }

    pub fn properties(self) -> impl Iterator<Item = (&'a str, &'a [u8])> {
        self.tree.nodes[self.index]
            .iter()
            .map(|(name, value)| (name.as_str(), value.as_slice()))
    }

    /// The names of its properties.
    pub fn names(self) -> impl Iterator<Item = &'a str> {
        self.properties().map(|(name, _)| name)
    }

    pub fn get(self, name: &str) -> Option<&'a [u8]> {
        self.tree.nodes[self.index].get(name).map(Vec::as_slice)
    }

    pub fn has(self, name: &str) -> bool {
        self.get(name).is_some()
    }

    pub fn cells(self, name: &str) -> Vec<u32> {
        cells(self.get(name).unwrap_or_default())
    }

    pub fn cell(self, name: &str) -> Option<u32> {
        self.cells(name).first().copied()
    }

    pub fn handle(self) -> Option<u32> {
        self.cell("phandle").or(self.cell("linux,phandle"))
    }

    pub fn strings(self, name: &str) -> Vec<&'a str> {
        let text = std::str::from_utf8(self.get(name).unwrap_or_default()).unwrap_or_default();

        text.split_terminator('\0').collect()
    }

    pub fn is(self, compatible: &str) -> bool {
        self.strings("compatible").contains(&compatible)
    }

    /// Whether it has one of these compatibles, which white space parts.
    pub fn is_any(self, compatibles: &str) -> bool {
        self.strings("compatible")
            .iter()
            .any(|own| compatibles.split_whitespace().any(|name| name == *own))
    }

    /// Its path, and its first compatible.
    pub fn described(self) -> String {
        match self.strings("compatible").first() {
            Some(compatible) => format!("{} ({compatible})", self.path),
            None => self.path.into(),
        }
    }

    /// Whether its own status lets it be a device.
    pub fn is_okay(self) -> bool {
        self.get("status")
            .is_none_or(|status| status.starts_with(b"ok"))
    }

    pub fn is_enabled(self) -> bool {
        self.ancestors().all(Self::is_okay)
    }

    pub fn parent(self) -> Option<Self> {
        self.tree.node(self.path.rsplit_once('/')?.0)
    }

    /// This node and those above it.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |node| node.parent())
    }

    /// This node and those below it.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        let is_inside = move |node: &Self| {
            node.path
                .strip_prefix(self.path)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
        };

        (self.index..)
            .map_while(|index| self.tree.at(index))
            .take_while(is_inside)
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        self.descendants()
            .filter(move |node| node.parent() == Some(self))
    }

    /// The nearest node, from this one up, that has a compatible.
    pub fn device(self) -> Self {
        self.ancestors()
            .find(|node| node.has("compatible"))
            .unwrap_or(self)
    }

    /// The first endpoint, however deep.
    pub fn endpoint(self) -> Option<Self> {
        self.descendants()
            .find(|node| node.name().starts_with("endpoint") || node.has("remote-endpoint"))
    }

    /// The node that the first cell of a property refers to.
    pub fn follow(self, name: &str) -> Option<Self> {
        self.tree.by_handle(self.cell(name)?)
    }

    /// Each `*-supply` property, and its regulator.
    pub fn supplies(self) -> impl Iterator<Item = (&'a str, Self)> {
        self.names()
            .filter(|name| name.ends_with("-supply"))
            .filter_map(move |name| Some((name, self.follow(name)?)))
    }

    /// The entries of a list of providers, each with as many cells as its property `count` says.
    pub fn specifiers(self, name: &str, count: &str) -> Vec<(Self, Vec<u32>)> {
        self.parse_specifiers(name, count).0
    }

    /// The first of those entries.
    pub fn specifier(self, name: &str, count: &str) -> Option<(Self, Vec<u32>)> {
        self.specifiers(name, count).into_iter().next()
    }

    /// The entries up to the first that cannot be read, and whether those are all.
    pub fn parse_specifiers(self, name: &str, count: &str) -> (Vec<(Self, Vec<u32>)>, bool) {
        let (all, mut entries) = (self.cells(name), Vec::new());
        let mut rest = &all[..];

        while let [handle, after @ ..] = rest {
            rest = after;
            // A zero leaves an entry empty.
            if *handle == 0 {
                continue;
            }
            let entry = self.tree.by_handle(*handle).and_then(|provider| {
                Some((
                    provider,
                    after.split_at_checked(provider.cell(count)? as usize)?,
                ))
            });
            let Some((provider, (cells, after))) = entry else {
                return (entries, false);
            };

            entries.push((provider, cells.to_vec()));
            rest = after;
        }
        (entries, true)
    }

    /// The first line of a property whose name ends in `gpios`, or in the older `gpio`.
    pub fn gpio(self, name: &str) -> Option<(Self, Vec<u32>)> {
        [name, name.trim_end_matches('s')]
            .iter()
            .find_map(|name| self.specifier(name, "#gpio-cells"))
    }

    /// The first interrupt.
    pub fn interrupt(self) -> Option<(Self, Vec<u32>)> {
        self.specifier("interrupts-extended", "#interrupt-cells")
            .or_else(|| {
                let controller = self
                    .ancestors()
                    .find_map(|node| node.follow("interrupt-parent"))?;
                let count = controller.cell("#interrupt-cells")? as usize;

                Some((controller, self.cells("interrupts").get(..count)?.to_vec()))
            })
    }
}
