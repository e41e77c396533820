# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154 # power.rs sets the variables
#
# Fails the logic rail's parent and the top rail, and then holds that as another consumer.

lab node=panel hold disable
board fault fail gpio "$parents_request"
lab unprepare
is "$(board fault clear)" 1
safe
lab prepare enable
lit

# Each try to cut the top rail fails but has its effect, so its regulator still reads as on.
lab disable
board fault fail gpio --effect
lab unprepare
board fault clear
board expect "$top=off" "$logic=on"
lab prepare enable
lit

lab "take=$top" disable unprepare
board expect power=on glass=dark
state "rail $logic: live, held"
lab prepare enable
lit
lab disable unprepare "give=$top"
board await power=off
