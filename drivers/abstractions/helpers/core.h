/* SPDX-License-Identifier: GPL-2.0 */
/* What every module uses. */

#include <linux/debugfs.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/gpio/driver.h>
#include <linux/hrtimer.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/of_device.h>
#include <linux/pinctrl/consumer.h>
#include <linux/pm_runtime.h>
#include <linux/reboot.h>
#include <linux/regulator/consumer.h>
#include <linux/seq_file.h>
#include <linux/workqueue.h>

struct shown_file {
	void (*show)(struct seq_file *seq, void *data);
	int (*store)(void *data, const u8 *text, size_t size);
	void *data;
};

static inline int shown_file_show(struct seq_file *seq, void *unused)
{
	struct shown_file *file = seq->private;

	file->show(seq, file->data);
	return 0;
}

static inline ssize_t shown_file_write(struct file *open, const char __user *from, size_t size,
				       loff_t *position)
{
	struct shown_file *file = file_inode(open)->i_private;
	u8 *text = size > PAGE_SIZE ? ERR_PTR(-E2BIG) : memdup_user(from, size);
	int ret;

	if (IS_ERR(text))
		return PTR_ERR(text);

	ret = file->store(file->data, text, size);
	kfree(text);
	return ret ?: (ssize_t)size;
}
DEFINE_SHOW_STORE_ATTRIBUTE(shown_file);

static inline struct dentry *helper_debugfs_create_dir(const char *name)
{
	return debugfs_create_dir(name, NULL);
}

/* The file's operations name this module as their owner. */
static inline void helper_debugfs_create_file(struct dentry *dir, const char *name, u16 mode,
					      struct shown_file *file)
{
	debugfs_create_file(name, mode, dir, file, &shown_file_fops);
}

/* The work comes first, so that its address is that of the whole. */
struct timed_work {
	struct work_struct work;
	struct hrtimer timer;
	struct workqueue_struct *queue;
};

static inline void helper_timed_work_queue(struct timed_work *timed)
{
	queue_work(timed->queue, &timed->work);
}

static inline enum hrtimer_restart timed_work_expired(struct hrtimer *timer)
{
	helper_timed_work_queue(container_of(timer, struct timed_work, timer));
	return HRTIMER_NORESTART;
}

static inline void helper_timed_work_init(struct timed_work *timed, work_func_t run, bool urgent)
{
	INIT_WORK(&timed->work, run);
	hrtimer_setup(&timed->timer, timed_work_expired, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
	timed->queue = urgent ? system_highpri_wq : system_freezable_wq;
}

static inline void helper_timed_work_start(struct timed_work *timed, s64 ns)
{
	hrtimer_start(&timed->timer, ns_to_ktime(ns), HRTIMER_MODE_REL);
}

static inline void helper_timed_work_cancel(struct timed_work *timed)
{
	hrtimer_cancel(&timed->timer);
}

static inline void helper_timed_work_disable(struct timed_work *timed)
{
	disable_work_sync(&timed->work);
	hrtimer_cancel(&timed->timer);
}

static inline int helper_gpio_set(struct gpio_desc *line, bool active)
{
	return compat_gpio_set(line, active);
}

static inline bool helper_gpio_users_vote(void)
{
	return IS_ENABLED(CONFIG_GPIO_SHARED);
}

static inline bool helper_gpio_can_sleep(struct device_node *controller)
{
	struct gpio_device *gdev __free(gpio_device_put) =
		gpio_device_find_by_fwnode(of_fwnode_handle(controller));

	return gdev && gpiod_cansleep(gpio_device_get_desc(gdev, 0)) > 0;
}

static inline struct regulator *helper_regulator_get(struct device *dev, struct device_node *node,
						     const char *id)
{
	return of_regulator_get_optional(dev, node, id);
}

/* Negative means for ever, as does "on" in power/control. */
static inline int helper_autosuspend_delay(struct device *dev)
{
#ifdef CONFIG_PM
	if (dev->power.use_autosuspend)
		return dev->power.runtime_auto ? READ_ONCE(dev->power.autosuspend_delay) : -1;
#endif
	return 0;
}
