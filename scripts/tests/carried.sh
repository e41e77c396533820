# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # scripts/test sets the variables
#
# The crate that the modules carry: how it is taken and adapted, and that it follows the kernel.

carried=$top/scripts/carried

# take SOURCE: into a cache of this test's own.
take() {
	TFT35_CACHE=$work/cache TFT35_CRATE_SOURCE=$1 "$carried/take"
}

# Makes ./linux, a source with only the files that are taken.
copy_taken() {
	need_crate
	mkdir linux
	cp -r "$("$carried/take")"/* linux
}

test_the_crate_is_taken_from_a_tree_or_a_tarball() {
	copy_taken
	tar -czf linux.tar.gz linux
	diff -r -x .done linux "$(take linux)"
	diff -r -x .done linux "$(take linux.tar.gz)"

	expect_failure "TFT35_CRATE_SOURCE names $work/absent" take absent
	rm linux/rust/ffi.rs
	expect_failure "lacks rust/ffi.rs" take linux
	sed -i 's/^PATCHLEVEL = .*/PATCHLEVEL = 99/' linux/Makefile
	expect_failure "must come from Linux ${supported[0]}, but $work/linux is 7.99" take linux
	TFT35_MIRROR=file:$work/absent expect_failure "Fetch linux-${supported[0]}.tar.xz" take ''
}

test_a_crate_that_has_changed_too_much_stops_the_build() {
	copy_taken
	"$carried/adapt" "$work/linux" "$work/adapted"
	echo 'const NEW: &str = "%pA";' >>linux/rust/kernel/of.rs
	expect_failure "%pA is used in ./device.rs ./of.rs" "$carried/adapt" "$work/linux" "$work/adapted"
	sed -i s/post_unbind_rust/renamed/ linux/rust/kernel/driver.rs
	expect_failure "finds nothing in rust/kernel/driver.rs. Set TFT35_CRATE_SOURCE" \
		"$carried/adapt" "$work/linux" "$work/adapted"
}

# Its rules are the only thing that keeps the kernel's code out of the repository.
test_git_ignores_what_is_taken() {
	need_crate
	mkdir -p clone/scripts/carried
	cp "$top/.gitignore" clone
	cp "$top/scripts/list-files" clone/scripts
	cp -r "$("$carried/take")" clone/scripts/carried/linux
	[[ $(clone/scripts/list-files | xargs) == '.gitignore scripts/list-files' ]]
}

# debian_make MAKE-ARGUMENT...: for the kernel that has been located.
debian_make() {
	need_debian
	in_debian make -j"$(nproc)" -C "$top" ARCH="$debian_cpu" KDIR="$debian_headers" MO="$work/out" "$@"
}

# Only bindgen sees the extra member, as if libclang and the compiler disagreed.
long_a_struct_that_bindgen_sees_otherwise_stops_the_build() {
	local header=include/linux/completion.h

	locate_named_debian stable
	need_debian
	sed '/^struct completion {/a #ifdef __BINDGEN__\nlong extra;\n#endif' \
		"$debian_root${debian_headers%-arm64}-common/$header" | install -D -m 644 /dev/stdin $header
	expect_failure "Rust and C lay struct" debian_make NOSTDINC_FLAGS="-nostdinc -I$work/include"
	[[ ! $(find out -name '*.ko') ]]
}

# Debian's kernel is from an earlier stable update than its newest source.
long_another_stable_update_can_be_carried() {
	local source=$debian_root/usr/src/linux-source-${supported[0]}.tar.xz

	need_debian
	locate_named_debian stable
	debian_make TFT35_CRATE_SOURCE="$source"
	[[ $(find out -name '*.ko' | wc -l) == 3 ]]
}

long_debians_preempt_rt_kernel_lights_a_panel() {
	boot_flavour rt-arm64
	grep 'Linux version .* PREEMPT_RT ' out/console.log
}

long_debians_kernel_with_16_kb_pages_lights_a_panel() {
	boot_flavour arm64-16k -- -cpu max,pauth-impdef=on
	grep 'Linux version .*-arm64-16k ' out/console.log
}

# With a source that has no Rust for it, the arm kernel is built for Thumb-2.
long_an_old_source_of_ones_own_lights_a_panel_in_thumb_2() {
	fetch_stable_linux
	KERNEL_SRC=$stable_linux "$top/scripts/board" run --panel a035vl01 --out out --script "$board/stroke.sh"
	grep "Linux version $stable\\." out/console.log
	linux=$stable_linux select_kernel arm
	llvm-readelf -p .modinfo "$build/modules-${kernel##*/kernel-}"/root/usr/lib/modules/*/panel-tft35.ko | grep thumb2
}

# boot_flavour FLAVOUR ARGUMENT...: of Debian 13's kernel.
boot_flavour() {
	TFT35_FLAVOUR=$1 "$top/scripts/board" run --kernel stable --panel a035vl01 --timeout 300 --out out \
		--script "$board/stroke.sh" "${@:2}"
}

# board_tests KERNEL ARGUMENT...: runs the board's tests there, less those that need a special kernel.
board_tests() {
	local special=(kernels:: debian:: imx6ul:: rotation::long:: under_kasan an_inverted_pwm panel_simple off_spi_)

	# These need regulator-fixed to report that a write of its GPIO has failed.
	[[ $1 != @(stable|oldest) ]] || special+=(manual:: a_parent_that_fails always_on_without_a_switch)
	TFT35_KERNEL=$1 board_cargo test --test board -- "${special[@]/#/--skip=}" "${@:2}" | tee said
	grep -E '^test result: ok. [1-9]' said
}

# Those that need what Debian's kernel lacks go to "oldest" by themselves.
long_the_board_tests_pass_on_stable() {
	board_tests stable --skip faults::long
}

long_unbind_unload_suspend_and_faults_pass_under_kasan() {
	board_tests oldest --skip long:: unbind:: lifecycle:: wake:: faults::
}

long_the_long_sweeps_of_faults_pass_under_kasan() {
	board_tests oldest faults::long::
}

long_the_board_tests_pass_with_the_crate_carried_on_the_pinned_kernel() {
	TFT35_CRATE=carried board_tests arm --skip long::
}

long_the_board_tests_pass_with_the_crate_carried_on_the_previous_kernel() {
	TFT35_CRATE=carried board_tests previous --skip long::
}
