/* SPDX-License-Identifier: GPL-2.0 */
/* Input devices and their interrupts. */

#include <linux/input.h>
#include <linux/input/mt.h>
#include <linux/input/touchscreen.h>
#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/pm_wakeirq.h>
#include <linux/property.h>

/* The I2C core has set a wake interrupt, which would be armed in every sleep. */
static inline int helper_offer_wakeup(struct device *dev)
{
	dev_pm_clear_wake_irq(dev);
	return devm_device_init_wakeup(dev);
}

static inline int helper_first_irq(struct device *dev)
{
	return dev_fwnode(dev) ? fwnode_irq_get(dev_fwnode(dev), 0) : -ENODEV;
}

static inline int helper_input_describe(struct input_dev *input, struct device *parent,
					const char *name, u16 bus)
{
	input->name = name;
	input->dev.parent = parent;
	input->id.bustype = bus;
	__set_bit(INPUT_PROP_DIRECT, input->propbit);

	/* The calls that set up axes hide a failure to allocate this, and would each try again. */
	input_alloc_absinfo(input);
	return input->absinfo ? 0 : -ENOMEM;
}

static inline int helper_input_register(struct input_dev *input, void *data, const char *phys,
					int (*open)(struct input_dev *input),
					void (*close)(struct input_dev *input))
{
	input_set_drvdata(input, data);
	input->phys = phys;
	input->open = open;
	input->close = close;
	return input_register_device(input);
}
