# SPDX-License-Identifier: GPL-2.0

# Out of tree there is no Kconfig. Set one of these to n to leave a driver or its lint out.
ifdef KBUILD_EXTMOD
export CONFIG_DRM_PANEL_TFT35 ?= m
export CONFIG_TOUCHSCREEN_AUO_A035VL01 ?= m
export CONFIG_TOUCHSCREEN_RESISTIVE_4WIRE ?= m
export CONFIG_DRM_PANEL_TFT35_LINT ?= y
export CONFIG_TOUCHSCREEN_TFT35_LINT ?= y
endif

obj-y += drivers/gpu/drm/panel/tft35/
obj-y += drivers/input/touchscreen/tft35/

# The Makefile sets TFT35_TAKEN if the modules are to carry the kernel crate.
subdir-$(if $(TFT35_TAKEN),y) += scripts/carried

# scripts/carried/module.mk writes these files. They are listed here because
# "make clean" does not read module.mk.
clean-files := $(addsuffix *_helpers.c,$(obj-y)) $(addsuffix *_layout.c,$(obj-y))

ifdef TFT35_TAKEN
export TFT35_OBJTREE := $(abspath $(obj))
export TFT35_MODULE_RULES := $(abspath $(src))/scripts/carried/module.mk
$(addprefix $(obj)/,$(obj-y:/=)): $(obj)/scripts/carried
endif
