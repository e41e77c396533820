# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154 # prelude.sh sets the variables
#
# A first day with an A035VL01. ctl.rs judges the pictures, and boots the overlay.

has "$(tft35ctl doctor --report)" 'No fault was found' 'the mode is within the limits' 'the touch screen answers'
has "$(cat tft35-report.txt)" 'state: on' 'auo,a035vl01-touch'
! grep -e console= -e "$(hostname)" tft35-report.txt || fail "the report is personal"
echo user:x:1:1::/:/bin/sh >/etc/passwd
refuses 'with sudo' su user -c 'tft35ctl doctor'
refuses 'debugfs is not mounted' unshare -m sh -c "umount $debug && tft35ctl tune flip-vertical"

for name in border chequerboard flicker ramps lines; do
	start pattern $name
	hears 'Press Enter'
	lit
	board screenshot $name
	if [ $name = border ]; then
		refuses 'another program has the display' tft35ctl calibrate
		press ctrl-c
	else
		press enter
	fi
	ends_with 0
done
console_is_back

is "$(growth dark-us tft35ctl tune auo,vcom-microvolt=-300000)" 0
registers 'c5 80 6b'
refuses 'auo,vcom-microvolt: 1920000 is outside' tft35ctl tune flip-vertical auo,vcom-microvolt=1920000
refuses 'needs a terminal' tft35ctl tune
registers '36 00' 'c5 80 6b'

start tune
press right down right
hears 'flip-horizontal: 1'
registers '36 40' 'c5 80 6c'
press ctrl-c
ends_with 1
registers '36 00' 'c5 80 6b'
console_is_back

start tune
press left down down right down left right right
hears 'hback-porch: 51'
lit
video 800/49/20/51
press right right
hears 'Refused: .*hback-porch 53 is outside 2..52'
press down down right
hears 'pclk-sample: 0'
lit
echo "tuned: $(board get video) $(board get registers)"
press enter
ends_with 0
lit
video 800/50/20/50 rising
registers '36 80' 'c5 80 6a'
print_overlay tft35-tune.dtso

tft35ctl tune --overlay /dev/null flip-vertical=off
start calibrate
tap_crosses 1 2 3 4 5
ends_with 0
has "$(cat /tmp/said)" 'remove touchscreen-inverted-y from' 'LIBINPUT_CALIBRATION_MATRIX}="1.0000 0.0000'
console_is_back
