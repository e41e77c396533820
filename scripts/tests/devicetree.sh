# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # scripts/test sets the variables
#
# The bindings. The overlays are tested in tree-judge/tests/overlays.rs.

test_dt_binding_check() {
	need_tree
	# An example that is up to date would not be checked again.
	mkdir -p "$tree.out" && find "$tree.out" -name '*.example.dtb' -delete
	check_bindings 2>findings
	cat findings
	[[ ! -s findings ]]
	[[ $(find "$tree.out" -name '*.example.dtb' | wc -l) == 5 ]]
}
