# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# Binds the touch screen while the core takes the panel for prepared, and it has no power.

bind_late() {
	board fault clear
	safe
	lab node=touch bind
	open
	safe
}

lab node=touch unbind node=panel hold disable
board fault fail spi
lab enable
bind_late
lab enable
tap 5 5
close

# After a failed resume the core even takes it for enabled. The stop is two transfers.
lab node=touch unbind
board fault fail spi 3
sleep_system
bind_late
lab disable unprepare prepare enable
tap 6 6
