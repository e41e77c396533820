// SPDX-License-Identifier: GPL-2.0
/* Gives the board's display and SPI hosts traits that some real ones have. */

#include <linux/amba/bus.h>
#include <linux/notifier.h>
#include <linux/spi/spi.h>

#include <drm/drm_connector.h>
#include <drm/drm_device.h>
#include <drm/drm_probe_helper.h>

#include "lab.h"

/* The board's program sends the two fields of a frame, which pl111 cannot say of itself. */
static int display_bound(struct notifier_block *block, unsigned long event, void *data)
{
	struct drm_connector_list_iter iter;
	struct drm_connector *connector;
	struct device *dev = data;
	struct drm_device *drm;
	bool has_modes = false;

	if (event != BUS_NOTIFY_BOUND_DRIVER || !device_is_compatible(dev, "arm,pl110"))
		return NOTIFY_DONE;

	drm = dev_get_drvdata(dev);
	drm_connector_list_iter_begin(drm, &iter);
	drm_for_each_connector_iter(connector, &iter) {
		connector->interlace_allowed = true;
		has_modes |= !list_empty(&connector->modes);
	}
	drm_connector_list_iter_end(&iter);

	if (!has_modes)
		drm_kms_helper_hotplug_event(drm);
	return NOTIFY_OK;
}

int lab_allow_interlace(void)
{
	static struct notifier_block block = { .notifier_call = display_bound };

	return bus_register_notifier(&amba_bustype, &block);
}

static int (*real_transfer)(struct spi_controller *host, struct spi_device *spi,
			    struct spi_transfer *transfer);

static int transfer_with_select(struct spi_controller *host, struct spi_device *spi,
				struct spi_transfer *transfer)
{
	return transfer->cs_off ? -ETIMEDOUT : real_transfer(host, spi, transfer);
}

/* Makes this device's host like DesignWare's, which does not shift unless a chip is selected. */
int lab_need_select(struct device *dev)
{
	struct spi_device *spi = to_spi_device(dev);

	if (real_transfer || dev->bus != &spi_bus_type)
		return -EINVAL;

	spi->controller->flags |= SPI_CONTROLLER_GPIO_SS;
	real_transfer = xchg(&spi->controller->transfer_one, transfer_with_select);
	return 0;
}
