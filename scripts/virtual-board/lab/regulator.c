// SPDX-License-Identifier: GPL-2.0
/* A regulator with no enable operation, as some outputs of a PMIC are. */

#include <linux/module.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/regulator/driver.h>
#include <linux/regulator/of_regulator.h>

#include "lab.h"

static const struct regulator_ops ops;

static const struct regulator_desc desc = {
	.name = "lab-regulator",
	.type = REGULATOR_VOLTAGE,
	.owner = THIS_MODULE,
	.ops = &ops,
};

static int probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct regulator_config config = {
		.dev = dev,
		.of_node = dev->of_node,
		.init_data = of_get_regulator_init_data(dev, dev->of_node, &desc),
	};

	return PTR_ERR_OR_ZERO(devm_regulator_register(dev, &desc, &config));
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
