/* SPDX-License-Identifier: GPL-2.0 */
/* The followers of a panel that the core takes for prepared, but that has no power. */

#ifndef HELPERS_ASIDE_H
#define HELPERS_ASIDE_H

#include <drm/drm_panel.h>

/* Older kernels call a follower's callbacks without a check for NULL. */
static inline int follower_ignore(struct drm_panel_follower *follower)
{
	return 0;
}

#define IGNORING_FOLLOWER ((struct drm_panel_follower_funcs){ \
	.panel_prepared = follower_ignore, .panel_unpreparing = follower_ignore })

/*
 * They wait here, out of the core's reach. Meanwhile the marker stands on the
 * core's list. It ignores every call, and unlike a real follower it has no panel.
 */
struct followers_aside {
	struct drm_panel_follower marker;
	struct drm_panel_follower_funcs none;
	struct list_head list;
};

#endif
