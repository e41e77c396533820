# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # scripts/test sets the variables
#
# Debian's own kernel, and our package. virtual-board/tests/board boots that kernel.

version=$(sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' "$top/dkms.conf")
select_debian
series=${release%.*}
tarball=/usr/src/linux-source-$series.tar.xz

# Sets $metadata to the folder that stands in for Debian's headers.
need_metadata() {
	metadata=$(in_debian "$top/scripts/rust-metadata" "$debian_headers")
}

# refused TEXT VARIABLE=VALUE...: make must say TEXT, compile nothing, and keep no metadata.
refused() {
	expect_failure "$1" in_debian env TFT35_CACHE="$work/cache" "${@:2}" \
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
	in_system make -C "$top" ARCH=arm64 KDIR="$debian_headers" MO=/tmp/out 2>said && die "it was built"
	diff <(grep -o 'sudo apt.*' said) - <<-END
		sudo apt install linux-source-$series=$revision rustc pahole rust-src
	END
}

make_package() {
	"$top/scripts/deb" "$1"
}

# Sets $package.
need_package() {
	refresh "$build/package" "$linux $(sources "$top"/{Documentation,README.md,Kbuild,Makefile,dkms.conf} \
		"$top"/{drivers,dts} "$top"/scripts/{check-kernel,deb,debian,maintainer,rust-metadata,setup,versions.sh})" \
		"Making the package" make_package "$build/package"
	package=$build/package/panel-tft35-dkms_${version}_all.deb
}

test_the_package_passes_lintian_and_holds_the_overlays() {
	local source depends

	need_package
	in_debian env DEB_VENDOR=debian lintian --fail-on error,warning "$package"

	depends=$(dpkg-deb -f "$package" Depends)
	[[ $depends == *" linux-source (>= ${supported[-1]}~)$(printf ' | linux-source-%s' "${supported[@]}"),"* ]]

	dpkg-deb -x "$package" .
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

# On a board, the headers of the overlays come from the source package, and nothing is fetched.
long_make_deb_with_the_hosts_tools() {
	need_package
	mkdir clone
	(cd "$top" && scripts/list-files | xargs cp --parents -t "$work/clone")
	bwrap --dev-bind / / --ro-bind "$debian_root/usr/src" /usr/src --setenv TFT35_CACHE "$work/cache" \
		make -C clone deb
	[[ ! -e cache ]]
	dpkg-deb -x "$package" wanted
	dpkg-deb -x "clone/${package##*/}" made
	diff -r {wanted,made}/usr/share/panel-tft35
}

long_make_demo() {
	mkdir -p out "$top/out"
	bwrap --dev-bind / / --bind out "$top/out" make -C "$top" demo
	[[ $(file out/*/screen.png | grep -c 'PNG image') == 4 ]]
	[[ $(grep -l 'Linux version .* Debian ' out/*/console.log | wc -l) == 4 ]]
}

# Makes ./root a Debian system to install in. Its /usr is links, so no file there may be changed in place.
need_system() {
	mkdir root
	cp -al "$debian_root/usr" root 2>/dev/null || cp -a "$debian_root/usr" root
	cp -a "$debian_root"/{bin,etc,lib,lib64,sbin,tmp,var} root
	# depmod would unpack each of these every time. DKMS needs one, to see how they are packed.
	find "root/usr/lib/modules/$release/kernel" -type f ! -name drm.ko.xz -delete
	echo root:x:0:0::/root:/bin/sh >root/etc/passwd
	echo root:x:0: >root/etc/group
}

# The metadata takes minutes, so the package finds it made. Sets $ours to the package's cache.
prepare_install() {
	need_package
	need_metadata
	need_system
	ours=root/var/cache/panel-tft35
	mkdir -p $ours
	ln -s "${metadata%/build}" $ours
}

in_system() {
	bwrap --unshare-user --uid 0 --gid 0 --bind "$work/root" / --dev /dev --bind /proc /proc \
		--ro-bind "$top" "$top" --ro-bind "$cache" "$cache" --chdir / --die-with-parent \
		--clearenv --setenv PATH /usr/bin:/usr/sbin --setenv HOME /root -- "$@"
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
	local next=${supported[0]%.*}.$((${supported[0]#*.} + 1)) headers file
	local modules='auo-a035vl01-ts.ko.xz panel-tft35.ko.xz resistive-4wire-touch.ko.xz'

	prepare_install
	mkdir -p $ours/metadata-gone/build
	ln -s /usr/src/gone/.config $ours/metadata-gone/build

	in_system dpkg -i "$package" 2>&1 | tee said
	[[ $(installed_modules) == "$modules" && $(<said) != *DARK* && ! -e $ours/metadata-gone ]]
	[[ $(in_system modprobe -S "$release" -R of:NpTxCauo,a035vl01) == panel_tft35 ]]
	[[ $(in_system modinfo -k "$release" -F vermagic panel_tft35) == "$release "*aarch64 ]]

	# A kernel's own hooks install them too.
	in_system dkms uninstall "panel-tft35/$version" -k "$release"
	[[ ! $(installed_modules) ]]
	in_system run-parts --exit-on-error --arg="$release" /etc/kernel/header_postinst.d
	[[ $(installed_modules) == "$modules" ]]

	# The next version, whose source is not installed
	headers=kernel/usr/lib/modules/$next.0-arm64/build
	mkdir -p "$headers/include/config"
	for file in .config include/config/auto.conf; do
		sed "s,^\(# Linux/arm64\) [0-9.]*,\1 $next.0," "root$debian_headers/$file" >"$headers/$file"
	done
	cp "root$debian_headers/Makefile" "$headers"
	install_kernel "$next.0-arm64"
	grep "sudo apt install linux-source-$next" said

	install_kernel "$next.1-arm64"
	grep "sudo apt install linux-headers-$next.1-arm64" said
	install_kernel 6.12.1-arm64
	grep 'is too old' said
	[[ $(installed_modules) == "$modules" ]]

	in_system dpkg -r panel-tft35-dkms
	[[ ! $(installed_modules) && ! $(in_system dkms status) && ! -e root/usr/src/panel-tft35-$version ]]
	# The hooks stay until the package is purged.
	in_system run-parts --exit-on-error --arg="$release" /etc/kernel/postinst.d
	in_system dpkg -P panel-tft35-dkms
	[[ ! $(find root/{etc,usr/{libexec,share,src},var/{cache,lib/dkms}} -maxdepth 3 -name 'panel-tft35*') ]]
}

long_the_package_installs_on_armhf() {
	locate_debian armmp
	select_debian
	prepare_install
	in_system dpkg -i "$package"
	[[ $(in_system modprobe -S "$release" -R of:NpTxCauo,a035qn01) == panel_tft35 ]]
	[[ $(in_system modinfo -k "$release" -F vermagic resistive_4wire_touch) == "$release "*ARMv7* ]]
}

long_a_kernel_whose_source_is_not_installed_gets_it_for_the_build() {
	local wanted=linux-source-$series=$revision

	prepare_install
	mkdir -p source/usr/src
	echo _apt:x:0:0::/:/bin/false >>root/etc/passwd
	mv "root$tarball" source/usr/src
	sed -i "/^Package: linux-source-$series\$/,/^\$/s/^Version: .*/&+1/" root/var/lib/dpkg/status
	install -D -m 644 /dev/stdin source/DEBIAN/control <<<"Package: source"$'\nVersion: 1\nArchitecture: all'
	dpkg-deb -Znone --nocheck --build source root/tmp/source.deb

	# This root has no apt. First the archive lacks that revision, and then it has it.
	printf '#!/bin/sh\nexit 100\n' | install /dev/stdin root/usr/bin/apt-get
	in_system dpkg -i "$package" 2>&1 | tee said
	grep -F "sudo apt install $wanted" said
	grep 'THE DISPLAY WILL BE DARK' said

	echo "[ \"\$*\" = '-q download $wanted' ] && cp /tmp/source.deb linux-source-${series}_all.deb" |
		install /dev/stdin root/usr/bin/apt-get
	in_system /usr/libexec/panel-tft35/build-modules 2>&1 | tee said
	[[ $(installed_modules) == *panel-tft35.ko.xz* && $(<said) != *DARK* && ! -e $ours/source ]]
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

# Linux 7.4 embeds a bridge and a connector in struct drm_panel.
test_new_members_of_drm_panel_do_not_matter() {
	local header=$work/include/drm/drm_panel.h

	select_kernel arm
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
