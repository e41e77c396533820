/* SPDX-License-Identifier: GPL-2.0 */
/* Panels, their connectors and their backlights. */

#include <linux/backlight.h>
#include <linux/kmemleak.h>
#include <linux/media-bus-format.h>

#include <drm/drm_connector.h>
#include <drm/drm_modes.h>
#include <drm/drm_panel.h>
#include <video/display_timing.h>

#include "followers.h"

static inline struct device *helper_backlight_device(struct backlight_device *light)
{
	return &light->dev;
}

/* Gives the brightness and its maximum, and returns whether the light is on. */
static inline bool helper_backlight_level(struct backlight_device *light, int *level, int *most)
{
	guard(mutex)(&light->ops_lock);
	*level = light->props.brightness;
	*most = light->props.max_brightness;
	return backlight_get_brightness(light) > 0;
}

/* ops_lock keeps the light's driver from going away during the call. */
static inline int helper_backlight_set(struct backlight_device *light, bool on)
{
	guard(mutex)(&light->ops_lock);
	return on ? backlight_enable(light) : backlight_disable(light);
}

static inline int helper_connector_describe(struct drm_connector *connector, u16 width_mm,
					    u16 height_mm, u32 bpc, u32 format, u32 flags)
{
	struct drm_display_info *info = &connector->display_info;

	info->width_mm = width_mm;
	info->height_mm = height_mm;
	info->bpc = bpc;
	info->bus_flags = flags;
	return drm_display_info_set_bus_formats(info, &format, 1);
}

static inline bool helper_connector_allows_interlace(struct drm_connector *connector)
{
	return connector->interlace_allowed;
}

/* h and v each hold the ends of the active part, the front porch, the sync and the whole. */
static inline int helper_connector_add_mode(struct drm_connector *connector, int khz, const u16 *h,
					    const u16 *v, u32 flags, bool preferred)
{
	struct drm_display_mode *mode = drm_mode_create(connector->dev);

	if (!mode)
		return -ENOMEM;

	mode->clock = khz;
	mode->hdisplay = h[0];
	mode->hsync_start = h[1];
	mode->hsync_end = h[2];
	mode->htotal = h[3];
	mode->vdisplay = v[0];
	mode->vsync_start = v[1];
	mode->vsync_end = v[2];
	mode->vtotal = v[3];
	mode->flags = flags;
	mode->type = DRM_MODE_TYPE_DRIVER | (preferred ? DRM_MODE_TYPE_PREFERRED : 0);
	mode->width_mm = connector->display_info.width_mm;
	mode->height_mm = connector->display_info.height_mm;
	drm_mode_set_name(mode);
	drm_mode_probed_add(connector, mode);
	return 0;
}

/* The members of struct drm_panel_funcs that we fill */
struct panel_callbacks {
	int (*prepare)(struct drm_panel *panel);
	int (*enable)(struct drm_panel *panel);
	int (*disable)(struct drm_panel *panel);
	int (*unprepare)(struct drm_panel *panel);
	int (*get_modes)(struct drm_panel *panel, struct drm_connector *connector);
	enum drm_panel_orientation (*get_orientation)(struct drm_panel *panel);
	int (*get_timings)(struct drm_panel *panel, unsigned int room, struct display_timing *out);
};

/* The panel comes first, so that its address is that of the whole. */
struct panel_head {
	struct followed_head base;
	struct drm_panel_funcs funcs;
};

/* Returns size bytes that start with a head. Devres owns the first reference. */
static inline void *helper_panel_alloc(struct device *dev, size_t size)
{
	static const struct drm_panel_funcs none;
	struct panel_head *head = __devm_drm_panel_alloc(dev, size, 0, &none,
							 DRM_MODE_CONNECTOR_DPI);

	if (!IS_ERR(head)) {
		head->base.panel.funcs = &head->funcs;
		followers_init(&head->base, dev);
	}
	return head;
}

static inline void helper_panel_get(struct panel_head *head)
{
	drm_panel_get(&head->base.panel);
}

static inline void helper_panel_put(struct panel_head *head)
{
	drm_panel_put(&head->base.panel);
}

static inline void helper_panel_add(struct panel_head *head)
{
	/* Nothing will say when the last user has gone, so the panel is never freed. */
	if (!PANEL_USERS_ARE_COUNTED) {
		drm_panel_get(&head->base.panel);
		kmemleak_not_leak(head);
	}
	drm_panel_add(&head->base.panel);
}

static inline bool helper_panel_is_published(struct device_node *node)
{
	struct drm_panel *panel = of_drm_find_panel(node);

	if (!IS_ERR(panel) && PANEL_USERS_ARE_COUNTED)
		drm_panel_put(panel);
	return !IS_ERR(panel);
}

static inline void helper_panel_set_callbacks(struct panel_head *head,
					      const struct panel_callbacks *callbacks)
{
	WRITE_ONCE(head->funcs.prepare, callbacks->prepare);
	WRITE_ONCE(head->funcs.enable, callbacks->enable);
	WRITE_ONCE(head->funcs.disable, callbacks->disable);
	WRITE_ONCE(head->funcs.unprepare, callbacks->unprepare);
	WRITE_ONCE(head->funcs.get_modes, callbacks->get_modes);
	WRITE_ONCE(head->funcs.get_orientation, callbacks->get_orientation);
	WRITE_ONCE(head->funcs.get_timings, callbacks->get_timings);
}

/* The panel may outlive this module, so it must keep no pointer to the module's code. */
static inline void helper_panel_clear_callbacks(struct panel_head *head)
{
	guard(mutex)(followers_lock(&head->base));
	helper_panel_set_callbacks(head, &(struct panel_callbacks){ });
	followers_remove_marker(&head->base);
}
