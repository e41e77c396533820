// SPDX-License-Identifier: GPL-2.0

//! Applies the `dtoverlay` and `dtparam` lines.
//!
//! The firmware skips an overlay or a parameter that it cannot apply, and so does this. That is a
//! warning, unless the overlay is the panel's.

use super::line::Line;
use super::loader::{self, Labels};
use super::overlays::{split_name, Overlays};
use super::parameters;
use crate::fit::{check_labels, check_soc};
use crate::tree::{Node, Tree};
use anyhow::{Context, Result};
use virtual_chips::panel::PANELS;
use virtual_chips::verdict::Verdict;

pub fn each_parameter(list: &str) -> impl Iterator<Item = &str> {
    list.split(',')
        .map(str::trim)
        .filter(|word| !word.is_empty())
}

fn has_panel(overlay: &Tree) -> bool {
    overlay
        .nodes()
        .any(|node| PANELS.iter().any(|sheet| node.is(sheet.compatible)))
}

/// Follows the lines, one overlay at a time.
pub struct Firmware<'a> {
    overlays: Overlays,
    pub tree: Tree,
    /// Each line that has changed the tree, and the paths of the nodes.
    pub changes: Vec<(&'a Line, Vec<String>)>,
    /// The line that has brought the panel, and its overlay.
    pub panel: Option<(&'a Line, Tree)>,
    /// The parameters that nothing in their scope has.
    strays: Vec<(&'a Line, String)>,
    verdict: &'a mut Verdict,
}

impl<'a> Firmware<'a> {
    /// Follows the `dtoverlay` and `dtparam` lines among `lines`.
    pub fn run(
        lines: &[&'a Line],
        overlays: Overlays,
        base: &Tree,
        verdict: &'a mut Verdict,
    ) -> Result<Self> {
        let mut steps = lines.to_vec();
        let mut firmware = Self {
            overlays,
            tree: base.clone(),
            changes: Vec::new(),
            panel: None,
            strays: Vec::new(),
            verdict,
        };

        steps.retain(|line| line.is_overlay() || line.is_parameter());
        for scope in steps.chunk_by(|_, next| next.is_parameter()) {
            firmware.scope(scope)?;
        }
        firmware.name_strays();
        Ok(firmware)
    }

    fn change(&mut self, line: &'a Line, tree: Tree) {
        let paths = tree
            .nodes()
            .filter(|node| self.tree.nodes.get(node.path) != tree.nodes.get(node.path))
            .map(|node| node.path.into());

        self.changes.push((line, paths.collect()));
        self.tree = tree;
    }

    /// Warns of each line above the panel's overlay whose device that overlay turns off again.
    fn warn_of_undone(&mut self, scope: &[&Line], new: &Tree) {
        let is_on = |tree: &Tree, path| tree.node(path).is_some_and(Node::is_enabled);

        for (line, paths) in &self.changes {
            if !scope.iter().any(|own| std::ptr::eq(*own, *line))
                && paths
                    .iter()
                    .any(|path| is_on(&self.tree, path) && !is_on(new, path))
            {
                self.verdict.warnings.push(format!(
                    "{line}: the panel's overlay at {} turns this off again",
                    scope[0].place
                ));
            }
        }
    }

    /// Returns the overlay, resolved, and the line's parameters, unless the firmware would skip it.
    fn open(&mut self, line: &Line) -> Result<Option<(Tree, String)>> {
        let (name, given) = split_name(&line.value);
        let (overlay, mapped) = match self.overlays.open(name) {
            Ok(opened) => opened,
            Err(e) => return self.skip(line, e, false).map(|()| None),
        };

        // The firmware does not look at the SoC, but the panel's pins and clock depend on it.
        if has_panel(&overlay) {
            check_soc(&self.tree, &overlay).with_context(|| line.to_string())?;
        }
        match check_labels(&self.tree, &overlay)
            .and_then(|()| loader::resolve(&self.tree, &overlay))
        {
            Ok(resolved) => Ok(Some((resolved, format!("{mapped},{given}")))),
            Err(e) => self.skip(line, e, has_panel(&overlay)).map(|()| None),
        }
    }

    fn skip(&mut self, line: &Line, error: anyhow::Error, is_panels: bool) -> Result<()> {
        if is_panels {
            return Err(error.context(line.to_string()));
        }
        self.verdict.warnings.push(format!(
            "{line}: is not judged, and the firmware would skip it: {error:#}"
        ));
        Ok(())
    }

    /// Merges the overlay of the first line in `scope`.
    fn merge(&mut self, scope: &[&'a Line], overlay: Tree) -> Result<()> {
        let line = scope[0];
        let tree = match loader::merge(&self.tree, overlay.clone(), Labels::Exported) {
            Ok(tree) => tree,
            Err(e) => return self.skip(line, e, has_panel(&overlay)),
        };

        if has_panel(&overlay) {
            self.warn_of_undone(scope, &tree);
            self.panel = Some((line, overlay));
        }
        self.change(line, tree);
        Ok(())
    }

    /// Applies a `dtoverlay` line, if `lines` starts with one, and the `dtparam` lines after it.
    fn scope(&mut self, lines: &[&'a Line]) -> Result<()> {
        let head = lines[0];
        let is_named = head.is_overlay() && !split_name(&head.value).0.is_empty();
        let opened = if is_named { self.open(head)? } else { None };
        let (mut overlay, first) =
            opened.map_or((None, None), |(tree, list)| (Some(tree), Some(list)));
        let is_panels = overlay.as_ref().is_some_and(has_panel);
        let mut for_the_tree = Vec::new();

        for &line in lines {
            let list = match &first {
                _ if line.is_parameter() => &line.value,
                Some(list) => list,
                None if is_named => "",
                None => split_name(&line.value).1,
            };

            for word in each_parameter(list) {
                let is_overlays = overlay
                    .as_ref()
                    .is_some_and(|own| parameters::has(own, word));
                let is_trees = !is_overlays && parameters::has(&self.tree, word);
                let result = match &mut overlay {
                    _ if is_trees => {
                        let mut tree = self.tree.clone();

                        for_the_tree.push((line, word));
                        parameters::set(&mut tree, word).inspect(|_| self.change(line, tree))
                    }
                    Some(overlay) if is_overlays || line.is_overlay() => {
                        parameters::set(overlay, word)
                    }
                    _ => {
                        self.strays.push((line, word.into()));
                        continue;
                    }
                };

                match result {
                    Ok(doubt) => self
                        .verdict
                        .warnings
                        .extend(doubt.map(|doubt| format!("{line}: {doubt}"))),
                    Err(e) => self.report(
                        is_panels && !is_trees,
                        format!("{line}: the firmware would skip {word}: {e:#}"),
                    ),
                }
            }
        }
        // As in dtmerge, the tree's own parameters have acted by now, so the overlay has the last word.
        if let Some(overlay) = overlay {
            self.merge(lines, overlay)?;
            self.warn_of_overruled(head, &for_the_tree);
        }
        Ok(())
    }

    /// Warns of each parameter of the tree that would turn a device on or off if it came again.
    fn warn_of_overruled(&mut self, overlay: &Line, words: &[(&Line, &str)]) {
        for (index, (line, word)) in words.iter().enumerate() {
            let is_replaced = words[index + 1..]
                .iter()
                .any(|(_, later)| later.split('=').next() == word.split('=').next());
            let mut again = self.tree.clone();

            if !is_replaced
                && parameters::set(&mut again, word).is_ok()
                && !again.enabled().eq(self.tree.enabled())
            {
                self.verdict.warnings.push(format!(
                    "{line}: {word} acts before the overlay at {}, which undoes it; to have it act afterwards, put it in a dtparam line below an empty dtoverlay= line",
                    overlay.place
                ));
            }
        }
    }

    fn report(&mut self, fails: bool, finding: String) {
        match fails {
            true => self.verdict.problems.push(finding),
            false => self.verdict.warnings.push(finding),
        }
    }

    fn name_strays(&mut self) {
        for (line, word) in std::mem::take(&mut self.strays) {
            let panel = self
                .panel
                .as_ref()
                .filter(|(_, overlay)| parameters::has(overlay, &word));
            let why = match panel {
                Some((panel, _)) => {
                    format!("it is the panel's, so move it right below {}", panel.place)
                }
                None => "neither the tree nor an overlay right above has it".into(),
            };

            self.report(
                panel.is_some(),
                format!("{line}: the firmware would skip {word}: {why}"),
            );
        }
    }
}
