# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# The loops of faults.rs, for the guest. The display controller keeps sending
# video throughout.

echo N >/sys/kernel/debug/failslab/ignore-gfp-wait
echo Y >/sys/kernel/debug/failslab/cache-filter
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
		board fault fail "$kind" "$nth"
		lab "$@" >/dev/null || fail "lab $* failed"
		[ "$(board fault clear)" != 0 ]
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
}

# The kernel can do without some allocations.
after_start() {
	if [ "$kind" = memory ] && [ "$(board get power)" = on ]; then
		lit
	else
		safe
	fi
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

sweep_probe() {
	lab node=panel unbind
	unbound=$(resources)
	sweep "$1" bind after_probe
}

sweep_power() {
	lab node=panel hold disable unprepare
	sweep "$1" "prepare enable" after_start
	sweep "$1" "disable unprepare" after_stop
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
	board await touch=off
}

after_close() {
	board expect touch=off
	lab open=/dev/input/event0
	tap 100 100
}

sweep_touch() {
	lab node=touch unbind
	unbound=$(resources)
	sweep "$1" bind after_touch_probe
	# Opening allocates in the VFS and in evdev, but not in a driver.
	[ "$1" = memory ] || {
		sweep "$1" open=/dev/input/event0 after_open
		sweep "$1" close after_close
	}
}
