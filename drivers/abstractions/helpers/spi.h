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

static inline void helper_spi_set_shutdown(struct spi_driver *driver,
					   void (*shutdown)(struct spi_device *spi))
{
	driver->shutdown = shutdown;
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

static inline bool helper_spi_is_3wire(struct spi_device *spi)
{
	return spi->mode & SPI_3WIRE;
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
 * spi-gpio selects a chip first and only then idles the clock. If another chip's
 * transfer has left the clock low, ours takes that edge for one more bit. So each
 * message starts with one bit for no chip, which leaves the clock idle. Only that
 * host gets the bit: some hardware does not shift without a select, and times out.
 */
static inline int helper_spi_transfer(struct spi_device *spi, u8 bits, const u8 *words, size_t len,
				      u8 *answer, size_t answer_len)
{
	/* spi-gpio uses no DMA, so the stack will do. */
	u16 buffer[16] = { };
	struct spi_transfer transfers[] = {
		{ .tx_buf = buffer, .len = 1, .bits_per_word = 1, .cs_off = 1 },
		{ .tx_buf = buffer, .len = len },
		{ .rx_buf = buffer, .len = answer_len },
	};
	int ret;

	if (len > sizeof(buffer) || answer_len > sizeof(buffer))
		return -E2BIG;

	spi->bits_per_word = bits;
	if (!spi_is_csgpiod(spi) || !device_is_compatible(&spi->controller->dev, "spi-gpio"))
		return len ? spi_write_then_read(spi, words, len, answer, answer_len) : 0;

	memcpy(buffer, words, len);
	ret = spi_sync_transfer(spi, transfers, answer_len ? 3 : len ? 2 : 1);
	memcpy(answer, buffer, answer_len);
	return ret;
}
