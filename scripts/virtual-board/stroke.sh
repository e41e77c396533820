# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# For the guest: draws a wave on the A035VL01 from the events of injected touches.

set -e
boardctl paint /dev/input/event0 &
boardctl await touch=active
awk 'BEGIN { for (x = 60; x <= 740; x += 20) printf "%d %d\n", x, 240 - 150 * sin((x - 60) / 108) }' |
	while read -r x y; do
		boardctl touch "$x" "$y"
	done
boardctl release
