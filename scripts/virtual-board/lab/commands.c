// SPDX-License-Identifier: GPL-2.0
/*
 * What the virtual board's scripts cannot do from user space. Words written to
 * lab/run in debugfs are carried out in turn, and lab/answer holds their output.
 *
 *   node=LABEL   chooses the device that the words below act on
 *   bind unbind  attach or detach its driver
 *   hold drop    take or give up a reference to its panel
 *   prepare enable disable unprepare query
 *                call the panel that is held
 *   take=RAIL give=RAIL
 *                turn its RAIL-supply on as another consumer, or let go of it
 *   follow       follows the panel that it names; "heard" prints and forgets the news
 *   need-select  makes its SPI host fail any transfer that selects no chip
 *   glitch=PHASE gives lazy_irq two edges in each suspend: "prepare", "late" or "no"
 *   wake-line    prints whether lazy_irq could wake the system in the last suspend
 *   fail=N       fails the Nth allocation from here; the answer says if it came
 *   time-bus     starts to count the time spent on the device's buses
 *   time         prints the nanoseconds since the last "time": all, and on the bus
 *   apply=FILE   applies a compiled overlay; "revert" removes the last one
 *   apply-at-reboot=FILE
 *                applies one while the reboot notifiers run, too late to join them
 *   open=FILE    keeps a file open until "close"
 *   settle       waits for deferred probes
 */

#include <linux/debugfs.h>
#include <linux/file.h>
#include <linux/i2c.h>
#include <linux/input.h>
#include <linux/kernel_read_file.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/reboot.h>
#include <linux/seq_buf.h>
#include <linux/spi/spi.h>
#include <linux/vmalloc.h>

#include <drm/drm_panel.h>

#include "lab.h"

static DEFINE_MUTEX(lock);
static char answer_text[4096];
static struct seq_buf answer;
static char node_path[128];
static struct drm_panel *panel;
static struct file *held_file;
static int overlay;

static int choose_node(const char *label)
{
	struct device_node *symbols __free(device_node) = of_find_node_by_path("/__symbols__");
	const char *path;
	int ret = of_property_read_string(symbols, label, &path);

	if (!ret)
		strscpy(node_path, path);
	return ret;
}

static int on_device(const char *word, const char *value)
{
	struct device_node *node __free(device_node) = of_find_node_by_path(node_path);
	struct device *dev;
	int ret = 0;

	if (!node)
		return -ENODEV;

	if (!strcmp(word, "hold")) {
		drm_panel_put(panel);
		panel = of_drm_find_panel(node);
		ret = PTR_ERR_OR_ZERO(panel);
		if (ret)
			panel = NULL;
		else if (!PANEL_USERS_ARE_COUNTED)
			drm_panel_get(panel);
		return ret;
	}

	dev = bus_find_device_by_of_node(&spi_bus_type, node) ?:
	      bus_find_device_by_of_node(&i2c_bus_type, node) ?:
	      bus_find_device_by_of_node(&platform_bus_type, node);
	if (!dev)
		return -ENODEV;

	if (!strcmp(word, "bind"))
		seq_buf_puts(&answer, device_attach(dev) > 0 ? "bound\n" : "not bound\n");
	else if (!strcmp(word, "unbind"))
		device_release_driver(dev);
	else if (!strcmp(word, "time-bus"))
		ret = lab_time_bus(dev);
	else if (value && (!strcmp(word, "take") || !strcmp(word, "give")))
		ret = lab_supply(dev, value, !strcmp(word, "take"));
	else if (!strcmp(word, "follow"))
		ret = lab_follow(dev);
	else if (!strcmp(word, "need-select"))
		ret = lab_need_select(dev);
	else
		ret = -EINVAL;
	put_device(dev);
	return ret;
}

static int on_panel(const char *word, const char *value)
{
	if (!strcmp(word, "prepare"))
		drm_panel_prepare(panel);
	else if (!strcmp(word, "enable"))
		drm_panel_enable(panel);
	else if (!strcmp(word, "disable"))
		drm_panel_disable(panel);
	else if (!strcmp(word, "unprepare"))
		drm_panel_unprepare(panel);
	else if (!strcmp(word, "query"))
		return lab_query(panel, &answer);
	else if (!strcmp(word, "drop"))
		drm_panel_put(xchg(&panel, NULL));
	else
		return on_device(word, value);
	return 0;
}

