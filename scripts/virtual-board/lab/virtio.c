// SPDX-License-Identifier: GPL-2.0
/* Works around two faults of the virtio drivers, so that the kernel needs no patch. */

#include <linux/i2c.h>
#include <linux/of.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>
#include <linux/workqueue.h>

#include "lab.h"

static const struct i2c_algorithm *real_algorithm;
static struct i2c_algorithm algorithm;

struct transfer {
	struct i2c_adapter *adapter;
	struct i2c_msg *messages;
	int count;
};

static long real_transfer(void *data)
{
	struct transfer *transfer = data;

	return real_algorithm->xfer(transfer->adapter, transfer->messages, transfer->count);
}

/* At a signal, i2c-virtio frees requests that are under way. Kernel threads get none. */
static int transfer_without_signals(struct i2c_adapter *adapter, struct i2c_msg *messages,
				    int count)
{
	struct transfer transfer = { adapter, messages, count };

	if (current->flags & PF_KTHREAD)
		return real_transfer(&transfer);
	return work_on_cpu(0, real_transfer, &transfer);
}

void lab_mend_virtio(void)
{
	struct i2c_adapter *adapter = i2c_get_adapter(0);
	struct device_node *node;

	if (adapter) {
		real_algorithm = adapter->algo;
		algorithm = *real_algorithm;
		algorithm.xfer = transfer_without_signals;
		adapter->algo = &algorithm;
		i2c_put_adapter(adapter);
	}

	/* Suspend would reset these, and their drivers cannot come back from that. */
	for_each_compatible_node(node, NULL, "virtio,mmio") {
		struct platform_device *pdev = of_find_device_by_node(node);

		if (pdev) {
			dev_pm_syscore_device(&pdev->dev, true);
			platform_device_put(pdev);
		}
	}
}
