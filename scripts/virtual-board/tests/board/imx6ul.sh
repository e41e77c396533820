# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154 # imx6ul.rs and prelude.sh set the variables
#
# The tour of imx6ul.rs, for the guest.

lit
board expect "bus-width=$width"
video "$edge"
# The board works the clock out from the SoC's registers.
video "$((($(cat "$debug/clk/lcdif_pix/clk_rate") + 500) / 1000)) kHz"
has "$(modetest -M mxsfb-drm -c | grep -A3 'panel orientation')" "value: $orientation"

display off
safe
display on
lit
sleep_system
lit
board screenshot resumed

sleep 1000 | modetest -M mxsfb-drm -v -s "$(cat /sys/class/drm/card0-*/connector_id):#0" \
	>/tmp/flips 2>&1 &
until grep -q freq: /tmp/flips; do
	usleep 100000
done
lit
first=$(board get frame)
while [ "$(board get frame)" = "$first" ]; do
	usleep 3000
done
