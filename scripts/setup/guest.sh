# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the virtual board needs beside a kernel: its programs, the modules and
# the guest's files.

# shellcheck source=scripts/setup/kernel.sh
. "$(dirname "${BASH_SOURCE[0]}")/kernel.sh"

# What is built from this checkout.
build=$cache/build-$(digest <<<"$top")
board=$top/scripts/virtual-board
# The host's cargo is another version than the private root's.
cargo_output=$build/cargo
[[ ${TFT35_ROOT:-} ]] || cargo_output+=-host
guest_packages="bsdutils busybox evtest libdrm-tests libinput-tools libts-bin udev"
guest_paths=(usr/bin/{busybox,evtest,modetest,libinput,script,ts_print,udevadm} usr/share/libinput
	usr/lib/{ld-linux-armhf.so.3,'*/ts0/input.so',udev/rules.d/60-input-id.rules}
	usr/libexec/libinput/libinput-{debug-events,list-devices})
guest=$cache/guest-$(cat "$top/scripts/setup/pack-guest" - <<<"$guest_packages ${guest_paths[*]}" | digest)
kunit_symbols=(CONFIG_{DRM_PANEL,TOUCHSCREEN}_TFT35_KUNIT_TEST"=y")

# Prints a digest of the files below these paths.
sources() {
	find "$@" -name target -prune -o -type f -print0 | sort -z | xargs -0 sha256sum | digest
}

# Prints a digest of all that the guest's modules are built from.
module_sources() {
	# shellcheck disable=SC2046 # no name has a space
	(cd "$top" && sources $(scripts/list-sources | grep -v ^dts/) "$board/lab" "$(scripts/carried/take)/Makefile")
}

# board_cargo COMMAND ARGUMENT...
board_cargo() {
	(cd "$top/scripts" && CARGO_TARGET_DIR=$cargo_output cargo "$1" --locked "${@:2}")
}

# pack DIR: prints DIR as an initramfs.
pack() {
	(cd "$1" && find . | cpio --quiet -o -H newc -R 0:0)
}

