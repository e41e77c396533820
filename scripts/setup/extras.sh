# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What only the tests need.

# shellcheck source=scripts/setup/archive.sh
. "$(dirname "${BASH_SOURCE[0]}")/archive.sh"

current_tools=$cache/current-${tools##*/}
# A kernel tree with the drivers installed. What is built from it goes to $tree.out.
tree=$build/tree-$(digest <<<"$linux")

make_current_tools() {
	# shellcheck disable=SC2046 # one word per package
	make_root "$current_tools" gcc-aarch64-linux-gnu {rustc,rust-src,libstd-rust-dev}"/$suite-backports" \
		$(words "$top/scripts/setup/tools.list" | xargs -n1 | grep -vE '^(rust|cargo|qemu|sigrok)')
}

need_current_tools() {
	step "$current_tools" "Fetching a current rustc" make_current_tools
}

# Prints what the package is made of, less the manual.
package_inputs() {
	"$top/scripts/list-sources"
	printf '%s\n' scripts/{deb,debian,maintainer,setup/tools.{sh,list}}
}

need_tree() {
	need_linux
	step "$tree" "Copying the source" copy_linux "$tree"
	# Tests ask for it side by side.
	flock "$tree.lock" "$top/scripts/in-tree" install "$tree"
	# dt-schema 2025.08 crashes on a type in this binding, which none of our boards uses.
	rm -f "$tree/Documentation/devicetree/bindings/interrupt-controller/ti,irq-crossbar.yaml"
}

check_bindings() {
	make -C "$tree" O="$tree.out" ARCH=arm64 LLVM=1 -j"$(nproc)" W=1 dt_binding_check \
		DT_SCHEMA_FILES="$(find "$top/Documentation/devicetree" -name '*.yaml' -printf '%f\n' | sort | paste -sd:)"
}

need_schemas() {
	need_tree
	logged "$tree.out.log" "Reading the kernel's bindings" check_bindings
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

in_system() {
	bwrap --unshare-user --uid 0 --gid 0 --bind "$PWD/root" / --dev /dev --bind /proc /proc \
		--ro-bind "$top" "$top" --ro-bind "$cache" "$cache" --chdir / --die-with-parent \
		--clearenv --setenv PATH /usr/bin:/usr/sbin --setenv HOME /root -- "$@"
}
