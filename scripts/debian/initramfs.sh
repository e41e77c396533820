# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh

# renew_initramfs RELEASE: makes the kernel's initramfs again, if it has one. This never fails.
renew_initramfs() {
	[ -e "/boot/initrd.img-$1" ] || return 0
	if command -v update-initramfs >/dev/null; then
		update-initramfs -u -k "$1"
	else
		dracut -q --force "/boot/initrd.img-$1" "$1"
	fi || echo "panel-tft35: The initramfs of Linux $1 could not be made again, so its modules are out of date." >&2
}
