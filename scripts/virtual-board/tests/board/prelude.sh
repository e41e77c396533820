# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# Comes before every test's script in the guest.

set -eu
debug=/sys/kernel/debug

fail() {
	echo "FAILED: $*"
	exit 1
}

is() {
	[ "$1" = "$2" ] || fail "got '$1', not '$2'"
}

# has TEXT PART...
has() {
	text=$1
	shift
	for part; do
		case $text in
		*"$part"*) ;;
		*) fail "no '$part' in: $text" ;;
		esac
	done
}

at_most() {
	[ "$1" -le "$2" ] || fail "$1 is more than $2"
}

safe() {
	boardctl expect power=off reset=asserted glass=dark
}

lit() {
	boardctl await power=on glass=picture
}

# host bind|unbind: the display controller's driver
host() {
	echo 5fe00000.display >"/sys/bus/amba/drivers/drm-clcd-pl111/$1"
}

registers() {
	has "$(boardctl get registers)" "$@"
}

video() {
	has "$(boardctl get video)" "$@"
}

state() {
	has "$(cat $debug/panel-tft35.*/state)" "$@"
}

query() {
	has "$(lab node=panel hold query drop)" "$@"
}

# The devices sleep for one second.
sleep_system() {
	echo devices >/sys/power/pm_test
	echo freeze >/sys/power/state
}

# Starts evtest, which keeps the touch screen open until "close".
open() {
	evtest /dev/input/event* &
	reader=$!
	until [ -e /proc/$reader/fd/3 ]; do
		usleep 20000
	done
	usleep 200000
}

close() {
	kill $reader 2>/dev/null || true
	wait $reader 2>/dev/null || true
}

# Fails unless evdev has BTN_TOUCH down or up, within three seconds.
finger() {
	for _ in $(seq 30); do
		now=up
		evtest --query /dev/input/event* EV_KEY BTN_TOUCH || now=down
		[ $now != "$1" ] || return 0
		usleep 100000
	done
	fail "the finger is $now"
}

# growth KEY COMMAND...: prints by how much a counter of the board has grown.
growth() {
	key=$1 before=$(boardctl get "$1")
	shift
	"$@" >&2
	echo $(($(boardctl get "$key") - before))
}

# The lines and regulators that are taken, and by whom
resources() {
	sed 's/) .*//' $debug/gpio
	cat $debug/regulator/*/open_count $debug/regulator/*/use_count
}

# Needs kmemleak=on, which only reports what it has seen twice and is five seconds old.
no_leaks() {
	sleep 5
	echo scan >$debug/kmemleak
	echo scan >$debug/kmemleak
	is "$(cat $debug/kmemleak)" ""
}

tap() {
	boardctl touch "$@"
	finger down
	boardctl release
	finger up
}
