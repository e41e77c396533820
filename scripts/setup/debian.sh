# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Debian's own arm64 kernel, and a root with what its users would install.

# shellcheck source=scripts/setup/guest.sh
. "$(dirname "${BASH_SOURCE[0]}")/guest.sh"

# What our package depends on, but for the kernel's source; and what builds for arm64 and checks it.
debian_packages="$(sed -n '/^Depends:/,/^[A-Z]/s/^ \([^ ,]*\).*/\1/p' "$top/scripts/debian/control" |
	grep -v ^linux- | xargs) gcc-14-aarch64-linux-gnu lintian bash bubblewrap coreutils dash
	debianutils diffutils dpkg findutils gawk grep gzip libc-bin python3 sed tar util-linux"
debian_root=$cache/debian-$linux_version-$(digest <<<"$debian_packages")
# The modules of Debian's that the board's devices need, and one that can take a panel from ours.
debian_modules=(virtio_mmio evdev fixed gpio_backlight pwm_bl spi_gpio ad799x ti_ads1015 panel_simple)
# Those that the guest loads by name. ad799x has no alias for a node of the device tree.
debian_boot_modules=(virtio_mmio gpio_virtio i2c_virtio spi_virtio evdev pl111_drm ad799x)

make_debian_root() {
	local release

	release=$(packages arm64 "linux-headers-$linux_version." | grep -E '[0-9]-arm64$' | tail -n1) ||
		die "Debian has no arm64 kernel of Linux $linux_version"
	release=${release#linux-headers-}
	install -D -m 644 /dev/null "$debian_root/var/lib/dpkg/status"
	# shellcheck disable=SC2086 # one word for each package
	make_root "$debian_root" $debian_packages "linux-kbuild-${release%-arm64}" \
		"linux-headers-${release%-arm64}-common" "linux-source-$linux_version"
	unpack_only arm64 "$debian_root" linux-{base,binary,headers,modules}-"$release"
	in_root "$debian_root" depmod "$release"
	echo "$release" >"$debian_root/release"
}

# Needs the host's apt, so it runs before the private root is entered.
fetch_debian() {
	step "$debian_root" "Fetching Debian's arm64 kernel, and the tools for it" make_debian_root
}

# Sets $release, and $debian_headers as it is inside the root.
select_debian() {
	release=$(<"$debian_root/release")
	debian_headers=/usr/src/linux-headers-$release
}

# The root has the host's /var, whose packages are not its own.
in_debian() {
	in_root "$debian_root" env DPKG_ADMINDIR="$debian_root/var/lib/dpkg" "$@"
}

# build_debian_modules DIR: ours as a user builds them, and the board's that Debian lacks.
build_debian_modules() {
	local dir=$1 make=(in_debian make -j"$(nproc)" ARCH=arm64) to file needed

	mkdir -p "$dir"/{drivers,lab,board}
	"${make[@]}" -C "$top" KDIR="$debian_headers" MO="$dir/drivers"
	"${make[@]}" -C "$debian_headers" M="$board/lab" MO="$dir/lab" modules
	cp -rpu "$linux"/drivers/{gpio/gpio-virtio.c,i2c/busses/i2c-virtio.c,spi/spi-virtio.c,gpu/drm/pl111} \
		"$dir/board"
	echo 'obj-m := gpio-virtio.o i2c-virtio.o spi-virtio.o pl111/' >"$dir/board/Kbuild"
	"${make[@]}" -C "$debian_headers" M="$dir/board" CONFIG_DRM_PL111=m modules

	rm -rf "$dir/root"
	to=$dir/root/usr/lib/modules/$release
	mkdir -p "$to" "$dir/root/etc"
	ln -s usr/lib "$dir/root/lib"
	find "$dir"/{drivers,lab,board} -name '*.ko' -exec cp -t "$to" {} +
	llvm-strip --strip-debug "$to"/*.ko
	needed=$(modinfo -F depends "$to"/*.ko | tr , ' ')
	# shellcheck disable=SC2086 # one word for each module
	for file in $(modprobe -d "$debian_root" -S "$release" -a --show-depends "${debian_modules[@]}" \
		$needed | sed -n 's/^insmod //p' | sort -u); do
		xz -dc "$file" >"$to/$(basename "$file" .xz)"
	done
	cp "$debian_root/usr/lib/modules/$release"/modules.{order,builtin,builtin.modinfo} "$to"
	depmod -b "$dir/root" "$release"
	printf '%s\n' "${debian_boot_modules[@]}" >"$dir/root/etc/modules"
	pack "$dir/root" >"$dir/initramfs"
}

# Sets $arch, $image and $modules, as need_kernel and need_modules do for the other kernels.
need_debian_modules() {
	local inputs

	[[ ! $1 ]] || die "Debian's kernel has no KUnit"
	select_debian
	# shellcheck disable=SC2034 # for the caller
	arch=arm64 image=$debian_root/usr/lib/modules/$release/vmlinuz
	modules=$build/modules-${debian_root##*/}
	inputs=$(sources "$top"/{Kbuild,Makefile,drivers,scripts/rust-metadata} "$board/lab")
	refresh "$modules" "$inputs ${debian_modules[*]} ${debian_boot_modules[*]}" \
		"Building the modules for Debian's kernel" build_debian_modules "$modules"
}