static int apply_overlay(const char *path)
{
	void *blob = NULL;
	ssize_t ret = kernel_read_file_from_path(path, 0, &blob, SZ_1M, NULL, READING_FIRMWARE);

	if (ret < 0)
		return ret;

	ret = of_overlay_fdt_apply(blob, ret, &overlay, NULL);
	vfree(blob);
	return ret;
}

static char late_overlay[64];

static int going_down(struct notifier_block *block, unsigned long action, void *data)
{
	WARN_ON(apply_overlay(late_overlay));
	return NOTIFY_DONE;
}

static int apply_at_reboot(const char *path)
{
	static struct notifier_block block = { .notifier_call = going_down };

	if (strscpy(late_overlay, path) < 0)
		return -ENAMETOOLONG;
	return register_reboot_notifier(&block);
}

static int hold_file(const char *path)
{
	struct file *file = path ? filp_open(path, O_RDONLY, 0) : NULL;

	if (IS_ERR(file))
		return PTR_ERR(file);

	file = xchg(&held_file, file);
	if (file)
		__fput_sync(file);
	return 0;
}

static void show_time(void)
{
	static u64 last, last_bus;

	seq_buf_printf(&answer, "time %llu %llu\n", ktime_get_ns() - last, lab_bus_ns() - last_bus);
	last_bus = lab_bus_ns();
	last = ktime_get_ns();
}

static int execute(const char *word, const char *value)
{
	if (value && !strcmp(word, "node"))
		return choose_node(value);
	if (value && !strcmp(word, "apply"))
		return apply_overlay(value);
	if (value && !strcmp(word, "apply-at-reboot"))
		return apply_at_reboot(value);
	if (!strcmp(word, value ? "open" : "close"))
		return hold_file(value);
	if (value && !strcmp(word, "glitch"))
		return lab_glitch(value);
#ifdef CONFIG_FAULT_INJECTION
	if (value && !strcmp(word, "fail"))
		return kstrtouint(value, 10, &current->fail_nth);
#endif

	if (!strcmp(word, "revert"))
		return of_overlay_remove(&overlay);
	else if (!strcmp(word, "settle"))
		wait_for_device_probe();
	else if (!strcmp(word, "time"))
		show_time();
	else if (!strcmp(word, "heard"))
		lab_show_followed(&answer);
	else if (!strcmp(word, "wake-line"))
		seq_buf_printf(&answer, "%s\n", lab_wake_line());
	else
		return panel ? on_panel(word, value) : on_device(word, value);
	return 0;
}

static ssize_t run_write(struct file *file, const char __user *from, size_t size, loff_t *pos)
{
	char *text __free(kfree) = memdup_user_nul(from, size);
	char *rest, *value;
	int ret = 0;

	if (IS_ERR(text))
		return PTR_ERR(text);

	guard(mutex)(&lock);
	seq_buf_clear(&answer);
	rest = strim(text);
	while (!ret && (value = strsep(&rest, " "))) {
		const char *word = strsep(&value, "=");

		ret = execute(word, value);
	}
#ifdef CONFIG_FAULT_INJECTION
	if (xchg(&current->fail_nth, 0))
		seq_buf_puts(&answer, "no allocation failed\n");
#endif
	return ret ?: size;
}

static ssize_t answer_read(struct file *file, char __user *to, size_t size, loff_t *pos)
{
	guard(mutex)(&lock);
	return simple_read_from_buffer(to, size, pos, answer_text, seq_buf_used(&answer));
}

static const struct file_operations run_fops = { .write = run_write };
static const struct file_operations answer_fops = { .read = answer_read };

/* With no exit function, the hooks in other drivers cannot be left dangling. */
static int __init lab_init(void)
{
	static struct platform_driver *const drivers[] = {
		&lab_backlight_driver, &lab_interrupts_driver, &lab_pwm_driver,
		&lab_regulator_driver,
	};
	struct dentry *dir = debugfs_create_dir("lab", NULL);

	lab_lock_gpio();
	lab_mend_virtio();
	seq_buf_init(&answer, answer_text, sizeof(answer_text));
	debugfs_create_file("run", 0200, dir, NULL, &run_fops);
	debugfs_create_file("answer", 0400, dir, NULL, &answer_fops);
	return lab_allow_interlace() ?: lab_provide_clock() ?:
	       input_register_handler(&lab_input_handler) ?:
	       platform_register_drivers(drivers, ARRAY_SIZE(drivers));
}
module_init(lab_init);

MODULE_DESCRIPTION("Test fixtures of the panel-tft35 virtual board");
MODULE_LICENSE("GPL");
