# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# For the guest: draws a wave on the A035VL01 from the events of injected touches.

set -e
boardctl paint /dev/input/event0 &
painter=$!
boardctl await touch=active
x=60
for y in 240 183 134 101 90 101 134 183 240 297 346 379 390 379 346 297 240; do
	boardctl touch $x $y
	x=$((x + 42))
done
boardctl release
# It only ends on an error.
kill $painter
