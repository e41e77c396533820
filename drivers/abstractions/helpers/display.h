/* SPDX-License-Identifier: GPL-2.0 */
/* Panels, their connectors and their backlights. */

#include <linux/backlight.h>
#include <linux/kmemleak.h>
#include <linux/media-bus-format.h>

#include <drm/drm_connector.h>
#include <drm/drm_modes.h>
#include <drm/drm_panel.h>
#include <video/display_timing.h>

#include "aside.h"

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
	struct drm_panel panel;
	struct drm_panel_funcs funcs;
	struct followers_aside aside;
};

/* Returns size bytes that start with a head. Devres owns the first reference. */
static inline void *helper_panel_alloc(struct device *dev, size_t size)
{
	static const struct drm_panel_funcs none;
	struct panel_head *head = __devm_drm_panel_alloc(dev, size, 0, &none,
							 DRM_MODE_CONNECTOR_DPI);

	if (!IS_ERR(head)) {
		head->panel.funcs = &head->funcs;
		head->aside.none = IGNORING_FOLLOWER;
		head->aside.marker.funcs = &head->aside.none;
		INIT_LIST_HEAD(&head->aside.marker.list);
		INIT_LIST_HEAD(&head->aside.list);
	}
	return head;
}

static inline void helper_panel_get(struct panel_head *head)
{
	drm_panel_get(&head->panel);
}

static inline void helper_panel_put(struct panel_head *head)
{
	drm_panel_put(&head->panel);
}

static inline void helper_panel_add(struct panel_head *head)
{
	/* Nothing will say when the last user has gone, so the panel is never freed. */
	if (!PANEL_USERS_ARE_COUNTED) {
		drm_panel_get(&head->panel);
		kmemleak_not_leak(head);
	}
	drm_panel_add(&head->panel);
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
	guard(mutex)(&head->panel.follower_lock);
	helper_panel_set_callbacks(head, &(struct panel_callbacks){ });
	list_del_init(&head->aside.marker.list);
}

static inline bool helper_core_locks_panel_enable(void)
{
	return CORE_LOCKS_PANEL_ENABLE;
}

static inline void helper_panel_lock(struct panel_head *head)
{
	mutex_lock(&head->panel.follower_lock);
}

static inline void helper_panel_unlock(struct panel_head *head)
{
	mutex_unlock(&head->panel.follower_lock);
}

static inline bool helper_panel_is_enabled(struct panel_head *head)
{
	return head->panel.enabled;
}

static inline void helper_followers_set_aside(struct panel_head *head, bool aside)
{
	list_del_init(&head->aside.marker.list);
	if (aside) {
		list_splice_tail_init(&head->panel.followers, &head->aside.list);
		list_add(&head->aside.marker.list, &head->panel.followers);
	} else {
		list_splice_init(&head->aside.list, &head->panel.followers);
	}
}

/* Tells the followers that have been set aside. They log their own failures. */
static inline void helper_followers_tell(struct panel_head *head, bool powered, bool enabled)
{
	struct drm_panel_follower *follower;

	list_for_each_entry(follower, &head->aside.list, list) {
		const struct drm_panel_follower_funcs *funcs = follower->funcs;

		if (!powered && enabled && follower_disabling(funcs))
			follower_disabling(funcs)(follower);
		if (!powered && funcs->panel_unpreparing)
			funcs->panel_unpreparing(follower);
		if (powered && funcs->panel_prepared)
			funcs->panel_prepared(follower);
		if (powered && enabled && follower_enabled(funcs))
			follower_enabled(funcs)(follower);
	}
}
