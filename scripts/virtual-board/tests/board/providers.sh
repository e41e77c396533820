# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154 # unbind.rs and prelude.sh set the variables
#
# Takes the panel away while touch holds VDD, so that VDDIO stays on: first by unbinding the
# nodes of each argument in turn, and then by removing its overlay.

summary() {
	has "$(cat "$debug/regulator/regulator_summary")" 3v3
}

start() {
	lab settle node=panel hold prepare
	open
	board expect vddio=on vdd=on
}

for order; do
	start
	for node in $order; do
		lab "node=$node" unbind
		summary
	done
	close
	lab unprepare drop
	for node in reg_vddio reg_vdd backlight panel_spi touch panel; do
		lab "node=$node" bind settle >/dev/null
	done
done

lab "apply=$off" "apply=$on"
start
lab revert drop
close
board expect vddio=on vdd=off
summary
lab node=reg_vddio unbind
summary
