# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154 # panels.rs and prelude.sh set the variables
#
# Scrambles the registers twice, under a refresh period of a second.

first=$(boardctl get registers)
for _ in 1 2; do
	boardctl fault scramble
	boardctl await scrambled=0 glass=picture
done
is "$(boardctl get registers)" "$first"
display off
is "$(growth gpio-requests usleep 1200000)" 0
