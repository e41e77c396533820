// SPDX-License-Identifier: GPL-2.0

//! For how long the glass is dark between a boot loader's picture and the first mode set.

use anyhow::{ensure, Context, Result};
use clap::Parser;
use std::fs;
use std::process::Command;
use tree_judge::tool::execute;
use tree_judge::TOP;
use virtual_board::options::Options;
use virtual_board::run::run;
use virtual_chips::panel::by_name;

const SCRIPT: &str = r#"set -eu
modprobe -a panel-tft35 panel-novatek-nt39016
lab apply=/files/enable.dtbo settle node=$node hold prepare enable
boardctl await glass=picture
boardctl get $key
lab disable unprepare
"#;

#[derive(Clone, Copy, PartialEq)]
enum Driver {
    Ours,
    OursWithBootOn,
    Peer,
}

/// Returns milliseconds. The panel is started as soon as it has bound.
fn measure(panel: &str, driver: Driver) -> Result<f64> {
    let (node, key, name) = match driver {
        Driver::Ours => ("panel", "dark-us", "lit"),
        Driver::OursWithBootOn => ("panel", "dark-us", "adopted"),
        Driver::Peer => ("peer_panel", "peer-dark-us", "lit"),
    };
    let dir = format!("{TOP}/out/bench/{panel}-{node}-{name}");
    let sheet = by_name(panel).context("no such panel")?;

    let mut arguments = vec![
        "bench".into(),
        "--lit".into(),
        "--no-validate".into(),
        format!("--panel={panel}"),
        format!("--overlay={dir}/dark.dtso"),
        format!("--script={dir}/dark.sh"),
        format!("--out={dir}"),
    ];
    // Neither gets video, so that no display host adds its own time.
    let mut changes = "/delete-node/ &display; &panel { /delete-node/ port; };\n".to_string();

    if driver == Driver::Peer {
        changes = fs::read_to_string(format!("{TOP}/dts/virtual/peers.dtso"))?
            + &changes
            + "&reg_peer { regulator-boot-on; }; &panel { status = \"disabled\"; };\n";
    }
    fs::create_dir_all(&dir)?;
    fs::write(
        format!("{dir}/dark.sh"),
        format!("node={node} key={key}\n{SCRIPT}"),
    )?;
    for rail in sheet.rails {
        changes += &format!("&reg_{} {{ regulator-boot-on; }};\n", rail.name);
    }
    // With no video, its black fields would never pass.
    if panel == "a035qn01" {
        changes += "&panel { auo,black-time-ms = <0>; };\n";
    }
    if driver == Driver::OursWithBootOn {
        changes += &format!("&panel {{ {},boot-on; }};\n", sheet.vendor);
    }
    let [source, blob] = ["dtso", "dtbo"].map(|kind| format!("{dir}/enable.{kind}"));

    changes += &format!("&{node} {{ status = \"disabled\"; }};\n");
    fs::write(
        &source,
        format!("/dts-v1/; /plugin/; &{node} {{ status = \"okay\"; }};"),
    )?;
    execute(Command::new("dtc").args(["-q", "-o", &blob, &source]))?;
    arguments.push(format!("--file={blob}"));
    fs::write(format!("{dir}/dark.dtso"), changes)?;

    let mut problems = run(&Options::parse_from(arguments))?.problems;
    // The peer resets its panel under a lit backlight, which is why it has boots of its own.
    problems.retain(|problem| !(driver == Driver::Peer && problem.starts_with("violation")));
    ensure!(problems.is_empty(), "{problems:#?} in {dir}");
    let log = fs::read_to_string(format!("{dir}/script.log"))?;
    let us = log
        .lines()
        .last()
        .context("the script has printed no time")?;

    Ok(us.parse::<f64>()? / 1e3)
}

fn main() -> Result<()> {
    println!("\n{:<20}by default  with boot-on", "Dark after boot, ms");
    for panel in ["a035vl01", "pt035tn01", "a035qn01"] {
        let plain = measure(panel, Driver::Ours)?;
        let adopted = measure(panel, Driver::OursWithBootOn)?;

        println!("{panel:<20}{plain:<12.1}{adopted:.1}");
    }
    let peer = measure("a035vl01", Driver::Peer)?;

    println!("{:<20}{peer:.1}", "nt39016");
    Ok(())
}
