# SPDX-License-Identifier: GPL-2.0
#
# Included by drivers/abstractions/Makefile when the modules carry the crate.

include $(dir $(lastword $(MAKEFILE_LIST)))flags.mk

# Link-time optimisation leaves one object, with as much of `core` and `kernel` as the driver uses.
# The outliner of LLVM 19 has been seen to loop for ever on that, with KASAN and hardening on.
quiet_cmd_carry = $(RUSTC_OR_CLIPPY_QUIET) [M] $@
      cmd_carry = \
	RUST_MODFILE=$(modfile) $(RUSTC_OR_CLIPPY) $(target-flags) $(crate-paths) --edition=2021 \
		--crate-type=staticlib -Clto=fat --cfg MODULE -Zcrate-attr=no_std \
		-Zcrate-attr='feature(arbitrary_self_types,generic_arg_infer,used_with_arg)' \
		-Astable_features -Aunused_features --extern kernel --extern pin_init \
		-Cllvm-args=-enable-machine-outliner=never $(rustflags-y) $(RUSTFLAGS_$(@F)) $(KRUSTFLAGS) \
		--out-dir $(@D) --emit=dep-info=$(depfile),obj=$@ $<

# The kernel may export a helper of the same name, so each that the module calls gets another.
keep-helper = extern typeof(rust_helper_\1) carried_\1 __alias(rust_helper_\1) __copy(rust_helper_\1);

quiet_cmd_helpers = GEN     $@
      cmd_helpers = { \
	echo '$(pound)include "$(abspath $(carried))/helpers.c"'; \
	$(NM) -u $< | sed -n 's/.* carried_\(.*\)/$(keep-helper)/p'; } >$@

quiet_cmd_layout = LAYOUT  $@
      cmd_layout = $(carried)/check-layout $< $(abspath $(abstractions))/bindings.h $(CPP) $(c_flags) >$@

# carry-crate MODULE, CRATE
define carry-crate
$(1)-y += $(2)_helpers.o $(2)_layout.o
targets += $(2)_helpers.c $(2)_layout.c
CFLAGS_$(2)_helpers.o += $(helpers-cflags)
CFLAGS_$(2)_layout.o += $$(CFLAGS_$(2)_bindings.o)

$(obj)/$(2).o: $(src)/$(2).rs $(carried-out)/libkernel.rlib FORCE
	$$(call if_changed_dep,carry)

$(obj)/$(2)_helpers.c: $(obj)/$(2).o FORCE
	$$(call if_changed,helpers)

$(obj)/$(2)_layout.c: private target-stem := $(2)_layout
$(obj)/$(2)_layout.c: $(obj)/$(2)_bindings.rs $(carried)/check-layout FORCE
	$$(call if_changed,layout)
endef
