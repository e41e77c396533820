# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154 # lifecycle.rs and prelude.sh set the variables
#
# Blanks, suspends, and unloads the module under a panel that is still held.

first=$(boardctl get registers)
is "$(growth gpio-requests sleep 1)" 0
display off; safe; state 'state: off'
display on; lit; is "$(boardctl get registers)" "$first"
sleep_system; lit; is "$(boardctl get registers)" "$first"
display off; sleep_system; safe; display on; lit
boardctl screenshot resumed
for alias in "C$vendor,$panel" "^alias spi:$panel"; do
	grep -q "$alias panel_tft35" /lib/modules/*/modules.alias
done
lab node=panel hold
rmmod panel_tft35; safe
lab disable unprepare prepare enable; has "$(lab query drop)" 'modes 0'
display off; display on; safe
