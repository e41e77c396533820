// SPDX-License-Identifier: GPL-2.0
/*
 * Logs whether a touch screen still has a contact when its input device goes, and where the last
 * one was. No reader can tell, since evdev drops the events that have not been read by then.
 */

#include <linux/input.h>
#include <linux/input/mt.h>
#include <linux/slab.h>

#include "lab.h"

/* A filter is disconnected before evdev, which makes the driver release by closing it. */
static bool filter(struct input_handle *handle, unsigned int type, unsigned int code, int value)
{
	return false;
}

static int connect(struct input_handler *handler, struct input_dev *dev,
		   const struct input_device_id *id)
{
	struct input_handle *handle = kzalloc(sizeof(*handle), GFP_KERNEL);
	int ret;

	if (!handle)
		return -ENOMEM;

	handle->dev = dev;
	handle->handler = handler;
	handle->name = handler->name;
	ret = input_register_handle(handle);
	if (ret)
		kfree(handle);
	return ret;
}

static void disconnect(struct input_handle *handle)
{
	struct input_dev *dev = handle->dev;
	/* The core has released the keys itself, so BTN_TOUCH says nothing. */
	bool touched = input_abs_get_val(dev, ABS_PRESSURE);

	for (int i = 0; dev->mt && i < dev->mt->num_slots; i++)
		touched |= input_mt_is_active(&dev->mt->slots[i]);

	pr_info("lab: an input device goes %s a contact, last at %d %d\n",
		touched ? "with" : "without", input_abs_get_val(dev, ABS_X),
		input_abs_get_val(dev, ABS_Y));
	input_unregister_handle(handle);
	kfree(handle);
}

static const struct input_device_id ids[] = {
	{ .flags = INPUT_DEVICE_ID_MATCH_EVBIT, .evbit = { BIT_MASK(EV_ABS) } },
	{ }
};

struct input_handler lab_input_handler = {
	.name = "lab",
	.filter = filter,
	.connect = connect,
	.disconnect = disconnect,
	.id_table = ids,
};
