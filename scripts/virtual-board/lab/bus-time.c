// SPDX-License-Identifier: GPL-2.0
/* Adds up the time spent in SPI messages and GPIO writes, for one caller at a time. */

#include <linux/gpio/driver.h>
#include <linux/ktime.h>
#include <linux/spi/spi.h>

#include "lab.h"
#include "abstractions/helpers/spi.h"

static int (*real_message)(struct spi_controller *host, struct spi_message *message);
static typeof_member(struct gpio_chip, set) real_set;
static u64 total_ns;

static void stop_timing(u64 *base)
{
	total_ns = *base + ktime_get_ns();
}

/* A message is made of GPIO writes, which must not count twice. */
static int timed_message(struct spi_controller *host, struct spi_message *message)
{
	u64 base __cleanup(stop_timing) = total_ns - ktime_get_ns();

	return real_message(host, message);
}

/* On older kernels this returns nothing. */
static typeof(real_set(NULL, 0, 0)) timed_set(struct gpio_chip *chip, unsigned int line, int value)
{
	u64 base __cleanup(stop_timing) = total_ns - ktime_get_ns();

	return real_set(chip, line, value);
}

/* Hooks the host of this SPI device and the chip of its select line, for good. */
int lab_time_bus(struct device *dev)
{
	struct spi_device *spi = to_spi_device(dev);
	struct gpio_chip *chip;
	u8 none;

	if (real_set || dev->bus != &spi_bus_type || !spi_get_csgpiod(spi, 0))
		return -EINVAL;

	chip = gpiod_to_chip(spi_get_csgpiod(spi, 0));
	real_set = chip->set;
	chip->set = timed_set;
	real_message = spi->controller->transfer_one_message;
	spi->controller->transfer_one_message = timed_message;

	/* On spi-gpio, the first frame of a driver that does not do this has a bit too many. */
	return helper_spi_transfer(spi, spi->bits_per_word, &none, 0, &none, 0);
}

u64 lab_bus_ns(void)
{
	return total_ns;
}
