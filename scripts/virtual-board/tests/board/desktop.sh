# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# What the tests of Documentation/desktop.rst share. The manual's recipes are in /files.

mount -o remount,size=100% /
(cd / && cpio -id </files/initramfs) 2>/dev/null
rm /files/initramfs
chmod 700 /run
export XDG_RUNTIME_DIR=/run HOME=/run
mkdir -p /etc/udev/rules.d
cp /files/90-tft35.rules /etc/udev/rules.d
systemd-udevd --daemon
udevadm trigger -s input -s drm
udevadm settle

# eventually COMMAND...
eventually() {
	end=$(($(date +%s) + 120))
	while [ "$(date +%s)" -lt $end ]; do
		! "$@" || return 0
		usleep 500000
	done
	fail "never: $*; $(tail /tmp/client)"
}

is_red() {
	[ "$(board pixel "$1" "$2")" = '255 0 0' ]
}

# holds KEY VALUE
holds() {
	[ "$(board get "$1")" = "$2" ]
}

# hears PATTERN X Y: a tap there must make the client print such a line.
hears() {
	: >/tmp/client
	board tap "$2" "$3" 300
	sleep 1
	grep -aE "$1" /tmp/client
}

# mark X Y [X Y]: the client draws a red dot where it hears of a tap, which must be under the
# finger, or at the second point.
mark() {
	! is_red "${3:-$1}" "${4:-$2}" || fail "the dot is there before the tap"
	board touch "$1" "$2"
	eventually is_red "${3:-$1}" "${4:-$2}"
	board release
}
