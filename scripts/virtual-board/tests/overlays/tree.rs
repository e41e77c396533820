// SPDX-License-Identifier: GPL-2.0

//! Compiles, changes and merges device trees, with dtc's own tools.

use fdt::node::FdtNode;
use fdt::Fdt;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use virtual_board::device_tree::{self, execute};

pub fn linux() -> String {
    std::env::var("TFT35_TREE").expect("run this through scripts/test")
}

pub fn compile(source: &str, blob: &Path) {
    let source = Path::new(source);

    device_tree::compile(
        linux().as_ref(),
        source,
        source.parent().unwrap(),
        &[],
        blob,
    )
    .unwrap();
}

fn cells(bytes: &[u8]) -> Vec<u32> {
    bytes
        .chunks_exact(4)
        .map(|cell| u32::from_be_bytes(cell.try_into().unwrap()))
        .collect()
}

/// A compiled tree or overlay.
pub struct Blob {
    pub path: PathBuf,
    /// The properties of each node, by path.
    pub nodes: BTreeMap<String, BTreeMap<String, Vec<u8>>>,
}

impl Blob {
    pub fn read(path: &Path) -> Self {
        fn visit(blob: &mut Blob, path: String, node: FdtNode) {
            for child in node.children() {
                visit(blob, format!("{path}/{}", child.name), child);
            }
            blob.nodes.insert(
                path,
                node.properties()
                    .map(|property| (property.name.into(), property.value.into()))
                    .collect(),
            );
        }
        let (bytes, mut blob) = (
            fs::read(path).unwrap(),
            Self {
                path: path.into(),
                nodes: BTreeMap::new(),
            },
        );

        visit(
            &mut blob,
            String::new(),
            Fdt::new(&bytes).unwrap().find_node("/").unwrap(),
        );
        blob
    }

    pub fn get(&self, path: &str, name: &str) -> Option<Vec<u32>> {
        self.nodes[path].get(name).map(|bytes| cells(bytes))
    }

    pub fn by_handle(&self, handle: u32) -> &str {
        self.nodes
            .keys()
            .find(|path| self.get(path, "phandle") == Some(vec![handle]))
            .unwrap()
    }

    pub fn by_label(&self, label: &str) -> &str {
        std::str::from_utf8(&self.nodes["/__symbols__"][label])
            .unwrap()
            .trim_end_matches('\0')
    }

    pub fn is_enabled(&self, path: &str) -> bool {
        self.nodes[path]
            .get("status")
            .is_none_or(|status| status.starts_with(b"ok"))
            && path
                .rsplit_once('/')
                .is_none_or(|(parent, _)| self.is_enabled(parent))
    }

    /// Applies `name` or `name=value` to an overlay, as the Raspberry Pi's firmware documents it.
    pub fn set_parameter(&mut self, parameter: &str) {
        let (name, value) = parameter.split_once('=').unwrap_or((parameter, "1"));
        let targets = self.nodes["/__overrides__"][name].clone();
        let mut rest = &targets[..];

        while !rest.is_empty() {
            let path = self.by_handle(cells(rest)[0]).to_owned();
            let text = std::ffi::CStr::from_bytes_until_nul(&rest[4..])
                .unwrap()
                .to_str()
                .unwrap();
            let (target, value) = text.split_once('=').unwrap_or((text, value));
            let mut put = Command::new("fdtput");

            rest = &rest[5 + text.len()..];
            put.arg(&self.path).arg(&path);
            if let Some((property, offset)) = target.split_once(':') {
                let mut all = self.get(&path, property).unwrap_or(vec![0]);

                // After a bare "=", the value is the next cell.
                all[offset.parse::<usize>().unwrap() / 4] = value.parse().unwrap_or_else(|_| {
                    let (cell, after) = rest.split_at(4);
                    rest = after;
                    cells(cell)[0]
                });
                put.args(["-tu", property])
                    .args(all.iter().map(u32::to_string));
            } else if let Some(property) = target.strip_suffix('?') {
                put.arg(property);
            } else if let Some(property) = target.strip_suffix('!') {
                put.args(["-d", property]);
                // The firmware resolves references first, so none is left for this property.
                let fixups = format!("/__local_fixups__{path}");
                execute(
                    Command::new("fdtput")
                        .arg("-d")
                        .arg(&self.path)
                        .args([&fixups, property]),
                )
                .unwrap();
            } else {
                put.args(["-ts", target, value]);
            }
            execute(&mut put).unwrap();
            *self = Self::read(&self.path);
        }
    }

    /// Who claims each pin: by its pad in a pin group, or by its controller and line.
    pub fn claims(&self) -> BTreeMap<String, Vec<&str>> {
        let mut claims: BTreeMap<String, Vec<&str>> = BTreeMap::new();

        for (path, properties) in self
            .nodes
            .iter()
            .filter(|(path, _)| !path.starts_with("/__") && self.is_enabled(path))
        {
            let mut pins = Vec::new();

            for group in self
                .get(path, "pinctrl-0")
                .into_iter()
                .flatten()
                .map(|handle| self.by_handle(handle))
            {
                let controller = group.rsplit_once('/').unwrap().0;

                for part in self
                    .nodes
                    .keys()
                    .filter(|part| *part == group || part.starts_with(&format!("{group}/")))
                {
                    for (list, stride) in [
                        ("brcm,pins", 1),
                        ("pinctrl-single,pins", 3),
                        ("fsl,pins", 6),
                    ] {
                        pins.extend(
                            self.get(part, list)
                                .into_iter()
                                .flatten()
                                .step_by(stride)
                                .map(|pin| format!("{controller} {pin}")),
                        );
                    }
                }
            }
            for (name, value) in properties {
                let is_line =
                    name.ends_with("gpios") || name == "gpio" || name == "interrupts-extended";

                if let (true, &[handle, line, _]) = (is_line, &cells(value)[..]) {
                    pins.push(format!("{} {line}", self.by_handle(handle)));
                }
            }
            // Only an interrupt may share its line, with the GPIO that reads it.
            if properties.contains_key("interrupts-extended") {
                pins.dedup();
            }
            pins.into_iter()
                .for_each(|pin| claims.entry(pin).or_default().push(path));
        }
        claims
    }
}
