// SPDX-License-Identifier: GPL-2.0
/*
 * Two outputs as a PMIC has them. One has no enable operation. The other, which
 * has "gpios", does not know its state until it is first switched, and reads no
 * startup-delay-us.
 */

#include <linux/gpio/consumer.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/regulator/driver.h>
#include <linux/regulator/of_regulator.h>

#include "lab.h"

struct output {
	struct regulator_desc desc;
	struct gpio_desc *line;
	int state;
};

static int set(struct regulator_dev *rdev, bool on)
{
	struct output *output = rdev_get_drvdata(rdev);
	int ret = compat_gpio_set(output->line, on);

	if (!ret)
		output->state = on;
	return ret;
}

static int enable(struct regulator_dev *rdev)
{
	return set(rdev, true);
}

static int disable(struct regulator_dev *rdev)
{
	return set(rdev, false);
}

static int is_enabled(struct regulator_dev *rdev)
{
	struct output *output = rdev_get_drvdata(rdev);

	return output->state;
}

static const struct regulator_ops no_ops;
static const struct regulator_ops switch_ops = {
	.enable = enable,
	.disable = disable,
	.is_enabled = is_enabled,
};

static int probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct output *output = devm_kzalloc(dev, sizeof(*output), GFP_KERNEL);
	struct regulator_config config = {
		.dev = dev,
		.of_node = dev->of_node,
		.driver_data = output,
	};

	if (!output)
		return -ENOMEM;

	output->line = devm_gpiod_get_optional(dev, NULL, GPIOD_OUT_LOW);
	if (IS_ERR(output->line))
		return PTR_ERR(output->line);

	output->state = -EINVAL;
	output->desc.name = "lab-regulator";
	output->desc.owner = THIS_MODULE;
	output->desc.ops = output->line ? &switch_ops : &no_ops;
	config.init_data = of_get_regulator_init_data(dev, dev->of_node, &output->desc);
	return PTR_ERR_OR_ZERO(devm_regulator_register(dev, &output->desc, &config));
}

static const struct of_device_id ids[] = {
	{ .name = "lab-regulator" },
	{ }
};

struct platform_driver lab_regulator_driver = {
	.probe = probe,
	.driver = {
		.name = "lab-regulator",
		.of_match_table = ids,
	},
};
