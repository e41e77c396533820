// SPDX-License-Identifier: GPL-2.0
/*
 * A PWM whose line is at the level of its pulses for as long as it would have
 * any. Like many, it is low while disabled, whatever its polarity.
 */

#include <linux/gpio/consumer.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/pwm.h>

#include "lab.h"

static int apply(struct pwm_chip *chip, struct pwm_device *pwm, const struct pwm_state *state)
{
	bool inverted = state->polarity == PWM_POLARITY_INVERSED;

	return gpiod_direction_output(pwmchip_get_drvdata(chip),
				      state->enabled && !!state->duty_cycle != inverted);
}

static const struct pwm_ops ops = { .apply = apply };

static int probe(struct platform_device *pdev)
{
	struct gpio_desc *line = devm_gpiod_get(&pdev->dev, NULL, GPIOD_ASIS);
	struct pwm_chip *chip = devm_pwmchip_alloc(&pdev->dev, 1, 0);

	if (IS_ERR(line) || IS_ERR(chip))
		return PTR_ERR_OR_ZERO(line) ?: PTR_ERR(chip);

	chip->ops = &ops;
	pwmchip_set_drvdata(chip, line);
	return devm_pwmchip_add(&pdev->dev, chip);
}

static const struct of_device_id ids[] = {
	{ .name = "lab-pwm" },
	{ }
};

struct platform_driver lab_pwm_driver = {
	.probe = probe,
	.driver = {
		.name = "lab-pwm",
		.of_match_table = ids,
	},
};
