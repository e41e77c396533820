/* SPDX-License-Identifier: GPL-2.0 */

#include <linux/types.h>

struct device;
struct drm_panel;
struct seq_buf;

extern struct platform_driver lab_backlight_driver;

void lab_lock_gpio(void);
void lab_mend_virtio(void);
int lab_query(struct drm_panel *panel, struct seq_buf *out);
int lab_time_bus(struct device *dev);
u64 lab_bus_ns(void);
