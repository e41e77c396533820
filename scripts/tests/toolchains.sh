# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # scripts/test sets the variables
#
# Compiles the modules for other architectures, compilers and configurations.

# compiles ROOT 'SYMBOL=VALUE...' MAKE-ARGUMENT...
#
# The kernel is only prepared, so the symbols that the modules import go unchecked.
compiles() {
	local root=$1 settings=$2 dir
	shift 2

	need_linux
	# shellcheck disable=SC2086 # several words
	printf 'CONFIG_%s\n' $settings {MMU,MODULES,RUST,OF,GPIOLIB}=y >wanted
	dir=$cache/prepared-$(digest <<<"$root $linux $*")
	refresh "$dir" "$(digest <wanted)" "Preparing a kernel" \
		in_root "$root" make -C "$linux" O="$dir" "$@" -j"$(nproc)" \
		KCONFIG_ALLCONFIG="$work/wanted" allnoconfig modules_prepare
	[[ $(grep -cxFf wanted "$dir/.config") == $(wc -l <wanted) ]]
	in_root "$root" make -C "$top" KDIR="$dir" MO="$work/out" "$@" -j"$(nproc)" \
		KRUSTFLAGS=-Dwarnings KCFLAGS=-Werror KBUILD_MODPOST_WARN=1
	find out -name '*.ko' -exec file -b {} + | tee built
}

all_modular='EXPERT=y SPI=y PM=y REGULATOR=y DRM=m I2C=y INPUT=m IIO=m BACKLIGHT_CLASS_DEVICE=m DRM_PANEL=y'

long_x86_64_with_gcc_and_modular_subsystems() {
	compiles "$tools" "64BIT=y $all_modular" ARCH=x86_64
	[[ $(grep -c x86-64 built) == 3 ]]
}

long_riscv64_without_regulators_sleep_or_debugfs() {
	compiles "$tools" "ARCH_RV64I=y ${all_modular/PM=y REGULATOR=y/}" ARCH=riscv LLVM=1
	[[ $(grep -c '64-bit.*RISC-V' built) == 3 ]]
}

long_a_current_rustc_and_a_cross_gcc() {
	need_current_tools
	compiles "$current_tools" "$all_modular" ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu-
	[[ $(grep -c aarch64 built) == 3 ]]
	[[ $(in_root "$current_tools" rustc --version) > 'rustc 1.90' ]]
}

long_a_current_rustc_carries_the_crate() {
	need_current_tools
	compiles "$current_tools" "$all_modular" ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu- TFT35_CRATE=carried
	[[ $(grep -c aarch64 built) == 3 ]]
}
