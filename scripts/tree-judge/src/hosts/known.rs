// SPDX-License-Identifier: GPL-2.0

//! What the drivers of display controllers and encoders can send. All are mainline's, except
//! Raspberry Pi's driver for the DPI of RP1.
//!
//! Each list holds whole compatibles, parted by white space.

pub struct Host {
    pub driver: &'static str,
    pub compatibles: &'static str,
    /// The other devices without which there is no picture. One of each list must be enabled.
    pub needs: &'static [&'static str],
    /// Whether it has the padded and the BGR layouts. None of these has the 8-bit formats.
    pub rearranges: bool,
    /// Whether every bit of a colour reaches 16 or 18 data lines that are not padded.
    pub keeps_packed_depth: bool,
    pub sets_clock_edge: bool,
    pub passes_rotation: bool,
}

const fn host(driver: &'static str, compatibles: &'static str) -> Host {
    Host {
        driver,
        compatibles,
        needs: &[],
        rearranges: false,
        keeps_packed_depth: true,
        sets_clock_edge: true,
        passes_rotation: true,
    }
}

pub const HOSTS: [Host; 9] = [
    Host {
        needs: &[
            "brcm,bcm2835-vc4 brcm,bcm2711-vc5",
            "brcm,bcm2835-hvs brcm,bcm2711-hvs",
            "brcm,bcm2835-pixelvalve0 brcm,bcm2711-pixelvalve0",
        ],
        rearranges: true,
        ..host("vc4", "brcm,bcm2835-dpi")
    },
    Host {
        rearranges: true,
        keeps_packed_depth: false,
        ..host("rp1-dpi", "raspberrypi,rp1dpi")
    },
    host("mxsfb", "fsl,imx23-lcdif fsl,imx28-lcdif fsl,imx6sx-lcdif"),
    Host {
        sets_clock_edge: false,
        ..host("tilcdc", "ti,am33xx-tilcdc ti,da850-tilcdc")
    },
    host(
        "ltdc",
        "st,stm32-ltdc st,stm32mp251-ltdc st,stm32mp255-ltdc",
    ),
    host(
        "tidss",
        "ti,k2g-dss ti,am625-dss ti,am62a7-dss ti,am62l-dss ti,am65x-dss ti,j721e-dss",
    ),
    host("atmel-hlcdc", "atmel,hlcdc-display-controller"),
    Host {
        needs: &["rockchip,display-subsystem"],
        ..host(
            "rockchip",
            "rockchip,px30-vop-big rockchip,px30-vop-lit rockchip,rk3036-vop rockchip,rk3066-vop
             rockchip,rk3126-vop rockchip,rk3188-vop rockchip,rk3228-vop rockchip,rk3288-vop
             rockchip,rk3328-vop rockchip,rk3366-vop rockchip,rk3368-vop rockchip,rk3399-vop-big
             rockchip,rk3399-vop-lit rockchip,rk3506-vop rockchip,rv1126-vop",
        )
    },
    Host {
        needs: &[
            "allwinner,sun4i-a10-display-engine allwinner,sun5i-a10s-display-engine
             allwinner,sun5i-a13-display-engine allwinner,sun6i-a31-display-engine
             allwinner,sun6i-a31s-display-engine allwinner,sun7i-a20-display-engine
             allwinner,sun8i-a23-display-engine allwinner,sun8i-a33-display-engine
             allwinner,sun8i-a83t-display-engine allwinner,sun8i-h3-display-engine
             allwinner,sun8i-r40-display-engine allwinner,sun8i-v3s-display-engine
             allwinner,sun9i-a80-display-engine allwinner,sun20i-d1-display-engine
             allwinner,sun50i-a64-display-engine allwinner,sun50i-h6-display-engine",
        ],
        passes_rotation: false,
        ..host(
            "sun4i",
            "allwinner,sun4i-a10-tcon allwinner,sun5i-a13-tcon allwinner,sun6i-a31-tcon
             allwinner,sun6i-a31s-tcon allwinner,sun7i-a20-tcon allwinner,sun7i-a20-tcon0
             allwinner,sun7i-a20-tcon1 allwinner,sun8i-a23-tcon allwinner,sun8i-a33-tcon
             allwinner,sun8i-a83t-tcon-lcd allwinner,sun8i-v3s-tcon allwinner,sun9i-a80-tcon-lcd
             allwinner,sun20i-d1-tcon-lcd",
        )
    },
];

