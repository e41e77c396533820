# SPDX-License-Identifier: GPL-2.0
#
# Builds the carried crate against the target kernel's headers. module.mk links
# it into each module. See Documentation/carried-crate.rst.

clean-files := adapted/ rust/ rustc_cfg layout.c *.rlib

ifdef TFT35_TAKEN
# This brings flags.mk too.
include $(src)/../../drivers/abstractions/Makefile

taken := $(TFT35_TAKEN)/rust
bindings := rust/bindings/bindings_generated.rs
crates := compiler_builtins ffi build_error pin_init bindings kernel

always-y := libkernel.rlib layout.o
targets += rustc_cfg adapted/lib.rs $(bindings) layout.c $(crates:%=lib%.rlib)

# What Kconfig would have found out about rustc.
rustc-cfgs := $(addprefix --cfg=CONFIG_RUSTC_HAS_,$(call rustc-since,88,SPAN_FILE) \
	$(call rustc-since,89,FILE_WITH_NUL) $(call rustc-since,91,FILE_AS_C_STR))

$(core-dir)/.done:
	$(Q)$(src)/build-shared core $(@D) $(core-flags)

$(macros-dir)/.done:
	$(Q)$(src)/build-shared macros $(@D) $(TFT35_TAKEN) $(rustc-cfgs) \
		$(call rustc-since,88,--cfg=proc_macro_span_file --cfg=proc_macro_span_location)

# The kernel's options, with ours for Rust. The crate only has I2C if that is built in, but a module
# can use it either way. The crate's own KUnit tests need a module that is not taken.
quiet_cmd_cfg = GEN     $@
      cmd_cfg = { \
	sed -n '/^CONFIG_RUST/d; /^CONFIG_KUNIT/d; s/^CONFIG_I2C=m/CONFIG_I2C=y/; \
		s/^\(CONFIG_[A-Za-z0-9_]*\)=\([ym]\)$$/--cfg=\1\n--cfg=\1="\2"/p' $<; \
	printf '%s\n' --cfg=CONFIG_RUST --cfg=CONFIG_RUST_OVERFLOW_CHECKS $(rustc-cfgs); } >$@

$(obj)/rustc_cfg: $(objtree)/include/config/auto.conf FORCE
	$(call if_changed,cfg)

quiet_cmd_adapt = ADAPT   $(@D)
      cmd_adapt = $(src)/adapt $(TFT35_TAKEN) $(@D)

$(obj)/adapted/lib.rs: $(src)/adapt $(wildcard $(src)/kernel/*.rs) $(taken)/kernel/lib.rs FORCE
	$(call if_changed,adapt)

quiet_cmd_bindings = BINDGEN $@
      cmd_bindings = $(src)/list-structs $(src)/helpers.c $(CPP) $(c_flags) $(helpers-cflags) | \
	$(src)/bind $(taken) $(obj)/adapted $@ $(abstractions-cflags) $(helpers-cflags)

$(obj)/$(bindings): $(src)/bind $(src)/bindgen_parameters $(obj)/adapted/lib.rs \
		    $(wildcard $(src)/../../drivers/abstractions/*.rs) FORCE
	$(call if_changed_dep,bindings)

quiet_cmd_layout = LAYOUT  $@
      cmd_layout = $(src)/check-layout $< $(abspath $(src))/helpers.c $(CPP) $(c_flags) >$@

CFLAGS_layout.o := $(helpers-cflags)
$(obj)/layout.c: private target-stem := layout
$(obj)/layout.c: $(obj)/$(bindings) $(src)/check-layout FORCE
	$(call if_changed,layout)

quiet_cmd_crate = RUSTC L $@
      cmd_crate = OBJTREE=$(carried-out) $(RUSTC) $(library-flags) --edition=2021 $(crate-paths) \
	$(addprefix --extern ,$(externs)) $(crate-flags) --crate-name $(@F:lib%.rlib=%) -o $@ $<

# crate NAME, SOURCE, CRATES THAT IT USES, MORE PREREQUISITES
define crate
$(obj)/lib$(1).rlib: private externs := $(3)
$(obj)/lib$(1).rlib: $(2) $(obj)/rustc_cfg $(core-dir)/.done $(4) \
		     $(patsubst %,$(obj)/lib%.rlib,$(filter-out $(1),$(filter $(crates),compiler_builtins $(3)))) FORCE
	$$(call if_changed,crate)
endef

$(eval $(call crate,compiler_builtins,$(taken)/compiler_builtins.rs))
$(eval $(call crate,ffi,$(taken)/ffi.rs))
$(eval $(call crate,build_error,$(taken)/build_error.rs))
$(eval $(call crate,pin_init,$(taken)/pin-init/src/lib.rs,macros pin_init_internal,$(macros-dir)/.done))
$(eval $(call crate,bindings,$(taken)/bindings/lib.rs,ffi pin_init,$(obj)/$(bindings)))
$(eval $(call crate,kernel,$(obj)/adapted/lib.rs,bindings build_error ffi macros pin_init))

$(obj)/libpin_init.rlib: private crate-flags := --cfg kernel --cfg USE_RUSTC_FEATURES
# This keeps it out of the modules, so that a failed build_assert!() leaves an undefined symbol.
$(obj)/libbuild_error.rlib: private crate-flags := -Zcrate-attr=no_builtins
$(obj)/libkernel.rlib: private cmd_crate += || { \
	echo "panel-tft35: The kernel crate in $(TFT35_TAKEN) does not compile against this kernel." \
	"Update panel-tft35, or set TFT35_CRATE_SOURCE to an earlier stable update." >&2; false; }
endif
