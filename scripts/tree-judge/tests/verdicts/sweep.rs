// SPDX-License-Identifier: GPL-2.0

//! Puts one of our panels in the place of each that the kernel's arm and arm64 trees have.

use crate::common::{compiler, linux, work_dir};
use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::path::{Path, PathBuf};
use tree_judge::source::Overlay;
use tree_judge::tree::Tree;
use virtual_chips::verdict::Verdict;

fn read(path: &Path) -> String {
    String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned()
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();

    paths.sort();
    paths
        .into_iter()
        .flat_map(|path| {
            if path.is_dir() {
                files(&path)
            } else {
                vec![path]
            }
        })
        .collect()
}

/// The compatibles of the kernel's panel drivers whose connector is parallel, or those of the rest.
fn panels(parallel: bool) -> Vec<String> {
    let mut compatibles = Vec::new();

    for path in files(&linux().join("drivers/gpu/drm/panel")) {
        let source = read(&path);
        let entries = source
            .split(".compatible")
            .filter_map(|rest| rest.trim_start().strip_prefix("= \""));

        for entry in entries {
            let (compatible, rest) = entry.split_once('"').unwrap();
            let data = rest.split('}').next().unwrap().split_once(".data = &");
            // panel-simple has a description for each panel, and the other drivers one connector.
            let description = match data.filter(|_| path.ends_with("panel-simple.c")) {
                Some((_, name)) => {
                    let head = format!(" {} ", name.split([',', ' ', '\n']).next().unwrap());

                    source
                        .split_once(&head)
                        .unwrap()
                        .1
                        .split("\n};")
                        .next()
                        .unwrap()
                }
                None if compatible == "panel-dpi" => "",
                None => &source,
            };
            let is_serial = ["CONNECTOR_LVDS", "CONNECTOR_DSI", "CONNECTOR_eDP", ".lanes"]
                .iter()
                .any(|word| description.contains(word));

            if is_serial != parallel {
                compatibles.push(compatible.into());
            }
        }
    }
    compatibles
}

/// Saves compiling the thousands of trees that cannot have such a panel.
fn mentions(path: &Path, compatibles: &[String], known: &mut HashMap<PathBuf, bool>) -> bool {
    let path = path.canonicalize().unwrap();

    if let Some(&answer) = known.get(&path) {
        return answer;
    }
    let source = read(&path);
    let folders = [
        path.with_file_name(""),
        linux().join("scripts/dtc/include-prefixes"),
    ];
    let mut includes = source
        .lines()
        .filter(|line| line.contains("include") && line.contains(".dts"))
        .filter_map(|line| line.split(['"', '<', '>']).nth(1))
        .filter_map(|name| {
            folders
                .iter()
                .map(|folder| folder.join(name))
                .find(|file| file.is_file())
        });
    let answer = source.split('"').any(|word| {
        compatibles
            .binary_search_by(|name| name[..].cmp(word))
            .is_ok()
    }) || includes.any(|file| mentions(&file, compatibles, known));

    known.insert(path, answer);
    answer
}

/// Each tree's name and its sources: a board's, and then the overlays that its Makefile adds.
fn trees() -> BTreeMap<String, Vec<PathBuf>> {
    let all = ["arm", "arm64"]
        .map(|arch| files(&linux().join(format!("arch/{arch}/boot/dts"))))
        .concat();
    let name = |path: &Path| {
        path.strip_prefix(linux().join("arch"))
            .unwrap()
            .with_extension("")
            .display()
            .to_string()
            .replace("/boot/dts", "")
    };
    let mut trees: BTreeMap<_, _> = all
        .iter()
        .filter(|path| path.extension().is_some_and(|extension| extension == "dts"))
        .map(|path| (name(path), vec![path.clone()]))
        .collect();

    for makefile in all.iter().filter(|path| path.ends_with("Makefile")) {
        for line in read(makefile)
            .replace("\\\n", " ")
            .lines()
            .filter(|line| !line.starts_with('#'))
        {
            let Some((target, parts)) = line.split_once('=').and_then(|(left, parts)| {
                Some((
                    left.trim_end_matches([':', '+', ' ', '\t'])
                        .strip_suffix("-dtbs")?,
                    parts,
                ))
            }) else {
                continue;
            };
            let sources = parts.split_whitespace().flat_map(|part| {
                let path = makefile.with_file_name(part);

                match part.ends_with(".dtbo") {
                    true => vec![path.with_extension("dtso")],
                    false => trees
                        .get(&name(&path))
                        .unwrap_or_else(|| panic!("no {part}"))
                        .clone(),
                }
            });
            let sources: Vec<PathBuf> = sources.collect();

            trees
                .entry(name(&makefile.with_file_name(format!("{target}.dtb"))))
                .or_default()
                .extend(sources);
        }
    }
    trees
}

