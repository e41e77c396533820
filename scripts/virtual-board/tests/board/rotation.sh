# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# The steps of rotation.rs.

export WAYLAND_DISPLAY=wayland-1
cat /files/weston.ini - >/run/weston.ini <<END
background-color=0xff0000ff
panel-position=none
startup-animation=none
[input-method]
path=
END
/usr/sbin/seatd &

# with BLOB COMMAND...: runs it with the panel and the touch screen bound under an overlay.
with() {
	host unbind
	lab node=panel unbind node=touch unbind "apply=$1"
	is "$(lab bind node=panel bind | xargs)" 'bound bound'
	host bind
	udevadm settle
	shift
	echo "case $*"
	"$@"
	lab revert
}

# console NAME X Y: colours two cells of the third row, and taps the glass.
console() {
	printf '\033[?25l\033[2J\033[3;6H\033[41m  \033[m' >/dev/tty1
	lit
	board screenshot "$1"
	open
	tap "$2" "$3"
	close
}

await_client() {
	# shellcheck disable=SC2154 # rotation.rs sets it
	eventually hears 'wl_touch.*\.down\(' $((width / 2)) 20 >/dev/null
}

start_weston() {
	weston --backend=drm --renderer=pixman --config=/run/weston.ini --socket=$WAYLAND_DISPLAY --log=/tmp/weston &
	weston=$!
	eventually test -e /run/$WAYLAND_DISPLAY
	WAYLAND_DEBUG=1 weston-simple-touch 2>>/tmp/client &
	await_client
}

stop_weston() {
	kill "$weston"
	wait "$weston"
}

mark_and_print() {
	mark "$@"
	grep -a 'wl_touch.*\.down(' /tmp/client | tail -n1
}

# desktop X Y X Y X Y: the last tap comes after a blank, and after a touch that only ends the blank.
desktop() {
	start_weston
	mark_and_print "$1" "$2"
	mark_and_print "$3" "$4"
	eventually holds power off
	safe
	: >/tmp/client
	board tap "$5" "$6" 300
	lit
	sleep 2
	! grep -a 'wl_touch.*\.down(' /tmp/client || fail "the window has got the touch that woke Weston"
	await_client
	mark_and_print "$5" "$6"
	stop_weston
	has "$(cat /tmp/weston)" 'with output Unknown-1 (Unknown-1 by udev)'
}

# misses X Y X Y
misses() {
	start_weston
	mark "$@"
	stop_weston
}
