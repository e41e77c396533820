// SPDX-License-Identifier: GPL-2.0

//! Names what a device tree says and the driver has not asked for.

use super::{
    spelling::distance,
    Properties,
    Reader, //
};
use kernel::{
    fmt,
    prelude::*, //
};

/// Names that people bring from other bindings, and what to do instead.
pub(crate) type Advice = [(&'static [&'static CStr], &'static str)];

/// What the core, the buses and the graph helpers read.
const STANDARD: &[&CStr] = &[
    c"compatible",
    c"status",
    c"pinctrl-names",
    c"pinctrl-0",
    c"pinctrl-1",
    c"pinctrl-use-default",
    c"interrupt-parent",
    c"interrupt-names",
    c"power-domains",
    c"post-init-providers",
];

/// What any node may have.
const STRUCTURAL: &[&CStr] = &[
    c"name",
    c"phandle",
    c"linux,phandle",
    c"reg",
    c"#address-cells",
    c"#size-cells",
];

fn is_standard(name: &CStr, on_device: bool) -> bool {
    let bytes = name.to_bytes();
    let is_pin_state = bytes
        .strip_prefix(b"pinctrl-")
        .is_some_and(|number| matches!(number, [b'0'..=b'9']));

    STRUCTURAL.contains(&name)
        || bytes.starts_with(b"bootph-")
        || on_device
            && (STANDARD.contains(&name) || is_pin_state || bytes.starts_with(b"assigned-clock"))
}

impl Reader<'_> {
    /// Warns of each property and child that nothing has asked for. Call it last, and once.
    pub(crate) fn name_unread(&self, advice: &Advice) {
        self.for_each_unread(|properties, name| {
            if !is_standard(name, properties.node == self.node) {
                self.advise(properties, name, name.to_bytes(), advice);
            }
        });
        self.for_each_node(|properties| {
            for child in properties.node.children() {
                if !self.visits.borrow().iter().any(|visit| visit.node == child) {
                    self.advise(properties, child.name(), child.base_name(), advice);
                }
            }
        });
    }

    fn advise(&self, properties: &Properties<'_>, name: &CStr, word: &[u8], advice: &Advice) {
        let questions = self.questions.borrow();
        let asked = questions.iter().map(|asked| (asked.name, asked.title));
        let standard = Iterator::chain(
            STANDARD.iter().map(|&name| (name, "")),
            [(c"reg", properties.title)],
        );
        let nearest = Iterator::chain(asked, standard).min_by_key(|&(right, title)| {
            (distance(word, right.to_bytes()), title != properties.title)
        });
        let Some((right, title)) = nearest else {
            return;
        };
        let (the, title_name) = if title.is_empty() {
            ("the device's own ", "node")
        } else {
            ("the ", title)
        };
        let warn = |what: fmt::Arguments<'_>| properties.warn(name, fmt!("is ignored; {what}"));

        match (right.to_bytes() == word, title == properties.title) {
            (true, true) => warn(fmt!("only one {right} is read here, and this is not it")),
            (true, false) => warn(fmt!("it belongs in {the}{title_name}")),
            (false, here) => match advice.iter().find(|(names, _)| names.contains(&name)) {
                Some((_, advice)) => warn(fmt!("{advice}")),
                None if here => warn(fmt!("the nearest name is {right}")),
                None => warn(fmt!("the nearest name is {right}, in {the}{title_name}")),
            },
        }
    }
}
