# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154 # manual.rs sets $last
#
# Makes the resistive screen and a panel that refreshes complain of their hardware.

lab node=touch bind
open
board touch 300 220
finger down
close

lab node=panel "apply=$last" bind hold
board fault fail gpio 2
lab prepare
board fault clear
lab unprepare prepare enable
board fault fail spi
sleep 1
board fault fail gpio
lab disable unprepare
board fault clear
lab prepare enable take=vgh drop unbind
