# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154 # power.rs and prelude.sh set the variables
#
# What a follower hears of a sleep, a failed start and an unbind.

up='prepared enabled' down='disabling unpreparing'
# These kernels tell a follower of the power only.
case $(uname -r) in 6.1[2-7].*) up=prepared down=unpreparing ;; esac
heard() { is "$(lab heard | xargs)" "$1"; }
lab node=touch follow; heard "$up"; open
lab node=panel hold; sleep_system; heard "$down $up"; tap 5 5

lab disable; board fault fail spi; lab enable; board fault clear
heard "$down"; safe; board expect touch=off
lab unprepare; heard ''
lab prepare enable; heard "$up"; tap 6 6

lab unbind; heard "$down"; lab disable unprepare prepare enable; heard ''
