# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# xev's white window lies at the top left of the picture, and prints where it is pressed.

export DISPLAY=:0
mkdir -p /var/log /var/lib/xkb
/usr/lib/xorg/Xorg -noreset -s 0 -nocursor -quiet vt1 &
eventually xrandr

# window_is_at X Y: the picture's pixel at 20, 40 must be at this point of the glass, and a tap
# there must press that pixel or its neighbour.
window_is_at() {
	killall xev 2>/dev/null || true
	xev -geometry 100x100+0+0 -bw 0 -event button >>/tmp/client &
	eventually is_white "$1" "$2"
	eventually hears '\((19|2[01]),(39|4[01])\), root' "$1" "$2"
}

is_white() {
	[ "$(board pixel "$1" "$2")" = '255 255 255' ]
}

# X11 has ignored the node's rotation.
window_is_at 20 40
