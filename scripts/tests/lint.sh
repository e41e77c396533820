# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # scripts/test sets the variables
#
# The linters.

# Sets $files to the project's files whose name matches.
files() {
	mapfile -t files < <("$top/scripts/list-files" | grep -E "$1")
	((${#files[@]}))
}

fast_rustfmt() {
	files '\.rs$'
	cd "$top" && rustfmt --check "${files[@]}"
}

# The last build has no lint, and treats the kernel as newer than those tested.
test_clippy_on_the_drivers() {
	local symbols dir

	need_kernel arm
	for symbols in "" "${kunit_symbols[*]}" \
		"$(echo CONFIG_{DRM_PANEL,TOUCHSCREEN}_TFT35_LINT=n) KCFLAGS=-DFOLLOWERS_ARE_TESTED=0"; do
		dir=$build/clippy-${kernel##*-}-$(digest <<<"$symbols")
		mkdir -p "$dir"
		# shellcheck disable=SC2086 # several words
		make -C "$kernel" ARCH=arm LLVM=1 -j"$(nproc)" M="$top" MO="$dir" CLIPPY=1 \
			KRUSTFLAGS=-Dwarnings $symbols modules
	done
}

test_rustdoc_has_no_broken_link_and_rust_analyzer_has_each_module() {
	need_kernel arm
	for goal in rustdoc rust-analyzer; do
		make -C "$top" KDIR="$kernel" ARCH=arm LLVM=1 -j"$(nproc)" MO="$work" $goal
	done
	# rustdoc has checked the links to Rust items. These are the links to C headers.
	grep -rhoP "href=\"\K$linux/[^\"]+" rustdoc | sort -u | grep . | xargs ls
	for crate in panel_tft35 auo_a035vl01_ts resistive_4wire_touch; do
		[[ -s rustdoc/$crate/abstractions/of/struct.Node.html ]]
		grep -q "\"ABSTRACTIONS_BINDINGS\": \"$work/.*/${crate}_bindings.rs" rust-project.json
	done
	[[ $(grep -cE '"(lint|uses_(display|i2c|iio))"' rust-project.json) == 6 ]]
}

fast_clippy_on_the_board() {
	board_cargo clippy --workspace --all-targets -- -D warnings
}

# It takes half a minute, so a pass is kept until a script changes.
fast_shellcheck() {
	cd "$top" || return
	mapfile -t files < <(scripts/list-files | xargs grep -lE '^(#!.*sh$|# shellcheck shell=)')
	refresh "$build/shellcheck" "$tools $(sources "${files[@]}")" "Running shellcheck" shellcheck -x "${files[@]}"
}

test_checkpatch() {
	files '^(drivers/|dts/|Documentation/devicetree/|scripts/virtual-board/lab/|scripts/carried/.*\.c$)'
	need_tree
	# dt-validate checks the compatibles, and also knows those that are patterns.
	# Another test below keeps tests of the kernel's version to compat.h.
	cd "$tree" && scripts/checkpatch.pl --quiet --terse --show-types \
		--ignore UNDOCUMENTED_DT_STRING,LINUX_VERSION_CODE --file "${files[@]/#/$top/}"
}

fast_unsafe_is_only_in_the_abstractions() {
	cd "$top/drivers" || return
	grep -rqw unsafe abstractions
	! grep -rnw --include='*.rs' unsafe gpu input properties
}

fast_only_the_compat_files_test_the_kernels_version() {
	cd "$top/drivers" || return
	[[ $(grep -rlE --include='*.[ch]' --include='*.rs' 'LINUX_(BEFORE|VERSION)|crate_[0-9]|cfg.*carried' | sort | xargs) == \
		'abstractions/compat.h abstractions/compat.rs' ]]
}
