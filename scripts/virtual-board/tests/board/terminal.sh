# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# Runs tft35ctl as a person would.

# start ARGUMENT...: in a terminal, and in the background.
start() {
	rm -f /tmp/keys
	mkfifo /tmp/keys
	: >/tmp/said
	{
		status=0
		SHELL=/bin/sh script -qfec "exec tft35ctl $*" /dev/null </tmp/keys || status=$?
		echo "exit status $status"
	} >>/tmp/said 2>&1 &
	exec 5>/tmp/keys
}

# hears TEXT [COUNT]: waits until it has printed that many lines with TEXT.
hears() {
	for _ in $(seq 300); do
		[ "$(grep -c -e "$1" /tmp/said)" -lt "${2:-1}" ] || return 0
		usleep 100000
	done
	fail "no '$1' in: $(cat /tmp/said)"
}

press() {
	for key; do
		case $key in
		up) printf '\033[A' ;;
		down) printf '\033[B' ;;
		right) printf '\033[C' ;;
		left) printf '\033[D' ;;
		enter) printf '\r' ;;
		ctrl-c) printf '\003' ;;
		esac >&5
	done
}

# ends_with STATUS
ends_with() {
	hears 'exit status'
	exec 5>&-
	cat /tmp/said
	hears "exit status $1"
}

# refuses TEXT COMMAND...
refuses() {
	text=$1
	shift
	! said=$("$@" 2>&1 </dev/null) || fail "'$*' has succeeded: $said"
	has "$said" "$text"
}

console_is_back() {
	lit
	is "$(board pixel 250 60)" "$quarter"
}

# Sets $x and $y to the place of the Nth cross that has been asked for, which must be on the glass.
await_cross() {
	hears 'Tap the cross at' "$1"
	read -r _ _ _ _ x y <<-END
		$(grep 'Tap the cross at' /tmp/said | tail -n1 | tr -d '\r')
	END
	lit
	is "$(board pixel "$x" "$y")" '255 255 255'
}

tap_crosses() {
	for count; do
		await_cross "$count"
		board tap "$x" "$y" 400
	done
}

print_overlay() {
	sed 's/^/overlay: /' "$1"
}

[ ! -e /dev/fb0 ] || quarter=$(board pixel 250 60)
