# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/panel/tft35-common.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Common properties of the AUO and Innolux 3.5" TFT panels

maintainers:
  - Nobody <nobody@example.invalid>

properties:
  reg:
    maxItems: 1

  spi-3wire:
    description:
      Only needed to read the registers of a PT035TN01 back. A host that has no
      half duplex mode refuses it.

  spi-cpha: true
  spi-cpol: true

  power-supply:
    description: A supply of the whole module. Rises first, and falls last.

  enable-gpios:
    description:
      Turns the whole module on, after power-supply and before the other rails.
    maxItems: 1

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

  display-timings:
    $ref: display-timings.yaml#
    description: In place of panel-timing. Only its native mode is offered.

# Each panel's own binding rules out the other vendor's prefix.
patternProperties:
  '^(auo|innolux),rail-fall-us$':
    description: How long each rail takes to discharge.
    items:
      - maximum: 1000000
        default: 10000

  '^(auo|innolux),min-off-time-ms$':
    description: From the fall of the last rail to the next start.
    items:
      - maximum: 10000
        default: 100

  '^(auo|innolux),boot-on$':
    type: boolean
    description:
      The boot loader has started the panel, and its picture is to be kept.

  '^(auo|innolux),padded-bus$':
    type: boolean
    description:
      With a bus-width of 16 or 18, each colour lies in the low lines of its own
      byte of the host's 24 data lines.

  '^(auo|innolux),bgr-bus$':
    type: boolean
    description:
      With a bus-width of 18 or 24, red and blue have changed places on the
      host's data lines.

  '^(auo|innolux),refresh-period-ms$':
    description:
      Write all registers again this often while there is a picture, to recover
      from electrostatic discharge. Without it they are written once.
    items:
      - minimum: 200
        maximum: 60000

oneOf:
  - required:
      - port
  - required:
      - ports

allOf:
  - $ref: /schemas/spi/spi-peripheral-props.yaml#
  - if:
      anyOf:
        - required: ["auo,padded-bus"]
        - required: ["innolux,padded-bus"]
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

additionalProperties: true
