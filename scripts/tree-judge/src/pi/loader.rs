// SPDX-License-Identifier: GPL-2.0

//! Merges an overlay as the firmware does.
//!
//! `fdtoverlay` cannot stand in: the firmware resolves references before it sets parameters, which
//! may copy them, and it first applies the fragments that change other fragments.

use crate::tree::{cells, Node, Properties, Tree};
use anyhow::{Context, Result};

const HANDLES: [&str; 2] = ["phandle", "linux,phandle"];

/// Which of an overlay's labels a later one can use.
#[derive(Clone, Copy, PartialEq)]
pub enum Labels {
    All,
    /// Those in its `__exports__`, as with the firmware.
    Exported,
}

fn patch(
    tree: &mut Tree,
    (path, name, offset): (&str, &str, usize),
    new: impl Fn(u32) -> u32,
) -> Option<()> {
    let value = tree
        .nodes
        .get_mut(path.trim_end_matches('/'))?
        .get_mut(name)?;
    let cell = value.get_mut(offset..)?.get_mut(..4)?;

    cell.copy_from_slice(&new(cells(cell)[0]).to_be_bytes());
    Some(())
}

/// Gives the overlay phandles that `base` does not use, and fills in its references to `base`.
pub fn resolve(base: &Tree, overlay: &Tree) -> Result<Tree> {
    let last = base.nodes().filter_map(Node::handle).max().unwrap_or(0);
    let shift = |handle: u32| handle.wrapping_add(last);
    let mut resolved = overlay.clone();

    for node in overlay.nodes() {
        let damaged = || format!("its references in {} are damaged", node.path);

        if let Some(path) = node.path.strip_prefix("/__local_fixups__") {
            for (name, offsets) in node.properties() {
                for offset in cells(offsets) {
                    patch(&mut resolved, (path, name, offset as usize), shift)
                        .with_context(damaged)?;
                }
            }
        } else if node.path == "/__fixups__" {
            for label in node.names() {
                let handle = base
                    .labelled(label)
                    .and_then(Node::handle)
                    .with_context(|| format!("the tree has no label {label}"))?;
                let fix = |place: &str| {
                    let (rest, offset) = place.rsplit_once(':')?;
                    let (path, name) = rest.rsplit_once(':')?;

                    patch(&mut resolved, (path, name, offset.parse().ok()?), |_| {
                        handle
                    })
                };

                node.strings(label)
                    .into_iter()
                    .try_for_each(fix)
                    .with_context(damaged)?;
            }
        } else {
            for name in HANDLES {
                patch(&mut resolved, (node.path, name, 0), shift);
            }
        }
    }
    resolved.index_handles();
    Ok(resolved)
}

/// As in libfdt, a name needs no unit address.
fn child<'a>(parent: Node<'a>, name: &str) -> Option<Node<'a>> {
    parent
        .tree
        .node(&format!("{}/{name}", parent.path))
        .or_else(|| {
            parent
                .children()
                .find(|child| child.name().split('@').next() == Some(name))
        })
}

/// A path may start with an alias.
fn by_path<'a>(tree: &'a Tree, path: &str) -> Option<Node<'a>> {
    let mut parts = path.split('/');
    let start = match parts.next()? {
        "" => "",
        alias => tree.node("/aliases")?.strings(alias).first()?,
    };

    parts
        .filter(|part| !part.is_empty())
        .try_fold(tree.node(start)?, child)
}

/// Returns the path of the child of `parent` that has this name, which it adds if there is none.
fn add_child(tree: &mut Tree, parent: &str, name: &str) -> String {
    let (known, size) = tree.node(parent).map_or((None, 0), |parent| {
        (
            child(parent, name).map(|node| node.path.to_owned()),
            parent.descendants().count(),
        )
    });

    known.unwrap_or_else(|| {
        let (path, start) = (format!("{parent}/{name}"), tree.nodes.get_index_of(parent));

        tree.nodes
            .shift_insert(start.unwrap_or(0) + size, path.clone(), Properties::new());
        path
    })
}

/// Copies what is in `from` to the node at `path`, and moves the labels along.
fn graft(tree: &mut Tree, path: &str, from: Node, labels: &mut [(String, String)]) {
    for (name, value) in from.properties() {
        // A fragment's target keeps its own phandle.
        if !(from.name() == "__overlay__" && HANDLES.contains(&name)) {
            tree.nodes[path].insert(name.into(), value.into());
        }
    }
    for (_, place) in labels.iter_mut().filter(|(_, place)| place == from.path) {
        *place = path.into();
    }
    for node in from.children() {
        let path = add_child(tree, path, node.name());

        graft(tree, &path, node, labels);
    }
}

/// Returns `base` with an overlay that [`resolve`] has given.
pub fn merge(base: &Tree, mut overlay: Tree, keep: Labels) -> Result<Tree> {
    let is_kept = |label: &str| {
        keep == Labels::All
            || overlay
                .node("/__exports__")
                .is_some_and(|node| node.has(label))
    };
    let mut labels: Vec<(String, String)> = overlay
        .node("/__symbols__")
        .into_iter()
        .flat_map(Node::names)
        .filter(|label| is_kept(label))
        .filter_map(|label| Some((label.into(), overlay.labelled(label)?.path.into())))
        .collect();
    let bodies: Vec<String> = overlay
        .nodes()
        .filter(|node| node.name() == "__overlay__" && node.path.matches('/').count() == 2)
        .map(|node| node.path.into())
        .collect();
    let (mut tree, mut outward) = (base.clone(), Vec::new());

    for path in &bodies {
        let before = overlay.clone();

        match before
            .node(path)
            .and_then(|body| Some((body, body.parent()?.follow("target")?)))
        {
            Some((body, target)) => {
                graft(&mut overlay, target.path, body, &mut labels);
                overlay.index_handles();
            }
            None => outward.push(path),
        }
    }
    for body in outward.into_iter().filter_map(|path| overlay.node(path)) {
        let fragment = body.parent().unwrap_or(body);
        let target = match fragment.strings("target-path").first() {
            Some(path) => by_path(&tree, path)
                .with_context(|| format!("it names a path that the tree does not have: {path}")),
            None => fragment
                .cell("target")
                .and_then(|handle| tree.by_handle(handle))
                .with_context(|| format!("its {} has no target in the tree", fragment.name())),
        };
        let path = target?.path.to_owned();

        graft(&mut tree, &path, body, &mut labels);
        tree.index_handles();
    }

    labels.retain(|(_, path)| tree.node(path).is_some());
    for (label, path) in labels {
        let symbols = add_child(&mut tree, "", "__symbols__");

        tree.nodes[&symbols].insert(label, format!("{path}\0").into_bytes());
    }
    Ok(tree)
}
