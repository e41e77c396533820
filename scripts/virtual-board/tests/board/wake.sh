# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154 # wake.rs sets $asleep
#
# The script of wake.rs, for the guest.

wakeups() {
	cat /sys/class/input/event0/device/device/power/wakeup_active_count
}

# Goes as far as the noirq phase, where the lab looks at the line.
try_to_sleep() {
	lab "glitch=$1"
	echo platform >/sys/power/pm_test
	echo freeze >/sys/power/state
}

# A touch screen that is closed has no business with the system's sleep.
open
close
try_to_sleep no
is "$(lab wake-line)" masked

open
# The edges of a tap are still latched when the line is enabled again.
tap 50 50
for phase in no prepare; do
	try_to_sleep $phase
	is "$(lab wake-line)" armed
	is "$(wakeups)" 0
done

# With its bus asleep the driver cannot check an edge. It must abort, and not sleep deaf.
! try_to_sleep late || fail "the system slept with its line $(lab wake-line)"
is "$(wakeups)" 1
tap 60 60

lab glitch=prepare
boardctl after 1000 await "touch=$asleep"
boardctl after 1500 touch 70 70
sleep_system || true
is "$(wakeups)" 2
finger down

# Nothing of those sleeps is left on the line.
board release
close
try_to_sleep no
is "$(lab wake-line)" masked
