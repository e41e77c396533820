# SPDX-License-Identifier: GPL-2.0
#
# Included by a driver's Makefile. The abstractions are compiled into each
# module that uses them, so that no module depends on another of these.
#
#   $(eval $(call use-abstractions,MODULE,SUBSYSTEMS))
#
# builds MODULE.ko from the crate of that name with underscores, the bindings of
# SUBSYSTEMS, and the C wrappers that bindgen writes for static inline functions.

# Only what decides a declaration or a layout: libclang refuses many of GCC's
# other flags, and rust/Makefile's list of those is not ours to include.
abstractions-cflags = $(NOSTDINC_FLAGS) $(LINUXINCLUDE) $(modkern_cflags) \
	$(basename_flags) $(modname_flags) -Wp,-MMD,$(depfile) \
	-include $(srctree)/include/linux/compiler_types.h \
	$(filter -D% -U% -I% -O% -std=% -fms-% -fshort-wchar -funsigned-char \
		 -mlittle-endian -mbig-endian -mabi=aapcs% -march=arm% \
		 -frandomize-layout-seed-file=%,$(_c_flags)) \
	--target=$(abstractions-target-$(SRCARCH)) -w -fno-builtin -D__BINDGEN__

abstractions-target-arm		:= arm-linux-gnueabi
abstractions-target-arm64	:= aarch64-linux-gnu
abstractions-target-riscv	:= riscv64-linux-gnu
abstractions-target-x86		:= x86_64-linux-gnu

# What compat.rs asks about the kernel.
abstractions-compat := $(if $(TFT35_TAKEN),carried,$(if $(filter 7.2,$(VERSION).$(PATCHLEVEL)),crate_7_2))

# Control-flow integrity gives an enum its C name only if it is `repr(C)`.
quiet_cmd_abstractions = BINDGEN $@
      cmd_abstractions = \
	$(BINDGEN) $(abspath $<) \
		$(shell grep -Ev '^(\#|$$)' $(abstractions)/bindgen_parameters) \
		--wrap-static-fns-suffix _$(crate) --wrap-static-fns-path $(@:.rs=.c) \
		-o $@ -- $(filter-out -fmacro-prefix-map%,$(abstractions-cflags)) \
		$(addprefix -DUSES_,$(subsystems)); \
	sed -i 's/repr *(i32)/repr(C)/' $@

# Out of tree, this may name rules that define carry-crate, for a kernel with no crate to use.
include $(TFT35_MODULE_RULES)

define use-abstractions
$(call use-abstractions-in,$(1),$(subst -,_,$(1)),$(2))
endef

define use-abstractions-in
$(1)-y := $(2).o $(2)_bindings.o
targets += $(2)_bindings.rs
clean-files += $(2)_bindings.c

# None of this code is hot enough to be worth its size at -O2. No crate links to
# a driver, so its instances of generics need not be kept for sharing.
RUSTFLAGS_$(2).o += -Copt-level=z -Zshare-generics=n \
	$(addprefix --cfg ,$(abstractions-compat) $(addprefix uses_,$(3)))
CFLAGS_$(2)_bindings.o += -Wno-missing-prototypes -Wno-missing-declarations \
	$(addprefix -DUSES_,$(3))

$(obj)/$(2)_bindings.rs: private crate := $(2)
$(obj)/$(2)_bindings.rs: private subsystems := $(3)
$(obj)/$(2)_bindings.rs: $(abstractions)/bindings.h $(abstractions)/bindgen_parameters FORCE
	$$(call if_changed_dep,abstractions)

$(obj)/$(2)_bindings.c: $(obj)/$(2)_bindings.rs ;

$(obj)/$(2).o: export ABSTRACTIONS_BINDINGS := $(abspath $(obj))/$(2)_bindings.rs
$(obj)/$(2).o: $(obj)/$(2)_bindings.rs

$(call carry-crate,$(1),$(2))
endef
