/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The headers behind the abstractions. bindgen_parameters says what is taken
 * from them.
 */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/regulator/consumer.h>

#ifdef USES_display
#include <linux/backlight.h>
#include <linux/media-bus-format.h>
#include <linux/reboot.h>
#include <linux/spi/spi.h>

#include <drm/drm_connector.h>
#include <drm/drm_mipi_dbi.h>
#include <drm/drm_modes.h>
#include <drm/drm_panel.h>
#include <video/display_timing.h>
#include <video/of_display_timing.h>

/* Accessors, so that Rust needs no layout for the many types in a connector. */
static inline struct drm_display_info *connector_display_info(struct drm_connector *connector)
{
	return &connector->display_info;
}

static inline struct drm_display_mode *connector_new_mode(struct drm_connector *connector)
{
	return drm_mode_create(connector->dev);
}

static inline void connector_allow_interlace(struct drm_connector *connector)
{
	connector->interlace_allowed = true;
}
#endif

#ifdef USES_input
#include <linux/input.h>
#include <linux/input/mt.h>
#include <linux/input/touchscreen.h>
#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/pm_wakeirq.h>
#endif

#ifdef USES_i2c
#include <linux/i2c.h>
#endif

#ifdef USES_follower
#include <drm/drm_panel.h>
#endif

#ifdef USES_iio
#include <linux/iio/consumer.h>
#endif
