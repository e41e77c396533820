// SPDX-License-Identifier: GPL-2.0

//! Nodes of the device tree.
//!
//! [`kernel::device::property`] can neither list a node's properties nor walk the tree.
//!
//! C header: [`include/linux/of.h`](srctree/include/linux/of.h)

use super::{
    bindings,
    device, //
};
use core::{
    iter,
    ptr::{
        self,
        NonNull, //
    },
    slice, //
};
use kernel::{
    device::Device,
    prelude::*, //
};

/// A reference to a node.
///
/// # Invariants
///
/// We own a reference to the node.
#[derive(PartialEq)]
pub(crate) struct Node(NonNull<bindings::device_node>);

// SAFETY: Any thread may drop a reference to a node.
unsafe impl Send for Node {}

impl Node {
    /// The node of `dev`.
    pub(crate) fn of(dev: &Device) -> Option<Self> {
        // SAFETY: `dev` is valid and holds its node, which may be null.
        NonNull::new(unsafe { bindings::of_node_get((*device::as_raw(dev)).of_node) }).map(Self)
    }

    pub(super) fn as_raw(&self) -> *mut bindings::device_node {
        self.0.as_ptr()
    }

    /// The name, with its unit address.
    pub(crate) fn name(&self) -> &CStr {
        // SAFETY: A node has a name for as long as it lives.
        unsafe { CStr::from_char_ptr((*self.as_raw()).full_name) }
    }

    /// The name without its unit address.
    pub(crate) fn base_name(&self) -> &[u8] {
        self.name()
            .to_bytes()
            .split(|&byte| byte == b'@')
            .next()
            .unwrap_or(&[])
    }

    /// The value of a property.
    pub(crate) fn get(&self, name: &CStr) -> Option<&[u8]> {
        self.properties()
            .find(|property| property.0 == name)
            .map(|property| property.1)
    }

    pub(crate) fn has(&self, name: &CStr) -> bool {
        self.get(name).is_some()
    }

    /// The cells of a property. One that is absent has none.
    pub(crate) fn cells(&self, name: &CStr) -> impl Iterator<Item = u32> + '_ {
        let cells = self.get(name).unwrap_or(&[]).chunks_exact(4);

        cells.filter_map(|cell| Some(u32::from_be_bytes(cell.try_into().ok()?)))
    }

    /// Whether a property that lists strings has this one.
    pub(crate) fn lists(&self, name: &CStr, word: &[u8]) -> bool {
        self.get(name)
            .unwrap_or(&[])
            .split(|&byte| byte == 0)
            .any(|entry| entry == word)
    }

    /// Every property's name and value.
    pub(crate) fn properties(&self) -> impl Iterator<Item = (&CStr, &[u8])> {
        // SAFETY: The node is valid. A property that an overlay takes away is only moved to the
        // node's list of dead ones, and is freed with the node.
        let first = unsafe { (*self.as_raw()).properties.as_ref() };

        // SAFETY: As above.
        iter::successors(first, |property| unsafe { property.next.as_ref() }).map(|property| {
            let value = NonNull::new(property.value.cast()).unwrap_or(NonNull::dangling());

            // SAFETY: A property has a name, and `length` bytes of value.
            unsafe {
                (
                    CStr::from_char_ptr(property.name),
                    slice::from_raw_parts(value.as_ptr(), property.length as usize),
                )
            }
        })
    }

    /// The node that the first cell of a property refers to.
    pub(crate) fn follow(&self, name: &CStr) -> Option<Self> {
        // SAFETY: Any number is accepted, and the result is a counted reference or null.
        NonNull::new(unsafe { bindings::of_find_node_by_phandle(self.cells(name).next()?) })
            .map(Self)
    }

    pub(crate) fn parent(&self) -> Option<Self> {
        // SAFETY: The node is valid, and the result is a counted reference or null.
        NonNull::new(unsafe { bindings::of_get_parent(self.as_raw()) }).map(Self)
    }

    /// Whether this node and all above it are enabled.
    pub(crate) fn is_enabled(&self) -> bool {
        iter::successors(Some(self.clone()), Self::parent).all(|node| {
            // SAFETY: The node is valid.
            unsafe { bindings::of_device_is_available(node.as_raw()) }
        })
    }

    pub(crate) fn children(&self) -> impl Iterator<Item = Self> + '_ {
        Self::walk(|last| {
            // SAFETY: The parent is valid, and `last` is a counted reference to a child or null.
            unsafe { bindings::of_get_next_child(self.as_raw(), last) }
        })
    }

    /// Every node of the tree.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        // SAFETY: `last` is a counted reference or null.
        Self::walk(|last| unsafe { bindings::of_find_all_nodes(last) })
    }

    /// Iterates by `step`, which trades a reference to a node, or null, for one to the next.
    fn walk(
        step: impl Fn(*mut bindings::device_node) -> *mut bindings::device_node,
    ) -> impl Iterator<Item = Self> {
        let first = NonNull::new(step(ptr::null_mut())).map(Self);

        iter::successors(first, move |last| {
            NonNull::new(step(core::mem::ManuallyDrop::new(last.clone()).as_raw())).map(Self)
        })
    }
}

impl Clone for Node {
    fn clone(&self) -> Self {
        // SAFETY: We own a reference, so the count is not zero.
        unsafe { bindings::of_node_get(self.as_raw()) };
        Self(self.0)
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        // SAFETY: We own a reference, by the type invariant.
        unsafe { bindings::of_node_put(self.as_raw()) };
    }
}
