# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# A local mirror of Debian 13 and its backports, for arm64. It has Debian's own signed indexes, but
# only the packages that the system test installs.

# shellcheck source=scripts/setup/debian.sh
. "$(dirname "${BASH_SOURCE[0]}")/debian.sh"

essential_packages="apt base-files base-passwd bash bsdutils coreutils dash debianutils diffutils dpkg
	findutils grep gzip hostname init-system-helpers libc-bin mawk mount ncurses-base perl-base sed
	sysvinit-utils tar util-linux"
system_packages="systemd-sysv udev passwd sudo initramfs-tools zstd linux-image-arm64 evtest make xz-utils"
# A system that has backports' kernel from the start gets dracut, so the upgrade changes to it.
upgrade_packages="-t $suite-backports linux-image-arm64 linux-headers-arm64 dracut"
archive=$cache/archive-$(digest <<<"$essential_packages $system_packages $package_needs $upgrade_packages")
disk_packages="bubblewrap coreutils dash e2fsprogs libc-bin qemu-utils util-linux"
disk_tools=$cache/disk-tools-$(digest <<<"$disk_packages")

# mirror_for APT-ARGUMENT...: adds what apt would fetch, and notes it as installed for the next call.
mirror_for() {
	local debs deb name

	debs=$(fetch_debs arm64 -o "Dir::State::status=$archive/status" "$@")
	for deb in $debs; do
		# The file of a package has no epoch in its name.
		name=$(basename "$deb" | sed 's/_[0-9]*%3a/_/')
		install -D -m 644 "$deb" "$archive/debian/$(grep -m1 -F "/$name" "$archive/paths")"
		printf '%s\n' "$(dpkg-deb -f "$deb")" 'Status: install ok installed' '' >>"$archive/status"
	done
}

# shellcheck disable=SC2086 # one word for each package or file
make_archive() {
	local lists=$cache/apt/arm64/lists debs name to

	rm -rf "${archive:?}"/*
	debs=$(fetch_debs arm64 $essential_packages)
	mkdir "$archive/essential"
	cp $debs "$archive/essential"
	for name in $suite $suite-backports; do
		to=$archive/debian/dists/$name
		install -D -m 644 "$lists"/*_"$name"_InRelease "$to/InRelease"
		install -D -m 644 "$lists"/*_"$name"_main_binary-arm64_Packages "$to/main/binary-arm64/Packages"
		sed -n 's/^Filename: //p' "$to/main/binary-arm64/Packages" >>"$archive/paths"
	done

	# "make deb" fetches these with an apt of its own, for which nothing is installed.
	: >"$archive/status"
	mirror_for $overlay_packages "linux-source-${supported[0]}"
	: >"$archive/status"
	mirror_for $essential_packages
	mirror_for initramfs-tools
	mirror_for $system_packages
	mirror_for --install-recommends $package_needs linux-headers-arm64
	mirror_for $upgrade_packages
}

need_archive() {
	# shellcheck disable=SC2086 # one word for each package
	step "$disk_tools" "Fetching the tools for disks" make_root "$disk_tools" $disk_packages
	step "$archive" "Fetching a mirror of Debian for arm64 (1 GB)" make_archive
}
