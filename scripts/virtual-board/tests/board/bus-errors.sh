# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154 # touch.rs sets $stuck
#
# Fails the touch sensor's bus, with its interrupt line free and stuck at $stuck.

open
boardctl touch 80 80
finger down
boardctl fault fail i2c
finger up
boardctl release
boardctl fault clear >/dev/null
tap 90 90

boardctl fault fail i2c
boardctl fault stuck "$stuck"
at_most "$(growth i2c-transactions sleep 3)" 40
display off
display on
lit
close
open
lab node=touch unbind
close
at_most "$(dmesg | grep -c 'cannot reach the sensor')" 3
has "$(dmesg)" 'cannot reach the sensor'

boardctl fault clear >/dev/null
lab bind
open
boardctl fault stuck "$stuck"
at_most_per i2c-transactions 5 10
boardctl fault clear >/dev/null
tap 95 95
