// SPDX-License-Identifier: GPL-2.0

//! The running system's device tree, and other small files of the kernel's.

use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = "/sys/firmware/devicetree/base";

/// The text of a file, or nothing if it cannot be read.
pub fn text(path: impl AsRef<Path>) -> String {
    String::from_utf8_lossy(&fs::read(path).unwrap_or_default())
        .trim_end()
        .into()
}

/// What a folder holds, in order. One that is missing holds nothing.
pub fn entries(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let found = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> = found.map(|entry| entry.path()).collect();

    paths.sort();
    paths
}

/// The last part of a path.
pub fn name(path: &Path) -> &str {
    path.file_name()
        .and_then(|name| name.to_str())
        .unwrap_or_default()
}

/// The name of the driver that a device in sysfs is bound to.
pub fn driver(device: &Path) -> Option<String> {
    Some(name(&fs::read_link(device.join("driver")).ok()?).into())
}

/// A node of the device tree, by its folder in sysfs.
#[derive(Clone, PartialEq)]
pub struct Node(PathBuf);

impl Node {
    pub fn root() -> Self {
        Self(ROOT.into())
    }

    /// The node of a device in sysfs.
    pub fn of(device: &Path) -> Option<Self> {
        fs::canonicalize(device.join("of_node")).ok().map(Self)
    }

    /// The device that the kernel has made of this node.
    pub fn device(&self) -> Option<PathBuf> {
        ["spi", "i2c", "platform", "amba"]
            .into_iter()
            .flat_map(|bus| entries(format!("/sys/bus/{bus}/devices")))
            .find(|device| Self::of(device).as_ref() == Some(self))
    }

    /// Its path in the tree.
    pub fn path(&self) -> String {
        format!(
            "/{}",
            self.0.strip_prefix(ROOT).unwrap_or(&self.0).display()
        )
    }

    pub fn name(&self) -> &str {
        name(&self.0)
    }

    pub fn get(&self, property: &str) -> Option<Vec<u8>> {
        fs::read(self.0.join(property)).ok()
    }

    pub fn has(&self, property: &str) -> bool {
        self.0.join(property).is_file()
    }

    /// The only cell of a property, or the middle one of a timing's three.
    pub fn cell(&self, property: &str) -> Option<u32> {
        let bytes = self.get(property)?;

        Some(u32::from_be_bytes(
            *bytes[bytes.len() / 8 * 4..].first_chunk()?,
        ))
    }

    pub fn strings(&self, property: &str) -> Vec<String> {
        text(self.0.join(property))
            .split_terminator('\0')
            .map(String::from)
            .collect()
    }

    pub fn properties(&self) -> Vec<String> {
        let files = entries(&self.0).into_iter().filter(|path| path.is_file());

        files.map(|path| name(&path).into()).collect()
    }

    /// This node and all below it.
    pub fn descendants(&self) -> Vec<Self> {
        let children = entries(&self.0).into_iter().filter(|path| path.is_dir());

        [self.clone()]
            .into_iter()
            .chain(children.flat_map(|path| Self(path).descendants()))
            .collect()
    }

    /// This node and all above it.
    pub fn ancestors(&self) -> impl Iterator<Item = Self> + '_ {
        self.0
            .ancestors()
            .take_while(|path| path.starts_with(ROOT))
            .map(|path| Self(path.into()))
    }

    /// The node that keeps this one from becoming a device: itself, or one above it.
    pub fn disabled_by(&self) -> Option<Self> {
        self.ancestors().find(|node| {
            node.strings("status")
                .iter()
                .any(|status| !status.starts_with("ok"))
        })
    }

    /// The first node below this one whose name starts so.
    pub fn find(&self, start: &str) -> Option<Self> {
        self.descendants()
            .into_iter()
            .skip(1)
            .find(|node| node.name().starts_with(start))
    }

    /// The nodes that have one of these compatibles, the enabled ones first.
    pub fn compatible(with: &[&str]) -> Vec<Self> {
        let mut nodes = Self::root().descendants();

        nodes.retain(|node| {
            node.strings("compatible")
                .iter()
                .any(|own| with.contains(&own.as_str()))
        });
        nodes.sort_by_key(|node| node.disabled_by().is_some());
        nodes
    }

    /// The node that a property refers to.
    pub fn follow(&self, property: &str) -> Option<Self> {
        let handle = self.get(property)?;

        Self::root()
            .descendants()
            .into_iter()
            .find(|node| node.get("phandle").as_ref() == Some(&handle))
    }
}
