# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154 # power.rs sets the variables
#
# Fails the logic rail's parent once, and then holds the top rail as another consumer.

lab node=panel hold disable
board fault fail gpio "$parents_request"
lab unprepare
is "$(board fault clear)" 1
safe
lab prepare enable
lit

lab "take=$top" disable unprepare
board expect power=on glass=dark
state "rail $logic: live, held"
lab prepare enable
lit
lab disable unprepare "give=$top"
board await power=off

lab prepare enable "take=$top" unbind
board expect power=on glass=dark
lab "give=$top"
board await power=off

lab bind hold prepare enable "take=$top" unbind bind hold prepare enable
lit
lab "give=$top"
lit
lab disable unprepare
board await power=off
