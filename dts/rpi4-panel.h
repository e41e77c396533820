/* SPDX-License-Identifier: GPL-2.0 */

/* The contents of a panel's node that the parameters in rpi4.dtsi refer to */
#define PANEL(HZ, WIDTH, HFP, HSYNC, HBP, HEIGHT, VFP, VSYNC, VBP)	\
	backlight = <&tft35_backlight>;					\
	tft35_timing: panel-timing {					\
		clock-frequency = <HZ>;					\
		hactive = <WIDTH>;					\
		hfront-porch = <HFP>;					\
		hsync-len = <HSYNC>;					\
		hback-porch = <HBP>;					\
		vactive = <HEIGHT>;					\
		vfront-porch = <VFP>;					\
		vsync-len = <VSYNC>;					\
		vback-porch = <VBP>;					\
	};								\
	port {								\
		tft35_panel_in: endpoint {				\
			remote-endpoint = <&tft35_dpi_out>;		\
			bus-width = <18>;				\
		};							\
	}

#define A035QN01	PANEL(6400000, 320, 20, 30, 38, 240, 4, 3, 15)
#define A035VL01	PANEL(27000000, 800, 50, 20, 50, 480, 3, 2, 3)
#define PT035TN01	PANEL(6400000, 320, 18, 30, 40, 240, 10, 3, 10)
