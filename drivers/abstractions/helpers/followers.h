/* SPDX-License-Identifier: GPL-2.0 */
/*
 * All code that uses the DRM core's private follower_lock and list of followers.
 *
 * The core tells followers only of its own prepare and unprepare. Our panel also
 * loses its power at suspend, at unbind and after a failed start, while the core
 * takes it for prepared. For that time its followers are detached from the core's
 * list, and the panel's driver tells them of the power itself.
 *
 * This would still compile if the core came to use the lock or the list in another
 * way. So it is left out on kernels that are newer than those tested.
 */

#ifndef HELPERS_FOLLOWERS_H
#define HELPERS_FOLLOWERS_H

#include <drm/drm_panel.h>

/* The panel's and the touchscreen's modules share the struct below. Change this with it. */
#define DETACHED_FOLLOWERS_VERSION	0x74667401

/*
 * While the followers are on this list, the marker is first on the core's list. It
 * ignores every call, and unlike a real follower it has no panel.
 */
struct detached_followers {
	struct drm_panel_follower marker;
	u32 version;
	struct drm_panel_follower_funcs none;
	struct list_head list;
};

/* The panel comes first, so that its address is that of the whole. */
struct followed_head {
	struct drm_panel panel;
	struct detached_followers detached;
	/* Stands in for follower_lock on an untested kernel. */
	struct mutex own_lock;
};

/* The follower comes first, so that its address is that of the whole. */
struct follower_head {
	struct drm_panel_follower follower;
	struct drm_panel_follower_funcs funcs;
};

/* Older kernels call a follower's callbacks without a check for NULL. */
static inline int follower_ignore(struct drm_panel_follower *follower)
{
	return 0;
}

#define IGNORING_FOLLOWER ((struct drm_panel_follower_funcs){ \
	.panel_prepared = follower_ignore, .panel_unpreparing = follower_ignore })

#ifdef USES_display
#if FOLLOWERS_ARE_TESTED
#define followers_lock(head)	(&(head)->panel.follower_lock)
#else
#define followers_lock(head)	(&(head)->own_lock)
#endif

static inline void followers_init(struct followed_head *head, struct device *dev)
{
	mutex_init(&head->own_lock);
	head->detached.version = DETACHED_FOLLOWERS_VERSION;
	head->detached.none = IGNORING_FOLLOWER;
	head->detached.marker.funcs = &head->detached.none;
	INIT_LIST_HEAD(&head->detached.marker.list);
	INIT_LIST_HEAD(&head->detached.list);
	if (!FOLLOWERS_ARE_TESTED)
		dev_info(dev, "untested kernel: followers only hear of prepare and unprepare\n");
}

/* The marker's callbacks are this module's code, and the panel may outlive the module. */
static inline void followers_remove_marker(struct followed_head *head)
{
	list_del_init(&head->detached.marker.list);
}

/* Whether the core holds followers_lock() around prepare, or with picture around enable. */
static inline bool helper_core_locks_followers(bool picture)
{
	return FOLLOWERS_ARE_TESTED && (!picture || CORE_LOCKS_PANEL_ENABLE);
}

static inline void helper_followers_lock(struct followed_head *head)
{
	mutex_lock(followers_lock(head));
}

static inline void helper_followers_unlock(struct followed_head *head)
{
	mutex_unlock(followers_lock(head));
}

static inline void helper_followers_set_detached(struct followed_head *head, bool detached)
{
#if FOLLOWERS_ARE_TESTED
	followers_remove_marker(head);
	if (detached) {
		list_splice_tail_init(&head->panel.followers, &head->detached.list);
		list_add(&head->detached.marker.list, &head->panel.followers);
	} else {
		list_splice_init(&head->detached.list, &head->panel.followers);
	}
#endif
}

/*
 * Tells the detached followers of the power. With picture, they also hear that an
 * enabled panel's picture comes or goes. They log their own failures.
 */
static inline void helper_followers_tell(struct followed_head *head, bool powered, bool picture)
{
#if FOLLOWERS_ARE_TESTED
	bool enabled = picture && head->panel.enabled;
	struct drm_panel_follower *follower;

	list_for_each_entry(follower, &head->detached.list, list) {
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
#endif
}
#endif

#ifdef USES_follower
static inline int helper_follower_add(struct device *dev, struct follower_head *head,
				      int (*prepared)(struct drm_panel_follower *follower),
				      int (*unpreparing)(struct drm_panel_follower *follower))
{
	struct drm_panel_follower_funcs funcs = {
		.panel_prepared = prepared,
		.panel_unpreparing = unpreparing,
	};
	struct drm_panel_follower *self = &head->follower;
	int ret;

	/*
	 * The core tells a new follower "prepared" even if the panel's driver has cut
	 * the power. So the follower gets its real callbacks only after it has joined.
	 */
	head->funcs = FOLLOWERS_ARE_TESTED ? IGNORING_FOLLOWER : funcs;
	self->funcs = &head->funcs;
	ret = drm_panel_add_follower(dev, self);
	if (ret)
		return ret;

#if FOLLOWERS_ARE_TESTED
	guard(mutex)(&self->panel->follower_lock);
	struct drm_panel_follower *first = list_first_entry(&self->panel->followers,
							    struct drm_panel_follower, list);
	struct detached_followers *detached = container_of(first, typeof(*detached), marker);

	head->funcs = funcs;
	if (first->panel) {
		if (self->panel->prepared)
			prepared(self);
	} else if (detached->version == DETACHED_FOLLOWERS_VERSION) {
		list_move_tail(&self->list, &detached->list);
	} else {
		dev_warn(dev, "panel: its driver is of another version; off until its next start\n");
	}
#endif
	return 0;
}
#endif

#endif
