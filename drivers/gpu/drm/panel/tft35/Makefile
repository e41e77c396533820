# SPDX-License-Identifier: GPL-2.0

abstractions := $(src)/../../../../abstractions
include $(abstractions)/Makefile

obj-$(CONFIG_DRM_PANEL_TFT35) += panel-tft35.o
$(eval $(call use-abstractions,panel-tft35,display $(if $(CONFIG_DRM_PANEL_TFT35_KUNIT_TEST),kunit)))

rustflags-$(CONFIG_DRM_PANEL_TFT35_KUNIT_TEST) += --cfg kunit
# The walk of the power order makes millions of calls.
RUSTFLAGS_panel_tft35.o += $(if $(CONFIG_DRM_PANEL_TFT35_KUNIT_TEST),-Copt-level=3)
rustflags-$(CONFIG_DRM_PANEL_TFT35_LINT) += --cfg lint
