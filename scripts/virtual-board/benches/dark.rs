// SPDX-License-Identifier: GPL-2.0

//! For how long the glass is dark between a boot loader's picture and the first mode set.

use anyhow::{ensure, Context, Result};
use clap::Parser;
use std::fs;
use std::process::Command;
use virtual_board::options::Options;
use virtual_board::panel::by_name;
use virtual_board::run::run;
use virtual_board::tool::execute;
use virtual_board::TOP;

const SCRIPT: &str = r#"set -eu
modprobe -a panel-tft35 panel-novatek-nt39016
for node in peer_panel panel; do
    lab apply=/files/$node.dtbo settle node=$node hold prepare enable
done
boardctl await glass=picture
echo "$(boardctl get dark-us) $(boardctl get peer-dark-us)"
lab disable unprepare node=peer_panel hold disable unprepare
"#;

/// Returns our milliseconds and the peer's. Each panel is started as soon as it has bound.
fn measure(panel: &str, flag: bool) -> Result<[f64; 2]> {
    let dir = format!(
        "{TOP}/out/bench/{panel}-{}",
        if flag { "adopted" } else { "lit" }
    );
    let sheet = by_name(panel).context("no such panel")?;
    let vendor = if panel == "pt035tn01" {
        "innolux"
    } else {
        "auo"
    };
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
    let mut changes = fs::read_to_string(format!("{TOP}/dts/virtual/peers.dtso"))?
        + "/delete-node/ &display; &panel { /delete-node/ port; };\n"
        + "&reg_peer { regulator-boot-on; };\n";

    fs::create_dir_all(&dir)?;
    fs::write(format!("{dir}/dark.sh"), SCRIPT)?;
    for rail in sheet.rails {
        changes += &format!("&reg_{} {{ regulator-boot-on; }};\n", rail.name);
    }
    if flag {
        changes += &format!("&panel {{ {vendor},boot-on; }};\n");
    }
    for node in ["panel", "peer_panel"] {
        let [source, blob] = ["dtso", "dtbo"].map(|kind| format!("{dir}/{node}.{kind}"));

        changes += &format!("&{node} {{ status = \"disabled\"; }};\n");
        fs::write(
            &source,
            format!("/dts-v1/; /plugin/; &{node} {{ status = \"okay\"; }};"),
        )?;
        execute(Command::new("dtc").args(["-q", "-o", &blob, &source]))?;
        arguments.push(format!("--file={blob}"));
    }

    fs::write(format!("{dir}/dark.dtso"), changes)?;

    let problems = run(&Options::parse_from(arguments))?.problems;
    ensure!(problems.is_empty(), "{problems:#?} in {dir}");
    let log = fs::read_to_string(format!("{dir}/script.log"))?;
    let (ours, peer) = log
        .lines()
        .last()
        .and_then(|line| line.split_once(' '))
        .context("the script has printed no times")?;

    Ok([ours.parse::<f64>()? / 1e3, peer.parse::<f64>()? / 1e3])
}

fn main() -> Result<()> {
    let mut peer = Vec::new();

    println!("\n{:<20}by default  with boot-on", "Dark after boot, ms");
    for panel in ["a035vl01", "pt035tn01", "a035qn01"] {
        let [plain, adopted] = [measure(panel, false)?, measure(panel, true)?];

        println!("{panel:<20}{:<12.1}{:.1}", plain[0], adopted[0]);
        peer.extend([plain[1], adopted[1]]);
    }
    peer.sort_by(f64::total_cmp);
    println!(
        "{:<20}{:.1} ({:.1}..{:.1})",
        "nt39016", peer[3], peer[0], peer[5]
    );
    Ok(())
}
