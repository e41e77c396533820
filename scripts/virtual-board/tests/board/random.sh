# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154 # random.rs sets $top
#
# What the random calls of random.rs are made of.

taken=''

take() {
	if [ -z "$taken" ]; then
		lab bind hold disable unprepare prepare "take=$top"
		taken=yes
	fi
}

give() {
	[ -z "$taken" ] || lab "give=$top"
	taken=''
	# The driver finishes the power-down from a work item.
	usleep 200000
}

# Only a bound panel that can sleep has the delay.
keep_for() {
	echo "$1" 2>/dev/null >"$(echo /sys/bus/spi/devices/*/power)/autosuspend_delay_ms" || true
}

lab node=panel hold
