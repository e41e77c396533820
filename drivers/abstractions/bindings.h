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

/* spi_is_bpw_supported() takes 8 bits for granted, even if the host rules them out. */
static inline u32 spi_word_sizes(struct spi_device *spi)
{
	return spi->controller->bits_per_word_mask ?: SPI_BPW_MASK(8);
}

/*
 * A bit-banging host selects a chip first and then idles the clock, which the
 * chip takes for one more bit. A word for no chip leaves the clock idle.
 */
static inline int spi_park_clock(struct spi_device *spi)
{
	struct spi_transfer transfer = { .len = spi_bpw_to_bytes(spi->bits_per_word), .cs_off = 1 };
	int ret;

	if (!spi_is_csgpiod(spi) || !(spi->controller->flags & SPI_CONTROLLER_GPIO_SS))
		return 0;

	transfer.tx_buf = kzalloc(transfer.len, GFP_KERNEL);
	if (!transfer.tx_buf)
		return -ENOMEM;

	ret = spi_sync_transfer(spi, &transfer, 1);
	kfree(transfer.tx_buf);
	return ret;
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
