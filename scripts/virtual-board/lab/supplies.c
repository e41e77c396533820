// SPDX-License-Identifier: GPL-2.0
/* Another consumer of a device's supplies. */

#include <linux/device.h>
#include <linux/regulator/consumer.h>
#include <linux/string.h>

#include "lab.h"

static struct {
	char name[16];
	struct regulator *handle;
} held[8];

static int find(const char *name)
{
	for (int i = 0; i < ARRAY_SIZE(held); i++)
		if (!strcmp(held[i].name, name))
			return i;
	return -ENOENT;
}

/* Turns NAME-supply on or lets go of it, unless that is so already. */
int lab_supply(struct device *dev, const char *name, bool on)
{
	int ret, i = find(name);

	if (on == (i >= 0))
		return 0;

	if (on) {
		i = find("");
		if (i < 0)
			return i;

		held[i].handle = of_regulator_get_optional(dev, dev->of_node, name);
		if (IS_ERR(held[i].handle))
			return PTR_ERR(held[i].handle);
	}

	ret = on ? regulator_enable(held[i].handle) : regulator_disable(held[i].handle);
	if (on == !ret) {
		strscpy(held[i].name, name);
	} else {
		regulator_put(held[i].handle);
		held[i].name[0] = '\0';
	}
	return ret;
}
