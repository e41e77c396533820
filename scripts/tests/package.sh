# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # scripts/test sets the variables
#
# The two Debian packages, with the real dpkg and dkms. The modules are cross-built.

version=$(sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' "$top/dkms.conf")
modules='auo-a035vl01-ts.ko.xz panel-tft35.ko.xz resistive-4wire-touch.ko.xz'
locate_named_debian stable
need_debian

make_package() {
	"$top/scripts/deb" "$1"
}

# Sets $package.
need_package() {
	# shellcheck disable=SC2046 # no name has a space
	refresh "$build/package" "$linux $(cd "$top" && sources Documentation README.md $(package_inputs))" \
		"Making the package" make_package "$build/package"
	package=$build/package/panel-tft35-dkms_${version}_all.deb
}

test_the_package_passes_lintian_and_holds_the_overlays() {
	local source

	need_package
	in_debian env DEB_VENDOR=debian lintian --fail-on error,warning "$package"

	[[ $(dpkg-deb -f "$package" Depends) != *linux-source* ]]

	dpkg-deb -x "$package" .
	[[ -s usr/src/panel-tft35-$version/scripts/carried/linux/LICENSES/preferred/MIT ]]
	for source in "$top"/dts/*.dtso; do
		# Only an overlay that was compiled as one has this node.
		fdtget -p "usr/share/panel-tft35/overlays/$(basename "$source" .dtso).dtbo" /__fixups__ | grep -q .
	done
	dtc -q -O dts usr/share/panel-tft35/overlays/rpi4-a035vl01.dtbo | grep '"auo,a035vl01"'
}

# is_maintainer TEXT VARIABLE=VALUE...
is_maintainer() {
	diff <(env -i PATH="$PATH" HOME="$work" GIT_CEILING_DIRECTORIES="${work%/*}" "${@:2}" \
		"$top/scripts/maintainer") <(echo "$1")
}

test_the_maintainer_is_whoever_makes_the_package() {
	is_maintainer 'Nobody <nobody@example.invalid>'
	printf '[user]\nname = Git\nemail = git@localhost\n' >.gitconfig
	is_maintainer 'Git <git@localhost>'
	is_maintainer 'R&D / Boards <git@localhost>' 'DEBFULLNAME=R&D / Boards'
	is_maintainer 'Deb Test <deb@localhost>' 'DEBEMAIL=Deb Test <deb@localhost>'

	DEBFULLNAME='R&D / Boards' DEBEMAIL=deb@localhost make_package .
	[[ $(dpkg-deb -f ./*.deb Maintainer) == 'R&D / Boards <deb@localhost>' ]]
}

# The package finds core and the macros built, as it does for each kernel but the first.
prepare_install() {
	need_package
	(need_debian_modules '')
	need_system
	ours=root/var/cache/panel-tft35
	mkdir -p $ours
	cp -r "$cache"/{core,macros}-*/ $ours
	in_system rustc --version >$ours/compiler
}

# install_kernel RELEASE: a package that runs the hooks as Debian's kernels do, with ./kernel's files.
install_kernel() {
	mkdir -p kernel/DEBIAN "kernel/usr/lib/modules/$1/kernel"
	chmod 755 kernel/DEBIAN
	printf '%s\n' "Package: linux-image-$1" 'Version: 1' 'Architecture: all' 'Description: kernel' \
		'Maintainer: nobody <nobody@localhost>' >kernel/DEBIAN/control
	printf '%s\n' '#!/bin/sh -e' "run-parts --exit-on-error --arg=$1 /etc/kernel/"{,header_}postinst.d |
		install /dev/stdin kernel/DEBIAN/postinst
	dpkg-deb --root-owner-group -Znone --build kernel root/tmp/kernel.deb
	rm -r kernel
	in_system dpkg -i /tmp/kernel.deb 2>&1 | tee said
	grep "no modules for Linux $1" said
	grep 'THE DISPLAY WILL BE DARK' said
	in_system dpkg -s "linux-image-$1" | grep -x 'Status: install ok installed'
}

installed_modules() {
	find root/usr/lib/modules -path '*/updates/dkms/*' -printf '%f\n' | sort | xargs
}

test_dpkg_installs_survives_other_kernels_and_removes() {
	local headers=kernel/usr/lib/modules/6.18.1-arm64/build/include/config

	prepare_install
	# Debian's dracut has no update-initramfs.
	mkdir root/boot
	touch "root/boot/initrd.img-$release"
	printf '#!/bin/sh\necho "$*" >>/tmp/dracut\n' | install /dev/stdin root/usr/bin/dracut

	in_system dpkg -i "$package" 2>&1 | tee said
	[[ $(installed_modules) == "$modules" && $(<said) != *DARK* ]]
	[[ $(<root/tmp/dracut) == "-q --force /boot/initrd.img-$release $release" ]]
	[[ $(grep -c 'once for this compiler' root/var/lib/dkms/panel-tft35/*/"$release"/*/log/make.log) == 0 ]]
	[[ $(in_system modprobe -S "$release" -R of:NpTxCauo,a035vl01) == panel_tft35 ]]
	[[ $(in_system modinfo -k "$release" -F vermagic panel_tft35) == "$release "*aarch64 ]]

	# A kernel's own hooks install them too.
	in_system dkms uninstall "panel-tft35/$version" -k "$release"
	[[ ! $(installed_modules) ]]
	in_system run-parts --exit-on-error --arg="$release" /etc/kernel/header_postinst.d
	[[ $(installed_modules) == "$modules" ]]

	mkdir -p $headers
	sed 's,^\(# Linux/arm64\) [0-9.]*,\1 6.18.1,; $a CONFIG_CPU_BIG_ENDIAN=y' \
		"root$debian_headers/include/config/auto.conf" >$headers/auto.conf
	install_kernel 6.18.1-arm64
	grep "cannot follow the kernel's CONFIG_CPU_BIG_ENDIAN" said

	install_kernel 6.18.2-arm64
	grep "sudo apt install linux-headers-6.18.2-arm64" said
	install_kernel 6.11.1-arm64
	grep 'is too old' said
	[[ $(installed_modules) == "$modules" ]]

	# What another compiler has built is dropped.
	echo 'rustc 1.0' >$ours/compiler
	in_system /usr/libexec/panel-tft35/build-modules "$release" 2>&1 | diff /dev/null -
	[[ ! $(find $ours -name '*.rlib') ]]

	in_system dpkg -r panel-tft35-dkms
	[[ ! $(installed_modules) && ! $(in_system dkms status) && ! -e root/usr/src/panel-tft35-$version ]]
	# The hooks stay until the package is purged.
	in_system run-parts --exit-on-error --arg="$release" /etc/kernel/postinst.d
	in_system dpkg -P panel-tft35-dkms
	[[ ! $(find root/{etc,usr/{libexec,share,src},var/{cache,lib/dkms}} -maxdepth 3 -name 'panel-tft35*') ]]
}

long_the_package_installs_on_armhf() {
	locate_named_debian stable-armmp
	need_debian
	prepare_install
	in_system dpkg -i "$package"
	[[ $(in_system modprobe -S "$release" -R of:NpTxCauo,a035qn01) == panel_tft35 ]]
	[[ $(in_system modinfo -k "$release" -F vermagic resistive_4wire_touch) == "$release "*ARMv7* ]]
}

long_an_upgrade_that_keeps_the_release_name_gets_new_modules() {
	local checksums=root$debian_headers/Module.symvers

	prepare_install
	in_system dpkg -i "$package"
	sed -i 's/^0x[0-9a-f]*\(\tmodule_layout\t\)/0x12345678\1/' "$checksums"
	in_system run-parts --exit-on-error --arg="$release" /etc/kernel/header_postinst.d
	in_system modprobe --dump-modversions "/lib/modules/$release/updates/dkms/panel-tft35.ko.xz" |
		grep -P '^0x12345678\tmodule_layout$'

	# If the new build fails, the stale modules are gone all the same.
	sed -i s/0x12345678/0x87654321/ "$checksums"
	sed -i '$a CONFIG_CPU_BIG_ENDIAN=y' "root$debian_headers/include/config/auto.conf"
	in_system /usr/libexec/panel-tft35/build-modules 2>&1 | grep 'THE DISPLAY WILL BE DARK'
	[[ ! $(installed_modules) ]]
}

# A Raspberry Pi has a kernel with 4 KB pages and one with 16 KB pages installed together.
long_each_flavour_gets_its_modules() {
	local first=$release

	prepare_install
	locate_debian arm64-16k "$stable"
	need_debian
	cp -a "$debian_root$debian_headers" root/usr/src
	mkdir "root/usr/lib/modules/$release"
	cp -a "$debian_root/usr/lib/modules/$release"/{build,modules.*} "root/usr/lib/modules/$release"
	in_system dpkg -i "$package"
	for release in "$first" "$release"; do
		[[ $(in_system modinfo -k "$release" -F vermagic panel_tft35) == "$release "* ]]
	done
}

long_finished_modules_install_without_a_compiler() {
	local package=out/panel-tft35-modules-${release}_${version}_arm64.deb

	fetch_overlay_tools
	in_debian make -j"$(nproc)" -C "$top" ARCH=arm64 KDIR="$debian_headers" MO="$work/out" modules-deb
	[[ $(dpkg-deb -f "$package" Depends) == kmod && $(dpkg-deb -f "$package" Breaks) == *"(>> $revision)" ]]

	need_system
	rm root/usr/bin/{rustc,bindgen,make} root/usr/sbin/dkms
	cp "$package" root/tmp/modules.deb
	# This system is a PC's.
	in_system dpkg --force-architecture --force-depends -i /tmp/modules.deb
	[[ $(in_system modprobe -S "$release" -R of:NpTxCauo,a035vl01) == panel_tft35 ]]
	[[ $(in_system modinfo -k "$release" -F vermagic resistive_4wire_touch) == "$release "*aarch64 ]]
	[[ -s root/usr/share/panel-tft35/overlays-$release/rpi4-hyperpixel.dtbo ]]
	grep -l panel-tft35 root/usr/share/initramfs-tools/hooks/* root/usr/lib/dracut/modules.d/*/module-setup.sh

	in_system dpkg -P "panel-tft35-modules-$release:arm64"
	! grep tft35 "root/usr/lib/modules/$release/modules.alias"
}

# Every check passes, so it is DKMS that fails.
long_a_compile_error_does_not_break_dpkg() {
	prepare_install
	sed -i '1i #error changed' "root${debian_headers%-arm64}-common/include/drm/drm_panel.h"

	in_system dpkg -i "$package" 2>&1 | tee said
	grep 'Bad return status' said
	grep 'THE DISPLAY WILL BE DARK' said
	[[ ! $(installed_modules) ]]
	in_system dpkg -P panel-tft35-dkms
}
