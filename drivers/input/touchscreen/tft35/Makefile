# SPDX-License-Identifier: GPL-2.0

abstractions := $(src)/../../../abstractions
include $(abstractions)/Makefile

obj-$(CONFIG_TOUCHSCREEN_AUO_A035VL01) += auo-a035vl01-ts.o
$(eval $(call use-abstractions,auo-a035vl01-ts,input i2c follower))

obj-$(CONFIG_TOUCHSCREEN_RESISTIVE_4WIRE) += resistive-4wire-touch.o
$(eval $(call use-abstractions,resistive-4wire-touch,input iio))

rustflags-$(CONFIG_TOUCHSCREEN_TFT35_KUNIT_TEST) += --cfg kunit
rustflags-$(CONFIG_TOUCHSCREEN_TFT35_LINT) += --cfg lint
