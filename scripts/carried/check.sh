# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # check-kernel sets the variables
#
# What check-kernel checks if the modules are to carry the kernel crate.

# cure PACKAGE OTHERWISE: prints how to get a tool.
cure() {
	if command -v apt-get >/dev/null; then
		echo "run 'sudo apt install $1'"
	else
		echo "$2"
	fi
}

# tool_version PROGRAM
tool_version() {
	$1 --version 2>/dev/null | grep -oE '[0-9]+\.[0-9]+\.[0-9]+' | head -n1
}

check_carried_tools() {
	local rustc=${RUSTC:-rustc} bindgen=${BINDGEN:-bindgen} found library

	found=$(tool_version "$rustc")
	library=${RUST_LIB_SRC:-$($rustc --print sysroot 2>/dev/null)/lib/rustlib/src/rust/library}
	if [[ ! $found ]]; then
		problem "$rustc does not run: $(cure 'rustc rust-src' 'install Rust 1.85 or later, with its rust-src')."
	elif is_older "$found" 1.85.0; then
		problem "$rustc is $found, but the drivers need 1.85 or later: install a newer one, for example" \
			"with rustup, and name it in RUSTC."
	elif [[ ! -e $library/core/src/lib.rs ]]; then
		# Debian's package does not serve a compiler from rustup.
		[[ $library == /usr/lib/* ]] && found=$(cure rust-src 'install your distribution'\''s rust-src') ||
			found="run 'rustup component add rust-src', or set RUST_LIB_SRC"
		problem "The source of Rust's library is not in $library: $found."
	fi

	found=$(tool_version "$bindgen")
	if [[ ! $found ]]; then
		problem "$bindgen does not run: $(cure bindgen "run 'cargo install --locked bindgen-cli'")."
	elif is_older "$found" 0.71.1; then
		problem "$bindgen is $found, but the drivers need 0.71.1 or later: run" \
			"'cargo install --locked bindgen-cli', and name the new one in BINDGEN."
	fi
}

# refuse SYMBOL REASON...
refuse() {
	[[ ! $(value "$1") ]] || problem "Rust cannot follow the kernel's CONFIG_$1${2:+ ${*:2}}."
}

# flags.mk follows the other options that bear on code or layout.
check_carried_options() {
	local cfi

	refuse CPU_BIG_ENDIAN
	refuse GCC_PLUGIN_RANDSTRUCT "since only GCC knows the order of the members; clang's RANDSTRUCT works"
	refuse KASAN_SW_TAGS "but it can follow CONFIG_KASAN_GENERIC"
	for cfi in CFI CFI_CLANG; do
		if [[ $arch == arm ]]; then
			refuse $cfi "on 32-bit ARM"
		elif [[ ! $(value CFI_ICALL_NORMALIZE_INTEGERS) ]]; then
			refuse $cfi "without CONFIG_CFI_ICALL_NORMALIZE_INTEGERS"
		elif [[ $(value DYNAMIC_FTRACE_WITH_CALL_OPS) ]]; then
			refuse $cfi "together with CONFIG_DYNAMIC_FTRACE_WITH_CALL_OPS"
		fi
	done

	[[ $arch == arm ]] || return 0
	refuse KASAN "on 32-bit ARM"
	[[ $(value AEABI) ]] || problem "Rust needs a kernel with CONFIG_AEABI."
	[[ $(value CPU_32v7) && ! $(value CPU_32v6) ]] ||
		problem "The kernel lacks CONFIG_CPU_32v7 or also serves ARMv6, but these drivers need ARMv7."
}

check_carried() {
	if [[ $arch == arm* ]]; then
		check_carried_tools
		check_carried_options
	else
		problem "The modules can only carry the kernel crate on arm64 and ARMv7, not on $arch."
	fi
}
