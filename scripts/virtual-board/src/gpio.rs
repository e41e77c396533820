// SPDX-License-Identifier: GPL-2.0

//! One line of the GPIO controller, with its interrupt.

const RISING: u32 = 1;
const FALLING: u32 = 2;
const HIGH: u32 = 4;
const LOW: u32 = 8;

/// Returns the guest's interrupt buffer, with an interrupt or without.
pub type Waiter = Box<dyn FnOnce(bool) + Send>;

#[derive(Default)]
pub struct Line {
    pub output: bool,
    pub value: bool,
    /// The level that a chip puts on the line.
    pub input: bool,
    trigger: u32,
    /// An edge is remembered until the guest unmasks the interrupt.
    latched: bool,
    waiter: Option<Waiter>,
}

impl Line {
    pub fn drive(&self) -> Option<bool> {
        self.output.then_some(self.value)
    }

    pub fn set_trigger(&mut self, trigger: u32) {
        self.trigger = trigger;
        self.latched = false;
        self.deliver();
    }

    pub fn unmask(&mut self, waiter: Waiter) {
        self.waiter = Some(waiter);
        self.deliver();
    }

    pub fn set_input(&mut self, level: bool) {
        self.latched |=
            level != self.input && self.trigger & if level { RISING } else { FALLING } != 0;
        self.input = level;
        self.deliver();
    }

    fn deliver(&mut self) {
        let fires = self.latched || self.trigger == if self.input { HIGH } else { LOW };

        if let Some(waiter) = self.waiter.take_if(|_| fires || self.trigger == 0) {
            self.latched = false;
            waiter(fires);
        }
    }
}
