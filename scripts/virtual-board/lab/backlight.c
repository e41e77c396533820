// SPDX-License-Identifier: GPL-2.0
/* A GPIO backlight that reports errors, which gpio-backlight does not. */

#include <linux/backlight.h>
#include <linux/gpio/consumer.h>
#include <linux/of.h>
#include <linux/platform_device.h>

#include "lab.h"

static int update_status(struct backlight_device *light)
{
	int on = backlight_get_brightness(light);

	return compat_gpio_set(bl_get_data(light), on);
}

static const struct backlight_ops ops = { .update_status = update_status };

static int probe(struct platform_device *pdev)
{
	struct backlight_properties props = {
		.type = BACKLIGHT_RAW,
		.brightness = 1,
		.max_brightness = 1,
		.power = BACKLIGHT_POWER_OFF,
	};
	struct device *dev = &pdev->dev;
	struct gpio_desc *line = devm_gpiod_get(dev, NULL, GPIOD_OUT_LOW);

	if (IS_ERR(line))
		return PTR_ERR(line);

	return PTR_ERR_OR_ZERO(devm_backlight_device_register(dev, dev_name(dev), dev, line,
							      &ops, &props));
}

static const struct of_device_id ids[] = {
	{ .name = "lab-backlight" },
	{ }
};

struct platform_driver lab_backlight_driver = {
	.probe = probe,
	.driver = {
		.name = "lab-backlight",
		.of_match_table = ids,
	},
};
