// SPDX-License-Identifier: GPL-2.0

//! The numbers of the GPIO lines of the virtual board, and of QEMU's i.MX6UL.

/// Those of the virtio controller.
pub const LINES: usize = 32;

/// The lines that no device tree can move.
pub const TOUCH_INTERRUPT: usize = 9;
pub const FIRST_ELECTRODE: usize = 11;

/// In the order of their lines.
pub const ELECTRODES: [&str; 4] = ["x-plus", "x-minus", "y-plus", "y-minus"];

/// The addresses of the i.MX6UL's GPIO banks and PWMs.
pub const GPIO_BANKS: [u32; 5] = [
    0x0209_c000,
    0x020a_0000,
    0x020a_4000,
    0x020a_8000,
    0x020a_c000,
];
pub const PWMS: [u32; 4] = [0x0208_0000, 0x0208_4000, 0x0208_8000, 0x0208_c000];

/// The i.MX6UL's lines: 32 for each bank, and then one for each PWM.
pub const IMX6UL_LINES: usize = 32 * GPIO_BANKS.len() + PWMS.len();

/// The first line of the GPIO bank or the PWM at this address.
pub fn first_imx6ul_line(address: u32) -> Option<usize> {
    let bank = GPIO_BANKS
        .iter()
        .position(|&base| base == address)
        .map(|bank| 32 * bank);

    bank.or(PWMS
        .iter()
        .position(|&base| base == address)
        .map(|pwm| 32 * GPIO_BANKS.len() + pwm))
}
