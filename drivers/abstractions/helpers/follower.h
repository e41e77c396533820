/* SPDX-License-Identifier: GPL-2.0 */
/* Followers of a panel. */

#include <drm/drm_panel.h>

/* The follower comes first, so that its address is that of the whole. */
struct follower_head {
	struct drm_panel_follower follower;
	struct drm_panel_follower_funcs funcs;
};

static inline int helper_follower_add(struct device *dev, struct follower_head *head,
				      int (*prepared)(struct drm_panel_follower *follower),
				      int (*unpreparing)(struct drm_panel_follower *follower))
{
	head->funcs.panel_prepared = prepared;
	head->funcs.panel_unpreparing = unpreparing;
	head->follower.funcs = &head->funcs;
	return drm_panel_add_follower(dev, &head->follower);
}
