# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/panel/auo,a035vl01.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: AUO A035VL01 3.5" 800x480 TFT panel

maintainers:
  - Nobody <nobody@example.invalid>

description:
  The panel has a parallel RGB input, and must be set up through its three-wire
  serial port. Its touch controller is a separate I2C device.

properties:
  compatible:
    oneOf:
      - const: auo,a035vl01
      - description:
          The first Pimoroni HyperPixel, which has its own clock, clock edge,
          VCOM and gamma as defaults.
        items:
          - const: pimoroni,hyperpixel
          - const: auo,a035vl01

  vddio-supply:
    description: Interface supply, 1.65 to 3.6 V. Rises first.

  vdd-supply:
    description: Main supply, 3.1 to 3.5 V.

  auo,rail-rise-us:
    description:
      How long each rail takes to rise. A regulator's own start-up delay counts
      toward it. Without it VDD follows VDDIO at once, and takes 500.
    maximum: 1000000

  auo,rail-fall-us:
    description: The datasheet asks for this much time between the rails.
    minimum: 1000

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
        minimum: 20000000
        maximum: 32000000
      hactive:
        const: 800
      vactive:
        const: 480
      hfront-porch:
        items:
          minimum: 2
          maximum: 52
      hsync-len:
        items:
          minimum: 2
          maximum: 52
      hback-porch:
        items:
          minimum: 2
          maximum: 52
      vfront-porch:
        items:
          minimum: 2
          maximum: 4
      vsync-len:
        items:
          minimum: 2
          maximum: 4
      vback-porch:
        items:
          minimum: 2
          maximum: 4
      hsync-active:
        const: 0
      vsync-active:
        const: 0
      de-active:
        const: 1
      interlaced: false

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
            const: 5
          bus-width:
            enum: [16, 18, 24]
            default: 24
          hsync-active:
            const: 0
          vsync-active:
            const: 0
          data-enable-active:
            const: 1
          pclk-sample:
            enum: [0, 1]

  auo,sync-mode:
    $ref: /schemas/types.yaml#/definitions/string
    description:
      Whether data enable or the two sync pulses say where the picture starts.
    enum: [de, hv]
    default: de

  auo,factory-voltages:
    type: boolean
    description:
      Use the VCOM and the ends of the gamma ladders that are stored in the
      panel. A voltage that the node gives still replaces the stored one, and
      the other end of the same ladder then has its default.

  auo,vcom-microvolt:
    description: Voltage of the common electrode, in steps of 15000.
    minimum: -1905000
    maximum: 1905000
    default: -345000

  auo,gvdd-microvolt:
    description: Top of the positive gamma ladder, in steps of 15000.
    minimum: 2655000
    maximum: 6000000
    default: 5010000

  auo,gvss-microvolt:
    description: Bottom of the positive gamma ladder, in steps of 15000.
    minimum: 105000
    maximum: 1050000
    default: 165000

  auo,ngvdd-microvolt:
    description: Top of the negative gamma ladder, in steps of 15000.
    minimum: -6000000
    maximum: -2655000
    default: -5010000

  auo,ngvss-microvolt:
    description: Bottom of the negative gamma ladder, in steps of 15000.
    minimum: -1050000
    maximum: -105000
    default: -165000

patternProperties:
  '^innolux,':
    not: {}

  '^auo,gamma-(positive|negative)$':
    $ref: /schemas/types.yaml#/definitions/uint8-array
    description: The parameters of command E0h or E1h, in the order of sending.
    items:
      - maximum: 63
      - maximum: 63
      - maximum: 63
      - maximum: 31
      - maximum: 31
      - maximum: 31
      - maximum: 15
      - maximum: 15
      - maximum: 15
      - maximum: 15
      - maximum: 31
      - maximum: 31
      - maximum: 31
      - maximum: 63
      - maximum: 63
      - maximum: 63

required:
  - compatible
  - reg

allOf:
  - $ref: tft35-common.yaml#
  - if:
      not:
        properties:
          compatible:
            contains:
              const: pimoroni,hyperpixel
    then:
      properties:
        panel-timing:
          properties:
            clock-frequency:
              maximum: 30000000

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        panel@0 {
            compatible = "auo,a035vl01";
            reg = <0>;
            vddio-supply = <&reg_vddio>;
            vdd-supply = <&reg_vdd>;
            reset-gpios = <&gpio 3 GPIO_ACTIVE_LOW>;
            backlight = <&backlight>;
            auo,vcom-microvolt = <(-285000)>;

            port {
                endpoint {
                    remote-endpoint = <&display_out>;
                    bus-width = <18>;
                };
            };
        };
    };
