# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154 # kernels.rs and prelude.sh set the variables
#
# A thousand power cycles beside $touch, with the objects counted before and after.

objects() { no_leaks >&2; awk '/^kmalloc/ { sum += $2 } END { print sum }' /proc/slabinfo; }
[ ! -e /dev/input/event0 ] || exec 3</dev/input/event0
lab node=panel hold disable unprepare prepare enable
before=$(objects)
eval "$touch"
for _ in $(seq 1000); do lab disable unprepare prepare enable; done
wait; lit; eval "$check"
after=$(objects)
echo "objects: $before, then $after"; at_most $((after - before)) 100
