# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # scripts/test sets the variables
#
# The README's install, in a real Debian 13 system for arm64 under QEMU.
#
# Each boot is a stage, whose disk is kept in the cache under a digest of all that has led to it. So
# the test resumes, and after a change it only repeats the stages that the change can reach.

guest_scripts=$top/scripts/tests/system

# Prints the commands with which the README installs.
readme_commands() {
	sed -n '/^### Debian 13/,/^### [^D]/s/^    //p' "$top/README.md"
}

make_bare_disk() {
	local root=$1/root deb

	rm -rf "$root"
	make_folders "$root"
	for deb in "$archive"/essential/*.deb; do
		unpack_deb "$deb" "$root"
	done
	mkdir -p "$root/mnt"
	install -D -t "$root/usr/libexec" "$guest_scripts/run-stage"
	in_root "$disk_tools" unshare --map-root-user mke2fs -qF -t ext4 -L root -d "$root" "$1/raw" 12G
	in_root "$disk_tools" qemu-img convert -O qcow2 "$1"/{raw,disk}
	rm -r "$root" "$1/raw"

	locate_named_debian debian
	need_debian
	mkdir -p "$root/usr/lib/modules/$release"
	ln -s usr/lib "$root/lib"
	copy_debian_modules "$root/usr/lib/modules/$release" virtio_mmio virtio_blk ext4 9pnet_virtio 9p
	cp "$guest_scripts/bootstrap" "$root/init"
	pack "$root" | cat "$guest/initramfs" - >"$1/initrd.img"
	cp "$(debian_image)" "$1/vmlinuz"
}

plain_machine() {
	qemu-system-aarch64 -machine virt -cpu cortex-a53 -smp 2 -m 3G -nodefaults -no-reboot -display none \
		-serial "file:$next/console.log" -append "console=ttyAMA0 panic=-1 $1" "${@:2}"
}

virtual_board() {
	cat >"$next/disks.dtso" <<-END
		/ {
			virtio@a000800 { compatible = "virtio,mmio"; reg = <0xa000800 0x200>; interrupts = <0 20 1>; dma-coherent; };
			virtio@a000a00 { compatible = "virtio,mmio"; reg = <0xa000a00 0x200>; interrupts = <0 21 1>; dma-coherent; };
		};
	END
	"$top/scripts/board" run --panel a035vl01 --kernel stable --cpus 2 --overlay "$next/disks.dtso" \
		--no-validate --timeout 1800 --out "$next" \
		--append "drm_kms_helper.fbdev_emulation=1 fbcon=map:0 $1" -- "${@:2}"
}

# boot MACHINE COMMAND FILE...
boot() {
	rm -rf "${next:?}"/*
	(($# < 3)) || cp "${@:3}" "$next"
	{ echo "archive=/mnt/${archive#"$cache"/}" && cat "$guest_scripts/stages.sh" && echo "$2"; } >"$next/script"
	in_root "$disk_tools" qemu-img create -q -f qcow2 -F qcow2 -b "$last/disk" "$next/disk"
	# KASLR brings page-table isolation, with which QEMU empties its TLB at each system call.
	"$1" "root=LABEL=root rw nokaslr init_on_alloc=0 stage=${next#"$cache"/}" \
		-kernel "$last/vmlinuz" -initrd "$last/initrd.img" \
		-drive "if=none,id=disk,file=$next/disk,cache=unsafe" \
		-device virtio-blk-device,drive=disk,bus=virtio-mmio-bus.4 \
		-fsdev "local,id=cache,path=$cache,security_model=none" \
		-device virtio-9p-device,fsdev=cache,mount_tag=cache,bus=virtio-mmio-bus.5
	[[ -e $next/passed ]] || die "$(tail -n 25 "$next/log" || tail -n 25 "$next/console.log")"
}

# stage MACHINE COMMAND FILE...: boots the last stage's disk, and runs COMMAND with these files in $here.
stage() {
	local next inputs

	# Of stages.sh, only the function that this stage calls counts.
	inputs=$(echo "$last $2" && sed -n "/^${2%% *}() {/,/^}/p" "$guest_scripts/stages.sh" &&
		cat "${@:3}" /dev/null | digest)
	next=$cache/system/$(digest <<<"$inputs")
	step "$next" "$2" boot "$@"
	echo "$(<"$next/passed"): $2"
	last=$next
}

# on_the_board stable|debian: that kernel must be the one that starts.
on_the_board() {
	local last=$last

	locate_named_debian "$1"
	need_debian
	build_debian_board "$build/system-$release"
	# shellcheck disable=SC2046 # no name has a space
	stage plain_machine "add_board_drivers $release" $(find "$build/system-$release" -name '*.ko' | sort)
	sources "$board/src" >judge
	stage virtual_board "lights_and_takes_a_touch $release" "$board/tests/board/prelude.sh" judge
}

long_the_readmes_install_survives_an_upgrade_and_purges() {
	local commands command

	need_archive
	need_guest_files
	last=$cache/system/$(cat "$guest_scripts"/{bootstrap,run-stage} - <<<"$archive" | digest)
	step "$last" "Making a disk" make_bare_disk "$last"
	stage plain_machine "install_system $system_packages"

	# The manual is left out, since a change to any of these files repeats the builds.
	(cd "$top" && package_inputs | tar -cf "$work/checkout.tar" --sort=name --mtime=2026-01-01 \
		--owner=0 --group=0 --mode=go-w -T -)
	# shellcheck disable=SC2016 # the guest expands it
	stage plain_machine 'as_owner "tar -xf $here/checkout.tar && touch README.md && mkdir Documentation"' checkout.tar
	mapfile -t commands < <(readme_commands)
	[[ ${#commands[@]} == 2 ]]
	for command in "${commands[@]}"; do
		stage plain_machine "as_owner '$command'"
	done
	on_the_board stable

	stage plain_machine "upgrade $upgrade_packages"
	on_the_board debian

	stage plain_machine purge
}
