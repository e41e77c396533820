# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/input/touchscreen/resistive-4wire-touch.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Four-wire resistive touchscreen on GPIOs and an ADC

maintainers:
  - Nobody <nobody@example.invalid>

description:
  Resistive glass with no controller. Each of its four electrodes is wired to a
  GPIO that can drive it either way or let it float, and to an input of an ADC.
  Coordinates grow from the minus end of a plate to its plus end.

allOf:
  - $ref: touchscreen.yaml#
  - $ref: /schemas/input/input.yaml#

properties:
  compatible:
    const: resistive-4wire-touch

  x-plus-gpios:
    maxItems: 1

  x-minus-gpios:
    maxItems: 1

  y-plus-gpios:
    maxItems: 1

  y-minus-gpios:
    maxItems: 1

  pullup-gpios:
    description: Pulls X+ up through a resistor of 10 kohm or more.
    maxItems: 1

  interrupts:
    description:
      An input that is wired to X+, and goes low at a touch. Without it the
      glass is polled.
    maxItems: 1

  io-channels:
    minItems: 4
    maxItems: 4

  io-channel-names:
    items:
      - const: x-plus
      - const: x-minus
      - const: y-plus
      - const: y-minus

  x-edge-readings:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    description:
      The raw positions at the picture's two upright edges, in 4096ths of the plate,
      the lower one first. What lies between them is scaled to touchscreen-size-x.
    minItems: 2
    maxItems: 2
    items:
      maximum: 4096

  y-edge-readings:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    description:
      The raw positions at the picture's two level edges, in 4096ths of the plate,
      the lower one first. What lies between them is scaled to touchscreen-size-y.
    minItems: 2
    maxItems: 2
    items:
      maximum: 4096

  touchscreen-x-plate-ohms:
    minimum: 50
    maximum: 10000

  touchscreen-y-plate-ohms:
    minimum: 50
    maximum: 10000

  touchscreen-max-pressure:
    minimum: 1
    maximum: 65535
    default: 4095

  touchscreen-min-pressure:
    description: On the scale that touchscreen-max-pressure sets.
    maximum: 65535
    default: 0

  touchscreen-average-samples:
    minimum: 2
    maximum: 16
    default: 3

  debounce-delay-us:
    description: How long the plates must stay apart to end a touch.
    maximum: 1000000
    default: 20000

  settling-time-us:
    description: From driving a plate to reading it. 100 if absent.
    maximum: 10000

  poll-interval:
    minimum: 1
    maximum: 1000
    default: 10

  wakeup-source: true
  touchscreen-fuzz-pressure: true
  touchscreen-size-x: true
  touchscreen-size-y: true
  touchscreen-min-x: true
  touchscreen-min-y: true
  touchscreen-fuzz-x: true
  touchscreen-fuzz-y: true
  touchscreen-x-mm: true
  touchscreen-y-mm: true
  touchscreen-inverted-x: true
  touchscreen-inverted-y: true
  touchscreen-swapped-x-y: true

required:
  - compatible
  - x-plus-gpios
  - x-minus-gpios
  - y-plus-gpios
  - y-minus-gpios
  - io-channels
  - io-channel-names
  - touchscreen-x-plate-ohms
  - touchscreen-y-plate-ohms

dependencies:
  interrupts: [pullup-gpios]
  interrupts-extended: [pullup-gpios]

additionalProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>
    #include <dt-bindings/interrupt-controller/irq.h>

    touchscreen {
        compatible = "resistive-4wire-touch";
        x-plus-gpios = <&gpio 11 GPIO_ACTIVE_HIGH>;
        x-minus-gpios = <&gpio 12 GPIO_ACTIVE_HIGH>;
        y-plus-gpios = <&gpio 13 GPIO_ACTIVE_HIGH>;
        y-minus-gpios = <&gpio 14 GPIO_ACTIVE_HIGH>;
        pullup-gpios = <&gpio 15 GPIO_ACTIVE_HIGH>;
        interrupts = <9 IRQ_TYPE_EDGE_FALLING>;
        io-channels = <&adc 0>, <&adc 1>, <&adc 2>, <&adc 3>;
        io-channel-names = "x-plus", "x-minus", "y-plus", "y-minus";
        touchscreen-x-plate-ohms = <650>;
        touchscreen-y-plate-ohms = <475>;
    };
