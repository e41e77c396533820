# SPDX-License-Identifier: GPL-2.0
#
# Out of tree there is no Kconfig, so the Makefile passes the drivers' symbols.

obj-m += drivers/gpu/drm/panel/tft35/
obj-m += drivers/input/touchscreen/tft35/
