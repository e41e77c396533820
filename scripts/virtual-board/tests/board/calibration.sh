# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154 # prelude.sh sets $debug
#
# The manual's procedure, for a picture that spans (32, 24) to (288, 216) of the glass.

open
for corner in '32 24' '288 216'; do
	# shellcheck disable=SC2086 # two words
	board touch $corner
	finger down
	echo "raw $(head -n2 "$debug"/resistive-4wire-touch.*/raw | xargs)"
	board release
	finger up
done
