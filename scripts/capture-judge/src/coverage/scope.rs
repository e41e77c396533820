// SPDX-License-Identifier: GPL-2.0

//! What a capture has shown and what it has not, in a few words.

use super::counted;
use crate::Played;
use virtual_chips::panel::Pin;

/// The words of the last line.
#[derive(Default)]
pub struct Scope {
    pub judged: Vec<String>,
    pub not_judged: Vec<String>,
}

impl Scope {
    fn add(&mut self, judged: bool, what: impl Into<String>) {
        if judged {
            &mut self.judged
        } else {
            &mut self.not_judged
        }
        .push(what.into());
    }
}

impl Played {
    pub(super) fn scope(&self) -> Scope {
        let (player, rails) = (&self.player, self.player.panel.sheet.rails);
        let mut scope = Scope::default();
        let meter = |index| self.meters.iter().find(|meter| meter.index == index);
        // `seen` has no answer for a rail that the subject is not about.
        let mut of_rails = |what: &str, least: usize, seen: &dyn Fn(usize) -> Option<bool>| {
            let names = |wanted| {
                (0..rails.len())
                    .filter(|&index| seen(index) == Some(wanted))
                    .map(|index| rails[index].name)
                    .collect::<Vec<_>>()
            };
            let (judged, not) = (names(true), names(false));

            if judged.len() >= least && !not.is_empty() {
                scope.add(true, format!("{what} of {}", judged.join("/")));
                scope.add(false, format!("{what} of {}", not.join("/")));
            } else if !(judged.is_empty() && not.is_empty()) {
                scope.add(not.is_empty(), what);
            }
        };

        of_rails("power-up order", 2, &|index| {
            Some(self.has_moved(Pin::Rail(index), true))
        });
        of_rails("power-down order", 2, &|index| {
            Some(self.has_moved(Pin::Rail(index), false))
        });
        of_rails("voltages", 1, &|index| {
            Some(meter(index).is_some_and(|meter| meter.level != 0.0))
        });
        of_rails("rise time", 1, &|index| {
            let most = rails[index].longest_rise?;

            Some(meter(index).is_some_and(|meter| {
                meter
                    .rise
                    .is_some_and(|rise| rise.abs_diff(most) > meter.period)
            }))
        });

        let (commands, lost) = (
            player.commands.count,
            player.lost.values().map(|lost| lost.1).sum(),
        );
        scope.add(
            self.has_moved(Pin::Reset, true) || self.has_moved(Pin::Reset, false),
            "reset",
        );
        scope.add(
            commands > 0,
            if commands > 0 {
                counted(commands, "command")
            } else {
                "commands".into()
            },
        );
        if lost > 0 {
            scope.add(false, counted(lost, "unreadable selection"));
        }
        scope.add(
            self.has_moved(Pin::Backlight, true)
                && self.has_power_step(true)
                && !player.panel.unheard
                && lost == 0,
            "backlight",
        );
        scope.not_judged.extend(["video".into(), "touch".into()]);
        scope
    }
}
