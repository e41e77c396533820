// SPDX-License-Identifier: GPL-2.0
/*
 * An interrupt line like those of gpio-mxc, gpio-omap and bcm2835. It is only
 * masked once an edge comes while it is disabled, and that edge is replayed when
 * it is enabled again. Its input is one interrupt of the board's GPIO controller.
 */

#include <linux/delay.h>
#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/irq_work.h>
#include <linux/irqdomain.h>
#include <linux/of.h>
#include <linux/platform_device.h>

#include "lab.h"

static struct irq_domain *domain;
static bool latched, masked = true;
static const char *glitch_phase = "", *wake_line = "not reached";

static void fire(struct irq_work *work)
{
	if (READ_ONCE(latched) && !READ_ONCE(masked))
		generic_handle_domain_irq(domain, 0);
}

static struct irq_work fire_work = IRQ_WORK_INIT_HARD(fire);

static irqreturn_t edge(int irq, void *data)
{
	WRITE_ONCE(latched, true);
	irq_work_queue(&fire_work);
	return IRQ_HANDLED;
}

static void ack(struct irq_data *data)
{
	WRITE_ONCE(latched, false);
}

static void mask(struct irq_data *data)
{
	WRITE_ONCE(masked, true);
}

static void unmask(struct irq_data *data)
{
	WRITE_ONCE(masked, false);
	irq_work_queue(&fire_work);
}

static int set_type(struct irq_data *data, unsigned int type)
{
	return type & IRQ_TYPE_EDGE_BOTH ? 0 : -EINVAL;
}

/* With no irq_disable, the core disables lazily. */
static const struct irq_chip chip = {
	.name = "lab-lazy",
	.irq_ack = ack,
	.irq_mask = mask,
	.irq_unmask = unmask,
	.irq_set_type = set_type,
	.flags = IRQCHIP_SKIP_SET_WAKE,
};

static int map(struct irq_domain *domain, unsigned int irq, irq_hw_number_t line)
{
	static struct lock_class_key lock_class, request_class;

	irq_set_lockdep_class(irq, &lock_class, &request_class);
	irq_set_chip_and_handler(irq, &chip, handle_edge_irq);
	return 0;
}

static const struct irq_domain_ops ops = { .map = map, .xlate = irq_domain_xlate_twocell };

static int probe(struct platform_device *pdev)
{
	int irq = platform_get_irq(pdev, 0);

	if (irq < 0)
		return irq;

	domain = irq_domain_create_linear(dev_fwnode(&pdev->dev), 1, &ops, NULL);
	if (!domain)
		return -ENOMEM;

	return request_irq(irq, edge, IRQF_NO_SUSPEND, "lab-lazy", NULL);
}

static const struct of_device_id ids[] = {
	{ .name = "lab-interrupts" },
	{ }
};

struct platform_driver lab_interrupts_driver = {
	.probe = probe,
	.driver = {
		.name = "lab-interrupts",
		.of_match_table = ids,
		.suppress_bind_attrs = true,
	},
};

static int glitch(const char *phase)
{
	for (int i = 0; i < 2 && !strcmp(glitch_phase, phase); i++) {
		edge(0, NULL);
		msleep(100);
	}
	return 0;
}

static int glitch_prepare(struct device *dev)
{
	wake_line = "not reached";
	return glitch("prepare");
}

static int glitch_late(struct device *dev)
{
	return glitch("late");
}

static int glitch_noirq(struct device *dev)
{
	struct irq_data *data = irq_get_irq_data(irq_find_mapping(domain, 0));

	if (!data || !irqd_is_wakeup_armed(data))
		wake_line = "masked";
	else
		/* A line that is only disabled lazily still wakes the system. */
		wake_line = irqd_irq_disabled(data) ? "armed while disabled" : "armed";
	return 0;
}

static const struct dev_pm_ops glitch_ops = {
	.prepare = glitch_prepare,
	.suspend_late = glitch_late,
	.suspend_noirq = glitch_noirq,
};

static struct platform_driver glitch_driver = {
	.driver = { .name = "lab-glitch", .pm = &glitch_ops },
};

/* Its device is made last, so it is prepared after the touch screen. */
int lab_glitch(const char *phase)
{
	bool first = !*glitch_phase;

	if (!domain)
		return -ENODEV;

	glitch_phase = !strcmp(phase, "prepare") ? "prepare" :
		       !strcmp(phase, "late") ? "late" : "no";
	if (!first)
		return 0;

	return platform_driver_register(&glitch_driver) ?:
	       PTR_ERR_OR_ZERO(platform_device_register_simple("lab-glitch", -1, NULL, 0));
}

const char *lab_wake_line(void)
{
	return wake_line;
}
