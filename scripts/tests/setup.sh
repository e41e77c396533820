# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # scripts/test sets the variables
#
# The set-up's own behaviour.

fast_a_step_runs_until_it_has_succeeded_once() {
	expect_failure "the whole output is in" step "$work/step" Counting sh -c 'echo >>runs; exit 1'
	for _ in 1 2; do
		step "$work/step" Counting sh -c 'echo >>runs'
	done
	[[ $(wc -l <runs) == 2 ]]
}

fast_only_changed_inputs_rebuild() {
	for input in a a b b a; do
		refresh "$work/step" $input Counting sh -c 'echo >>runs'
	done
	[[ $(wc -l <runs) == 3 ]]
}

test_an_unusable_kernel_source_is_explained() {
	local run=("$top/scripts/board" run --panel a035vl01 --out out)

	mkdir source
	expect_failure "is not the top of the source" env KERNEL_SRC=source "${run[@]}"
	printf 'VERSION = 6\nPATCHLEVEL = 11\n' >source/Makefile
	expect_failure "is not the top of the source of Linux 6.12 or later" env KERNEL_SRC=source "${run[@]}"
	sed -i s/11/12/ source/Makefile
	touch source/.config
	expect_failure "has been built in place" env KERNEL_SRC=source "${run[@]}"
}

test_a_tree_is_judged_with_no_boot_through_a_link() {
	ln -s "$top/scripts/board" link
	./link run --no-boot --panel a035qn01 --out out | grep '^Passed. Only the tree was judged'
	[[ $(ls out) == report.json ]]
	echo '&reg_vgh { /delete-property/ gpio; };' >wrong.dtso
	expect_failure "the power order cannot be kept" ./link run --no-boot --panel a035qn01 --overlay wrong.dtso --out out
}

# Runs the check that "cargo install ARGUMENT..." gives, far from the checkout.
installed_check_works() {
	CARGO_TARGET_DIR=$cargo_output cargo install --locked --debug --root "$work/root" "$@"
	printf '%s\n' 'time [s],vddio,vdd' 0,0,0 0.001,0,1 0.002,1,1 0.003,1,1 >wrong.csv
	expect_failure "vdd rose before vddio" bwrap --dev-bind / / --tmpfs "$top" \
		root/bin/tft35-check --panel a035vl01 wrong.csv
}

long_cargo_installs_the_check_from_a_path() {
	installed_check_works --path "$top/scripts/capture-judge"
}

long_cargo_installs_the_check_from_git() {
	mkdir clone
	(cd "$top" && scripts/list-files | xargs cp --parents -t "$work/clone")
	git -C clone init -q && git -C clone add -A
	git -C clone -c user.name=panel-tft35 -c user.email=test@localhost commit -qm copy
	installed_check_works --git "file://$work/clone" capture-judge
}

# Makes ./copy, a project that has no tests yet and needs nothing for them.
copy_the_runner() {
	mkdir -p copy/scripts/tests
	cp -r "$top"/scripts/{test,list-files,versions.sh,setup,debian} copy/scripts
	cp "$top/README.md" copy
	echo "build=$work" >>copy/scripts/setup/extras.sh
}

test_a_file_of_tests_is_judged_by_its_own_end() {
	copy_the_runner
	echo 'test_a() { true; }' >copy/scripts/tests/first.sh
	# This is what the shell says of a job whose process id has been used again.
	echo 'wait() { builtin wait; (($# == 0)) || { echo "not a child of this shell"; return 127; }; }' \
		>>copy/scripts/setup/extras.sh
	[[ $(copy/scripts/test) == *'1 passed, 0 failed' ]]

	# shellcheck disable=SC2016 # the test expands it
	echo 'test_b() { me=$BASHPID; kill -KILL "$(cut -d" " -f4 /proc/$me/stat)"; }' >copy/scripts/tests/second.sh
	expect_failure "FAILED scripts/tests/second.sh" copy/scripts/test
}

test_a_stopped_run_of_all_tests_resumes_and_keeps_its_failures() {
	copy_the_runner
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
