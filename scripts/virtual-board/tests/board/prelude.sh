# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# Comes before every test's script in the guest.

set -eu
debug=/sys/kernel/debug

# These two do as the programs do, without the tenth of a second that starting one takes.
lab() {
	echo "$*" >$debug/lab/run || return
	while read -r line; do
		echo "$line"
	done <$debug/lab/answer
}

board() {
	{
		echo "$*" >&0
		while read -r line; do
			case $line in
			ok) return 0 ;;
			error) return 1 ;;
			esac
			echo "$line"
		done
	} <>/dev/control
}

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
	board expect power=off reset=asserted glass=dark
}

lit() {
	board await power=on glass=picture
}

# host bind|unbind: the display controller's driver
host() {
	echo 5fe00000.display >"/sys/bus/amba/drivers/drm-clcd-pl111/$1"
}

# probe_with OUTCOME BLOB MESSAGE...: binds the chosen node once, with an overlay.
probe_with() {
	dmesg -c >/dev/null
	is "$(lab "apply=$2" bind unbind revert)" "$1"
	shift 2
	has "$(dmesg)" "$@"
}

binds() {
	probe_with bound "$@"
}

is_refused() {
	probe_with 'not bound' "$@"
}

registers() {
	has "$(board get registers)" "$@"
}

video() {
	has "$(board get video)" "$@"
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

# Starts evtest, which keeps the touch screen open. "close" stops it, and prints what it has seen.
#
# evdev drops events once 64 of them are unread. So evtest gets the priority of the driver's worker,
# and writes to memory. Writing to the log would cost it three times as much.
open() {
	: >/tmp/events
	evtest /dev/input/event* >>/tmp/events &
	reader=$!
	renice -n -20 $reader
	until grep -q ^Testing /tmp/events; do
		usleep 20000
	done
	usleep 200000
}

close() {
	[ "$reader" ] || return 0
	kill "$reader" 2>/dev/null || true
	wait "$reader" 2>/dev/null || true
	reader=
	cat /tmp/events
}

reader=
trap close EXIT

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
	key=$1 before=$(board get "$1")
	shift
	"$@" >&2
	echo $(($(board get "$key") - before))
}

# at_most_per KEY LIMIT MS: a counter of the board may grow by LIMIT in each period of MS.
#
# A loaded host stretches any sleep, so the time is measured. Three more periods reach into it:
# one that is under way, one that is late, and one at its end.
at_most_per() {
	read -r from _ </proc/uptime
	grown=$(growth "$1" sleep 2)
	read -r to _ </proc/uptime
	at_most "$grown" $(($2 * ((${to%.*}${to#*.} - ${from%.*}${from#*.} + 1) * 10 / $3 + 3)))
}

# The lines and regulators that are taken, and by whom
resources() {
	sed 's/) .*//' $debug/gpio $debug/regulator/*/open_count $debug/regulator/*/use_count
}

# Needs kmemleak=on, which only reports what it has seen twice and is five seconds old.
no_leaks() {
	sleep 5
	echo scan >$debug/kmemleak
	echo scan >$debug/kmemleak
	# The driver of the board's pixel clock leaks its name.
	is "$(awk '/^unreferenced/ { if (text !~ /icst_setup/) printf "%s", text; text = "" }
		{ text = text $0 "\n" } END { if (text !~ /icst_setup/) print text }' $debug/kmemleak)" ""
}

tap() {
	board touch "$@"
	finger down
	board release
	finger up
}
