# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # scripts/test sets the variables
#
# Out of tree, and through DKMS.

modules=(auo-a035vl01-ts.ko panel-tft35.ko resistive-4wire-touch.ko)

# Unpacks a "make dist" tarball as ./panel-tft35-VERSION, and links ./source to it.
unpack_dist() {
	need_crate
	mkdir clone
	(cd "$top" && scripts/list-files | xargs cp --parents -t "$work/clone")
	make -C clone dist
	tar -xf clone/panel-tft35-*.tar.gz
	ln -s panel-tft35-* source
	need_kernel arm
}

has_modules() {
	[[ $(find "$1/" -name '*.ko' -printf '%f\n' | sort | xargs) == "${modules[*]}" ]]
}

listing() {
	find "$1/" -type f | sort
}

test_build_install_and_clean_from_a_tarball() {
	unpack_dist
	local make=(make -C source -j"$(nproc)" KDIR="$kernel" ARCH=arm LLVM=1)
	# The project's own set-up would make this folder.
	export TFT35_CACHE=$work/cache

	listing source >before
	"${make[@]}"
	"${make[@]}" overlays
	[[ -s source/dts/rpi4-hyperpixel.dtbo ]]
	"${make[@]}" | tee again
	[[ $(grep -cE 'RUSTC|BINDGEN|CC|LD' again) == 0 ]]
	[[ $(llvm-nm source/drivers/gpu/drm/panel/tft35/*.ko | grep -c kunit) == 0 ]]

	"${make[@]}" modules_install INSTALL_MOD_PATH="$work/root"
	has_modules root
	for alias in of:NpTxCauo,a035{qn,vl}01 of:NpTxCinnolux,pt035tn01 spi:{a035qn01,a035vl01,pt035tn01} \
		of:NtTxC{auo\,a035vl01,resistive-4wire}-touch i2c:a035vl01-touch; do
		[[ $(modprobe -d root -S "$(<"$kernel/include/config/kernel.release")" -R "$alias") ]]
	done

	"${make[@]}" clean
	listing source | diff before -
	[[ ! -e cache ]]
}

long_separate_output_folders_and_a_driver_left_out() {
	unpack_dist
	listing source >before
	make -C source -j"$(nproc)" KDIR="$linux" O="$kernel" MO=../output ARCH=arm LLVM=1 \
		CONFIG_TOUCHSCREEN_RESISTIVE_4WIRE=n
	listing source | diff before -
	unset 'modules[2]'
	has_modules output
}

# explains TEXT SED-SCRIPT MAKE-ARGUMENT...: with the arm kernel's configuration so changed.
explains() {
	mkdir -p changed/include/config
	ln -sfT "$kernel/rust" changed/rust
	sed "$2" "$kernel/include/config/auto.conf" >changed/include/config/auto.conf
	expect_failure "$1" make -C "$top" KDIR="$work/changed" ARCH=arm LLVM=1 "${@:3}" check
}

test_the_check_explains_each_obstacle() {
	need_kernel arm
	make -C "$top" KDIR="$kernel" ARCH=arm LLVM=1 check
	expect_failure "holds no built kernel" make -C "$top" KDIR="$work"
	explains "The kernel is Linux 6.11, but" 's,Linux/arm [0-9.]*,Linux/arm 6.11,'
	explains "The kernel is Linux 6.12, but" 's,Linux/arm [0-9.]*,Linux/arm 6.12,' TFT35_CRATE=own
	explains "has Rust off" /CONFIG_RUST=/d TFT35_CRATE=own
	explains "can only be own or carried" '' TFT35_CRATE=ours
	explains "no Rust for this mips" '/CONFIG_\(HAVE_\)\?RUST=/d; s,Linux/arm,Linux/mips,'
	explains "was built by 'rustc 1.86" '/RUSTC_VERSION_TEXT/s/1\.85/1.86/' TFT35_CRATE=own
	explains "lacks CONFIG_IIO: turn it on" /CONFIG_IIO=/d
	explains "lacks CONFIG_DRM_PANEL: turn on your display controller's" /CONFIG_DRM_PANEL=/d
	explains "lacks CONFIG_OF" /CONFIG_OF=/d
	explains "no I2C with CONFIG_I2C=m" s/CONFIG_I2C=y/CONFIG_I2C=m/
	explains "add ARCH=arm" '' ARCH=riscv
	explains "add LLVM=1" '' LLVM=
	explains "absent does not run" '' BINDGEN=absent
}

test_the_check_explains_what_a_carried_crate_cannot_follow() {
	local off=/CONFIG_RUST=/d arm64='s,Linux/arm ,Linux/arm64 ,' option

	need_kernel arm
	for option in CPU_BIG_ENDIAN GCC_PLUGIN_RANDSTRUCT KASAN_SW_TAGS KASAN CFI CFI_CLANG; do
		explains "cannot follow the kernel's CONFIG_$option" "$off; \$a CONFIG_$option=y"
	done
	explains "CONFIG_CFI without CONFIG_CFI_ICALL" "$off; $arm64; \$a CONFIG_CFI=y" ARCH=arm64
	explains "needs a kernel with CONFIG_AEABI" "$off; /CONFIG_AEABI=/d"
	explains "need ARMv7" "$off; \$a CONFIG_CPU_32v6=y"
	explains "only carry the kernel crate on arm64 and ARMv7" s,Linux/arm,Linux/riscv, TFT35_CRATE=carried
}

# stand_in NAME TEXT: ./bin/NAME prints TEXT.
stand_in() {
	printf '#!/bin/sh\necho "%s"\n' "$2" | install -D /dev/stdin "bin/$1"
}

test_each_missing_tool_gets_its_cure() {
	local off=/CONFIG_RUST=/d

	need_kernel arm
	PATH=$work/bin:$PATH
	stand_in old-rustc 'rustc 1.84.1'
	explains "is 1.84.1, but the drivers need 1.85 or later" $off RUSTC=old-rustc
	stand_in old-bindgen 'bindgen 0.70.0'
	explains "is 0.70.0, but the drivers need 0.71.1 or later" $off BINDGEN=old-bindgen
	explains "run 'rustup component add rust-src'" $off RUST_LIB_SRC=/opt/absent

	# The private root has no apt.
	explains "run 'cargo install --locked bindgen-cli'" $off BINDGEN=absent
	explains "install your distribution's rust-src" $off RUST_LIB_SRC=/usr/lib/absent
	stand_in apt-get ''
	explains "run 'sudo apt install bindgen'" $off BINDGEN=absent
	explains "run 'sudo apt install rust-src'" $off RUST_LIB_SRC=/usr/lib/absent
	explains "run 'sudo apt install rustc rust-src'" $off RUSTC=absent

	stand_in uname aarch64
	stand_in getconf 32
	expect_failure "A 32-bit system cannot build modules for this 64-bit kernel" make -C "$top" KDIR="$work"
}

long_a_tarball_needs_no_kernel_source() {
	unpack_dist
	listing source >before
	# The private root has no apt, so nothing can be fetched into this empty cache.
	local make=(make -C source -j"$(nproc)" KDIR="$kernel" ARCH=arm LLVM=1 TFT35_CACHE="$work/cache")
	"${make[@]}" TFT35_CRATE=carried | tee said
	[[ $(grep -c '^panel-tft35: ' said) == 1 ]]
	has_modules source
	"${make[@]}" TFT35_CRATE=carried | tee again
	[[ $(grep -cE 'RUSTC|BINDGEN|CC|LD' again) == 0 ]]
	"${make[@]}" clean
	listing source | diff before -
}

# package.sh tries DKMS with the package, and this with the tarball and a kernel of one's own.
long_dkms() {
	unpack_dist
	local name release
	name=$(readlink source)
	release=$(<"$kernel/include/config/kernel.release")

	mkdir -p dkms "lib/modules/$release"
	cp "$kernel"/modules.{order,builtin} "lib/modules/$release"
	for action in add build install; do
		# dkms installs only as root.
		ARCH=arm LLVM=1 unshare --map-root-user dkms $action "${name%-*}/${name##*-}" \
			-k "$release/arm" --kernelsourcedir "$kernel" --sourcetree "$work" \
			--dkmstree "$work/dkms" --installtree "$work/lib/modules" --no-depmod
	done
	has_modules "lib/modules/$release/updates/dkms"
}
