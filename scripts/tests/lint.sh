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

test_clippy_on_the_drivers() {
	local symbols dir

	need_kernel arm
	for symbols in "" "${kunit_symbols[*]}"; do
		dir=$build/clippy-${kernel##*-}${symbols:+-kunit}
		mkdir -p "$dir"
		# shellcheck disable=SC2086 # several words
		make -C "$kernel" ARCH=arm LLVM=1 -j"$(nproc)" M="$top" MO="$dir" CLIPPY=1 \
			KRUSTFLAGS=-Dwarnings $symbols modules
	done
}

fast_clippy_on_the_board() {
	board_cargo clippy --workspace --all-targets -- -D warnings
}

fast_shellcheck() {
	cd "$top" || return
	# shellcheck disable=SC2046 # no name has a space
	shellcheck -x $(scripts/list-files | xargs grep -lE '^(#!.*sh$|# shellcheck shell=)')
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
