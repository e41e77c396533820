// SPDX-License-Identifier: GPL-2.0
/* Asks a panel what the board's display controller does not. */

#include <linux/seq_buf.h>
#include <linux/slab.h>

#include <drm/drm_connector.h>
#include <drm/drm_device.h>
#include <drm/drm_modes.h>
#include <drm/drm_panel.h>
#include <video/display_timing.h>

#include "lab.h"

/* As much of a display controller as get_modes needs. */
struct host {
	struct drm_device drm;
	struct drm_connector connector;
};

static void show_timings(struct drm_panel *panel, struct seq_buf *out)
{
	struct display_timing timings[2], *t;
	int count = panel->funcs->get_timings(panel, ARRAY_SIZE(timings), timings);

	for (t = timings; t < timings + min_t(int, count, ARRAY_SIZE(timings)); t++) {
		const struct timing_entry entries[] = {
			t->pixelclock, t->hactive, t->hfront_porch, t->hsync_len, t->hback_porch,
			t->vactive, t->vfront_porch, t->vsync_len, t->vback_porch,
		};

		seq_buf_puts(out, "range");
		for (int i = 0; i < ARRAY_SIZE(entries); i++)
			seq_buf_printf(out, " %u:%u:%u", entries[i].min, entries[i].typ,
				       entries[i].max);
		seq_buf_putc(out, '\n');
	}
}

int lab_query(struct drm_panel *panel, struct seq_buf *out)
{
	struct host *host __free(kfree) = kzalloc(sizeof(*host), GFP_KERNEL);
	struct drm_display_mode *mode, *next;
	struct drm_display_info *info;

	if (!host)
		return -ENOMEM;

	info = &host->connector.display_info;
	host->connector.dev = &host->drm;
	host->connector.interlace_allowed = true;
	INIT_LIST_HEAD(&host->connector.probed_modes);
	mutex_init(&host->drm.mode_config.mutex);
	scoped_guard(mutex, &host->drm.mode_config.mutex)
		seq_buf_printf(out, "modes %d\n", drm_panel_get_modes(panel, &host->connector));

	list_for_each_entry_safe(mode, next, &host->connector.probed_modes, head) {
		seq_buf_printf(out, "mode %s %d Hz%s\n", mode->name, drm_mode_vrefresh(mode),
			       mode->type & DRM_MODE_TYPE_PREFERRED ? " preferred" : "");
		drm_mode_destroy(&host->drm, mode);
	}
	if (info->num_bus_formats)
		seq_buf_printf(out, "format %#x depth %u size %ux%u\n", info->bus_formats[0],
			       info->bpc, info->width_mm, info->height_mm);
	kfree(info->bus_formats);

	if (panel->funcs->get_orientation)
		seq_buf_printf(out, "orientation %d\n", panel->funcs->get_orientation(panel));
	if (panel->funcs->get_timings)
		show_timings(panel, out);
	return 0;
}
