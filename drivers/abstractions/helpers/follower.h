/* SPDX-License-Identifier: GPL-2.0 */
/* Followers of a panel. */

#include "aside.h"

/* The follower comes first, so that its address is that of the whole. */
struct follower_head {
	struct drm_panel_follower follower;
	struct drm_panel_follower_funcs funcs;
};

/*
 * The core tells a new follower "prepared" even if the panel's driver has cut
 * the power after a failed start. So this one gets its callbacks afterwards.
 */
static inline int helper_follower_add(struct device *dev, struct follower_head *head,
				      int (*prepared)(struct drm_panel_follower *follower),
				      int (*unpreparing)(struct drm_panel_follower *follower))
{
	struct drm_panel_follower *self = &head->follower, *first;
	int ret;

	head->funcs = IGNORING_FOLLOWER;
	self->funcs = &head->funcs;
	ret = drm_panel_add_follower(dev, self);
	if (ret)
		return ret;

	guard(mutex)(&self->panel->follower_lock);
	head->funcs.panel_prepared = prepared;
	head->funcs.panel_unpreparing = unpreparing;

	first = list_first_entry(&self->panel->followers, struct drm_panel_follower, list);
	if (!first->panel)
		list_move_tail(&self->list,
			       &container_of(first, struct followers_aside, marker)->list);
	else if (self->panel->prepared)
		prepared(self);
	return 0;
}
