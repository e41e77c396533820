// SPDX-License-Identifier: GPL-2.0

//! Checked reading of device properties.
//!
//! [`kernel::device::property`] treats a malformed optional property as a missing one. Here a
//! property is absent, or valid, or refused with its name, its value and the limit.

use super::device::err_probe;
use kernel::{
    device::{
        property::FwNode,
        Device, //
    },
    fmt,
    prelude::*,
    str::CString, //
};

/// The properties of a device, or of a node below it.
#[derive(Clone, Copy)]
pub(crate) struct Properties<'a> {
    dev: &'a Device,
    node: &'a FwNode,
}

impl<'a> Properties<'a> {
    /// The properties of `dev` itself.
    pub(crate) fn new(dev: &'a Device) -> Result<Self> {
        let node = dev.fwnode().ok_or(ENODEV)?;

        Ok(Self { dev, node })
    }

    /// The properties of `node`, with errors logged against the same device.
    pub(crate) fn of(self, node: &'a FwNode) -> Self {
        Self { node, ..self }
    }

    /// The device.
    pub(crate) fn device(&self) -> &'a Device {
        self.dev
    }

    /// The node.
    pub(crate) fn node(&self) -> &'a FwNode {
        self.node
    }

    /// Logs what is wrong with the property `name`, and returns the error for probe.
    pub(crate) fn refuse(&self, name: &CStr, reason: fmt::Arguments<'_>) -> Error {
        err_probe(self.dev, EINVAL, fmt!("{name}: {reason}"))
    }

    /// The error for a required property that is absent.
    pub(crate) fn missing(&self, name: &CStr) -> Error {
        self.refuse(name, fmt!("is required"))
    }

    /// Whether the node has the property.
    pub(crate) fn has(&self, name: &CStr) -> bool {
        self.node.property_present(name)
    }

    /// A property that is true by being there.
    pub(crate) fn flag(&self, name: &CStr) -> Result<bool> {
        // `flag = <0>` would otherwise mean true.
        if self.has(name) {
            self.expect_length(name, 0)?;
            return Ok(true);
        }
        Ok(false)
    }

    /// One signed cell from `min` to `max`.
    pub(crate) fn int(&self, name: &CStr, min: i32, max: i32) -> Result<Option<i32>> {
        if !self.has(name) {
            return Ok(None);
        }
        self.expect_length(name, size_of::<i32>())?;

        let value = self.node.property_read(name).required_by(self.dev)?;
        if !(min..=max).contains(&value) {
            return Err(self.refuse(name, fmt!("{value} is outside {min}..{max}")));
        }
        Ok(Some(value))
    }

    /// One cell from `min` to `max`.
    pub(crate) fn uint(&self, name: &CStr, min: u16, max: u16) -> Result<Option<u16>> {
        Ok(self.int(name, min.into(), max.into())?.map(|v| v as u16))
    }

    /// One cell that is any 8-bit value.
    pub(crate) fn byte(&self, name: &CStr) -> Result<Option<u8>> {
        Ok(self.int(name, 0, u8::MAX.into())?.map(|v| v as u8))
    }

    /// One cell out of `allowed`. Returns its index there.
    pub(crate) fn one_of(&self, name: &CStr, allowed: &[i32]) -> Result<Option<usize>> {
        let Some(value) = self.int(name, i32::MIN, i32::MAX)? else {
            return Ok(None);
        };

        match allowed.iter().position(|&v| v == value) {
            None => Err(self.refuse(name, fmt!("{value} is not one of {}", List(allowed)))),
            index => Ok(index),
        }
    }

    /// One string out of `allowed`. Returns its index there.
    pub(crate) fn choice(&self, name: &CStr, allowed: &[&CStr]) -> Result<Option<usize>> {
        if !self.has(name) {
            return Ok(None);
        }

        let index = allowed
            .iter()
            .position(|word| self.node.property_match_string(name, word) == Ok(0));
        if index.is_none() {
            let value = self.node.property_read::<CString>(name).optional();
            let value = value.as_deref().unwrap_or(c"");

            return Err(self.refuse(name, fmt!("\"{value}\" is not one of {}", List(allowed))));
        }
        Ok(index)
    }

    /// Exactly `N` bytes.
    pub(crate) fn bytes<const N: usize>(&self, name: &CStr) -> Result<Option<[u8; N]>> {
        if !self.has(name) {
            return Ok(None);
        }
        self.expect_length(name, N)?;

        self.node
            .property_read(name)
            .required_by(self.dev)
            .map(Some)
    }

    fn expect_length(&self, name: &CStr, expected: usize) -> Result {
        let length = self.node.property_count_elem::<u8>(name).unwrap_or(0);

        if length != expected {
            return Err(self.refuse(name, fmt!("is {length} bytes long, must be {expected}")));
        }
        Ok(())
    }
}

/// Shows values with commas between them.
struct List<'a, T>(&'a [T]);

impl<T: fmt::Display> fmt::Display for List<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut separator = "";

        for value in self.0 {
            f.write_str(separator)?;
            value.fmt(f)?;
            separator = ", ";
        }
        Ok(())
    }
}
