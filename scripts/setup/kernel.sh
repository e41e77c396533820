# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The kernel source, and the kernels built from it.

# shellcheck source=scripts/setup/tools.sh
. "$(dirname "${BASH_SOURCE[0]}")/tools.sh"

# Sets $linux and $linux_version: the user's source, or else the one that has been downloaded.
locate_linux() {
	if [[ ${KERNEL_SRC:-} ]]; then
		linux=$(realpath -m "$KERNEL_SRC")
		linux_version=$(source_version "$linux")
		export KERNEL_SRC=$linux
	else
		linux_version=$(cat "$cache/instead-of-${supported[0]}" 2>/dev/null || echo "${supported[0]}")
		linux=$cache/linux-$linux_version
	fi
}
locate_linux
previous_linux=$cache/linux-${supported[-1]}
stable_linux=$cache/linux-$stable

# Debian keeps a version's source for only a few months.
choose_linux() {
	local version

	# shellcheck disable=SC2046 # one word for each version
	version=$(choose_version $(packages "$(dpkg --print-architecture)" linux-source- | cut -d- -f3)) ||
		die "Debian has no source of Linux ${supported[-1]} or later; set KERNEL_SRC to one"
	if [[ $version != "${supported[0]}" ]]; then
		say "Debian no longer has the source of Linux ${supported[0]}, so $version is used."
		echo "$version" >"$cache/instead-of-${supported[0]}"
	fi
	locate_linux
}

# fetch_linux VERSION DIR
fetch_linux() {
	unpack_only "$(dpkg --print-architecture)" "$2/.package" "linux-source-$1"
	echo "Unpacking the source"
	in_root "$tools" tar -xf "$2/.package/usr/src/linux-source-$1.tar.xz" -C "$2" \
		--strip-components=1 --no-same-owner
	rm -r "$2/.package"
}

need_linux() {
	if [[ ! ${KERNEL_SRC:-} ]]; then
		[[ -e $linux/.done ]] || choose_linux
		step "$linux" "Fetching Linux $linux_version" fetch_linux "$linux_version" "$linux"
	elif [[ ! $linux_version ]] || is_too_old "$linux_version"; then
		die "KERNEL_SRC=$linux is not the top of the source of Linux $stable or later"
	elif [[ -e $linux/.config ]]; then
		die "KERNEL_SRC=$linux has been built in place; use a clean copy, or 'make mrproper' there"
	fi
}

warn_if_untried() {
	! is_untried "$linux_version" ||
		say "Linux $linux_version is untried, and the drivers may not build against it."
}

fetch_previous_linux() {
	step "$previous_linux" "Fetching Linux ${supported[-1]}" \
		fetch_linux "${supported[-1]}" "$previous_linux"
}

fetch_stable_linux() {
	step "$stable_linux" "Fetching Linux $stable" fetch_linux $stable "$stable_linux"
}

# look_up_kernel NAME: sets $origin, $variant and $parts from its row in kernels.list.
look_up_kernel() {
	read -r _ origin variant parts _ < <(grep -P "^$1\t" "$top/scripts/setup/kernels.list") ||
		die "scripts/setup/kernels.list has no kernel '$1'"
}

# select_kernel NAME: fetches its source, and sets $linux, $arch, $fragments, $kernel (its folder) and $image.
select_kernel() {
	local origin variant parts part

	look_up_kernel "$1"
	case $origin in
	pinned) need_linux ;;
	previous) fetch_previous_linux; linux=$previous_linux ;;
	stable) fetch_stable_linux; linux=$stable_linux ;;
	*) die "the kernel '$1' is not built here" ;;
	esac
	arch=$variant
	fragments=()
	for part in drivers ${parts//,/ }; do
		fragments+=("$top/scripts/setup/config/$part.config")
	done
	kernel=$cache/kernel-$1-$({ words "${fragments[@]}" && echo "${tools##*/} $linux"; } | digest)
	image=$kernel/arch/$arch/boot/Image
	# QEMU does not load an arm kernel where it can run, but zImage moves itself.
	[[ $arch != arm ]] || image=${image%Image}zImage
}

# Prints $fragments, less what the version of $linux lacks. The set-up builds the drivers of the
# board's display and SPI host for an old kernel, as it does for Debian's. An old arm kernel is built
# for Thumb-2, so that the carried crate is tried with both instruction sets.
wanted_options() {
	local version changes=
	version=$(source_version "$linux")

	! is_older "$version" "${supported[-1]}" || changes+='/^CONFIG_\(RUST\|KUNIT\)/d;
		s/^CONFIG_ARM_THUMB=y/&\nCONFIG_THUMB2_KERNEL=y/;'
	! is_older "$version" 6.18 || changes+='/SPI_VIRTIO/d; s/CFI=/CFI_CLANG=/; s/PL111=y/PL111=m/'
	sed "$changes" "${fragments[@]}"
}

# configure DIR MAKE-ARGUMENT...: allnoconfig plus $fragments, all of which must stick.
configure() {
	local dir=$1 lost
	shift

	wanted_options >"$dir/wanted.config"
	make O="$dir" KCONFIG_ALLCONFIG="$dir/wanted.config" "$@" allnoconfig
	if lost=$(grep ^CONFIG_ "$dir/wanted.config" | grep -vxFf "$dir/.config"); then
		[[ $lost != *RUST* ]] || make O="$dir" "$@" rustavailable
		die "these options did not reach .config:" "$(xargs <<<"$lost")"
	fi
}

build_kernel() {
	configure "$kernel" -C "$linux" ARCH="$arch" LLVM=1
	make -C "$kernel" ARCH="$arch" LLVM=1 -j"$(nproc)" "${image##*/}" modules
}

# need_kernel NAME
need_kernel() {
	select_kernel "$1"
	# Unlike the download, the user's source can change.
	if [[ ${KERNEL_SRC:-} && -e $kernel/.done &&
		$(find "$linux/" -name .git -prune -o -type f -newer "$kernel/.done" -print -quit) ]]; then
		rm "$kernel/.done"
	fi
	step "$kernel" "Building the $1 kernel (10 to 20 minutes on 2 cores)" build_kernel
}
