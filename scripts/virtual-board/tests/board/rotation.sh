# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# The steps of rotation.rs.

(cd / && cpio -id </files/initramfs) 2>/dev/null
chmod 700 /run
export XDG_RUNTIME_DIR=/run WAYLAND_DISPLAY=wayland-1
cat >/run/weston.ini <<END
[core]
idle-time=10
[shell]
background-color=0xff0000ff
locking=false
panel-position=none
startup-animation=none
[input-method]
path=
END
systemd-udevd --daemon
/usr/sbin/seatd &

# eventually COMMAND...
eventually() {
	for _ in $(seq 240); do
		! "$@" || return 0
		usleep 500000
	done
	fail "never: $*"
}

is_red() {
	[ "$(board pixel "$1" "$2")" = '255 0 0' ]
}

is_off() {
	[ "$(board get power)" = off ]
}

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

# Wakes Weston, or keeps it awake, with a tap that must reach the client.
hears() {
	# shellcheck disable=SC2154 # rotation.rs sets it
	board touch $((width / 2)) 20
	board release
	grep -q 'wl_touch.*\.down(' /tmp/client
}

await_client() {
	: >/tmp/client
	eventually hears
}

start_weston() {
	weston --backend=drm --renderer=pixman --config=/run/weston.ini --socket=$WAYLAND_DISPLAY &
	weston=$!
	eventually test -e /run/$WAYLAND_DISPLAY
	WAYLAND_DEBUG=1 weston-simple-touch 2>>/tmp/client &
	await_client
}

stop_weston() {
	kill "$weston"
	wait "$weston"
}

# mark X Y [X Y]: the client draws a red dot where it hears of a tap, which must be under the
# finger, or at the second point.
mark() {
	! is_red "${3:-$1}" "${4:-$2}" || fail "the dot is there before the tap"
	board touch "$1" "$2"
	eventually is_red "${3:-$1}" "${4:-$2}"
	board release
	grep -a 'wl_touch.*\.down(' /tmp/client | tail -n1
}

# desktop X Y X Y X Y: the last tap comes after a blank.
desktop() {
	start_weston
	mark "$1" "$2"
	mark "$3" "$4"
	eventually is_off
	safe
	await_client
	mark "$5" "$6"
	stop_weston
}

# misses X Y X Y
misses() {
	start_weston
	mark "$@"
	stop_weston
}
