# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# A local archive of Debian 13 for arm64, before and after backports moves to a new kernel series.

# shellcheck source=scripts/setup/debian.sh
. "$(dirname "${BASH_SOURCE[0]}")/debian.sh"

# Prints the commands with which the README installs.
readme_commands() {
	sed -n '/^## On your board/,/^For a kernel of your own/s/^    //p' "$top/README.md"
}

essential_packages="apt base-files base-passwd bash bsdutils coreutils dash debianutils diffutils dpkg
	findutils grep gzip hostname init-system-helpers libc-bin mawk mount ncurses-base perl-base sed
	sysvinit-utils tar util-linux"
system_packages="systemd-sysv udev passwd sudo initramfs-tools zstd linux-image-arm64 evtest"
archive_packages="$system_packages $package_needs gcc-14-for-host
	$(readme_commands | sed -n 's/^sudo apt install \([a-z]\)/\1/p')"
archive=$cache/archive-$(digest <<<"$essential_packages $archive_packages ${supported[*]}")
disk_packages="bubblewrap coreutils dash e2fsprogs libc-bin qemu-utils util-linux"
disk_tools=$cache/disk-tools-$(digest <<<"$disk_packages")

# add_debs SUITE FILE...: those of backports go to SUITE, and the rest to Debian 13's own.
add_debs() {
	local deb to

	for deb in "${@:2}"; do
		to=$archive/$suite
		[[ $deb != *~bpo* ]] || to=$archive/$1
		mkdir -p "$to"
		cp -u "$deb" "$to/$(basename "${deb//%3a/}")"
	done
}

# Debian's archive only keeps the newest of these.
add_meta_packages() {
	local kind

	for kind in image headers; do
		install -d -m 755 "$archive/meta/DEBIAN"
		printf '%s\n' "Package: linux-$kind-arm64" "Version: $revision" 'Architecture: arm64' \
			"Depends: linux-$kind-$release" 'Maintainer: Nobody <nobody@example.invalid>' \
			'Description: meta-package' >"$archive/meta/DEBIAN/control"
		dpkg-deb --root-owner-group --build "$archive/meta" "$archive/$1"
	done
}

# index_folder FOLDER FIELD...
index_folder() {
	local deb

	cd "$archive/$1" || return
	for deb in *.deb; do
		printf '%s\n' "$(dpkg-deb -f "$deb")" "Filename: ./$deb" "Size: $(stat -c %s "$deb")" \
			"SHA256: $(sha256sum <"$deb" | cut -d' ' -f1)" ''
	done >Packages
	printf '%s\n' "${@:2}" "Date: $(date -Ru -d yesterday)" SHA256: \
		" $(sha256sum <Packages | cut -d' ' -f1) $(stat -c %s Packages) Packages" >Release
}

# shellcheck disable=SC2086 # one word for each package or file
make_archive() {
	local debs state source

	rm -rf "${archive:?}"/*
	debs=$(fetch_debs arm64 $essential_packages)
	mkdir "$archive/essential"
	cp $debs "$archive/essential"
	debs=$(fetch_debs arm64 $essential_packages $archive_packages)
	add_debs none $debs
	for state in "before:${supported[-1]}" "after:${supported[0]}"; do
		locate_debian arm64 "${state#*:}"
		select_debian
		# linux-source stays behind, so the upgrade has to find the new kernel's source itself.
		: "${source:=linux-source=$revision}"
		debs=$(fetch_debs arm64 -t $suite-backports initramfs-tools linux-{image,headers}-"$release" \
			"$source" "linux-source-${supported[-1]}=${source#*=}" "linux-source-${release%.*}=$revision")
		add_debs "${state%:*}" $debs
		add_meta_packages "${state%:*}"
		index_folder "${state%:*}" "Suite: $suite-backports" NotAutomatic:\ yes ButAutomaticUpgrades:\ yes
	done
	index_folder $suite "Suite: $suite"
}

# Needs the host's apt, so it runs before the private root is entered.
fetch_archive() (
	for series in "${supported[@]}"; do
		locate_debian arm64 "$series"
		fetch_debian
	done
	# shellcheck disable=SC2086 # one word for each package
	step "$disk_tools" "Fetching the tools for disks" make_root "$disk_tools" $disk_packages
	step "$archive" "Fetching an archive of Debian for arm64 (1 GB)" make_archive
)
