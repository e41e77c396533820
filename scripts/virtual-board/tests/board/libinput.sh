# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# Taps once, with libinput and tslib listening.

systemd-udevd --daemon
udevadm trigger -s input
udevadm settle
has "$(udevadm info /dev/input/event0)" ID_INPUT_TOUCHSCREEN=1
grep -E '^P: Phys=(touchscreen|0-005c)/input0$' /proc/bus/input/devices
libinput list-devices
libinput debug-events >/tmp/libinput 2>&1 &
# It only flushes its output to a terminal.
TSLIB_TSDEVICE=/dev/input/event0 ts_print >/dev/console &
until grep -q DEVICE_ADDED /tmp/libinput; do usleep 100000; done
tap 160 120
until grep -q TOUCH_UP /tmp/libinput; do usleep 100000; done
cat /tmp/libinput
