// SPDX-License-Identifier: GPL-2.0

//! Checked reading of a device's node.
//!
//! A property is absent, or valid, or refused with its name, its value and the limit. Reading goes
//! on after a refusal, so that one probe names every fault. The reader also records which
//! properties the driver has asked for, so that those it has not asked for can be found.

// No one driver calls everything.
#![allow(dead_code)]

#[cfg(lint)]
pub(crate) mod lint;
pub(crate) mod setting;
pub(crate) mod spelling;

use crate::abstractions::{
    device::err_probe,
    of::Node, //
};
use core::cell::{
    Cell,
    RefCell, //
};
use kernel::{
    device::Device,
    fmt,
    prelude::*,
    str::CString, //
};
use setting::Setting;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Severity {
    Information,
    Warning,
    Refusal,
}

struct Finding {
    text: CString,
    severity: Severity,
}

/// A node that has been looked at.
struct Visit {
    node: Node,
    /// Its name in messages, which is empty for the device's own. `None` if the node is skipped.
    title: Option<&'static str>,
}

/// A name that the driver has asked a node for.
struct Question {
    node: Node,
    title: &'static str,
    name: &'static CStr,
}

/// One pass over a device's node, and what it has found.
pub(crate) struct Reader<'a> {
    dev: &'a Device,
    node: Node,
    /// What takes the place of the node's own properties.
    pub(crate) settings: &'a [Setting<'a>],
    visits: RefCell<KVec<Visit>>,
    questions: RefCell<KVec<Question>>,
    findings: RefCell<KVec<Finding>>,
    out_of_memory: Cell<bool>,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(dev: &'a Device) -> Result<Self> {
        let node = Node::of(dev).ok_or(ENODEV)?;
        let this = Self {
            dev,
            node: node.clone(),
            settings: &[],
            visits: Default::default(),
            questions: Default::default(),
            findings: Default::default(),
            out_of_memory: Cell::new(false),
        };

        this.properties().visit(node, Some(""));
        Ok(this)
    }

    /// The properties of the device's own node.
    pub(crate) fn properties(&self) -> Properties<'_> {
        Properties {
            reader: self,
            node: self.node.clone(),
            title: "",
            lenient: false,
        }
    }

    /// Fails if anything has been refused so far.
    pub(crate) fn verdict(&self) -> Result {
        let is_refusal = |finding: &Finding| finding.severity == Severity::Refusal;

        match self.findings.borrow().iter().any(is_refusal) {
            _ if self.out_of_memory.get() => Err(ENOMEM),
            true => Err(EINVAL),
            false => Ok(()),
        }
    }

    /// Logs the findings and passes on the `result` of probe. A deferred probe logs nothing, since
    /// its next attempt finds the same.
    pub(crate) fn conclude<T>(&self, result: Result<T>) -> Result<T> {
        if !matches!(result, Err(EPROBE_DEFER)) {
            for Finding { text, severity } in &*self.findings.borrow() {
                let text = &**text;

                match severity {
                    Severity::Information => dev_info!(self.dev, "{}\n", text),
                    Severity::Warning => dev_warn!(self.dev, "{}\n", text),
                    Severity::Refusal => _ = err_probe(self.dev, EINVAL, fmt!("{text}")),
                }
            }
        }
        result
    }

    /// Calls `f` for each refusal, and for each warning of a setting.
    pub(crate) fn for_each_objection(&self, mut f: impl FnMut(&CStr)) {
        for Finding { text, severity } in &*self.findings.borrow() {
            let names = |setting: &Setting<'_>| {
                text.to_str()
                    .is_ok_and(|text| text.split(": ").any(|part| part == setting.name))
            };

            if *severity == Severity::Refusal || self.settings.iter().any(names) {
                f(text);
            }
        }
    }

    /// Calls `f` for each property that the driver has not asked for, with the node that has it.
    pub(crate) fn for_each_unread(&self, mut f: impl FnMut(&Properties<'_>, &CStr)) {
        self.for_each_node(|properties| {
            for (name, _) in properties.node.properties() {
                let is_for_it = |asked: &Question| {
                    asked.node == properties.node && spelling::is_form_of(name, asked.name)
                };

                if !self.questions.borrow().iter().any(is_for_it) {
                    f(properties, name);
                }
            }
        });
    }

    fn for_each_node(&self, mut f: impl FnMut(&Properties<'_>)) {
        for visit in &*self.visits.borrow() {
            if let Some(title) = visit.title {
                f(&Properties {
                    node: visit.node.clone(),
                    title,
                    ..self.properties()
                });
            }
        }
    }

    fn note(&self, severity: Severity, text: fmt::Arguments<'_>) {
        let Ok(text) = CString::try_from_fmt(text) else {
            return self.out_of_memory.set(true);
        };
        let is_repeat = |old: &Finding| *old.text == *text && old.severity >= severity;

        if !self.findings.borrow().iter().any(is_repeat) {
            self.push(&self.findings, Finding { text, severity });
        }
    }

    fn push<T>(&self, list: &RefCell<KVec<T>>, item: T) {
        if list.borrow_mut().push(item, GFP_KERNEL).is_err() {
            self.out_of_memory.set(true);
        }
    }
}

/// The properties of a device's node, or of a node below it. A refused one reads as absent.
#[derive(Clone)]
pub(crate) struct Properties<'a> {
    reader: &'a Reader<'a>,
    node: Node,
    title: &'static str,
    lenient: bool,
}

