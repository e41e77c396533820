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

test_a_stopped_run_of_all_tests_resumes_and_keeps_its_failures() {
	mkdir -p copy/scripts/tests
	cp -r "$top"/scripts/{test,list-files,versions.sh,setup,debian} copy/scripts
	cp "$top/README.md" copy
	# This copy has three tests of its own, and needs nothing for them.
	echo "build=$work; fetch_all() { :; }; fetch_extras() { :; }; need_schemas() { :; }
		need_kernel() { :; }; board_cargo() { :; }" >>copy/scripts/setup/extras.sh
	printf "%s() { echo %s >>$work/ran; %s; }\n" test_a a true long_b b false \
		test_c c "[[ ! -e $work/stop ]] || kill -KILL 0" >copy/scripts/tests/own.sh

	touch stop
	setsid -w copy/scripts/test --all && die "it was not stopped"
	rm stop
	expect_failure "2 passed, 1 failed" copy/scripts/test --all
	[[ $(xargs <ran) == 'a b c c' ]]

	# Neither a run that has ended resumes, nor one whose files have changed.
	touch stop
	setsid -w copy/scripts/test --all && die "it was not stopped"
	rm stop
	echo >>copy/README.md
	expect_failure "2 passed, 1 failed" copy/scripts/test --all
	[[ $(xargs <ran) == 'a b c c a b c a b c' ]]
}
