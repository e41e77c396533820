# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154 # lifecycle.rs and prelude.sh set the variables
#
# Takes a supply and then the backlight away, and gives each back.

host unbind
for late in "reg_$rail:$rail-supply" backlight:backlight; do
    lab node=panel unbind "node=${late%:*}" unbind
    # The driver core frees a regulator from a work item, and only then do its files go.
    while [ "$late" != backlight:backlight ] && [ -e "$debug/regulator/$rail" ]; do
        usleep 20000
    done
    before=$(resources)
    is "$(lab node=panel bind)" 'not bound'
    has "$(cat "$debug/devices_deferred")" "cannot get ${late#*:}"
    is "$(resources)" "$before"
    lab "node=${late%:*}" bind settle
    state 'state: off'
done
host bind; display on; lit
