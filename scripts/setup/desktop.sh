# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # guest.sh sets the variables
#
# Debian's programs with which the tests follow Documentation/desktop.rst.

# need_desktop wayland|x11|toolkits: sets $desktop to a folder that has their initramfs.
need_desktop() {
	local packages paths lib='usr/lib/*'

	case $1 in
	wayland)
		packages="weston seatd labwc wlr-randr"
		paths=(usr/bin/{weston{,-simple-touch},labwc,wlr-randr} usr/sbin/seatd usr/libexec/weston-desktop-shell
			"$lib"/{'libweston-*/drm-backend.so',weston/desktop-shell.so} usr/share/{weston,X11/xkb})
		;;
	x11)
		packages="xserver-xorg-core xserver-xorg-input-libinput x11-xserver-utils x11-utils xinput"
		paths=(usr/lib/xorg/{Xorg,modules/{drivers/modesetting_drv,input/libinput_drv,libshadow}.so}
			usr/bin/{xev,xinput,xkbcomp,xrandr} usr/share/X11/{xkb,xorg.conf.d})
		;;
	toolkits)
		packages="bash libsdl2-tests qml-qt6 qml6-module-qtquick qt6-qpa-plugins"
		paths=(usr/bin/bash usr/libexec/installed-tests/SDL2/testgesture usr/lib/qt6/bin/qml usr/share/X11/xkb
			"$lib"/qt6/{plugins/platforms/libqlinuxfb.so,qml/{QtQml{,/Models,/WorkerScript},QtQuick}/{qmldir,'*.so'}})
		;;
	esac
	desktop=$cache/$1-$(cat "$top/scripts/setup/pack-guest" - <<<"$packages ${paths[*]}" | digest)
	step "$desktop" "Fetching $packages" fetch_for_guest "$desktop" "$packages" "${paths[@]}"
}
