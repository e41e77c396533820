# SPDX-License-Identifier: GPL-2.0

KDIR ?= /lib/modules/$(shell uname -r)/build

# The scripts run make again.
export MAKE

.PHONY: modules check overlays modules_install clean rustdoc rust-analyzer dist deb modules-deb ctl demo test-fast test test-all bench help

# These use your kernel and your tools.
modules rustdoc rust-analyzer: check

modules overlays modules_install clean rustdoc rust-analyzer:
	+@scripts/kbuild "$(KDIR)" $@

check:
	@scripts/check-kernel "$(KDIR)"

modules-deb: check
	+@scripts/modules-deb "$(KDIR)"

dist:
	@scripts/dist

# These fetch and build their own.
deb:
	@scripts/deb

ctl:
	@scripts/ctl

demo:
	@scripts/demo

test-fast:
	@scripts/test --fast $(T)

test:
	@scripts/test $(T)

test-all:
	@scripts/test --all $(T)

bench:
	@scripts/bench

help:
	@echo 'make KDIR=DIR    build the modules; takes ARCH, LLVM, CROSS_COMPILE, O and MO'
	@echo 'make overlays    compile dts/*.dtso, with the same variables'
	@echo 'make modules_install, make clean'
	@echo '                 as for any module, with the same variables'
	@echo 'make rustdoc, make rust-analyzer'
	@echo '                 document the modules, or describe them to an editor; same variables'
	@echo 'make modules-deb make a Debian package of finished modules, with the same variables'
	@echo 'make dist        pack the source in a tarball, with the kernel crate'
	@echo 'make deb         make the panel-tft35-dkms package for Debian'
	@echo 'make ctl         cross-build tft35ctl for arm64 and armhf: a package and a static program'
	@echo 'make demo        light the three panels in the emulator'
	@echo 'make test-fast   run the linters and tests that need no kernel'
	@echo 'make test        run those and the rest of CI; T=WORD picks some by name'
	@echo 'make test-all    also the long ones'
	@echo 'make bench       measure the drivers beside C drivers, and the check beside sigrok-cli'
