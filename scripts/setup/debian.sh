# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Debian's own kernels, each in a root with what its users would install.

# shellcheck source=scripts/setup/guest.sh
. "$(dirname "${BASH_SOURCE[0]}")/guest.sh"

# What our package depends on.
package_needs=$(sed -n '/^Depends:/,/^[A-Z]/s/^ \([^ ,]*\).*/\1/p' "$top/scripts/debian/control" |
	xargs)
# What scripts/rust-metadata needs beside that.
metadata_needs="bc bison flex pahole xz-utils"
# The modules of Debian's that the board's devices need, and two that get in our way in tests.
debian_modules=(virtio_mmio evdev fixed gpio_backlight pwm_bl spi_gpio ad799x ti_ads1015 panel_simple spidev)
# Those that the guest loads by name. ad799x has no alias for a node of the device tree.
debian_boot_modules=(virtio_mmio gpio_virtio i2c_virtio spi_virtio evdev pl111_drm ad799x)

# locate_debian arm64|armmp [SERIES]: chooses the kernel that the functions below act on.
locate_debian() {
	flavour=$1 debian_series=${2:-${supported[0]}}
	case $flavour in
	*arm64*) debian_arch=arm64 debian_cpu=arm64 debian_packages=gcc-14-aarch64-linux-gnu ;;
	*armmp*) debian_arch=armhf debian_cpu=arm debian_packages=gcc-14-arm-linux-gnueabihf ;;
	esac
	debian_packages+=" $package_needs $metadata_needs lintian bash bubblewrap coreutils dash debianutils"
	debian_packages+=" diffutils dpkg findutils gawk grep gzip libc-bin python3 sed tar util-linux"
	debian_root=$cache/debian-$flavour-$(digest <<<"$debian_series $debian_packages")
}
locate_debian arm64

# locate_named_debian KERNEL: the same for a name that --kernel takes. Fails if it is not Debian's.
locate_named_debian() {
	local origin variant parts

	look_up_kernel "$1"
	case $origin in
	backports) locate_debian "$variant" ;;
	debian) locate_debian "${variant/#arm64/${TFT35_FLAVOUR:-arm64}}" $stable ;;
	*) return 1 ;;
	esac
}

