# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # scripts/test sets the variables
#
# The packages of tft35ctl. Its commands are tested in virtual-board/tests/board.

long_the_packages_pass_lintian_and_the_arm64_program_runs() {
	local arch

	need_debian
	"$top/scripts/ctl" "$work"
	for arch in arm64:aarch64 armhf:EABI5; do
		in_debian env DEB_VENDOR=debian lintian --fail-on error,warning "$work"/tft35ctl_*_"${arch%:*}".deb
		dpkg-deb --fsys-tarfile tft35ctl_*_"${arch%:*}".deb | tar -xO ./usr/bin/tft35ctl | cmp - "tft35ctl-${arch%:*}"
		file "tft35ctl-${arch%:*}" | grep "${arch#*:}.*static"
	done
	echo 'chmod +x /files/* && /files/tft35ctl-arm64 doctor && echo | /files/tft35ctl-arm64 pattern ramps' >script.sh
	"$top/scripts/board" run --kernel stable --panel a035vl01 --file tft35ctl-arm64 --script script.sh --out out
}
