# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # common.sh sets $cache
#
# Fetches Debian 13 packages with the host's apt and unpacks them in a folder.
# Nothing is installed and no package script runs, so this needs no privilege.

suite=trixie

# on_host COMMAND...: the private root has no apt, but keeps the host's /usr and /etc within reach.
on_host() {
	[[ ! -d /usr/host/usr/bin ]] || set -- bwrap --dev-bind / / --ro-bind /usr/host/usr /usr \
		--ro-bind /usr/host/etc /etc --bind "$cache" "$cache" --die-with-parent -- "$@"
	"$@"
}

has_apt() {
	on_host sh -c 'command -v apt-get' >/dev/null
}

# Prints the Debian mirror that the host's apt uses. Raspberry Pi's own archive is not one.
mirror() {
	local uri=${TFT35_MIRROR:-}

	# shellcheck disable=SC2016 # apt expands these
	[[ $uri ]] || uri=$(on_host apt-get indextargets --no-release-info --format '$(REPO_URI)' |
		grep -E '/debian/?$' | grep -v raspberrypi | head -n1) || true
	# Ubuntu has no Debian source, but its debootstrap knows the default one.
	[[ $uri ]] || uri=$(sed -n 's/^DEF_MIRROR="\(.*\)"/\1/p' \
		"$(host_package debootstrap)/usr/sbin/debootstrap")
	[[ $uri ]] || die "apt has no Debian source; set TFT35_MIRROR to a Debian mirror"
	echo "$uri"
}

# Unpacks one package of the host's distribution, and prints where.
host_package() {
	local dir=$cache/apt/host-$1

	if [[ ! -d $dir/usr ]]; then
		mkdir -p "$dir/lists/partial"
		local apt=(on_host apt-get -o "Dir::State::Lists=$dir/lists" -o Dir::Cache::pkgcache=
			-o Dir::Cache::srcpkgcache=)
		(cd "$dir" && "${apt[@]}" update && "${apt[@]}" download "$1") >&2 ||
			die "cannot download $1; on Ubuntu, enable the universe component"
		dpkg-deb -x "$dir/$1"_*.deb "$dir"
	fi
	echo "$dir"
}

keyring() {
	local file=/usr/share/keyrings/debian-archive-keyring.gpg

	on_host test -e $file || file=$(host_package debian-archive-keyring)$file
	echo "$file"
}

# private_apt ARCH ARGUMENT...
private_apt() {
	local dir=$cache/apt/$1 arch=$1
	shift

	# Tests fetch side by side, and apt does not wait for its own lock.
	APT_CONFIG=$dir/apt.conf on_host flock "$dir/lock.tft35" "${apt_tool:-apt-get}" -q -o APT::Get::Assume-Yes=true \
		-o "APT::Architecture=$arch" \
		-o "APT::Architectures=$arch" "$@"
}

# Sets up an apt for ARCH that knows of no installed package.
apt_update() {
	local dir=$cache/apt/$1 uri key

	has_apt || die "apt-get is missing; the set-up needs Debian or Ubuntu, 'make KDIR=...' does not"
	uri=$(mirror)
	key=$(keyring)
	mkdir -p "$dir"/{lists/partial,archives/partial,none}
	: >"$dir/status"
	printf "deb [signed-by=$key] %s %s main\n" "$uri" $suite "$uri" $suite-backports \
		>"$dir/new.$BASHPID"
	mv "$dir/new.$BASHPID" "$dir/sources.list"
	{
		# The host's proxy and retry options carry over; its hooks do not.
		on_host apt-config dump | grep -E '^Acquire::(https?|ftp|Retries|Force|Check)' || true
		cat <<-END
			Dir::Etc::Parts "$dir/none";
			Dir::Etc::Main "/dev/null";
			Dir::Etc::SourceList "$dir/sources.list";
			Dir::Etc::SourceParts "$dir/none";
			Dir::Etc::Preferences "$dir/status";
			Dir::Etc::PreferencesParts "$dir/none";
			Dir::State "$dir";
			Dir::State::status "$dir/status";
			Dir::Cache "$dir";
			Acquire::Languages "none";
			Acquire::Retries "3";
			APT::Install-Recommends "false";
			APT::Sandbox::User "$(id -un)";
		END
	} >"$dir/new.$BASHPID"
	mv "$dir/new.$BASHPID" "$dir/apt.conf"
	private_apt "$1" update --error-on=any ||
		die "cannot read the package lists at $uri; check the network, or set TFT35_MIRROR"
}

# packages ARCH PREFIX: prints the names that start so, oldest version first.
packages() {
	apt_update "$1" >&2
	apt_tool=apt-cache private_apt "$1" pkgnames "$2" | sort -V
}

# fetch_debs ARCH PACKAGE...: prints the files of the packages, and of all they depend on.
fetch_debs() {
	local arch=$1
	shift

	apt_update "$arch" >&2
	private_apt "$arch" install --download-only "$@" >&2
	# apt lists only what it has yet to fetch, so ask it about an empty folder.
	private_apt "$arch" install --print-uris -qq -o "Dir::Cache::archives=$cache/apt/$arch/none" "$@" |
		cut -d' ' -f2 | sed "s,^,$cache/apt/$arch/archives/,"
}

# unpack_debs ARCH DIR PACKAGE...
unpack_debs() {
	local debs deb

	debs=$(fetch_debs "$1" "${@:3}")
	for deb in $debs; do
		unpack_deb "$deb" "$2"
	done
}

# download ARCH DIR PACKAGE...: the packages alone, for unpack_downloads.
download() {
	rm -rf "$2/.debs"
	mkdir -p "$2/.debs"
	(cd "$2/.debs" && private_apt "$1" download "${@:3}")
}

unpack_downloads() {
	local deb

	for deb in "$1"/.debs/*.deb; do
		unpack_deb "$deb" "$1"
	done
	rm -r "$1/.debs"
}

# unpack_only ARCH DIR PACKAGE...
unpack_only() {
	apt_update "$1"
	download "$@"
	unpack_downloads "$2"
}

# unpack_deb FILE DIR: if DIR has a database of dpkg's, the package is entered in it.
unpack_deb() {
	local database=$2/var/lib/dpkg name=${1##*/} files

	echo "Unpacking $name"
	files=$(dpkg-deb --fsys-tarfile "$1" | tar -xvC "$2" --no-same-owner --keep-directory-symlink \
		--exclude=./usr/share/{doc,man,locale,info})
	[[ -e $database/status ]] || return 0
	mkdir -p "$database/info"
	sed 's,^\./$,/.,; s,^\./,/,; s,/$,,' <<<"$files" >"$database/info/${name%%_*}.list"
	printf '%s\n' "$(dpkg-deb -f "$1")" 'Status: install ok installed' '' >>"$database/status"
}
