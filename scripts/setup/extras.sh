# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What only the tests need.

# shellcheck source=scripts/setup/guest.sh
. "$(dirname "${BASH_SOURCE[0]}")/guest.sh"

headers=$cache/debian-headers-$linux_version
current_tools=$cache/current-${tools##*/}
# A kernel tree with the drivers installed. What is built from it goes to $tree.out.
tree=$build/tree-$(digest <<<"$linux")

fetch_headers() {
	local package

	apt_update amd64
	package=$(APT_CONFIG=$cache/apt/amd64/apt.conf apt-cache pkgnames "linux-headers-$linux_version." |
		grep -E '[0-9]-amd64$' | sort -V | tail -n1)
	unpack_only amd64 "$headers" "$package"
}

make_current_tools() {
	# shellcheck disable=SC2046 # one word per package
	make_root "$current_tools" gcc-aarch64-linux-gnu {rustc,rust-src,libstd-rust-dev}"/$suite-backports" \
		$(words "$top/scripts/setup/tools.list" | xargs -n1 | grep -vE '^(rust|cargo|qemu|sigrok)')
}

# fetch_extras [long]: runs before the private root is entered.
fetch_extras() {
	step "$headers" "Fetching Debian's kernel headers" fetch_headers
	[[ ! ${1:-} ]] || step "$current_tools" "Fetching a current rustc" make_current_tools
}

need_tree() {
	step "$tree" "Copying the source" copy_linux "$tree"
	"$top/scripts/in-tree" install "$tree"
	# dt-schema 2025.08 crashes on a type in this binding, which none of our boards uses.
	rm -f "$tree/Documentation/devicetree/bindings/interrupt-controller/ti,irq-crossbar.yaml"
}

check_bindings() {
	make -C "$tree" O="$tree.out" ARCH=arm64 LLVM=1 -j"$(nproc)" W=1 dt_binding_check \
		DT_SCHEMA_FILES=auo,a035:innolux,pt035tn01:resistive-4wire-touch
}

need_schemas() {
	need_tree
	logged "$tree.out.log" "Reading the kernel's bindings" check_bindings
}
