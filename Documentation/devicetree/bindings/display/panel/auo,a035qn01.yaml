# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/panel/auo,a035qn01.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: AUO A035QN01 V3 3.5" 320x240 TFT panel

maintainers:
  - Nobody <nobody@example.invalid>

description:
  The panel has a parallel RGB input, and shows a picture without any register
  write. If its serial port is not wired, its node is not on an SPI bus and has
  no reg. No source gives the format of that port's frame, so every property
  that needs reg rests on an assumption.

properties:
  compatible:
    const: auo,a035qn01

  vdd-supply:
    description: Logic supply, 3.0 to 3.6 V. Rises first.

  avdd-supply:
    description: Analog supply, 4.8 to 5.2 V.

  vgl-supply:
    description:
      Gate-off supply, -11 to -8 V. A regulator that cannot report a
      negative voltage may give its magnitude.

  vgh-supply:
    description: Gate-on supply, 14 to 18 V. Rises last.

  auo,rail-rise-us:
    description:
      How long each rail takes to rise. A regulator's own start-up delay counts
      toward it.
    maximum: 1000000
    default: 5000

  panel-timing:
    $ref: panel-timing.yaml#
    description:
      Replaces the built-in modes. The totals and the line and frame rates have
      limits too, which a schema cannot express.

    properties:
      clock-frequency:
        minimum: 6000000
      hactive:
        const: 320
      vactive:
        const: 240
      hsync-len:
        items:
          minimum: 5
          maximum: 83
      vsync-len:
        items:
          minimum: 1
          maximum: 5
      pixelclk-active:
        const: 0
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
            default: 0
          vsync-active:
            default: 0
          data-enable-active:
            default: 1
          pclk-sample:
            const: 1

  auo,sync-mode:
    $ref: /schemas/types.yaml#/definitions/string
    description:
      Which of the sync pulses and data enable the board sends. With hv, ENB
      must be tied low.
    enum: [hv-de, hv, de]
    default: hv-de

  auo,video-standard:
    $ref: /schemas/types.yaml#/definitions/string
    description: Forces the vertical timing, which the panel otherwise detects.
    enum: [ntsc, pal]

  auo,ntsc-even-field-offset:
    $ref: /schemas/types.yaml#/definitions/int32
    description: How many lines later an even NTSC field starts than an odd one.
    minimum: -1
    maximum: 1
    default: 0

  auo,pal-even-field-offset:
    $ref: /schemas/types.yaml#/definitions/int32
    description: How many lines later an even PAL field starts than an odd one.
    minimum: -1
    maximum: 1
    default: 0

  auo,vcom-inverted:
    type: boolean
    description: The board's VCOM circuit needs POL in the opposite phase.

  auo,black-fields:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: How many black fields the panel shows after reset.
    enum: [80, 104, 144, 176]
    default: 80

  auo,black-time-ms:
    description: The host ends the black image, no sooner than this after reset.
    maximum: 3000

patternProperties:
  '^innolux,':
    not: {}

required:
  - compatible

dependencies:
  auo,video-standard: [reg]
  auo,ntsc-even-field-offset: [reg]
  auo,pal-even-field-offset: [reg]
  auo,vcom-inverted: [reg]
  auo,black-fields: [reg]
  auo,black-time-ms: [reg]
  auo,refresh-period-ms: [reg]

allOf:
  - $ref: tft35-common.yaml#
  - if:
      required:
        - auo,black-time-ms
    then:
      properties:
        auo,black-fields: false
  - if:
      not:
        required:
          - reg
    then:
      properties:
        auo,sync-mode:
          enum: [hv-de, hv]

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    panel {
        compatible = "auo,a035qn01";
        vdd-supply = <&reg_vdd>;
        avdd-supply = <&reg_avdd>;
        vgl-supply = <&reg_vgl>;
        vgh-supply = <&reg_vgh>;
        reset-gpios = <&gpio 3 GPIO_ACTIVE_LOW>;
        backlight = <&backlight>;

        port {
            endpoint {
                remote-endpoint = <&display_out>;
            };
        };
    };
