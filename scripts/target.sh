# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the build needs to know of the kernel that it builds for.

scripts=$(dirname "$(realpath "${BASH_SOURCE[0]}")")
# shellcheck source=scripts/versions.sh
. "$scripts/versions.sh"

# read_target KDIR: sets $objtree, $arch and $version. Fails if no kernel has been built there.
read_target() {
	objtree=$1
	case ${O:=${KBUILD_OUTPUT:-}} in
	/*) objtree=$O ;;
	?*) objtree=$1/$O ;;
	esac
	[[ -e $objtree/include/config/auto.conf ]] || return
	read -r arch version < <(sed -n 's,^# Linux/\([^ ]*\) \([0-9]*\.[0-9]*\).*,\1 \2,p' \
		"$objtree/include/config/auto.conf")
	arch=${arch/x86_64/x86}
}

# value SYMBOL: prints an option of the kernel, which is named without CONFIG_.
value() {
	sed -n "s/^CONFIG_$1=//p" "$objtree/include/config/auto.conf" | tr -d '"'
}

# A Raspberry Pi 4 or 5 starts a 64-bit kernel even under the 32-bit Raspberry Pi OS, which has
# neither headers nor a compiler for it.
is_32_bit_under_64() {
	[[ $(uname -m) == aarch64 && $(getconf LONG_BIT) == 32 && ! ${CROSS_COMPILE:-}${LLVM:-} &&
		${arch:-arm64} == arm64 ]]
}

has_metadata() {
	[[ -e $objtree/rust/libkernel.rmeta && -e $objtree/rust/libmacros.so ]]
}

# Prints why the kernel's own crate is not used, or nothing if it is.
why_carried() {
	case ${TFT35_CRATE:-} in
	own) return ;;
	carried) echo "TFT35_CRATE asks for that" && return ;;
	esac
	# No other architecture can carry it, so the checks of the kernel's own crate say what is wrong.
	[[ $arch == arm* ]] || return 0

	if [[ ! $(value RUST) ]]; then
		echo "this kernel has Rust off"
	elif ! is_supported "$version"; then
		echo "the drivers do not support the crate of Linux $version"
	elif has_metadata; then
		[[ $(${RUSTC:-rustc} --version 2>/dev/null) == "$(value RUSTC_VERSION_TEXT)" ]] ||
			echo "another rustc has built this kernel"
	elif [[ ! ${TFT35_LINUX_SOURCE:-} ]] && ! "$scripts/rust-metadata" --check "$objtree" &>/dev/null; then
		echo "this kernel's own is not installed"
	fi
}