impl<'a> Properties<'a> {
    pub(crate) fn node(&self) -> &Node {
        &self.node
    }

    /// The same properties, but a bad value gets a warning and not a refusal.
    pub(crate) fn lenient(&self) -> Self {
        Self {
            lenient: true,
            ..self.clone()
        }
    }

    /// Marks the findings so far, for [`Self::downgrade_refusals`].
    pub(crate) fn mark(&self) -> usize {
        self.reader.findings.borrow().len()
    }

    /// Makes warnings of the refusals since `mark`, and returns whether there were any.
    pub(crate) fn downgrade_refusals(&self, mark: usize) -> bool {
        // A setting that is wrong must be refused, and not replaced by a default.
        if !self.reader.settings.is_empty() {
            return false;
        }
        let mut findings = self.reader.findings.borrow_mut();
        let refusals = findings
            .iter_mut()
            .skip(mark)
            .filter(|finding| finding.severity == Severity::Refusal);

        refusals.fold(false, |_, finding| {
            finding.severity = Severity::Warning;
            true
        })
    }

    fn find_child(&self, name: &'static CStr) -> Option<Node> {
        if self.has(name) {
            self.warn(
                name,
                fmt!("is ignored; it must be a node, as in {name} {{ ... }};"),
            );
        }
        self.node
            .children()
            .find(|child| child.base_name() == name.to_bytes())
    }

    /// The first child called `name`, with any unit address.
    pub(crate) fn child(&self, name: &'static CStr) -> Option<Self> {
        Some(self.enter(self.find_child(name)?, name.to_str().ok()?))
    }

    /// The properties of `node`, a child that messages call `title`.
    pub(crate) fn enter(&self, node: Node, title: &'static str) -> Self {
        self.visit(node.clone(), Some(title));
        Self {
            node,
            title,
            ..self.clone()
        }
    }

    /// Leaves the child `name` unread, with a `reason` in place of the usual warning.
    pub(crate) fn skip_child(&self, name: &'static CStr, reason: &str) {
        if let Some(child) = self.find_child(name) {
            self.skip(child, reason);
        }
    }

    /// Leaves `child` unread, with a `reason` in place of the usual warning.
    pub(crate) fn skip(&self, child: Node, reason: &str) {
        self.warn(child.name(), fmt!("is ignored, {reason}"));
        self.visit(child, None);
    }

    fn visit(&self, node: Node, title: Option<&'static str>) {
        self.reader.push(&self.reader.visits, Visit { node, title });
    }

    fn note(&self, severity: Severity, text: fmt::Arguments<'_>) {
        let colon = if self.title.is_empty() { "" } else { ": " };

        self.reader
            .note(severity, fmt!("{}{colon}{text}", self.title));
    }

    /// Makes probe fail, because of what is wrong with the property `name`.
    pub(crate) fn refuse(&self, name: &CStr, reason: fmt::Arguments<'_>) {
        if self.lenient {
            return self.warn(name, fmt!("{reason}; it is ignored"));
        }
        self.note(Severity::Refusal, fmt!("{name}: {reason}"));
    }

    /// Logs something that is no fault.
    pub(crate) fn inform(&self, text: fmt::Arguments<'_>) {
        self.note(Severity::Information, text);
    }

    /// Names the property `name` in the log.
    pub(crate) fn warn(&self, name: &CStr, reason: fmt::Arguments<'_>) {
        self.note(Severity::Warning, fmt!("{name}: {reason}"));
    }

    /// The value of a property, which from now on counts as read.
    pub(crate) fn get(&self, name: &'static CStr) -> Option<&[u8]> {
        self.allow(name);
        match self.setting(name) {
            Some(setting) => setting.value(),
            None => (self.node.properties())
                .find(|(written, _)| spelling::is_form_of(written, name))
                .map(|(_, value)| value),
        }
    }

    /// The setting that takes the place of a property, if there is one.
    pub(crate) fn setting(&self, name: &CStr) -> Option<&'a Setting<'a>> {
        let mut settings = self.reader.settings.iter();

        settings.find(|setting| setting.name.as_bytes() == name.to_bytes())
    }

