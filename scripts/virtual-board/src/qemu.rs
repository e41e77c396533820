// SPDX-License-Identifier: GPL-2.0

//! QEMU's command line.

use crate::guest::Guest;
use crate::imx6ul;
use crate::options::Options;
use std::path::Path;
use std::process::{Command, Stdio};
use tree_judge::options::Machine;

/// A path as part of an option.
fn escaped(path: &Path) -> String {
    path.display().to_string().replace(',', ",,")
}

fn chardev(qemu: &mut Command, kind: &str, id: &str, path: &Path) {
    qemu.args([
        "-chardev",
        &format!("{kind},id={id},path={}", escaped(path)),
    ]);
}

/// The sockets and files in `work` are those that the board's program has put there.
pub fn command(options: &Options, guest: &Guest, tree: &Path, work: &Path) -> Command {
    let mut qemu = Command::new("setpriv");

    // However this program ends, QEMU must not outlive it.
    qemu.args(["--pdeathsig", "KILL"]);
    let console = match options.board.machine {
        Machine::Virt => virt(&mut qemu, guest, &options.board.out, work),
        Machine::Imx6ulEvk => imx6ul_evk(&mut qemu, work),
    };

    chardev(
        &mut qemu,
        "file",
        "console",
        &options.board.out.join("console.log"),
    );
    chardev(&mut qemu, "socket", "control", &work.join("control"));
    qemu.args(["-nodefaults", "-no-reboot", "-display", "none"])
        .stdin(Stdio::null());
    qemu.arg("-kernel")
        .arg(&guest.image)
        .arg("-dtb")
        .arg(tree)
        .arg("-initrd")
        .arg(&guest.initramfs);

    // pl111 leaves its polling timer running when it is unbound, and a text console would draw
    // over the picture.
    qemu.arg("-append").arg(format!(
        "console={console},115200 panic=-1 oops=panic cma=32M maxcpus={} kunit.enable={} \
         drm_kms_helper.poll=0 drm_kms_helper.fbdev_emulation={} fbcon=map:1 no_console_suspend \
         suspend.pm_test_delay=1 printk.devkmsg=on {}",
        options.cpus,
        u8::from(options.kunit),
        // It would start the panel once before modetest and once after.
        u8::from(options.script.is_some() && !options.dark),
        options.append.as_deref().unwrap_or("")
    ));
    qemu.args(&options.qemu);
    qemu
}

/// Adds the program and its machine, and returns the guest's name for the console.
fn virt(qemu: &mut Command, guest: &Guest, out: &Path, work: &Path) -> &'static str {
    let (program, cpu) = if guest.arch == "arm64" {
        ("qemu-system-aarch64", "cortex-a53")
    } else {
        ("qemu-system-arm", "cortex-a15")
    };

    qemu.args([program, "-cpu", cpu, "-smp", "2"])
        .args([
            "-machine",
            "virt,highmem=off,gic-version=2,memory-backend=ram",
        ])
        .args(["-object", "memory-backend-memfd,id=ram,size=512M,share=on"])
        .args(["-global", "virtio-mmio.force-legacy=false"])
        .args(["-serial", "chardev:console"])
        .args([
            "-device",
            "virtio-serial-device,bus=virtio-mmio-bus.2,max_ports=3",
        ])
        .args(["-device", "virtserialport,chardev=control,nr=1"])
        .args(["-device", "virtserialport,chardev=script,nr=2"]);
    chardev(qemu, "file", "script", &out.join("script.log"));

    for (slot, name) in [(0, "gpio"), (1, "i2c"), (3, "spi")] {
        if work.join(name).exists() {
            chardev(qemu, "socket", name, &work.join(name));
            qemu.args([
                "-device",
                &format!("vhost-user-{name}-device,chardev={name},bus=virtio-mmio-bus.{slot}"),
            ]);
        }
    }
    "ttyAMA0"
}

/// As [`virt`]. This machine has no virtio, so `boardctl` and the script share its second UART.
fn imx6ul_evk(qemu: &mut Command, work: &Path) -> &'static str {
    let memory = escaped(&work.join(imx6ul::MEMORY));

    qemu.args([
        "qemu-system-arm",
        "-machine",
        "mcimx6ul-evk,memory-backend=ram",
        "-m",
        "512M",
    ])
    .args([
        "-object",
        &format!("memory-backend-file,id=ram,size=512M,share=on,mem-path={memory}"),
    ])
    .args(["-serial", "chardev:console", "-serial", "chardev:control"])
    // QEMU warns of each Ethernet port that has no network. This one leads nowhere.
    .args(["-nic", "user,restrict=on"].repeat(2))
    .args([
        "-msg",
        "timestamp=on",
        "-trace",
        "memory_region_ops_write",
        "-D",
    ])
    .arg(work.join(imx6ul::TRACE));
    "ttymxc0"
}
