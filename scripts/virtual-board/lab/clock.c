// SPDX-License-Identifier: GPL-2.0
/* The pixel clock, for a kernel that has no driver for the board's ICST307. */

#include <linux/clk-provider.h>
#include <linux/io.h>
#include <linux/of.h>
#include <linux/of_address.h>

#include "lab.h"

/* Where the host looks for a plain rate */
#define RATE	8

static void __iomem *base;

static unsigned long recalc_rate(struct clk_hw *hw, unsigned long parent)
{
	return readl(base + RATE);
}

static int determine_rate(struct clk_hw *hw, struct clk_rate_request *request)
{
	return 0;
}

static int set_rate(struct clk_hw *hw, unsigned long rate, unsigned long parent)
{
	writel(rate, base + RATE);
	return 0;
}

static const struct clk_ops ops = {
	.recalc_rate = recalc_rate,
	.determine_rate = determine_rate,
	.set_rate = set_rate,
};

static struct clk_hw clock = { .init = CLK_HW_INIT_NO_PARENT("lab-pixel", &ops, 0) };

int lab_provide_clock(void)
{
	struct device_node *node __free(device_node) =
		of_find_compatible_node(NULL, NULL, "arm,syscon-icst307");

	if (IS_ENABLED(CONFIG_CLK_ICST) || !node)
		return 0;

	base = of_iomap(node->parent, 0);
	if (!base)
		return -ENOMEM;

	/* The display has been waiting since boot for this node to become a device. */
	fw_devlink_purge_absent_suppliers(of_fwnode_handle(node));

	return of_clk_hw_register(node, &clock) ?:
	       of_clk_add_hw_provider(node, of_clk_hw_simple_get, &clock);
}