# need_program CRATE...: builds the first, which uses the others.
need_program() {
	refresh "$cargo_output.$1" "$(cargo --version) $(cd "$top/scripts" && sources Cargo.* setup/kernels.list versions.sh "${@/%//src}")" \
		"Building $1" board_cargo build --package "$1"
}

build_guest_files() {
	local dir=$build/guest-files target=armv7-unknown-linux-gnueabihf

	board_cargo build --release --package boardctl --package tft35ctl --target $target
	rm -rf "$dir/root"
	mkdir -p "$dir/root/usr/bin"
	cp -r "$board/guest/." "$dir/root"
	cp "$cargo_output/$target/release/"{boardctl,tft35ctl} "$dir/root/usr/bin"
	pack "$dir/root" >"$dir/initramfs"
}

# fetch_for_guest DIR PACKAGES PATH...: makes DIR/initramfs.
fetch_for_guest() {
	mkdir -p "$1/packages"
	# shellcheck disable=SC2086 # one word for each package
	unpack_debs armhf "$1/packages" $2
	in_root "$tools" "$top/scripts/setup/pack-guest" "$1" "${@:3}"
}

need_crate() {
	need_linux
	"$top/scripts/carried/take" >/dev/null
}

# build_board_modules DIR SOURCE VERSION MAKE...
#
# Builds lab, and the drivers of the board's devices that the kernel lacks. Those come from SOURCE.
build_board_modules() {
	local dir=$1 from=$2/drivers taken

	taken=$("$top/scripts/carried/take")
	mkdir -p "$dir"/{lab,board/linux}
	ln -sf "$board"/lab/* "$dir/lab"
	"${@:4}" M="$dir/lab" KCPPFLAGS="-I$top/drivers" modules

	cp -p "$from"/{gpio/gpio,i2c/busses/i2c}-virtio.c "$taken/drivers/spi/spi-virtio.c" "$dir/board"
	cp -pu "$taken/include/uapi/linux/virtio_spi.h" "$dir/board/linux"
	cp -rpu "$from/gpu/drm/pl111" "$dir/board"
	cp -pu "$top/scripts/setup/board.kbuild" "$dir/board/Kbuild"
	# At unbind, an old pl111 frees its bridge and then has drm_dev_put() use it.
	! is_older "$3" 6.18 || sed -i '/^static void pl111_amba_remove/,/^}/{
		/drm_dev_put/d; s/^\tif (priv->panel)/\tdrm_dev_put(drm);\n&/}' "$dir/board/pl111/pl111_drv.c"
	# Under PREEMPT_RT, gpio-virtio calls a line's handler with interrupts enabled, and the kernel warns.
	sed -i 's/generic_handle_domain_irq(/generic_handle_domain_irq_safe(/' "$dir/board/gpio-virtio.c"
	# An old SPI core does not give a host its parent's node.
	sed -i 's/^\t\w* = \w*spi_register_controller(/\tctrl->dev.of_node = vdev->dev.of_node;\n&/' \
		"$dir/board/spi-virtio.c"
	"${@:4}" M="$dir/board" modules
}

# build_modules DIR SYMBOL...
build_modules() {
	local dir=$1 make=(make ARCH="$arch" LLVM=1 -j"$(nproc)") to
	shift

	mkdir -p "$dir/drivers"
	grep -qx CONFIG_DRM_PANEL_TFT35=y "$kernel/.config" ||
		"${make[@]}" -C "$top" KDIR="$kernel" MO="$dir/drivers" "$@"
	build_board_modules "$dir" "$linux" "$(source_version "$linux")" "${make[@]}" -C "$kernel"

	rm -rf "$dir/root"
	to=$dir/root/usr/lib/modules/$(<"$kernel/include/config/kernel.release")
	mkdir -p "$to"
	ln -s usr/lib "$dir/root/lib"
	# The board's own pl111 comes last, to replace the kernel's.
	find "$kernel" "$dir"/{drivers,lab,board} -name '*.ko' -exec cp -t "$to" {} \;
	if [[ -s $dir/board/modules.order ]]; then
		mkdir "$dir/root/etc"
		sed 's,.*/,,; s/\.o$//' "$dir/board/modules.order" >"$dir/root/etc/modules"
	fi
	cp "$kernel"/modules.{order,builtin,builtin.modinfo} "$to"
	depmod -b "$dir/root" "${to##*/}"
	pack "$dir/root" >"$dir/initramfs"
}

# need_modules [kunit]: builds them for $kernel, and sets $modules to their folder.
need_modules() {
	local symbols=() inputs

	(locate_linux; need_crate)
	[[ ${1:-} ]] && symbols+=("${kunit_symbols[@]}")
	modules=$build/modules-${kernel##*/kernel-}${1:+-kunit}${TFT35_CRATE:+-$TFT35_CRATE}
	inputs="$(module_sources) $(sources "$kernel/.version")"
	refresh "$modules" "$inputs" "Building the modules" build_modules "$modules" "${symbols[@]}"
}

# The bindings of our devices, and of the parts that are usually around them.
bindings=(display/panel/{panel-common,panel-timing,display-timings} media/video-interfaces
	input/{input,touchscreen/touchscreen} regulator/{regulator,fixed-regulator}
	leds/backlight/{common,gpio-backlight,pwm-backlight} iio/adc/{adc,'ti,ads1015'}
	spi/{spi-controller,spi-gpio} i2c/i2c-gpio)
schema=$build/schema

build_schema() {
	local from=$linux/Documentation/devicetree/bindings files=("${bindings[@]/%/.yaml}")

	dt-mk-schema -j -o "$schema/schema.json" "$top/Documentation/devicetree/bindings" \
		"${files[@]/#/$from/}" "$from"/*/*peripheral-props.yaml
}

need_schema() {
	need_linux
	refresh "$schema" "$tools $linux ${bindings[*]} $(sources "$top/Documentation/devicetree")" \
		"Reading the bindings" build_schema
}

# Sets $driver_list to the folder that holds the list.
need_driver_list() {
	local script=$top/scripts/setup/list-drivers

	need_linux
	driver_list=$cache/drivers-$(cat "$script" - <<<"$linux" | digest)
	# The user's own source may change, which shows in its version or in its commit.
	refresh "$driver_list" "$(source_version "$linux" 3) $(GIT_DIR=$linux/.git git rev-parse HEAD 2>/dev/null || true)" \
		"Listing the kernel's drivers" "$script" "$linux" "$driver_list/list"
}

# copy_linux DIR: a tree to install in. Its files are links, so none may be changed in place.
copy_linux() {
	rm -rf "$1"
	cp -al "$linux/." "$1" 2>/dev/null || { rm -rf "$1" && cp -a "$linux/." "$1"; }
}

build_builtin_kernel() {
	step "$kernel.source" "Copying the source" copy_linux "$kernel.source"
	"$top/scripts/in-tree" install "$kernel.source"
	linux=$kernel.source build_kernel
}

need_builtin_kernel() {
	select_kernel builtin
	refresh "$kernel" "$(sources "$top"/{drivers,scripts/in-tree})" \
		"Building a kernel with the drivers built in" build_builtin_kernel
}

need_guest_files() {
	step "$guest" "Fetching the guest's programs" fetch_for_guest "$guest" "$guest_packages" "${guest_paths[@]}"
	refresh "$build/guest-files" "$tools $(sources "$top"/scripts/{Cargo.*,.cargo,tft35ctl} "$board"/{boardctl,guest})" \
		"Building boardctl and tft35ctl" build_guest_files
}
