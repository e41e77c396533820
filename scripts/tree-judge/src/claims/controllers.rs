// SPDX-License-Identifier: GPL-2.0

//! Which of mainline's drivers reads each pin controller's groups, and so how they list pins.

use crate::tree::Node;

#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    Broadcom,
    /// Holds the letter of the first bank.
    Allwinner(u8),
    Stm32,
    At91,
    At91Pio4,
    Rockchip,
    Mxs,
    /// Holds the number of cells for each pin.
    Imx(usize),
    Single,
    /// Holds the properties for the pins' names and for their function.
    Named(&'static str, &'static str),
}

const CONTROLLERS: [(Layout, &str); 14] = [
    (
        Layout::Broadcom,
        "brcm,bcm2835-gpio brcm,bcm2711-gpio brcm,bcm7211-gpio raspberrypi,rp1-gpio",
    ),
    (
        Layout::Allwinner(b'A'),
        "allwinner,suniv-f1c100s-pinctrl allwinner,sun4i-a10-pinctrl allwinner,sun5i-a10s-pinctrl
         allwinner,sun5i-a13-pinctrl allwinner,sun6i-a31-pinctrl allwinner,sun6i-a31s-pinctrl
         allwinner,sun7i-a20-pinctrl allwinner,sun8i-a23-pinctrl allwinner,sun8i-a33-pinctrl
         allwinner,sun8i-a83t-pinctrl allwinner,sun8i-h3-pinctrl allwinner,sun8i-r40-pinctrl
         allwinner,sun8i-v3-pinctrl allwinner,sun8i-v3s-pinctrl allwinner,sun9i-a80-pinctrl
         allwinner,sun20i-d1-pinctrl allwinner,sun50i-a100-pinctrl allwinner,sun50i-a64-pinctrl
         allwinner,sun50i-h5-pinctrl allwinner,sun50i-h6-pinctrl allwinner,sun50i-h616-pinctrl
         allwinner,sun55i-a523-pinctrl nextthing,gr8-pinctrl",
    ),
    (
        Layout::Allwinner(b'L'),
        "allwinner,sun6i-a31-r-pinctrl allwinner,sun8i-a23-r-pinctrl allwinner,sun8i-a83t-r-pinctrl
         allwinner,sun8i-h3-r-pinctrl allwinner,sun9i-a80-r-pinctrl allwinner,sun50i-a100-r-pinctrl
         allwinner,sun50i-a64-r-pinctrl allwinner,sun50i-h6-r-pinctrl
         allwinner,sun50i-h616-r-pinctrl allwinner,sun55i-a523-r-pinctrl",
    ),
    (
        Layout::Stm32,
        "st,stm32f429-pinctrl st,stm32f469-pinctrl st,stm32f746-pinctrl st,stm32f769-pinctrl
         st,stm32h743-pinctrl st,stm32mp135-pinctrl st,stm32mp157-pinctrl st,stm32mp157-z-pinctrl
         st,stm32mp257-pinctrl st,stm32mp257-z-pinctrl",
    ),
    (
        Layout::At91,
        "atmel,at91rm9200-pinctrl atmel,at91sam9x5-pinctrl atmel,sama5d3-pinctrl
         microchip,sam9x60-pinctrl",
    ),
    (
        Layout::At91Pio4,
        "atmel,sama5d2-pinctrl microchip,sama7d65-pinctrl microchip,sama7g5-pinctrl",
    ),
    (
        Layout::Rockchip,
        "rockchip,px30-pinctrl rockchip,rk2928-pinctrl rockchip,rk3036-pinctrl
         rockchip,rk3066a-pinctrl rockchip,rk3066b-pinctrl rockchip,rk3128-pinctrl
         rockchip,rk3188-pinctrl rockchip,rk3228-pinctrl rockchip,rk3288-pinctrl
         rockchip,rk3308-pinctrl rockchip,rk3328-pinctrl rockchip,rk3368-pinctrl
         rockchip,rk3399-pinctrl rockchip,rk3506-pinctrl rockchip,rk3528-pinctrl
         rockchip,rk3562-pinctrl rockchip,rk3568-pinctrl rockchip,rk3576-pinctrl
         rockchip,rk3588-pinctrl rockchip,rv1103b-pinctrl rockchip,rv1106-pinctrl
         rockchip,rv1108-pinctrl rockchip,rv1126-pinctrl",
    ),
    (Layout::Mxs, "fsl,imx23-pinctrl fsl,imx28-pinctrl"),
    (
        Layout::Imx(6),
        "fsl,imx25-iomuxc fsl,imx35-iomuxc fsl,imx50-iomuxc fsl,imx51-iomuxc fsl,imx53-iomuxc
         fsl,imx6dl-iomuxc fsl,imx6q-iomuxc fsl,imx6sl-iomuxc fsl,imx6sll-iomuxc fsl,imx6sx-iomuxc
         fsl,imx6ul-iomuxc fsl,imx6ull-iomuxc-snvs fsl,imx7d-iomuxc fsl,imx7d-iomuxc-lpsr
         fsl,imx8mm-iomuxc fsl,imx8mn-iomuxc fsl,imx8mp-iomuxc fsl,imx8mq-iomuxc fsl,imx91-iomuxc
         fsl,imx93-iomuxc fsl,imxrt1050-iomuxc fsl,imxrt1170-iomuxc",
    ),
    (
        Layout::Imx(5),
        "fsl,vf610-iomuxc fsl,imx7ulp-iomuxc1 fsl,imx8ulp-iomuxc1",
    ),
    (
        Layout::Imx(3),
        "fsl,imx1-iomuxc fsl,imx27-iomuxc fsl,imx8dxl-iomuxc fsl,imx8qm-iomuxc fsl,imx8qxp-iomuxc",
    ),
    (
        Layout::Single,
        "pinctrl-single pinconf-single brcm,bcm7038-padconf marvell,pxa1908-padconf
         ti,am437-padconf ti,am62l-padconf ti,am654-padconf ti,dra7-padconf ti,j7200-padconf
         ti,omap3-padconf ti,omap4-padconf ti,omap5-padconf",
    ),
    (
        Layout::Named("nvidia,pins", "nvidia,function"),
        "nvidia,tegra20-pinmux nvidia,tegra30-pinmux nvidia,tegra114-pinmux nvidia,tegra124-pinmux",
    ),
    (
        Layout::Named("samsung,pins", "samsung,pin-function"),
        "samsung,s3c64xx-pinctrl samsung,s5pv210-pinctrl samsung,exynos3250-pinctrl
         samsung,exynos4210-pinctrl samsung,exynos4x12-pinctrl samsung,exynos5250-pinctrl
         samsung,exynos5260-pinctrl samsung,exynos5410-pinctrl samsung,exynos5420-pinctrl",
    ),
];

impl Layout {
    pub fn of(controller: Node) -> Option<Self> {
        // Behind SCMI the pins have no compatible of their own, and the driver goes by the machine.
        if controller.is("arm,scmi") && controller.tree.is_any("fsl,imx94 fsl,imx95 fsl,imx952") {
            return Some(Self::Imx(6));
        }
        CONTROLLERS
            .iter()
            .find(|(_, compatibles)| controller.is_any(compatibles))
            .map(|(layout, _)| *layout)
    }
}
