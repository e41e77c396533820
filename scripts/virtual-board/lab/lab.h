/* SPDX-License-Identifier: GPL-2.0 */

#include <linux/types.h>

#include "abstractions/compat.h"

struct device;
struct drm_panel;
struct seq_buf;

extern struct input_handler lab_input_handler;
extern struct platform_driver lab_backlight_driver;
extern struct platform_driver lab_interrupts_driver;
extern struct platform_driver lab_pwm_driver;
extern struct platform_driver lab_regulator_driver;

void lab_lock_gpio(void);
void lab_mend_virtio(void);
int lab_provide_clock(void);
int lab_allow_interlace(void);
int lab_need_select(struct device *dev);
int lab_query(struct drm_panel *panel, struct seq_buf *out);
int lab_time_bus(struct device *dev);
u64 lab_bus_ns(void);
int lab_supply(struct device *dev, const char *name, bool on);
int lab_follow(struct device *dev);
void lab_show_followed(struct seq_buf *out);
int lab_glitch(const char *phase);
const char *lab_wake_line(void);
