/* SPDX-License-Identifier: GPL-2.0 */

/* A regulator that a GPIO line switches. A negative rail gives its magnitude. */
#define RAIL(label, node, text, line, microvolts)		\
	label: node {						\
		compatible = "regulator-fixed";			\
		regulator-name = text;				\
		regulator-min-microvolt = <microvolts>;		\
		regulator-max-microvolt = <microvolts>;		\
		gpio = <&gpio line GPIO_ACTIVE_HIGH>;		\
		enable-active-high;				\
	}