    /// Whether the node has the property.
    pub(crate) fn has(&self, name: &'static CStr) -> bool {
        self.get(name).is_some()
    }

    /// Accepts a property that another part of the kernel reads.
    pub(crate) fn allow(&self, name: &'static CStr) {
        let (node, title) = (self.node.clone(), self.title);

        self.reader
            .push(&self.reader.questions, Question { node, title, name });
    }

    /// The node that names this supply. The regulator core also takes one from a node below.
    pub(crate) fn supply(&self, name: &'static CStr) -> Option<Node> {
        fn search(node: &Node, name: &CStr, depth: u8) -> Option<Node> {
            match node.get(name) {
                Some(_) => Some(node.clone()),
                None => node
                    .children()
                    .find_map(|child| search(&child, name, depth.checked_sub(1)?)),
            }
        }

        if self.has(name) {
            return Some(self.node.clone());
        }
        let below = Self {
            node: search(&self.node, name, 3)?,
            ..self.clone()
        };

        below.allow(name);
        self.warn(
            name,
            fmt!(
                "is used, but belongs in the device's own node, not in {}",
                below.node.name()
            ),
        );
        Some(below.node)
    }

    /// Refuses a node that lacks the property.
    pub(crate) fn require(&self, name: &'static CStr) {
        if !self.has(name) {
            self.refuse(name, fmt!("is required"));
        }
    }

    /// Whether a GPIO is there and marked active low, by its last cell.
    pub(crate) fn is_active_low(&self, name: &'static CStr) -> Option<bool> {
        self.get(name)?.last().map(|flags| flags & 1 == 1)
    }

    /// A property that is true by being there.
    pub(crate) fn flag(&self, name: &'static CStr) -> bool {
        // `flag = <0>` would otherwise mean true.
        self.bytes::<0>(name).is_some()
    }

    /// One signed cell from `min` to `max`.
    pub(crate) fn int(&self, name: &'static CStr, min: i32, max: i32) -> Option<i32> {
        let value = i32::from_be_bytes(self.bytes(name)?);

        if !(min..=max).contains(&value) {
            self.refuse(name, fmt!("{value} is outside {min}..{max}"));
            return None;
        }
        Some(value)
    }

    /// One cell from `min` to `max`.
    pub(crate) fn uint(&self, name: &'static CStr, min: u16, max: u16) -> Option<u16> {
        self.int(name, min.into(), max.into())
            .map(|value| value as u16)
    }

    /// One cell that is any 8-bit value.
    pub(crate) fn byte(&self, name: &'static CStr) -> Option<u8> {
        self.int(name, 0, u8::MAX.into()).map(|value| value as u8)
    }

    /// One cell out of `allowed`.
    pub(crate) fn one_of(&self, name: &'static CStr, allowed: &[i32]) -> Option<i32> {
        let value = self.int(name, i32::MIN, i32::MAX)?;

        if !allowed.contains(&value) {
            self.refuse(name, fmt!("{value} {}", NotAmong(allowed)));
            return None;
        }
        Some(value)
    }

    /// One string out of `allowed`. Returns its index there.
    pub(crate) fn choice(&self, name: &'static CStr, allowed: &[&CStr]) -> Option<usize> {
        let bytes = self.get(name)?;
        let value = CStr::from_bytes_until_nul(bytes).unwrap_or(c"");
        let index = allowed.iter().position(|&word| word == value);

        if index.is_none() {
            self.refuse(name, fmt!("\"{value}\" {}", NotAmong(allowed)));
        } else if bytes != value.to_bytes_with_nul() {
            self.warn(name, fmt!("takes one string, so only \"{value}\" is used"));
        }
        index
    }

    /// Exactly `N` bytes.
    pub(crate) fn bytes<const N: usize>(&self, name: &'static CStr) -> Option<[u8; N]> {
        let value = self.get(name)?;

        if value.len() != N {
            self.refuse_length(name, value.len(), N);
        }
        value.try_into().ok()
    }

    fn refuse_length(&self, name: &CStr, length: usize, expected: usize) {
        let form = match expected {
            0 => ": it is a flag, and takes no value",
            4 => ": one number, as in <1>",
            _ => "",
        };

        self.refuse(
            name,
            fmt!("is {length} bytes long, must be {expected}{form}"),
        );
    }
}

/// Completes a sentence about a value that is none of these.
struct NotAmong<'a, T>(&'a [T]);

impl<T: fmt::Display> fmt::Display for NotAmong<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut before = match self.0 {
            [_] => "is not possible here, only ",
            _ => "is not one of ",
        };

        for value in self.0 {
            f.write_str(before)?;
            value.fmt(f)?;
            before = ", ";
        }
        Ok(())
    }
}
