# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# The client's window lies at the top left of the picture, and has a red dot for each tap.

export WAYLAND_DISPLAY=wayland-0
mkdir /dev/shm /run/labwc
/usr/sbin/seatd &
echo "<labwc_config>$(cat /files/touch.xml)<placement><policy>automatic</policy></placement></labwc_config>" \
	>/run/labwc/rc.xml
(unset WAYLAND_DISPLAY && WLR_RENDERER=pixman WLR_XWAYLAND=/bin/false exec labwc -C /run/labwc) &
eventually wlr-randr
WAYLAND_DEBUG=1 weston-simple-touch 2>>/tmp/client &

# heard X Y: taps there, and sets $x and $y to the place in the window.
heard() {
	eventually hears 'wl_touch.*\.down\(' "$1" "$2" >/tmp/line
	read -r x y <<-END
		$(awk -F'[,)]' '{ printf "%.0f %.0f", $(NF - 2), $(NF - 1) }' /tmp/line)
	END
}

# moves X Y DX DY: a step of 40 pixels to the right on the glass is that step in the window.
moves() {
	heard "$1" "$2"
	from_x=$x from_y=$y
	mark $(($1 + 40)) "$2"
	heard $(($1 + 40)) "$2"
	is "$((x - from_x)) $((y - from_y))" "$3 $4"
}

# labwc has ignored the node's rotation.
moves 400 240 40 0
sh -e /files/autostart
moves 400 200 -40 0
wlr-randr --output Unknown-1 --transform 270
moves 420 280 0 -40
killall labwc
