/* SPDX-License-Identifier: GPL-2.0 */
/* SPI drivers and devices. */

#include <linux/spi/spi.h>

enum spi_layout { SPI_DRIVER_OFFSET = offsetof(struct spi_driver, driver) };

static inline int helper_spi_register(struct spi_driver *driver, struct module *owner,
				      const char *name, const struct of_device_id *compatibles,
				      const struct spi_device_id *ids,
				      int (*probe)(struct spi_device *spi))
{
	driver->driver.name = name;
	driver->driver.of_match_table = compatibles;
	driver->id_table = ids;
	driver->probe = probe;
	return __spi_register_driver(owner, driver);
}

static inline struct device *helper_spi_device(struct spi_device *spi)
{
	return &spi->dev;
}

/* spi_is_bpw_supported() takes 8 bits for granted, even if the host rules them out. */
static inline u32 helper_spi_word_sizes(struct spi_device *spi)
{
	return spi->controller->bits_per_word_mask ?: SPI_BPW_MASK(8);
}

static inline void raise_delay(struct spi_delay *delay, u16 ns)
{
	if (spi_delay_to_ns(delay, NULL) < ns)
		*delay = (struct spi_delay){ .value = ns, .unit = SPI_DELAY_UNIT_NSECS };
}

static inline int helper_spi_setup(struct spi_device *spi, u8 bits, u32 max_hz, u16 select_ns,
				   u16 gap_ns)
{
	spi->mode = (spi->mode & ~SPI_LSB_FIRST) | SPI_MODE_3;
	spi->bits_per_word = bits;
	spi->max_speed_hz = min_not_zero(spi->max_speed_hz, max_hz);
	raise_delay(&spi->cs_setup, select_ns);
	raise_delay(&spi->cs_hold, select_ns);
	raise_delay(&spi->cs_inactive, gap_ns);
	return spi_setup(spi);
}

/*
 * spi-gpio selects a chip first and then idles the clock, which the chip takes
 * for one more bit. A word for no chip leaves the clock idle. Only that host
 * gets one: some hardware does not shift without a select, and would time out.
 */
static inline int helper_spi_park_clock(struct spi_device *spi)
{
	struct spi_transfer transfer = { .len = spi_bpw_to_bytes(spi->bits_per_word), .cs_off = 1 };
	int ret;

	if (!spi_is_csgpiod(spi) || !device_is_compatible(&spi->controller->dev, "spi-gpio"))
		return 0;

	transfer.tx_buf = kzalloc(transfer.len, GFP_KERNEL);
	if (!transfer.tx_buf)
		return -ENOMEM;

	ret = spi_sync_transfer(spi, &transfer, 1);
	kfree(transfer.tx_buf);
	return ret;
}
