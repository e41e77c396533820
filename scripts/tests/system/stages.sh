# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # system.sh and run-stage set the variables
#
# What the Debian guest does in each of its boots.

# use_backports before|after
use_backports() {
	printf 'deb [trusted=yes] file:%s ./\n' "$archive"/{trixie,"$1"} >/etc/apt/sources.list
	apt-get update --error-on=any
}

install_system() {
	echo force-unsafe-io >/etc/dpkg/dpkg.cfg.d/fast
	printf '%s\n' 'APT::Get::Assume-Yes "true";' 'APT::Sandbox::User "root";' >/etc/apt/apt.conf
	touch /var/lib/dpkg/status
	ln -s mawk /usr/bin/awk
	dpkg --force-depends -i "$archive"/essential/base-{passwd,files}_*
	dpkg --force-depends -i "$archive"/essential/*
	echo 'LABEL=root / ext4 defaults 0 0' >/etc/fstab
	echo '127.0.0.1 localhost' >/etc/hosts
	echo localhost >/etc/hostname
	use_backports before
	# Together with a kernel, it would make that kernel's initramfs twice.
	apt-get install initramfs-tools
	# Only the kernels that light the panel need Debian's whole initramfs.
	echo MODULES=list >/etc/initramfs-tools/conf.d/small
	printf '%s\n' virtio_mmio virtio_blk ext4 >>/etc/initramfs-tools/modules
	apt-get install "$@"
	rm /etc/initramfs-tools/conf.d/small

	useradd -m owner
	echo 'owner ALL=(ALL) NOPASSWD: ALL' >/etc/sudoers.d/owner
	cat >/etc/systemd/system/stage.service <<-END
		[Unit]
		After=multi-user.target
		SuccessAction=poweroff
		FailureAction=poweroff
		[Service]
		ExecStart=/usr/libexec/run-stage
	END
	systemctl add-wants graphical.target stage.service
}

# as_owner COMMAND: in the checkout
as_owner() {
	runuser -u owner -- bash -ec "mkdir -p ~/panel-tft35 && cd ~/panel-tft35 && $1"
}

is_installed_for() {
	dkms status | grep "^panel-tft35/.*, $1, aarch64: installed"
}

# The board's own devices are not real ones, so Debian has no drivers for them.
add_board_drivers() {
	lsinitramfs "/boot/initrd.img-$1" | grep /panel-tft35.ko
	install -D -t "/usr/lib/modules/$1/extra" "$here"/*.ko
	depmod "$1"
	printf 'softdep %s\n' 'lab pre: virtio_mmio gpio_virtio i2c_virtio' \
		{spi_gpio,pl111_drm,auo_a035vl01_ts}' pre: lab' >/etc/modprobe.d/board.conf
	echo lab >>/etc/initramfs-tools/modules
	printf '%s\n' '#!/bin/sh' '[ "$*" ] || echo /sys/bus/spi/drivers/*/spi* >/run/bound-early' |
		install /dev/stdin /etc/initramfs-tools/scripts/init-bottom/board
	update-initramfs -u -k "$1"
}

upgrade() {
	use_backports after
	apt upgrade
	is_installed_for "$1"
	[[ ! -e /var/cache/panel-tft35/source ]]
}

# eventually COMMAND...
eventually() {
	for _ in $(seq 120); do
		! "$@" || return 0
		sleep 1
	done
	return 1
}

# Nothing here loads a module or sets a mode: udev and the console have to.
lights_and_takes_a_touch() {
	# shellcheck source=/dev/null
	. "$here/prelude.sh"
	ln -s /dev/vport*p1 /dev/control
	[[ $(uname -r) == "$1" ]]
	grep tft35 /run/bound-early
	eventually board expect power=on glass=picture
	grep -x 'state: on' /sys/kernel/debug/panel-tft35.*/state
	[[ $(modinfo -n panel_tft35) == */updates/dkms/* ]]

	eventually test -e /dev/input/event0
	evtest /dev/input/event0 >/tmp/events &
	eventually grep -q '^Testing' /tmp/events
	board touch 160 120
	eventually grep -q '(ABS_Y), value 120' /tmp/events
	grep '(ABS_X), value 160' /tmp/events
	kill $!
	board release
	board "done" 0
}

purge() {
	apt purge panel-tft35-dkms
	rm -r ~owner/panel-tft35
	[[ ! $(dkms status) ]]
	lsinitramfs /boot/initrd.img-* | sed -n /tft35/p | diff /dev/null -
	find / -xdev -regextype egrep -regex '.*(tft35|a035|4wire)[^/]*' -print -o \
		-name modules.alias -exec grep -l tft35 {} \; | diff /dev/null -
}
