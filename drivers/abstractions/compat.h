/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every difference between the C of the supported kernels.
 *
 * Stable and vendor kernels take changes from newer ones. So a difference is told
 * from the declarations where C can do that. Elsewhere the replacement has a name
 * of its own, and also works on a kernel that has gained the real function.
 */

#ifndef ABSTRACTIONS_COMPAT_H
#define ABSTRACTIONS_COMPAT_H

#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/hrtimer.h>
#include <linux/kmemleak.h>
#include <linux/of.h>
#include <linux/pm_wakeup.h>
#include <linux/regulator/consumer.h>
#include <linux/slab.h>
#include <linux/spi/spi.h>
#include <linux/version.h>

#include <drm/drm_panel.h>

#define LINUX_BEFORE(major, minor) (KERNEL_VERSION(major, minor, 0) > LINUX_VERSION_CODE)

/* Whether display controllers and followers take a reference to the panel that they use. */
#define PANEL_USERS_ARE_COUNTED	(!LINUX_BEFORE(7, 3))

/* Whether helpers/followers.h has been tested on this kernel. A test builds with this off. */
#ifndef FOLLOWERS_ARE_TESTED
#define FOLLOWERS_ARE_TESTED	LINUX_BEFORE(7, 4)
#endif

/* The DRM core locks around enable and disable only if followers have callbacks for them. */
#define CORE_LOCKS_PANEL_ENABLE	(sizeof(struct drm_panel_follower_funcs) > 2 * sizeof(void *))

#if LINUX_BEFORE(6, 18)
#define follower_enabled(funcs)		((typeof((funcs)->panel_prepared))NULL)
#define follower_disabling(funcs)	follower_enabled(funcs)
/* gpiod_set_value_cansleep() can hide a failed write here. gpiod_direction_output() reports it. */
#define compat_gpio_set			gpiod_direction_output
#else
#define compat_gpio_set			gpiod_set_value_cansleep
#define follower_enabled(funcs)		((funcs)->panel_enabled)
#define follower_disabling(funcs)	((funcs)->panel_disabling)
#endif

#if LINUX_BEFORE(6, 16)
/*
 * A panel has no reference count here, so it is never freed. A display host
 * allocates its bridge as a resource of the panel's device, and would use it after
 * our unbind has freed it. So the panel gets a device of its own, which stays too.
 */
static inline void *compat_panel_alloc(struct device *dev, size_t size, size_t offset,
				       const struct drm_panel_funcs *funcs, int type)
{
	void *container __free(kfree) = kzalloc(size, GFP_KERNEL);
	char *name __free(kfree) = kstrdup(dev_name(dev), GFP_KERNEL);
	struct device *lasting __free(kfree) = kzalloc(sizeof(*lasting), GFP_KERNEL);

	if (!container || !name || !lasting)
		return ERR_PTR(-ENOMEM);

	device_initialize(lasting);
	lasting->init_name = no_free_ptr(name);
	/* This needs no reference, since the core only reads it while the panel is added. */
	lasting->of_node = dev->of_node;
	drm_panel_init(container + offset, no_free_ptr(lasting), funcs, type);
	kmemleak_not_leak(container);
	return no_free_ptr(container);
}

#define __devm_drm_panel_alloc	compat_panel_alloc
#define drm_panel_get(panel)	((void)(panel))
#define drm_panel_put(panel)	((void)(panel))
#endif

#if LINUX_BEFORE(6, 15)
static inline void compat_end_wakeup(void *dev)
{
	device_init_wakeup(dev, false);
}

static inline int compat_init_wakeup(struct device *dev)
{
	/* The I2C core has already set up its clients, and a second set-up fails with EEXIST. */
	if (device_can_wakeup(dev))
		return 0;

	return device_init_wakeup(dev, true) ?:
	       devm_add_action_or_reset(dev, compat_end_wakeup, dev);
}

#define devm_device_init_wakeup	compat_init_wakeup

/*
 * regulator_get_optional() only reads the consumer's own node, and falls back on
 * any regulator of the same name. The first check rules the fallback out. For
 * another node, an alias sends the search to a device that has only that node.
 */
static inline struct regulator *compat_regulator_get(struct device *dev, struct device_node *node,
						     const char *id)
{
	struct device_node *provider;
	struct regulator *supply;
	char property[64];
	int ret;

	snprintf(property, sizeof(property), "%s-supply", id);
	provider = of_parse_phandle(node, property, 0);
	if (!provider)
		return ERR_PTR(-ENODEV);

	of_node_put(provider);
	if (node == dev->of_node)
		return regulator_get_optional(dev, id);

	struct device *holder __free(kfree) = kzalloc(sizeof(*holder), GFP_KERNEL);

	if (!holder)
		return ERR_PTR(-ENOMEM);

	holder->of_node = node;
	holder->init_name = of_node_full_name(node);
	ret = regulator_register_supply_alias(dev, id, holder, id);
	if (ret)
		return ERR_PTR(ret);

	supply = regulator_get_optional(dev, id);
	regulator_unregister_supply_alias(dev, id);
	return supply;
}

#define of_regulator_get_optional	compat_regulator_get
#endif

#if LINUX_BEFORE(6, 13)
static inline void compat_hrtimer_setup(struct hrtimer *timer, typeof(timer->function) function,
					clockid_t clock, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock, mode);
	timer->function = function;
}

#define hrtimer_setup	compat_hrtimer_setup
#endif

#endif
