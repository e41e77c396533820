# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# Blanks a panel that has an autosuspend delay, and ends the delay in every way.

delay() {
	echo "$1" >"$(echo /sys/bus/spi/devices/*/power)/autosuspend_delay_ms"
}

blank_and_keep() {
	delay "$1"
	display off
	board expect power=on glass=dark
	state 'state: asleep'
}

relight() {
	display on
	lit
}

is "$(cat /sys/bus/spi/devices/*/power/autosuspend_delay_ms)" 0
blank_and_keep 60000
relight

blank_and_keep 60000
sleep_system
safe
relight

blank_and_keep -1
delay 300
board await power=off
relight
display off
board await power=off
relight

blank_and_keep 60000
host unbind
board expect power=on
lab node=panel unbind
safe

lab bind
host bind
boardctl pattern
relight
blank_and_keep 60000
reboot -f
