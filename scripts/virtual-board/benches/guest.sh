# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# The guest's side of "make bench". A line "= NAME" heads each measurement.

set -eu
trace=/sys/kernel/tracing
mount -t tracefs none $trace
# The clock of evdev's time stamps
echo tai >$trace/trace_clock
echo 1 >$trace/events/irq/irq_handler_entry/enable
echo 1 >$trace/events/workqueue/workqueue_execute_start/enable

counters() {
	echo "counters $(boardctl get i2c-bytes) $(boardctl get gpio-requests)"
}

# The interrupts and the work items of these drivers since the last call
wakeups() {
	grep -iE 'auo|resistive|tft35' $trace/trace | sed -E 's/.* ([0-9]+)\.([0-9]+): /wakeup \1\2 /'
	echo >$trace/trace
}

# measure NAME COMMAND...
measure() {
	wakeups >/dev/null
	echo "= $1"
	shift
	counters
	"$@"
	counters
	cat /tmp/frames
	: >/tmp/frames
	wakeups
}

taps() {
	for _ in $(seq 41); do
		boardctl touch 100 100
		boardctl release
	done
}

stream() {
	boardctl stream 600 "$1"
	boardctl release
}

# It has no SPI id table, and so does not load by itself.
modprobe panel-novatek-nt39016
lab node=peer_panel time-bus node=panel hold disable unprepare
for _ in $(seq 21); do
	for node in panel peer_panel; do
		echo "= $node"
		lab node=$node hold time prepare enable time disable unprepare time | tail -n2
	done
done
lab node=panel hold prepare enable

for input in /sys/class/input/event*; do
	case $(cat "$input/device/name") in
	*A035VL01*) name=capacitive ;;
	*Resistive*) name=resistive ;;
	*) name=peer ;;
	esac
	boardctl frames "/dev/input/${input##*/}" >>/tmp/frames &
	sleep 1
	if [ -e /sys/bus/i2c/devices/0-005c ]; then
		measure "$name taps" taps
		measure "$name 60" stream 60
		measure "$name 600" stream 600
	else
		measure "$name touch" sh -c 'boardctl touch 100 100; boardctl release'
	fi
	sleep 1
	measure "$name idle" sleep 5
	kill $!
done

# Not the peer, which turns its supply off twice when it is unbound.
echo "= probe"
for _ in $(seq 11); do
	lab node=panel unbind time bind time | tail -n1
done
