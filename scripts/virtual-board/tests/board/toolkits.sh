# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# Qt, SDL and the kiosk's script, with no desktop.

ln -s /proc/self/fd /dev/fd 2>/dev/null || true
cat >/run/dots.qml <<END
import QtQuick
Window {
	visible: true; color: "blue"
	$(sed 's/}$//' /files/item.qml)
		Rectangle { color: "cyan"; width: 20; height: 20 }
		Rectangle { id: dot; color: "red"; width: 9; height: 9; visible: false }
		MouseArea { anchors.fill: parent; onPressed: { dot.x = mouseX - 4; dot.y = mouseY - 4; dot.visible = true } }
	}
}
END
width=$(cut -d, -f1 /sys/class/graphics/fb0/virtual_size)

# The top left of the scene is at the top right of the glass.
is_turned() {
	[ "$(board pixel $((width - 10)) 10)" = '0 255 255' ]
}

for own_evdev in 0 1; do
	boardctl pattern
	QT_QPA_FB_NO_LIBINPUT=$own_evdev QT_QUICK_BACKEND=software /usr/lib/qt6/bin/qml -platform linuxfb /run/dots.qml &
	eventually is_turned
	sleep 2
	mark 100 60
	mark 200 180
	kill $!
	wait $! || true
done

SDL_VIDEODRIVER=evdev SDL_EVENT_LOGGING=2 /usr/libexec/installed-tests/SDL2/testgesture 2>>/tmp/client &
sdl=$!
middle="$((width / 2)) 120"
# shellcheck disable=SC2086 # two numbers
sdl_hears() {
	hears 'SDL_FINGERDOWN.* x=0\.(49|5)' $middle
}
eventually sdl_hears

bash /files/idle /dev/input/event0 5 &
for _ in 1 2; do
	eventually holds glass dark
	eventually pidof evtest
	sleep 2
	! sdl_hears || fail "SDL has got the touch that woke the screen"
	lit
	sdl_hears
done

eventually holds glass dark
sleep 2
echo 1 >/sys/class/input/event0/device/inhibited
! sdl_hears || fail "an inhibited sensor has given a touch"
board expect glass=dark
kill $! $sdl
