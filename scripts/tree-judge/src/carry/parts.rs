// SPDX-License-Identifier: GPL-2.0

//! The parts that a panel or a touch screen refers to: each as it is, or else a stand-in.

use super::{block, Carrier};
use crate::lines::ELECTRODES;
use crate::supplies::{can_be_off, has_switch};
use crate::tree::{property_source, Node};
use anyhow::{ensure, Result};

/// The stack must hold the whole chain.
const MOST_SUPPLIES: usize = 16;

pub fn is_touch(node: Node) -> bool {
    node.is("auo,a035vl01-touch") || node.is("resistive-4wire-touch")
}

pub fn is_regulator(node: Node) -> bool {
    node.is("regulator-fixed") || node.names().any(|name| name.starts_with("regulator-"))
}

impl<'a> Carrier<'a, '_> {
    /// Carries a part once, below `parent` and under `name`, and returns its label.
    fn part(
        &mut self,
        node: Node<'a>,
        parent: &str,
        name: &str,
        body: impl FnOnce(&mut Self) -> Result<String>,
    ) -> Result<String> {
        let known = self.parts.iter().position(|&part| part == node);
        let index = known.unwrap_or(self.parts.len());
        let label = format!("part_{index}");

        if known.is_none() {
            self.parts.push(node);
            let (body, name) = (body(self)?, name.replace("{}", &index.to_string()));

            self.rest += &block(parent, &block(&format!("{label}: {name}"), &body));
            if !node.is_enabled() {
                self.rest += &format!("&{label} {{ status = \"disabled\"; }};\n");
            }
        }
        Ok(label)
    }

    pub fn supply(&mut self, regulator: Node<'a>) -> Result<String> {
        let is_loop = self.chain.contains(&regulator);

        self.chain.push(regulator);
        let paths = || {
            self.chain
                .iter()
                .map(|node| node.path)
                .collect::<Vec<_>>()
                .join(" <- ")
        };
        ensure!(!is_loop, "the supplies make a loop: {}", paths());
        ensure!(
            self.chain.len() <= MOST_SUPPLIES,
            "more than {MOST_SUPPLIES} supplies feed each other: {}",
            paths()
        );

        let label = self.part(regulator, "/", "regulator-{}", |this| {
            if regulator.is("regulator-fixed") {
                this.body(regulator)
            } else {
                this.regulator_stand_in(regulator)
            }
        });
        self.chain.pop();
        label
    }

    fn regulator_stand_in(&mut self, regulator: Node<'a>) -> Result<String> {
        let copy = |name: &str, from: &str| {
            regulator
                .get(from)
                .map(|value| property_source(name, value) + "\n")
        };
        let is_set =
            regulator.get("regulator-min-microvolt") == regulator.get("regulator-max-microvolt");
        let mut text = format!(
            "compatible = \"regulator-fixed\";\nregulator-name = \"{}\";\n",
            regulator.name()
        );

        for name in [
            "regulator-always-on",
            "regulator-boot-on",
            "off-on-delay-us",
        ] {
            text.extend(copy(name, name));
        }
        for name in ["regulator-min-microvolt", "regulator-max-microvolt"] {
            text.extend(copy(name, name).filter(|_| is_set));
        }
        text.extend(
            copy("startup-delay-us", "regulator-enable-ramp-delay")
                .or(copy("startup-delay-us", "startup-delay-us")),
        );
        if let Some((_, parent)) = regulator.supplies().next() {
            text += &format!("vin-supply = <&{}>;\n", self.supply(parent)?);
        }
        // One that is always on keeps its switch too, or the core would have it follow its parent.
        if has_switch(regulator) {
            text += &format!(
                "gpio = <&gpio {} 0>;\nenable-active-high;\n",
                self.line(None)?
            );
        }

        let voltage = if is_set && regulator.has("regulator-min-microvolt") {
            ""
        } else {
            ", its voltage"
        };
        self.unchecked_hazard(regulator, &format!("a fixed regulator stands in, so its state at boot{voltage}, its driver's own delays and its chip's input are not tried"));
        Ok(text)
    }

    pub fn backlight(&mut self, light: Node<'a>) -> Result<String> {
        self.part(light, "/", "backlight-{}", |this| {
            if light.is("gpio-backlight") || light.is("pwm-backlight") {
                return this.body(light);
            }
            this.unchecked(
                light,
                "a GPIO backlight stands in, so its brightness and its own supplies are not tried",
            );
            Ok(format!(
                "compatible = \"gpio-backlight\";\ngpios = <&gpio {} 0>;\n",
                this.line(None)?
            ))
        })
    }

    /// The value of `pwms`, with the same period and flags.
    pub fn pwm(&mut self, user: Node<'a>) -> Result<String> {
        let Some((pwm, cells)) = user.specifier("pwms", "#pwm-cells") else {
            return Ok("<0xfffffffe>".into());
        };
        let label = self.part(pwm, "/", "lab-pwm@{}", |this| {
            this.unchecked(pwm, "a line that is active for any duty and low while disabled stands in, so its period and its real level while disabled are not tried");
            Ok(format!("compatible = \"lab\";\ngpios = <&gpio {} 0>;\n#pwm-cells = <3>;\n", this.line(None)?))
        })?;
        let period = cells.get(1).or(cells.first()).unwrap_or(&0);

        Ok(format!(
            "<&{label} 0 {period} {}>",
            cells.get(2).unwrap_or(&0)
        ))
    }

    /// The value of `io-channels`.
    pub fn channels(&mut self, touch: Node<'a>) -> Result<String> {
        let (entries, names) = (
            touch.specifiers("io-channels", "#io-channel-cells"),
            touch.strings("io-channel-names"),
        );
        let Some(&(adc, _)) = entries.first() else {
            return Ok("<0xfffffffe>".into());
        };
        let has_chip = adc.is("ti,ads1015")
            && entries
                .iter()
                .all(|(other, cells)| *other == adc && cells.len() == 1);

        let label = if has_chip {
            self.part(adc, "&touch_i2c", adc.name(), |this| this.body(adc))?
        } else {
            self.part(adc, "&touch_i2c", "adc@28", |this| {
                this.unchecked_hazard(adc, "an AD7991 stands in, so whether it takes and spans the GPIOs' voltage is not tried");
                Ok("compatible = \"adi,ad7991\";\nreg = <0x28>;\nvcc-supply = <&reg_3v3>;\n#io-channel-cells = <1>;\n".into())
            })?
        };
        let channel = |(index, (_, cells)): (usize, &(Node, Vec<u32>))| {
            let electrode = ELECTRODES
                .iter()
                .position(|name| Some(name) == names.get(index))
                .unwrap_or(0);

            format!(
                "<&{label} {}>",
                if has_chip {
                    cells[0] as usize
                } else {
                    electrode
                }
            )
        };

        Ok(entries
            .iter()
            .enumerate()
            .map(channel)
            .collect::<Vec<_>>()
            .join(", "))
    }

    /// Lists the devices that stay behind and could switch a regulator that has been carried.
    pub fn name_other_consumers(&mut self) {
        for node in self.panel.tree.enabled() {
            let shared = node
                .supplies()
                .find(|(_, supply)| self.parts.contains(supply) && can_be_off(*supply));

            if let Some((_, supply)) =
                shared.filter(|_| !node.ancestors().any(|above| self.parts.contains(&above)))
            {
                self.unchecked_hazard(
                    node,
                    &format!(
                        "is not carried, so what it does to {} is not tried",
                        supply.path
                    ),
                );
            }
        }
    }
}
