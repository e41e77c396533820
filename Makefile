# SPDX-License-Identifier: GPL-2.0

KDIR ?= /lib/modules/$(shell uname -r)/build

version := $(shell sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' dkms.conf)
folders = M="$(CURDIR)$(1)" $(if $(MO),MO="$(abspath $(MO))$(1)")
kbuild = -C "$(KDIR)" $(call folders,$(1))

.PHONY: modules check overlays modules_install clean dist deb demo test test-all bench help

# These use your kernel and your tools.
modules: check
	$(if $(MO),@mkdir -p "$(MO)")
	dir=$$(scripts/rust-metadata "$(KDIR)") && $(MAKE) -C "$$dir" $(folders) modules

check:
	@scripts/check-kernel "$(KDIR)"

overlays:
	$(if $(MO),@mkdir -p "$(MO)/dts")
	$(MAKE) $(call kbuild,/dts)

modules_install:
	$(MAKE) $(kbuild) modules_install

clean:
	$(MAKE) $(kbuild) clean
	rm -f "$(or $(MO),.)/dts/Module.symvers"

dist:
	scripts/list-files | tar -czf panel-tft35-$(version).tar.gz --owner=0 --group=0 \
		--transform 's,^,panel-tft35-$(version)/,S' -T -

# These fetch and build their own.
deb:
	@scripts/deb

demo:
	@scripts/demo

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
	@echo 'make dist        pack the source in a tarball'
	@echo 'make deb         make the panel-tft35-dkms package for Debian'
	@echo 'make demo        light the three panels on the virtual board'
	@echo 'make test        run the linters and tests; T=WORD picks some by name'
	@echo 'make test-all    also the long ones'
	@echo 'make bench       measure the drivers beside C drivers, and the check beside sigrok-cli'
