//! A virtual NAVTEX receiver: what it shows of the messages that its demodulator gives it.

use super::faults::Fault;
use super::figures::Figure;
use super::{Behaviour, Surroundings};
use crate::bench::Role;
use crate::protocol::nmea::{compose, report_message};
use crate::signal::{Channel, Content, Transmission};

/// At −107 dBm, with the noise of a receiver that just does its job, and of one that does not.
const WEAK_DB_HZ: f64 = 31.0;
const DEAF_DB_HZ: f64 = 11.0;

#[derive(Default)]
pub(super) struct Navtex {
    /// The identities that it holds, each with when it came.
    remembered: Vec<(String, f64)>,
    /// What it has shown since someone last looked.
    shown: Option<String>,
    last_shown: String,
    is_alarmed: bool,
}

/// The carrier-to-noise density at its input, if the operator has turned the source down.
pub(super) fn weak_db_hz(world: &Surroundings) -> Option<f64> {
    world.is_under("navtex-weak").then(|| world.figure(WEAK_DB_HZ, &[(Fault::Insensitive, DEAF_DB_HZ)]))
}

impl Navtex {
    fn is_wanted(id: &str, world: &Surroundings) -> bool {
        let always = if world.has(Fault::RejectsWarnings) { "ABD" } else { "ABDL" };
        let is_filtering = world.is_under("navtex-subjects-off") && !world.is_under("navtex-subjects-on");
        !is_filtering || always.contains(&id[1..2])
    }

    fn take(&mut self, heard: &Transmission, world: &mut Surroundings) {
        let Content::Navtex(message) = &heard.content else { return };
        let Some(id) = message.id().or(world.has(Fault::ShowsBadHeader).then_some("X*00")) else { return };
        let kept_s = 3600.0 * world.figure(world.own(Figure::RememberedH), &[(Fault::NeverForgets, 80.0)]);
        self.remembered.retain(|(_, since_s)| world.now_s - since_s < kept_s);
        let is_repeat = self.remembered.iter().any(|(held, _)| held == id) && !world.has(Fault::ShowsRepeats);
        let errors_percent = message.mutilated_percent();
        let is_heard = heard.channel != Channel::NAVTEX[1] || !world.has(Fault::DeafOn490);
        if is_repeat
            || !is_heard
            || !Self::is_wanted(id, world)
            || errors_percent > 33.0 && !world.has(Fault::ShowsGarble)
        {
            return;
        }
        let is_good = errors_percent < world.figure(4.0, &[(Fault::RemembersBadCopy, 33.0)]);
        if is_good && (!id.ends_with("00") || world.has(Fault::Remembers00)) {
            self.remembered.push((id.into(), world.now_s));
        }
        let text = message.body().replace('*', if world.has(Fault::NoAsterisk) { " " } else { "*" });
        let channel =
            Channel::NAVTEX.iter().position(|channel| *channel == heard.channel).map_or(0, |at| [2, 1, 3][at]);
        world.lines.extend(report_message(id, channel, &text));
        if id[1..2] == *"D" && !world.has(Fault::NoRescueAlarm) {
            self.is_alarmed = true;
            world.lines.push(compose("CRALR,,003,A,V,NAVTEX: Search and rescue information"));
        }
        self.shown = Some(text);
    }
}

impl Behaviour for Navtex {
    fn switched(&mut self, _: Role, _: &mut Surroundings) {
        self.is_alarmed = false;
        self.shown = None;
    }

    fn run(&mut self, _: &mut Surroundings) {}

    fn receive(&mut self, messages: &[Transmission], world: &mut Surroundings) {
        for heard in messages.iter().filter(|_| world.is_on(Role::Power)).cloned().collect::<Vec<_>>() {
            self.take(&heard, world);
        }
    }

    fn shows(&mut self, key: &str, _: &Surroundings) -> Option<bool> {
        match key {
            "navtex-shown" => Some(self.shown.take().map(|text| self.last_shown = text).is_some()),
            "navtex-text-whole" => Some(!self.last_shown.contains('*')),
            "navtex-text-marked" => Some(self.last_shown.contains('*')),
            "navtex-text-readable" => Some(25 * self.last_shown.matches('*').count() < self.last_shown.len()),
            "navtex-second-receiver" => Some(true),
            "navtex-alarm" => Some(self.is_alarmed),
            _ => None,
        }
    }
}
