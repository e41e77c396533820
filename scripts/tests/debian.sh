# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # scripts/test sets the variables
#
# The own crate of Debian's kernel, through scripts/rust-metadata, and the choice of a source.

need_debian
series=${release%.*}
tarball=/usr/src/linux-source-$series.tar.xz

# refused TEXT VARIABLE=VALUE...: make must say TEXT, compile nothing, and keep no metadata.
refused() {
	expect_failure "$1" in_debian env TFT35_CRATE=own TFT35_CACHE="$work/cache" "${@:2}" \
		make -C "$top" ARCH=arm64 KDIR="$debian_headers" MO="$work/out"
	[[ ! $(find . -name '*.o' -o -name '*.rmeta' -o -name .done) ]]
}

# program NAME TEXT: a stand-in that prints TEXT.
program() {
	printf '#!/bin/sh\necho "%s"\n' "$2" | install /dev/stdin "$1"
}

# A tarball of ./linux, with what is compared with the headers.
small_source() {
	mkdir -p linux/include/linux
	cp "$debian_root${debian_headers%-arm64}-common/Makefile" linux
	cp "$debian_root${debian_headers%-arm64}-common/include/linux/device.h" linux/include/linux
	sed -i "$2" "linux/$1"
	tar -cf linux.tar linux && rm -r linux
}

test_a_source_of_another_version_is_refused() {
	small_source Makefile 's/^SUBLEVEL = .*/SUBLEVEL = 999/'
	refused "$work/linux.tar is $series.999." TFT35_LINUX_SOURCE="$work/linux.tar"

	small_source include/linux/device.h '/^struct device {/a long added;'
	refused "include/linux/device.h differs" TFT35_LINUX_SOURCE="$work/linux.tar"

	# Debian's revisions of one version can differ in any file.
	cp -r "$debian_root/var/lib/dpkg" .
	sed -i '/^Package: linux-source/,/^$/s/^Version: .*/&.1/' dpkg/status
	refused "but the source is" DPKG_ADMINDIR="$work/dpkg"
}

test_another_rustc_or_bindgen_is_refused() {
	local library

	library=$(in_debian rustc --print sysroot)/lib/rustlib/src/rust/library
	# The same version from another builder gives other symbols.
	program rustc "$(in_debian rustc --version | cut -d' ' -f1-4)"
	refused "set RUSTC to the very same" RUSTC="$work/rustc" RUST_LIB_SRC="$library"
	program bindgen 'bindgen 0.99.0'
	refused "set BINDGEN to the very same" BINDGEN="$work/bindgen"
}

# With a pahole too old for BTF, struct module has fewer members.
test_a_configuration_that_comes_out_different_is_refused() {
	mkdir bin linux
	# Only what configuring reads, since the whole source takes a minute to unpack.
	(cd "$linux" && find . -name 'Kconfig*' -print0 | xargs -0 cp --parents -t "$work/linux" &&
		cp -r --parents scripts arch/arm64/Makefile "$work/linux")
	small_source Makefile ''
	program bin/pahole v1.0
	refused "< CONFIG_DEBUG_INFO_BTF_MODULES=y" PATH="$work/bin:/usr/bin" \
		TFT35_LINUX_SOURCE="$work/linux.tar"
}

test_missing_packages_give_one_apt_command() {
	need_system
	rm -r "root$tarball" root/usr/{bin/{rustc,pahole},lib/rustlib/src}
	in_system make -C "$top" ARCH=arm64 KDIR="$debian_headers" MO=/tmp/out TFT35_CRATE=own 2>said &&
		die "it was built"
	diff <(grep -o 'sudo apt.*' said) - <<-END
		sudo apt install linux-source-$series=$revision rustc pahole rust-src
	END
}

long_modules_on_remade_metadata_light_a_panel() {
	TFT35_CRATE=own "$top/scripts/board" run --kernel debian --panel a035vl01 --out out
	# Only these modules import the kernel's Rust symbols.
	llvm-nm -u "$build/modules-${debian_root##*/}-own/drivers/drivers/gpu/drm/panel/tft35/panel-tft35.ko" | grep ' _R'
}

long_make_demo() {
	mkdir -p out "$top/out"
	bwrap --dev-bind / / --bind out "$top/out" make -C "$top" demo
	[[ $(file out/*/screen.png | grep -c 'PNG image') == 4 ]]
	[[ $(grep -l 'Linux version .* Debian ' out/*/console.log | wc -l) == 4 ]]
}

# Linux 7.4 embeds a bridge and a connector in struct drm_panel.
test_new_members_of_drm_panel_do_not_matter() {
	local header=$work/include/drm/drm_panel.h

	need_kernel arm
	mkdir -p include/drm out
	sed -e '/^#include <linux\/kref.h>/a #include <drm/drm_bridge.h>\n#include <drm/drm_connector.h>' \
		-e '/^struct drm_panel {/a struct drm_bridge bridge;\nstruct drm_connector connector;' \
		"$linux/include/drm/drm_panel.h" >"$header"
	[[ $(diff "$linux/include/drm/drm_panel.h" "$header" | grep -c '^>') == 4 ]]
	make -C "$top" -j"$(nproc)" KDIR="$kernel" MO="$work/out" ARCH=arm LLVM=1 \
		NOSTDINC_FLAGS="-nostdinc -I$work/include" CONFIG_TOUCHSCREEN_RESISTIVE_4WIRE=n
	[[ $(find out -name '*.ko' | wc -l) == 2 ]]
	# Both passes over both modules have read the changed header.
	[[ $(grep -rlF "$header" out --include='.*_bindings.*.cmd' | wc -l) == 4 ]]
}

# chosen VERSION...: what the set-up says and takes, if Debian offers these sources.
chosen() {
	local offer=$*
	(
		# shellcheck disable=SC2034 # for choose_linux
		cache=$(mktemp -dp "$work")
		unset KERNEL_SRC
		# shellcheck disable=SC2317,SC2086 # choose_linux calls it
		packages() { printf 'linux-source-%s\n' $offer; }
		choose_linux
		warn_if_untried
		echo "takes ${linux##*/}"
	) 2>&1
}

test_another_source_is_taken_when_the_pinned_one_is_gone() {
	local pinned=${supported[0]} oldest=${supported[-1]}

	diff <(chosen 6.12 "$oldest" "$pinned" 9.9) <(echo "takes linux-$pinned")
	diff <(chosen 6.12 "$oldest" 9.9) - <<-END
		Debian no longer has the source of Linux $pinned, so $oldest is used.
		takes linux-$oldest
	END
	diff <(chosen 6.12 9.10 9.9) - <<-END
		Debian no longer has the source of Linux $pinned, so 9.10 is used.
		Linux 9.10 is untried, and the drivers may not build against it.
		takes linux-9.10
	END
	expect_failure "set KERNEL_SRC to one" chosen 6.12
}
