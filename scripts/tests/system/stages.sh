# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # system.sh and run-stage set the variables
#
# What the Debian guest does in each of its boots.

install_system() {
	echo force-unsafe-io >/etc/dpkg/dpkg.cfg.d/fast
	printf '%s\n' 'APT::Get::Assume-Yes "true";' 'APT::Sandbox::User "root";' \
		'Acquire::Languages "none";' 'Acquire::Check-Valid-Until "false";' >/etc/apt/apt.conf
	touch /var/lib/dpkg/status
	ln -s mawk /usr/bin/awk
	dpkg --force-depends -i "$archive"/essential/base-{passwd,files}_*
	dpkg --force-depends -i "$archive"/essential/*
	echo 'LABEL=root / ext4 defaults 0 0' >/etc/fstab
	echo '127.0.0.1 localhost' >/etc/hosts
	echo localhost >/etc/hostname
	echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] copy:$archive/debian trixie main" \
		>/etc/apt/sources.list
	apt-get update --error-on=any
	# Together with a kernel, it would make that kernel's initramfs twice.
	apt-get install --no-install-recommends initramfs-tools
	# Debian's whole initramfs is slow to make, and would hide a module that our hook forgets.
	echo MODULES=list >/etc/initramfs-tools/conf.d/small
	printf '%s\n' virtio_mmio virtio_blk ext4 crc32c_generic >>/etc/initramfs-tools/modules
	apt-get install --no-install-recommends "$@"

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

# list_initramfs FILE
list_initramfs() {
	if command -v lsinitrd >/dev/null; then lsinitrd "$1"; else lsinitramfs "$1"; fi
}

# The board's own devices are not real ones, so Debian has no drivers for them.
add_board_drivers() {
	local hook=/usr/lib/dracut/modules.d/99board module

	dkms status | grep "^panel-tft35/.*, $1, aarch64: installed"
	list_initramfs "/boot/initrd.img-$1" >/tmp/list
	for module in panel-tft35 pwm-bcm2835; do
		grep "/$module.ko" /tmp/list
	done
	[[ $1 == 6.12.* ]] || grep /gpio-shared-proxy.ko /tmp/list

	install -D -t "/usr/lib/modules/$1/updates" "$here"/*.ko
	depmod "$1"
	printf 'softdep %s\n' 'lab pre: virtio_mmio gpio_virtio i2c_virtio' \
		{spi_gpio,pl111_drm,auo_a035vl01_ts}' pre: lab' >/etc/modprobe.d/board.conf
	install -D /dev/stdin $hook/bound.sh <<-'END'
		#!/bin/sh
		[ "$1" = prereqs ] || { udevadm settle; echo /sys/bus/spi/drivers/*/spi* >/run/bound-early; }
	END
	if command -v update-initramfs; then
		echo lab >>/etc/initramfs-tools/modules
		cp $hook/bound.sh /etc/initramfs-tools/scripts/init-bottom/board
		update-initramfs -u -k "$1"
	else
		echo "install() { inst_hook pre-pivot 50 $hook/bound.sh; }" >$hook/module-setup.sh
		dracut --force --force-drivers lab "/boot/initrd.img-$1" "$1"
	fi
}

upgrade() {
	sed -i 'p; s/ trixie / trixie-backports /' /etc/apt/sources.list
	apt-get update --error-on=any
	install -D -m 644 /dev/stdin /etc/dracut.conf.d/small.conf <<<'hostonly=yes hostonly_cmdline=no'
	apt install --no-install-recommends "$@" 2>&1 | tee /tmp/said
	grep -E 'DARK|could not be made' /tmp/said && return 1
	# The first kernel has left core and the macros in the cache.
	[[ $(grep -l 'once for this compiler' /var/lib/dkms/panel-tft35/*/*/*/log/make.log | wc -l) == 1 ]]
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
	rm -r ~owner/{,.cache/}panel-tft35
	[[ ! $(dkms status) ]]
	for file in /boot/initrd.img-*; do
		list_initramfs "$file" | sed -n /tft35/p | diff /dev/null -
	done
	find / -xdev -regextype egrep -regex '.*(tft35|a035|4wire)[^/]*' -print -o \
		-name modules.alias -exec grep -l tft35 {} \; | diff /dev/null -
}
