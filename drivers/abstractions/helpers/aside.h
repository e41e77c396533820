/* SPDX-License-Identifier: GPL-2.0 */
/* The followers of a panel that the core takes for prepared, but that has no power. */

#ifndef HELPERS_ASIDE_H
#define HELPERS_ASIDE_H

#include <drm/drm_panel.h>

/*
 * They wait here, out of the core's reach. Meanwhile the marker stands on the
 * core's list. It has no callbacks, and unlike any real follower no panel.
 */
struct followers_aside {
	struct drm_panel_follower marker;
	struct drm_panel_follower_funcs none;
	struct list_head list;
};

#endif
