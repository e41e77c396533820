# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/panel/innolux,pt035tn01.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Innolux PT035TN01 V.3 3.5" 320x240 TFT panel

maintainers:
  - Nobody <nobody@example.invalid>

description:
  The panel takes 24-bit RGB, 8-bit serial RGB, BT.601 or BT.656. If its serial
  port is not wired, its node is not on an SPI bus and has no reg, and the panel
  takes only parallel RGB in HV mode.

properties:
  compatible:
    const: innolux,pt035tn01

  vcc-supply:
    description: Logic supply, 3.0 to 3.6 V. Rises first.

  avdd-supply:
    description: Analog supply, 4.8 to 5.2 V.

  vgl-supply:
    description:
      Gate-off supply, -10.5 to -9.5 V. A regulator that cannot report a
      negative voltage may give its magnitude.

  vgh-supply:
    description: Gate-on supply, 14.3 to 15.7 V. Rises last.

  innolux,rail-rise-us:
    description:
      How long each rail takes to rise. A regulator's own start-up delay counts
      toward it.
    maximum: 1000000
    default: 5000

  flip-horizontal:
    $ref: panel-common.yaml#/properties/flip-horizontal

  flip-vertical:
    $ref: panel-common.yaml#/properties/flip-vertical

  panel-timing:
    $ref: panel-timing.yaml#
    description:
      Replaces the built-in modes. The totals and the line and frame rates have
      limits too, which a schema cannot express.

    properties:
      clock-frequency:
        maximum: 27000000
      hactive:
        enum: [320, 720]
      vactive:
        enum: [240, 480]
      hsync-active:
        const: 0
      vsync-active:
        const: 0
      de-active:
        const: 1
      pixelclk-active:
        const: 0

  ports:
    $ref: /schemas/graph.yaml#/properties/ports
    description: In place of port.

    properties:
      port@0:
        $ref: '#/properties/port'

  port:
    $ref: /schemas/graph.yaml#/$defs/port-base
    unevaluatedProperties: false

    properties:
      endpoint:
        $ref: /schemas/media/video-interfaces.yaml#
        unevaluatedProperties: false

        properties:
          bus-type:
            enum: [5, 6]
          bus-width:
            enum: [8, 16, 18, 24]
            default: 24
          hsync-active:
            const: 0
          vsync-active:
            const: 0
          data-enable-active:
            const: 1
          pclk-sample:
            const: 1

  innolux,sync-mode:
    $ref: /schemas/types.yaml#/definitions/string
    description:
      Whether data enable or the two sync pulses say where the picture starts.
      The default is de for RGB with the serial port, and otherwise hv.
    enum: [de, hv]

  innolux,ycbcr:
    type: boolean
    description: The 8-bit parallel bus carries BT.601, and not serial RGB.

  innolux,contrast:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The value of R08, for which the datasheet gives no unit.
    maximum: 255
    default: 0x08

  innolux,brightness:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The value of R09, for which the datasheet gives no unit.
    maximum: 255
    default: 0x40

  innolux,hue-saturation:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The value of R0A, for which the datasheet gives no unit.
    maximum: 255
    default: 0x88

  innolux,sub-contrast:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The value of R0B, for which the datasheet gives no unit.
    maximum: 255
    default: 0x88

  innolux,red-sub-brightness:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The value of R0C, for which the datasheet gives no unit.
    maximum: 255
    default: 0x20

  innolux,blue-sub-brightness:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The value of R0D, for which the datasheet gives no unit.
    maximum: 255
    default: 0x20

patternProperties:
  '^auo,':
    not: {}

required:
  - compatible

dependencies:
  flip-horizontal: [reg]
  flip-vertical: [reg]
  innolux,ycbcr: [reg]
  innolux,refresh-period-ms: [reg]
  innolux,contrast: [reg]
  innolux,brightness: [reg]
  innolux,hue-saturation: [reg]
  innolux,sub-contrast: [reg]
  innolux,red-sub-brightness: [reg]
  innolux,blue-sub-brightness: [reg]

allOf:
  - $ref: tft35-common.yaml#
  - if:
      not:
        required:
          - reg
    then:
      properties:
        innolux,sync-mode:
          const: hv

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        panel@0 {
            compatible = "innolux,pt035tn01";
            reg = <0>;
            vcc-supply = <&reg_vcc>;
            avdd-supply = <&reg_avdd>;
            vgl-supply = <&reg_vgl>;
            vgh-supply = <&reg_vgh>;
            reset-gpios = <&gpio 3 GPIO_ACTIVE_LOW>;
            backlight = <&backlight>;

            port {
                endpoint {
                    remote-endpoint = <&display_out>;
                    bus-width = <8>;
                };
            };
        };
    };
