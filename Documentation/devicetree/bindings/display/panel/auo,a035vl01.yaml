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

  reg:
    maxItems: 1

  spi-3wire:
    description:
      Not needed, since the panel is only written to. A host that has no half
      duplex mode refuses it.

  spi-cpha: true
  spi-cpol: true

  vddio-supply:
    description: Interface supply, 1.65 to 3.6 V. Rises first.

  vdd-supply:
    description: Main supply, 3.1 to 3.5 V.

  power-supply:
    description: A supply of the whole module. Rises first, and falls last.

  enable-gpios:
    description:
      Turns the whole module on, after power-supply and before the other rails.
    maxItems: 1

  auo,rail-rise-us:
    description:
      How long each rail takes to rise. A regulator's own start-up delay counts
      toward it. Without it VDD follows VDDIO at once, and takes 500.
    maximum: 1000000

  auo,rail-fall-us:
    description: How long each rail takes to discharge.
    minimum: 1000
    maximum: 1000000
    default: 10000

  auo,min-off-time-ms:
    description: From the fall of the last rail to the next start.
    maximum: 10000
    default: 100

  auo,boot-on:
    type: boolean
    description:
      The boot loader has started the panel, and its picture is to be kept.

  pinctrl-names:
    description:
      With "default" and "sleep", the latter is selected while the panel has no
      power, and should let go of the serial pins. "init" can do the same until
      the driver has bound.

  width-mm: true
  height-mm: true

  reset-gpios:
    maxItems: 1

  backlight:
    $ref: panel-common.yaml#/properties/backlight

  rotation:
    $ref: panel-common.yaml#/properties/rotation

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

  display-timings:
    $ref: display-timings.yaml#
    description: In place of panel-timing. Only its native mode is offered.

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

  auo,padded-bus:
    type: boolean
    description:
      With a bus-width of 16 or 18, each colour lies in the low lines of its own
      byte of the host's 24 data lines.

  auo,bgr-bus:
    type: boolean
    description:
      With a bus-width of 18 or 24, red and blue have changed places on the
      host's data lines.

  auo,refresh-period-ms:
    description:
      Write all registers again this often while there is a picture, to recover
      from electrostatic discharge. Without it they are written once.
    minimum: 200
    maximum: 60000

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

oneOf:
  - required:
      - port
  - required:
      - ports

allOf:
  - $ref: /schemas/spi/spi-peripheral-props.yaml#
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
  - if:
      required:
        - auo,padded-bus
    then:
      properties:
        port:
          properties:
            endpoint:
              properties:
                bus-width:
                  enum: [16, 18]
              required:
                - bus-width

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
