// SPDX-License-Identifier: GPL-2.0

//! Names the pads of a pin group, and the pad behind a GPIO line.

use super::controllers::Layout;
use crate::tree::Node;

/// A pad's name, and whether it is known to be left a GPIO.
pub type Pad = (String, bool);

fn lettered(first: u8, bank: u32, pin: u32) -> String {
    let letter = char::from_u32(bank.saturating_add(first.into())).unwrap_or('?');

    format!("P{letter}{pin}")
}

fn rockchip(bank: u32, pin: u32) -> String {
    format!("gpio{bank}-{pin}")
}

fn mxs(bank: u32, pin: u32) -> String {
    format!("GPIO_{bank}_{pin}")
}

/// `pinctrl-single,bits` has several pads in a register, each as wide as the function's mask.
fn single_bits(controller: Node, entry: &[u32]) -> Vec<Pad> {
    let function = controller.cell("pinctrl-single,function-mask").unwrap_or(0);
    let width = (u32::BITS - function.leading_zeros()).max(1);

    (0..u32::BITS)
        .step_by(width as usize)
        .filter(|shift| (entry[2] >> shift) & function != 0)
        .map(|shift| (format!("pad {:#x} bit {shift}", entry[0]), false))
        .collect()
}

impl Layout {
    /// The pads whose function one node of a group sets. One that only sets pulls claims none.
    pub fn pads(self, controller: Node, part: Node) -> Vec<Pad> {
        let each = |property, count: usize, pad: &dyn Fn(&[u32]) -> Pad| -> Vec<Pad> {
            part.cells(property).chunks_exact(count).map(pad).collect()
        };
        let named = |pins, function, prefix, gpio: &[&str]| -> Vec<Pad> {
            let is_gpio = part
                .strings(function)
                .iter()
                .any(|name| gpio.contains(name));

            part.strings(pins)
                .iter()
                .filter(|_| part.has(function))
                .map(|name| (name.trim_start_matches(prefix).into(), is_gpio))
                .collect()
        };
        let at = |offset: u32| (format!("pad {offset:#x}"), false);

        match self {
            Self::Broadcom => {
                const GPIO: [&str; 3] = ["gpio", "gpio_in", "gpio_out"];

                // RP1 also takes a function's name for pins that are given by number.
                let (numbers, names) = (part.cells("brcm,function"), part.strings("function"));
                let by_name = names.first().filter(|_| numbers.is_empty());
                let are_gpios = numbers
                    .iter()
                    .map(|&function| function < 2)
                    .chain(by_name.map(|name| GPIO.contains(name)));

                part.cells("brcm,pins")
                    .iter()
                    .map(u32::to_string)
                    .zip(are_gpios.cycle())
                    .chain(named("pins", "function", "gpio", &GPIO))
                    .collect()
            }
            Self::Allwinner(_) => [
                ("pins", "function"),
                ("allwinner,pins", "allwinner,function"),
            ]
            .into_iter()
            .flat_map(|(pins, function)| named(pins, function, "", &["gpio_in", "gpio_out", "irq"]))
            .collect(),
            Self::Stm32 => each("pinmux", 1, &|pin| {
                let name = lettered(b'A', pin[0] >> 12, (pin[0] >> 8) & 0xf);

                (name, pin[0] & 0xff == 0)
            }),
            Self::At91 => each("atmel,pins", 4, &|pin| {
                (lettered(b'A', pin[0], pin[1]), pin[2] == 0)
            }),
            Self::At91Pio4 => each("pinmux", 1, &|pin| {
                let name = lettered(b'A', (pin[0] >> 5) & 7, pin[0] & 0x1f);

                (name, (pin[0] >> 16) & 0xf == 0)
            }),
            Self::Rockchip => each("rockchip,pins", 4, &|pin| {
                (rockchip(pin[0], pin[1]), pin[2] == 0)
            }),
            Self::Mxs if !part.has("reg") => Vec::new(),
            Self::Mxs => each("fsl,pinmux-ids", 1, &|pin| {
                (
                    mxs((pin[0] >> 12) & 0xf, (pin[0] >> 4) & 0xff),
                    pin[0] & 0xf == 3,
                )
            }),
            // A pad with no register for its function goes by the one for its settings.
            Self::Imx(count) => ["fsl,pins", "pinmux"]
                .into_iter()
                .flat_map(|property| {
                    each(property, count, &|pin| {
                        at(pin[usize::from(count == 6 && pin[0] == 0)])
                    })
                })
                .collect(),
            Self::Single if controller.has("pinctrl-single,bit-per-mux") => part
                .cells("pinctrl-single,bits")
                .chunks_exact(3)
                .flat_map(|entry| single_bits(controller, entry))
                .collect(),
            Self::Single => {
                let count = controller.cell("#pinctrl-cells").unwrap_or(1) as usize + 1;

                each("pinctrl-single,pins", count, &|pin| at(pin[0]))
            }
            Self::Named(pins, function) => named(pins, function, "", &[]),
        }
    }

    /// Whether [`pad_of_line`] knows the controller's GPIOs.
    pub fn has_gpios(self) -> bool {
        !matches!(self, Self::Imx(_) | Self::Single | Self::Named(..))
    }
}

/// The number in a GPIO bank's alias, or else its place among the controller's banks.
fn bank(controller: Node, gpio: Node) -> Option<u32> {
    let by_alias = gpio.tree.node("/aliases").and_then(|aliases| {
        aliases
            .names()
            .filter(|name| aliases.strings(name) == [gpio.path])
            .find_map(|name| name.strip_prefix("gpio")?.parse().ok())
    });
    let banks = controller
        .children()
        .filter(|bank| bank.has("gpio-controller"));

    by_alias.or_else(|| Some(banks.zip(0..).find(|(bank, _)| *bank == gpio)?.1))
}

/// The pin controller and the pad of a line of `gpio`, where its driver fixes them.
pub fn pad_of_line<'a>(gpio: Node<'a>, cells: &[u32]) -> Option<(Node<'a>, String)> {
    let controller = gpio
        .ancestors()
        .take(2)
        .find(|&node| Layout::of(node).is_some())?;
    let line = *cells.first()?;

    let pad = match Layout::of(controller)? {
        Layout::Broadcom => line.to_string(),
        Layout::Allwinner(first) => lettered(first, line, *cells.get(1)?),
        Layout::Stm32 => format!(
            "P{}{line}",
            gpio.strings("st,bank-name").first()?.strip_prefix("GPIO")?
        ),
        Layout::At91 => lettered(b'A', bank(controller, gpio)?, line),
        Layout::At91Pio4 => lettered(b'A', line / 32, line % 32),
        Layout::Rockchip => rockchip(bank(controller, gpio)?, line),
        Layout::Mxs => mxs(bank(controller, gpio)?, line),
        Layout::Imx(_) | Layout::Single | Layout::Named(..) => return None,
    };
    Some((controller, pad))
}
