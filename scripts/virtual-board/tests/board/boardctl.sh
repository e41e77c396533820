# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# Starts each reader of the capacitive screen when the device already holds a position.

# start frames|paint
start() {
	boardctl "$1" /dev/input/event0 >/tmp/seen 2>&1 &
	tool=$!
	until [ -e /proc/$tool/fd/3 ] && grep -q ' S ' /proc/$tool/stat; do
		usleep 20000
	done
}

# seen TEXT: waits until the last frame ends so.
seen() {
	for _ in $(seq 30); do
		! tail -n1 /tmp/seen | grep -q " $1\$" || return 0
		usleep 100000
	done
	fail "no frame '$1' in: $(tail -n3 /tmp/seen)"
}

for _ in 1 2; do
	is "$(try-touch)" 'A tap at 200 360 is reported at 200 360'
done

# A finger that is down already, and moves along one axis
open
board touch 300 50
finger down
start frames
close
board touch 300 100
seen '300 100'

# A release and a press that are lost in an overflow
board release
seen up
kill -STOP $tool
board stream 150
kill -CONT $tool
seen '150 1'
has "$(cat /tmp/seen)" 'events were dropped'
board release
kill $tool

# A finger that is down elsewhere
open
board touch 300 100
finger down
has "$(try-touch)" 'reported at 200 360'

tap 300 100
start paint
tap 300 100
board screenshot painted
