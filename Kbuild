# SPDX-License-Identifier: GPL-2.0

# Out of tree there is no Kconfig. Set one of these to n to leave a driver out.
ifdef KBUILD_EXTMOD
export CONFIG_DRM_PANEL_TFT35 ?= m
export CONFIG_TOUCHSCREEN_AUO_A035VL01 ?= m
export CONFIG_TOUCHSCREEN_RESISTIVE_4WIRE ?= m
endif

obj-y += drivers/gpu/drm/panel/tft35/
obj-y += drivers/input/touchscreen/tft35/