# Sets $release to the newest that can be had. The index also lists some whose files are gone.
unpack_debian_kernel() {
	local series parts

	for series in "$debian_series" "${supported[@]}"; do
		# Newer kernels come in three packages.
		parts=(binary base modules)
		[[ $series != "$stable" ]] || parts=(image)
		for release in $(packages "$debian_arch" "linux-${parts[0]}-$series." | grep -E "deb[0-9]+-$flavour\$" | tac); do
			release=${release#linux-*-}
			# shellcheck disable=SC2046 # one word for each package
			download "$debian_arch" "$debian_root" $(printf "linux-%s-$release " headers "${parts[@]}") ||
				continue
			unpack_downloads "$debian_root"
			return
		done
	done
	die "Debian has no $debian_arch kernel of Linux $debian_series or of a supported series"
}

make_debian_root() {
	local source common=common

	[[ $flavour != rt-* ]] || common+=-rt
	install -D -m 644 /dev/null "$debian_root/var/lib/dpkg/status"
	make_folders "$debian_root"
	unpack_debian_kernel
	echo "$release" >"$debian_root/release"
	select_debian
	source=linux-source-${release%.*}
	# The newest source is often ahead of the newest signed kernel.
	# shellcheck disable=SC2086 # one word for each package
	make_root "$debian_root" $debian_packages "linux-kbuild-${release%-"$flavour"}" \
		"linux-headers-${release%-"$flavour"}-$common" "$source=$revision"
	in_root "$debian_root" depmod "$release" &
	mkdir -p "$debian_root/board"
	in_root "$debian_root" tar -xf "/usr/src/$source.tar.xz" -C "$debian_root/board" --no-same-owner \
		--strip-components=1 "$source"/drivers/{{gpio/gpio,i2c/busses/i2c}-virtio.c,gpu/drm/pl111}
	wait $!
	# On a 64-bit machine, Debian's modpost misreads a 32-bit module's device table. The guest loads
	# pl111 by name, so it needs none.
	[[ $debian_cpu != arm ]] ||
		sed -i /^MODULE_DEVICE_TABLE/d "$debian_root/board/drivers/gpu/drm/pl111/pl111_drv.c"
}

need_debian() {
	need_crate
	step "$debian_root" "Fetching Debian's $debian_arch kernel, and the tools for it" make_debian_root
	select_debian
}

# Sets $release, its package's $revision, and $debian_headers as it is inside the root.
select_debian() {
	release=$(<"$debian_root/release")
	debian_headers=/usr/src/linux-headers-$release
	# shellcheck disable=SC2016 # dpkg expands it
	revision=$(dpkg-query --admindir "$debian_root/var/lib/dpkg" -W -f '${Version}' "linux-headers-$release")
}

debian_image() {
	if [[ -e $debian_root/boot/vmlinuz-$release ]]; then
		echo "$debian_root/boot/vmlinuz-$release"
	else
		echo "$debian_root/usr/lib/modules/$release/vmlinuz"
	fi
}

# The root has the host's /var, whose packages are not its own.
in_debian() {
	in_root "$debian_root" env DPKG_ADMINDIR="$debian_root/var/lib/dpkg" "$@"
}

# build_debian_board DIR
build_debian_board() {
	build_board_modules "$1" "$debian_root/board" "${release%.*}" \
		in_debian make -j"$(nproc)" ARCH="$debian_cpu" -C "$debian_headers"
}

# copy_debian_modules DIR MODULE...: also those that they need, unpacked.
copy_debian_modules() {
	local file

	for file in $(modprobe -d "$debian_root" -S "$release" -a --show-depends "${@:2}" |
		sed -n 's/^insmod //p' | sort -u); do
		xz -dc "$file" >"$1/$(basename "$file" .xz)"
	done
	cp "$debian_root/usr/lib/modules/$release"/modules.{order,builtin,builtin.modinfo} "$1"
	depmod -b "${1%/usr/lib/modules/*}" "$release"
}

# build_debian_modules DIR: ours as a user builds them, and the board's.
build_debian_modules() {
	local dir=$1 to=$1/root/usr/lib/modules/$release sharing=()

	# Only some kernels have it. Without it, no node gets a GPIO that another node names too.
	! grep -q /gpio-shared-proxy.ko "$debian_root/usr/lib/modules/$release/modules.order" ||
		sharing=(gpio_shared_proxy)
	build_debian_board "$dir" &
	# As the package does, unless a test asks for the kernel's own crate.
	in_debian make -j"$(nproc)" ARCH="$debian_cpu" -C "$top" KDIR="$debian_headers" MO="$dir/drivers" \
		TFT35_CRATE="${TFT35_CRATE:-carried}"
	wait $!

	rm -rf "$dir/root"
	mkdir -p "$to" "$dir/root/etc"
	ln -s usr/lib "$dir/root/lib"
	find "$dir"/{drivers,lab,board} -name '*.ko' -exec cp -t "$to" {} +
	llvm-strip --strip-debug "$to"/*.ko
	# shellcheck disable=SC2046 # one word for each module
	copy_debian_modules "$to" "${debian_modules[@]}" "${sharing[@]}" $(modinfo -F depends "$to"/*.ko | tr , ' ')
	printf '%s\n' "${sharing[@]}" "${debian_boot_modules[@]}" >"$dir/root/etc/modules"
	pack "$dir/root" >"$dir/initramfs"
}

# Sets $arch, $image and $modules, as need_kernel and need_modules do for the other kernels.
need_debian_modules() {
	local inputs

	[[ ! $1 ]] || die "Debian's kernel has no KUnit"
	need_debian
	# shellcheck disable=SC2034 # for the caller
	arch=$debian_cpu image=$(debian_image)
	modules=$build/modules-${debian_root##*/}${TFT35_CRATE:+-$TFT35_CRATE}
	inputs=$(module_sources)
	refresh "$modules" "$inputs ${debian_modules[*]} ${debian_boot_modules[*]}" \
		"Building the modules for Debian's kernel" build_debian_modules "$modules"
}
