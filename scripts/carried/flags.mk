# SPDX-License-Identifier: GPL-2.0
#
# How Rust is compiled for a kernel that may know nothing of it. The flags follow
# from the kernel's configuration alone, so that kernels can share one `core`.
# check.sh refuses the options that cannot be followed.

carried := $(patsubst %/,%,$(dir $(lastword $(MAKEFILE_LIST))))
# Where this folder's Makefile leaves the crates.
carried-out := $(abspath $(TFT35_OBJTREE)/scripts/carried)

target-flags := --sysroot=/dev/null -Cpanic=abort -Ccodegen-units=1 -Crelocation-model=static \
	-Csymbol-mangling-version=v0 -Zfunction-sections=n -Zmerge-functions=disabled \
	-Cdebug-assertions=n -Coverflow-checks=y
target-flags-$(CONFIG_FRAME_POINTER) += -Cforce-frame-pointers=y

ifdef CONFIG_ARM64
# Always leaving x18 alone costs next to nothing, and shadow call stacks need it.
target-flags += --target=aarch64-unknown-none-softfloat -Zfixed-x18
ifdef CONFIG_ARM64_BTI_KERNEL
target-flags += -Zbranch-protection=bti,pac-ret
else ifdef CONFIG_ARM64_PTR_AUTH_KERNEL
target-flags += -Zbranch-protection=pac-ret
endif
# The kernel patches a dynamic shadow call stack in when it loads a module, from the unwind tables.
ifndef CONFIG_DYNAMIC_SCS
target-flags-$(CONFIG_SHADOW_CALL_STACK) += -Zsanitizer=shadow-call-stack
endif
target-flags-$(CONFIG_UNWIND_TABLES) += -Cforce-unwind-tables=y -Zuse-sync-unwind=n \
	-Zllvm_module_flag=uwtable:u32:2:max
else
ifdef CONFIG_THUMB2_KERNEL
target-flags += --target=armv7-unknown-linux-gnueabi -Ctarget-feature=+thumb-mode
else
target-flags += --target=arm-unknown-linux-gnueabi
endif
target-flags += -Cforce-unwind-tables=$(if $(CONFIG_ARM_UNWIND),y,n)
endif

# The option had the second name until Linux 6.18.
ifneq ($(CONFIG_CFI)$(CONFIG_CFI_CLANG),)
target-flags += -Zsanitizer=kcfi -Zsanitizer-cfi-normalize-integers
endif

# Checks by calls work with any KASAN kernel. Checked globals would keep all of `core` linked in.
target-flags-$(CONFIG_KASAN_GENERIC) += -Zsanitizer=kernel-address -Zsanitizer-recover=kernel-address \
	$(addprefix -Cllvm-args=-asan-,mapping-offset=$(CONFIG_KASAN_SHADOW_OFFSET) globals=0 \
		instrumentation-with-call-threshold=0 stack=$(if $(CONFIG_KASAN_STACK),1,0) \
		kernel-mem-intrinsic-prefix=$(if $(CONFIG_CC_HAS_KASAN_MEMINTRINSIC_PREFIX),1,0))

target-flags += $(target-flags-y)
# A library holds only LLVM's bitcode. Each module's own compilation makes code of what it uses.
library-flags := $(target-flags) --crate-type=rlib -Copt-level=s -Clinker-plugin-lto --cap-lints=allow

rustc-text := $(shell $(RUSTC) --version)
rustc-minor := $(word 2,$(subst ., ,$(word 2,$(rustc-text))))
rustc-since = $(if $(filter $(1),$(shell seq $(rustc-minor))),$(2))

# These take most of the time and do not depend on the kernel's headers, so they are cached.
digest = $(shell { echo '$(rustc-text) $(1)'; cat $(carried)/build-shared $(2); } | sha256sum | cut -c1-12)
core-flags := $(library-flags) --edition=$(or $(call rustc-since,87,2024),2021)
core-dir := $(TFT35_CACHE)/core-$(call digest,$(core-flags))
macros-dir := $(TFT35_CACHE)/macros-$(call digest,,$$(cd $(TFT35_TAKEN)/rust && \
	find $$PWD/macros $$PWD/pin-init $$PWD/proc-macro2 $$PWD/quote $$PWD/syn -type f | LC_ALL=C sort))

crate-paths := -L $(core-dir) -L $(macros-dir) -L $(carried-out) @$(carried-out)/rustc_cfg

# A module calls only some of the helpers. One has a large frame on purpose: see helpers-print.c.
helpers-cflags := -I$(carried) -I$(TFT35_TAKEN)/rust -Wno-unused-function -Wframe-larger-than=2048
