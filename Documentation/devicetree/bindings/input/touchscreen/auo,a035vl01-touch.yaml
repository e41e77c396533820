# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/input/touchscreen/auo,a035vl01-touch.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: AUO A035VL01 capacitive touch controller

maintainers:
  - Nobody <nobody@example.invalid>

allOf:
  - $ref: touchscreen.yaml#
  - $ref: /schemas/input/input.yaml#

properties:
  compatible:
    const: auo,a035vl01-touch

  reg:
    const: 0x5c

  interrupts:
    description:
      Its trigger sets the polarity of the pin. Without it the chip is polled.
    maxItems: 1

  vdd-supply: true

  auo,interrupt-mode:
    $ref: /schemas/types.yaml#/definitions/string
    description:
      Whether the pin pulses after each scan, pulses when the coordinates
      change, or is asserted for the whole of a touch.
    enum: [periodic, coordinate, touch]
    default: coordinate

  auo,interrupt-width:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The width of a pulse, for which the datasheet gives no unit.
    maximum: 255

  auo,interrupt-idle-high:
    type: boolean
    description:
      For a chip that is polled, and whose interrupt pin shares a line that idles
      high. Without it the pin idles low.

  auo,deep-sleep:
    type: boolean
    description:
      The chip is put in deep sleep while unused, and not in sleep. It is not
      known to wake from that without a power cycle.

  auo,x-sensitivity:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The threshold of the X channels, in the units of the raw data.
    maximum: 255

  auo,y-sensitivity:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The threshold of the Y channels, in the units of the raw data.
    maximum: 255

  auo,idle-period-ms:
    description:
      The chip scans more slowly after this long without a touch. Without it,
      the chip stays active while it is in use.
    maximum: 15

  poll-interval:
    description: Without it, 16 while nothing touches and 8 during a touch.
    minimum: 1
    maximum: 1000

  wakeup-source: true
  panel: true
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
  - reg

if:
  required:
    - panel
then:
  properties:
    wakeup-source: false

additionalProperties: false

examples:
  - |
    #include <dt-bindings/interrupt-controller/irq.h>

    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        touchscreen@5c {
            compatible = "auo,a035vl01-touch";
            reg = <0x5c>;
            interrupts = <9 IRQ_TYPE_EDGE_RISING>;
            vdd-supply = <&reg_touch>;
            panel = <&panel>;
        };
    };
