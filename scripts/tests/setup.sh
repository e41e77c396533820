# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # scripts/test sets the variables
#
# The set-up's own behaviour.

test_a_step_runs_until_it_has_succeeded_once() {
	expect_failure "the whole output is in" step "$work/step" Counting sh -c 'echo >>runs; exit 1'
	for _ in 1 2; do
		step "$work/step" Counting sh -c 'echo >>runs'
	done
	[[ $(wc -l <runs) == 2 ]]
}

test_only_changed_inputs_rebuild() {
	for input in a a b b a; do
		refresh "$work/step" $input Counting sh -c 'echo >>runs'
	done
	[[ $(wc -l <runs) == 3 ]]
}

test_an_unusable_kernel_source_is_explained() {
	local run=("$top/scripts/board" run --panel a035vl01 --out out)

	mkdir source
	expect_failure "is not the top of the source" env KERNEL_SRC=source "${run[@]}"
	printf 'VERSION = 7\nPATCHLEVEL = 1\n' >source/Makefile
	expect_failure "is not the top of the source of Linux 7.2 or later" env KERNEL_SRC=source "${run[@]}"
	sed -i s/1/2/ source/Makefile
	touch source/.config
	expect_failure "has been built in place" env KERNEL_SRC=source "${run[@]}"
}
