# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# The guest's side of "make bench". A line "= NAME" heads each measurement.

set -eu
trace=/sys/kernel/tracing
mount -t tracefs none $trace
echo 0 >$trace/tracing_on
# The clock of evdev's time stamps
echo tai >$trace/trace_clock
echo 1 >$trace/events/irq/irq_handler_entry/enable
echo 1 >$trace/events/workqueue/workqueue_execute_start/enable

counters() {
	echo "counters $(boardctl get i2c-bytes) $(boardctl get gpio-requests)" \
		"$(boardctl get adc-readings 2>/dev/null || echo 0)"
}

# The interrupts and the work items of these drivers since the last call
wakeups() {
	grep -iE 'auo|resistive|tft35|input_dev_poller' $trace/trace | sed -E 's/.* ([0-9]+)\.([0-9]+): /wakeup \1\2 /'
	echo >$trace/trace
}

# measure NAME COMMAND...
measure() {
	wakeups >/dev/null
	: >/tmp/frames
	echo "= $1"
	shift
	counters
	# Reading the trace is slow, and polls meanwhile must not count.
	echo 1 >$trace/tracing_on
	"$@"
	echo 0 >$trace/tracing_on
	counters
	cat /tmp/frames
	wakeups
}

taps() {
	for _ in $(seq 41); do
		boardctl touch 100 100
		boardctl release
	done
}

# 100 taps of 50 ms, all over the glass
short_taps() {
	for n in $(seq 100); do
		boardctl tap $((n % 10 * 319 / 9)) $((n / 10 % 10 * 239 / 9)) 50
	done
}

stream() {
	boardctl stream 600 "$1"
	boardctl release
}

# cycles NODE...: starts and stops each panel 21 times, under the heading $prefix and its label.
cycles() {
	for _ in $(seq 21); do
		for node; do
			echo "= $prefix$node"
			lab "node=$node" hold time prepare enable time disable unprepare time | tail -n2
		done
	done
}

# It has no SPI id table, and so does not load by itself.
modprobe panel-novatek-nt39016
lab node=peer_panel time-bus node=panel hold disable unprepare
# The peer's start is longer than our least time off, which is therefore not counted.
prefix=''
cycles panel peer_panel
delay=$(echo /sys/bus/spi/drivers/panel-tft35/*/power)/autosuspend_delay_ms
if echo 60000 2>/dev/null >"$delay"; then
	lab node=panel hold prepare enable disable unprepare
	prefix='kept '
	cycles panel peer_panel
	echo 0 >"$delay"
fi
lab node=panel hold prepare enable

for input in /sys/class/input/event*; do
	case $(cat "$input/device/name") in
	*A035VL01*) name=capacitive ;;
	*Resistive*) name=resistive ;;
	ILI*) name=ili210x ;;
	*) name=pixcir ;;
	esac
	[ -e /sys/bus/i2c/devices/0-005c ] || [ $name = resistive ] || continue
	boardctl frames "/dev/input/${input##*/}" >>/tmp/frames &
	sleep 1
	if [ $name = resistive ]; then
		# Noise makes each report differ from the last, so that the input core passes it on.
		boardctl touch 100 100
		sleep 1
		measure "$name held" sleep 5
		boardctl release
		measure "$name short" short_taps
	else
		measure "$name taps" taps
		measure "$name 60" stream 60
		measure "$name 600" stream 600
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
