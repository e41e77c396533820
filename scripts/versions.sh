# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The versions of Linux that the drivers support.

# The versions whose own kernel crate the drivers can use, newest first. The set-up pins the first,
# and the crate that the modules carry on any other kernel comes from it.
supported=(7.3 7.2)
# Debian 13's own kernel, which is the oldest that the drivers run on.
stable=6.12

# source_version DIR [PARTS]: prints 7.3 for a kernel's source, or 7.3.4 with 3 parts.
source_version() {
	[[ -e $1/Makefile ]] || return 0
	sed -n 's/^\(VERSION\|PATCHLEVEL\|SUBLEVEL\) = //p' "$1/Makefile" |
		paste -sd. | cut -d. -f"1-${2:-2}"
}

is_supported() {
	[[ " ${supported[*]} " == *" $1 "* ]]
}

# is_older VERSION OTHER
is_older() {
	! printf '%s\n' "$2" "$1" | sort -CV
}

is_too_old() {
	is_older "$1" $stable
}

is_untried() {
	is_older "${supported[0]}" "$1"
}

# choose_version VERSION...: prints the best of these, which is the newest if none is supported.
choose_version() {
	local version

	for version in "${supported[@]}"; do
		[[ " $* " != *" $version "* ]] || { echo "$version" && return; }
	done
	version=$(printf '%s\n' "$@" | sort -V | tail -n1)
	! is_older "$version" "${supported[-1]}" && echo "$version"
}
