# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What every set-up script needs: the cache, messages, and steps that resume.

set -euo pipefail
shopt -s inherit_errexit

# shellcheck disable=SC2034 # for the scripts that read this one
top=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
# DKMS may run without HOME, and the shell then looks the user up.
cache=${XDG_CACHE_HOME:-~/.cache}
cache=$(realpath -m "${TFT35_CACHE:-$cache/panel-tft35}")
# shellcheck source=scripts/versions.sh
. "$top/scripts/versions.sh"

say() {
	printf '%s\n' "$*" >&2
}

die() {
	say "error: $*"
	exit 1
}

# Prints a short digest of standard input.
digest() {
	sha256sum | cut -c1-12
}

# Prints the words of a list file, less its comments.
words() {
	sed 's/#.*//' "$@" | xargs
}

# logged LOG TITLE COMMAND...
#
# Runs COMMAND with its output in LOG. Shows its last line while it takes long,
# and the end of the log if it fails.
logged() {
	local log=$1 title=$2 start=$SECONDS job ticker status=0
	shift 2

	"$@" >"$log" 2>&1 </dev/null &
	job=$!
	(
		exec 9>&-
		while ! timeout 20 tail --pid=$job -f /dev/null; do
			say "  $title, $((SECONDS - start)) s: $(tail -n1 "$log" | cut -c1-60)"
		done
	) >/dev/null &
	ticker=$!
	# Background jobs ignore SIGINT, so Ctrl-C has to be passed on.
	trap 'trap - INT; kill -TERM 0' INT
	wait $job || status=$?
	trap - INT
	kill $ticker 2>/dev/null || true

	if ((status)); then
		tail -n 30 "$log" >&2
		die "$title failed; the whole output is in $log"
	fi
}

# refresh DIR INPUTS TITLE COMMAND...
#
# Makes DIR by running COMMAND, unless that has last succeeded with the same INPUTS.
refresh() {
	local dir=$1 inputs=$2 title=$3
	shift 3

	is_fresh "$dir" "$inputs" && return
	mkdir -p "$dir" || die "cannot create $dir; set TFT35_CACHE to a folder you can write to"
	{
		flock -n 9 || { say "Waiting for another run: $title" && flock 9; }
		if ! is_fresh "$dir" "$inputs"; then
			rm -f "$dir/.done"
			say "$title"
			logged "$dir.log" "$title" "$@"
			printf %s "$inputs" >"$dir/.done"
		fi
	} 9>"$dir.lock"
}

is_fresh() {
	[[ -e $1/.done && $(<"$1/.done") == "$2" ]]
}

# step DIR TITLE COMMAND...: for a DIR whose name holds a digest of its inputs, and so is never stale.
step() {
	refresh "$1" '' "${@:2}"
}

[[ $cache =~ ^[[:alnum:]/._+@-]+$ ]] ||
	die "the kernel cannot be built in '$cache'; set TFT35_CACHE to a path without spaces or punctuation"
