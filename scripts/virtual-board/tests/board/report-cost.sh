# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154 # capacitive.rs and prelude.sh set the variables
#
# Counts the transactions, bytes and allocations of 201 reports.

interrupts() {
	awk '/AUO/ { print $2 }' /proc/interrupts
}

exec 3</dev/input/event0
thread=$(dirname "$(grep -l 'irq/.*AUO' /proc/[0-9]*/comm)")
echo N >"$debug/failslab/ignore-gfp-wait"
echo 1000000 >"$thread/fail-nth"
earlier=$(interrupts)
before=$(boardctl get i2c-transactions)
bytes=$(growth i2c-bytes sh -c 'boardctl stream 200; boardctl release')
count=$(($(boardctl get i2c-transactions) - before))
at_most 201 "$count"
at_most "$count" 205
is "$bytes" $((11 * count))
# A report that the watchdog gets to first may share its interrupt with the next.
runs=$(($(interrupts) - earlier))
at_most 190 $runs
# i2c-virtio itself allocates three times for each transaction.
is $((1000000 - $(cat "$thread/fail-nth"))) $((3 * runs))
