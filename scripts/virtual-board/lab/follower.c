// SPDX-License-Identifier: GPL-2.0
/* A follower of a panel that writes down all it hears. */

#include <linux/seq_buf.h>

#include <drm/drm_panel.h>

#include "lab.h"

static char text[1024];
static struct seq_buf heard = { .buffer = text, .size = sizeof(text) };

static int on_prepared(struct drm_panel_follower *follower)
{
	return seq_buf_puts(&heard, "prepared ");
}

static __maybe_unused int on_enabled(struct drm_panel_follower *follower)
{
	return seq_buf_puts(&heard, "enabled ");
}

static __maybe_unused int on_disabling(struct drm_panel_follower *follower)
{
	return seq_buf_puts(&heard, "disabling ");
}

static int on_unpreparing(struct drm_panel_follower *follower)
{
	return seq_buf_puts(&heard, "unpreparing ");
}

static const struct drm_panel_follower_funcs funcs = {
	.panel_prepared = on_prepared,
#if !LINUX_BEFORE(6, 18)
	.panel_enabled = on_enabled,
	.panel_disabling = on_disabling,
#endif
	.panel_unpreparing = on_unpreparing,
};

/* Follows the panel that this device names, for good. */
int lab_follow(struct device *dev)
{
	static struct drm_panel_follower follower = { .funcs = &funcs };

	return follower.panel ? -EBUSY : drm_panel_add_follower(dev, &follower);
}

void lab_show_followed(struct seq_buf *out)
{
	seq_buf_printf(out, "%s\n", seq_buf_str(&heard));
	seq_buf_clear(&heard);
}
