# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# The loops of faults.rs, for the guest.

echo N >/sys/kernel/debug/failslab/ignore-gfp-wait
echo 0 >/sys/kernel/debug/failslab/verbose

# strike KIND N WORD...: runs lab's words with the Nth request or allocation
# failing. Succeeds if there were that many.
strike() {
	kind=$1 nth=$2
	shift 2

	if [ "$kind" = memory ]; then
		answer=$(lab "fail=$nth" "$@") || fail "lab $* failed"
		[ "${answer%no allocation failed}" = "$answer" ]
	else
		boardctl fault fail "$kind" "$nth"
		lab "$@" >/dev/null || fail "lab $* failed"
		[ "$(boardctl fault clear)" != 0 ]
	fi
}

# sweep KIND WORDS AFTER: strikes each in turn, and calls AFTER each time.
sweep() {
	count=0
	# shellcheck disable=SC2086 # several words
	while strike "$1" $((count + 1)) $2; do
		count=$((count + 1))
		echo "$1 $count of $2"
		$3
	done
	total=$((total + count))
}

after_start() {
	safe
	lab disable unprepare prepare enable
	lit
	lab disable unprepare
}

after_stop() {
	safe
	lab prepare enable
	lit
}

# A failure that the kernel can live with, as in debugfs, still lets probe succeed.
after_probe() {
	safe
	lab unbind
	is "$(resources)" "$unbound"
	is "$(lab bind hold prepare enable)" bound
	lit
	lab drop unbind
}

# The display controller keeps sending video throughout.
sweep_panel() {
	total=0
	lab node=panel unbind
	unbound=$(resources)
	sweep "$1" bind after_probe
	lab hold
	sweep "$1" "prepare enable" after_start
	sweep "$1" "disable unprepare" after_stop
	lab drop
	at_most 3 $total
}

after_touch_probe() {
	lab unbind
	is "$(resources)" "$unbound"
	is "$(lab bind)" bound
	exec 3</dev/input/event0
	tap 100 100
	exec 3<&-
	lab unbind
}

after_open() {
	tap 100 100
	lab close
	boardctl await touch=off
}

after_close() {
	boardctl expect touch=off
	lab open=/dev/input/event0
	tap 100 100
}

sweep_touch() {
	total=0
	lab node=touch unbind
	unbound=$(resources)
	sweep "$1" bind after_touch_probe
	# Opening allocates in the VFS and in evdev, but not in a driver.
	[ "$1" = memory ] || {
		sweep "$1" open=/dev/input/event0 after_open
		sweep "$1" close after_close
	}
	at_most 3 $total
}