/// Calls `judge` with a tree's name, the tree and the panel's path, for each panel of that kind.
fn sweep(parallel: bool, mut judge: impl FnMut(&str, &Tree, &str)) {
    let (dir, mut compatibles) = (work_dir(), panels(parallel));
    let compiler = compiler(&dir);
    let (trees, mut known, mut swept) = (trees(), HashMap::new(), 0);

    compatibles.sort();
    for (name, sources) in &trees {
        if !sources
            .iter()
            .any(|path| mentions(path, &compatibles, &mut known))
        {
            continue;
        }
        let overlays = sources[1..]
            .iter()
            .map(|path| Overlay::read(path, &[], &mut Verdict::default()).unwrap());
        let tree = compiler
            .compile(
                &format!("#include {:?}", sources[0]),
                sources[0].parent().unwrap(),
            )
            .and_then(|board| {
                compiler.apply_all(
                    board,
                    &overlays.collect::<Vec<_>>(),
                    &mut Verdict::default(),
                )
            })
            .unwrap_or_else(|e| panic!("{name}: {e:#}"));
        let panels: Vec<_> = tree
            .enabled()
            .filter(|node| {
                node.strings("compatible")
                    .iter()
                    .any(|own| compatibles.iter().any(|name| name == own))
            })
            .collect();

        swept += usize::from(!panels.is_empty());
        for panel in panels {
            let mut changed = tree.clone();

            changed.nodes[panel.path].insert("compatible".into(), b"auo,a035qn01\0".into());
            judge(name, &changed, panel.path);
        }
    }
    println!("{swept} of {} trees have such a panel", trees.len());
    assert!(swept > 100);
}

/// Holds the outcomes against a file whose lines have a tree's name and a part of what is said.
fn assert_listed(outcomes: &[(String, String)], list: &str) {
    let listed: Vec<(&str, &str)> = list
        .lines()
        .filter(|line| !line.starts_with('#'))
        .filter_map(|line| line.split_once(": "))
        .collect();
    let is = |(name, text): &(&str, &str), outcome: &(String, String)| {
        outcome.0.ends_with(&format!("/{name}")) && outcome.1.contains(text)
    };
    let new: Vec<_> = outcomes
        .iter()
        .filter(|outcome| !listed.iter().any(|entry| is(entry, outcome)))
        .collect();
    let gone: Vec<_> = listed
        .iter()
        .filter(|entry| !outcomes.iter().any(|outcome| is(entry, outcome)))
        .collect();

    assert!(
        new.is_empty() && gone.is_empty(),
        "not listed: {new:#?}\nnot seen: {gone:#?}"
    );
}

mod long {
    use super::*;
    use tree_judge::hosts;

    #[test]
    fn each_tree_with_a_parallel_panel_passes_or_has_a_listed_fault() {
        let (mut faults, mut counts) = (Vec::new(), BTreeMap::<&str, usize>::new());

        sweep(true, |name, tree, _| {
            tree.write(&work_dir().join("board.dtb")).unwrap();
            let (verdict, _) = crate::try_options("--dtb ./board.dtb --no-validate")
                .unwrap_or_else(|e| panic!("{name}: {e:#}"));
            let says = |text| verdict.unchecked.iter().any(|line| line.contains(text));

            for (what, holds) in [
                ("panels", true),
                ("fail", !verdict.problems.is_empty()),
                (
                    "have a host whose formats are not known",
                    says("which formats"),
                ),
                (
                    "have pin groups that are not compared",
                    says("how its groups list pins"),
                ),
            ] {
                *counts.entry(what).or_default() += usize::from(holds);
            }
            faults.extend(
                verdict
                    .problems
                    .into_iter()
                    .map(|fault| (name.into(), fault)),
            );
        });
        println!("{counts:#?}");
        assert_listed(&faults, include_str!("faults.list"));
    }

    #[test]
    fn each_tree_with_another_panel_fails_or_is_listed() {
        let (mut misses, mut panels) = (Vec::new(), 0);

        sweep(false, |name, tree, path| {
            let (panel, mut verdict) = (tree.node(path).unwrap(), Verdict::default());

            panels += 1;
            hosts::check(panel, &mut verdict);
            if !verdict
                .problems
                .concat()
                .contains("takes only parallel video")
            {
                let host = hosts::find(panel).map_or("no host".into(), |host| host.described());

                misses.push((name.into(), host));
            }
        });
        println!(
            "{} of {panels} panels fail for their encoder",
            panels - misses.len()
        );
        assert_listed(&misses, include_str!("no-encoder.list"));
    }
}
