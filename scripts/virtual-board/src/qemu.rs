// SPDX-License-Identifier: GPL-2.0

//! QEMU's command line.

use crate::run::Options;
use std::path::Path;
use std::process::{Command, Stdio};

/// The files are those that `run` has put in `work`.
pub fn command(options: &Options, arch: &str, image: &Path, tree: &Path, work: &Path) -> Command {
    let (program, cpu) = if arch == "arm64" {
        ("qemu-system-aarch64", "cortex-a53")
    } else {
        ("qemu-system-arm", "cortex-a15")
    };
    let chardev = |kind: &str, id: &str, path: &Path| {
        format!(
            "{kind},id={id},path={}",
            path.display().to_string().replace(',', ",,")
        )
    };
    let mut qemu = Command::new("setpriv");

    // However this program ends, QEMU must not outlive it.
    qemu.args(["--pdeathsig", "KILL", program, "-cpu", cpu, "-smp", "2"])
        .args([
            "-machine",
            "virt,highmem=off,gic-version=2,memory-backend=ram",
        ])
        .args(["-object", "memory-backend-memfd,id=ram,size=512M,share=on"])
        .args(["-global", "virtio-mmio.force-legacy=false"])
        .args(["-nodefaults", "-no-reboot", "-display", "none"])
        .arg("-kernel")
        .arg(image)
        .arg("-dtb")
        .arg(tree)
        .arg("-initrd")
        .arg(work.join("initramfs"))
        // pl111 leaves its polling timer running when it is unbound.
        .arg("-append")
        .arg(format!(
            "console=ttyAMA0,115200 panic=-1 oops=panic cma=32M maxcpus={} kunit.enable={} \
             drm_kms_helper.poll=0 drm_kms_helper.fbdev_emulation={} no_console_suspend suspend.pm_test_delay=1 {}",
            options.cpus,
            u8::from(options.kunit),
            // It would start the panel once before modetest and once after.
            u8::from(options.script.is_some() && !options.dark),
            options.append.as_deref().unwrap_or("")
        ))
        .args([
            "-chardev",
            &chardev("file", "console", &options.out.join("console.log")),
        ])
        .args(["-serial", "chardev:console"])
        .args([
            "-device",
            "virtio-serial-device,bus=virtio-mmio-bus.2,max_ports=3",
        ])
        .args([
            "-chardev",
            &chardev("socket", "control", &work.join("control")),
        ])
        .args(["-device", "virtserialport,chardev=control,nr=1"])
        .args([
            "-chardev",
            &chardev("file", "script", &options.out.join("script.log")),
        ])
        .args(["-device", "virtserialport,chardev=script,nr=2"])
        .stdin(Stdio::null());

    for (slot, name) in [(0, "gpio"), (1, "i2c"), (3, "spi")] {
        if work.join(name).exists() {
            qemu.args(["-chardev", &chardev("socket", name, &work.join(name))])
                .args([
                    "-device",
                    &format!("vhost-user-{name}-device,chardev={name},bus=virtio-mmio-bus.{slot}"),
                ]);
        }
    }
    qemu
}
