# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The private root that holds every tool, and the way into it.

# shellcheck source=scripts/setup/common.sh
. "$(dirname "${BASH_SOURCE[0]}")/common.sh"
# shellcheck source=scripts/setup/debs.sh
. "$top/scripts/setup/debs.sh"

tools=${TFT35_ROOT:-$cache/tools-$({ words "$top/scripts/setup/tools.list" && uname -m; } | digest)}
# All that "make deb" needs, for the overlays. It gets a root of its own if the host lacks those tools.
overlay_packages="bubblewrap coreutils cpp dash device-tree-compiler libc-bin"
overlay_tools=$cache/overlay-tools-$(digest <<<"$overlay_packages")

host_binds=()

# in_root ROOT COMMAND...
#
# Runs COMMAND with the /usr and /etc of ROOT. Every other path stays the
# host's, so file names mean the same inside and outside.
in_root() {
	local root=$1 lib loader file binds=()
	shift

	lib=$root/usr/lib/$(uname -m)-linux-gnu
	loader=("$lib"/ld-linux*.so.?)
	for file in /etc/{passwd,group,hosts,resolv.conf,ssl/certs/ca-certificates.crt} \
		"$top" "$cache" "${KERNEL_SRC:-}"; do
		[[ -e $file && $file =~ ^/(etc|usr)/ ]] && binds+=(--bind "$file" "$file")
	done
	"${loader[0]}" --library-path "$lib" "$root/usr/bin/bwrap" \
		--dev-bind / / --bind "$root/usr" /usr --bind "$root/etc" /etc "${binds[@]}" "${host_binds[@]}" \
		--die-with-parent --unsetenv LD_LIBRARY_PATH --unsetenv PYTHONPATH \
		--setenv PATH /usr/bin:/usr/sbin --setenv LC_ALL C.UTF-8 \
		--setenv TFT35_ROOT "$root" --setenv TFT35_CACHE "$cache" \
		--setenv CARGO_HOME "$cache/cargo" -- "$@"
}

check_namespaces() {
	in_root "$1" true && return
	die "cannot enter the private root, which needs user namespaces." \
		"On Ubuntu, allow them (sysctl kernel.apparmor_restrict_unprivileged_userns=0)" \
		"or run as root; a container needs --privileged"
}

make_folders() {
	local link

	mkdir -p "$1"/usr/{bin,sbin,lib,lib64,src}
	for link in bin sbin lib lib64; do
		ln -sfT "usr/$link" "$1/$link"
	done
}

# make_root DIR PACKAGE...
make_root() {
	local root=$1 link
	shift

	make_folders "$root"
	unpack_debs "$(dpkg --print-architecture)" "$root" "$@"

	# What the packages' own scripts would have done.
	for link in awk:gawk cc:gcc which:which.debianutils; do
		ln -sf "${link#*:}" "$root/usr/bin/${link%:*}"
	done
	check_namespaces "$root"
	in_root "$root" ldconfig
	in_root "$root" sh -c 'python3 -m compileall -qq /usr/lib/python3* || true'
}

make_tools() {
	# shellcheck disable=SC2046 # one word per package
	make_root "$tools" $(words "$top/scripts/setup/tools.list")
	# For the programs that run in the guest.
	unpack_only armhf "$tools" libstd-rust-dev
}

need_tools() {
	step "$tools" "Fetching the tools (2 GB)" make_tools
}

# enter "$@": runs the calling script again inside the private root.
enter() {
	[[ ${TFT35_ROOT:-} ]] && return
	need_tools
	check_namespaces "$tools"
	# A make that called us must not steer the kernel's.
	unset MAKEFLAGS MFLAGS MAKELEVEL ARCH CROSS_COMPILE KBUILD_OUTPUT O RUSTC RUSTFLAGS
	# For on_host
	host_binds=(--ro-bind /usr /usr/host/usr --ro-bind /etc /usr/host/etc)
	in_root "$tools" bash "$(realpath "$0")" "$@"
	exit
}

fetch_overlay_tools() {
	# shellcheck disable=SC2086 # one word for each package
	step "$overlay_tools" "Fetching cpp and dtc, which are not installed" make_root "$overlay_tools" $overlay_packages
}