/// The display controllers whose data pins also tell the SoC how to boot.
pub const BOOT_STRAPS: &str = "ti,am33xx-tilcdc fsl,imx6ul-lcdif";

/// Devices whose output is parallel, and whose picture comes from another through an endpoint.
pub const RELAYS: &str = "fsl,imx-parallel-display fsl,imx8qxp-pxl2dpi nxp,imx91-pdfc
    nxp,imx93-pdfc lvds-decoder thine,thc63lvd1024 chipone,icn6211 toshiba,tc358762";

/// Devices that have no parallel output, by what they send.
pub const ENCODERS: [(&str, &str); 5] = [
    (
        "LVDS",
        "lvds-encoder thine,thc63lvdm83d fsl,imx53-ldb fsl,imx6q-ldb fsl,imx6sx-ldb fsl,imx8mp-ldb
         fsl,imx8qm-ldb fsl,imx8qxp-ldb fsl,imx93-ldb lontium,lt9211 microchip,sam9x75-lvds
         nxp,ptn3460 parade,ps8622 parade,ps8625 renesas,r8a7742-lvds renesas,r8a7743-lvds
         renesas,r8a7744-lvds renesas,r8a774a1-lvds renesas,r8a774b1-lvds renesas,r8a774c0-lvds
         renesas,r8a774e1-lvds renesas,r8a7790-lvds renesas,r8a7791-lvds renesas,r8a7793-lvds
         renesas,r8a7795-lvds renesas,r8a7796-lvds renesas,r8a77961-lvds renesas,r8a77965-lvds
         renesas,r8a77970-lvds renesas,r8a77980-lvds renesas,r8a77990-lvds renesas,r8a77995-lvds
         st,stm32mp25-lvds ti,sn65dsi83 ti,sn65dsi84 toshiba,tc358764 toshiba,tc358765
         toshiba,tc358775 waveshare,dsi2lvds",
    ),
    (
        "DisplayPort",
        "analogix,anx6345 analogix,anx7625 ite,it6505 mediatek,mt8188-edp-tx mediatek,mt8195-edp-tx
         nvidia,tegra124-sor nvidia,tegra132-sor nvidia,tegra210-sor parade,ps8640
         rockchip,rk3288-dp rockchip,rk3399-edp rockchip,rk3576-edp rockchip,rk3588-edp
         samsung,exynos5-dp ti,sn65dsi86",
    ),
    (
        "MIPI DSI",
        "solomon,ssd2825 ste,mcde-dsi ti,omap3-dsi ti,omap4-dsi ti,omap5-dsi toshiba,tc358768
         toshiba,tc358778",
    ),
    (
        "HDMI or DVI",
        "adi,adv7511 adi,adv7511w adi,adv7513 adi,adv7533 adi,adv7535 chrontel,ch7033 ite,it6263
         ite,it6610 ite,it66121 ite,it66122 lontium,lt8912b lontium,lt9611 lontium,lt9611uxc
         nxp,tda998x sil,sii9022 ti,tdp158 ti,tfp410 ti,tpd12s015",
    ),
    (
        "analogue video",
        "adi,adv7123 dumb-vga-dac ti,opa362 ti,ths8134 ti,ths8135",
    ),
];

/// Rockchip's LVDS encoders can also pass parallel video on, if their node says so.
pub const ROCKCHIP_LVDS: &str = "rockchip,px30-lvds rockchip,rk3288-lvds";

/// The ports that are not parallel, of display controllers that also have one that is.
pub const SERIAL_PORTS: [(&str, u32, &str); 2] = [
    ("ti,omap3-dss", 1, "SDI"),
    ("ti,am625-dss ti,am65x-dss", 0, "LVDS"),
];
