# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # the caller sets $package
#
# What the tarball and the two Debian packages share. Each is put together in the folder $root.

# shellcheck source=scripts/setup/tools.sh
. "$(dirname "${BASH_SOURCE[0]}")/../setup/tools.sh"

package_version=$(sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' "$top/dkms.conf")
maintainer=$("$top/scripts/maintainer")
taken=$("$top/scripts/carried/take")
# What the panel needs in order to bind, beside the drivers of PWM controllers.
boot_modules="panel-tft35 spi-gpio gpio_backlight pwm_bl fixed gpio-regulator gpio-shared-proxy"

root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
chmod 755 "$root"
umask 022

# copy_sources DIR LIST-SCRIPT: the files that the script lists, and those taken from the kernel.
copy_sources() {
	mkdir -p "$1/scripts/carried/linux"
	(cd "$top" && "scripts/$2" | xargs cp --parents -t "$1")
	cp -r "$taken"/* "$1/scripts/carried/linux"
	chmod -R u=rwX,go=rX "$1"
}

# put MODE FILE PATH: installs a file of scripts/debian, with its blanks filled in.
put() {
	local text

	text=$(cd "$top/scripts/debian" && sed "
		s/@VERSION@/$package_version/g; s/@OLDEST@/$stable/g; s/@SIZE@/${size:-}/
		s/@PACKAGE@/$package/; s/@RELEASE@/${release:-}/g; s/@BOOT_MODULES@/$boot_modules/
		/^\. .*initramfs.sh$/ { r initramfs.sh
			d }" "$2")
	install -D -m "$1" /dev/stdin "$root/$3" <<<"${text/@MAINTAINER@/"$maintainer"}"
}

# add_overlays PATH
add_overlays() {
	local run=() source

	if ! hash cpp dtc 2>/dev/null; then
		fetch_overlay_tools
		run=(in_root "$overlay_tools")
	fi
	mkdir -p "$root/$1"
	for source in "$top"/dts/*.dtso; do
		# The kernel reaches arch/arm/boot/dts through a link named arm.
		sed 's,^#include <arm/,#include <,' "$source" |
			"${run[@]}" cpp -nostdinc -undef -D__DTS__ -x assembler-with-cpp \
				-I "$top/dts" -I "$taken/include" -I "$taken/arch/arm/boot/dts" |
			"${run[@]}" dtc -q -@ -I dts >"$root/$1/$(basename "$source" .dtso).dtbo"
	done
}

# add_initramfs_hooks NAME
add_initramfs_hooks() {
	put 755 initramfs-hook "usr/share/initramfs-tools/hooks/$1"
	put 755 dracut-module "usr/lib/dracut/modules.d/50$1/module-setup.sh"
}

add_documents() {
	local to=usr/share/doc/$package

	put 644 copyright "$to/copyright"
	sed '1,/^License-Text:/d; s/^$/./; s/^/ /' "$taken/LICENSES/preferred/MIT" >>"$root/$to/copyright"
	(cd "$top" && find README.md Documentation -type f -exec cp --parents -t "$root/$to" {} +)
	printf '%s\n' "panel-tft35 ($package_version) unstable; urgency=medium" '' \
		'  * Made from the source tree, whose git history lists the changes.' '' \
		" -- $maintainer  $(date -Ru -d "@${SOURCE_DATE_EPOCH:-$(date +%s)}")" |
		gzip -9n >"$root/$to/changelog.gz"
	chmod -R u=rwX,go=rX "$root/$to"
}

# add_control FILE: comes after all the files that the package installs.
add_control() {
	local size

	size=$(du -sk --apparent-size "$root" | cut -f1)
	put 644 "$1" DEBIAN/control
	# A package's own fields are on one line each.
	sed -i '/^Depends:$/{:more;N;/,$\|:$/bmore;s/\n//g}' "$root/DEBIAN/control"
	(cd "$root" && find usr -type f -exec md5sum {} + | sort -k2 >DEBIAN/md5sums)
}

# build_package FOLDER
build_package() {
	dpkg-deb --root-owner-group -Zxz --build "$root" "$1"
}
