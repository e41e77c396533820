# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The versions of Linux that the drivers support.

# The first is the one that the set-up pins, and the last the oldest.
supported=(7.3 7.2)

# source_version DIR [PARTS]: prints 7.3 for a kernel's source, or 7.3.4 with 3 parts.
source_version() {
	[[ -e $1/Makefile ]] || return 0
	sed -n 's/^\(VERSION\|PATCHLEVEL\|SUBLEVEL\) = //p' "$1/Makefile" |
		paste -sd. | cut -d. -f"1-${2:-2}"
}

is_supported() {
	[[ " ${supported[*]} " == *" $1 "* ]]
}

is_too_old() {
	! printf '%s\n' "${supported[-1]}" "$1" | sort -CV
}

# choose_version VERSION...: prints the best of these, which is the newest if none is supported.
choose_version() {
	local version

	for version in "${supported[@]}"; do
		[[ " $* " != *" $version "* ]] || { echo "$version" && return; }
	done
	version=$(printf '%s\n' "$@" | sort -V | tail -n1)
	! is_too_old "$version" && echo "$version"
}
