// SPDX-License-Identifier: GPL-2.0
/*
 * gpio-virtio's interrupt handler takes answers off the queue without the lock
 * that guards adding to it, so two callers at once can wreck the queue. This
 * lets one in at a time.
 */

#include <linux/gpio/driver.h>
#include <linux/irq.h>
#include <linux/mutex.h>

#include "lab.h"

static DEFINE_MUTEX(lock);
static struct gpio_chip real;
static void (*real_sync)(struct irq_data *data);

static int get(struct gpio_chip *chip, unsigned int line)
{
	guard(mutex)(&lock);
	return real.get(chip, line);
}

/* On older kernels this returns nothing. */
static typeof(real.set(NULL, 0, 0)) set(struct gpio_chip *chip, unsigned int line, int value)
{
	guard(mutex)(&lock);
	return real.set(chip, line, value);
}

static int get_direction(struct gpio_chip *chip, unsigned int line)
{
	guard(mutex)(&lock);
	return real.get_direction(chip, line);
}

static int direction_input(struct gpio_chip *chip, unsigned int line)
{
	guard(mutex)(&lock);
	return real.direction_input(chip, line);
}

static int direction_output(struct gpio_chip *chip, unsigned int line, int value)
{
	guard(mutex)(&lock);
	return real.direction_output(chip, line, value);
}

static void release(struct gpio_chip *chip, unsigned int line)
{
	guard(mutex)(&lock);
	real.free(chip, line);
}

static void sync(struct irq_data *data)
{
	guard(mutex)(&lock);
	real_sync(data);
}

void lab_lock_gpio(void)
{
	struct gpio_device *device __free(gpio_device_put) = gpio_device_find_by_label("virtio0");
	struct gpio_chip *chip;

	if (!device)
		return;

	chip = gpio_device_get_chip(device);
	real = *chip;
	chip->get = get;
	chip->set = set;
	chip->get_direction = get_direction;
	chip->direction_input = direction_input;
	chip->direction_output = direction_output;
	chip->free = release;
	real_sync = xchg(&chip->irq.chip->irq_bus_sync_unlock, sync);
}
